import numpy as np
import pytest
from picker_cases import make_gather

from tests.reference.wavelet_gathers import noise, reflections
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.at_point import snap
from velpick.compute.scan.snapping import snap_trajectory
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.errors import SettingError
from velpick.core.moveout import Trajectory

_CLEAN = reflections((0.8, 1900.0), (1.2, 2300.0), (1.6, 2600.0))
GATHER = _CLEAN.replace(data=_CLEAN.data + 0.25 * noise(40, 501).data)


@pytest.mark.parametrize(
    ("kind", "measure"),
    [("clean", "semblance"), ("noisy", "semblance"), ("multiples", "semblance"), ("avo", "ab")],
)
def test_nine_clicks_in_ten_land_on_the_event(kind, measure):
    random, hits = np.random.default_rng(0), []
    for seed in range(4):
        gather, truth = make_gather(kind, seed)
        for event in 2 * truth.picks:
            late, fast = random.uniform(-1, 1, 2) * (0.012, 0.02)
            time, velocity = snap(gather, event.time + late, event.velocity * (1 + fast), measure)
            hits.append(
                abs(time - event.time) <= 0.004 and abs(velocity / event.velocity - 1) <= 0.01
            )
    assert np.mean(hits) >= 0.9


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize("error", [-0.03, 0.03])
def test_a_click_snaps_to_the_event_with_every_measure(name, error):
    time, velocity = snap(GATHER, 1.208, 2300 * (1 + error), name)
    assert time == pytest.approx(1.2, abs=0.004)
    assert velocity == pytest.approx(2300, rel=0.02)


@pytest.mark.parametrize("strong", [1805, 1995])
def test_a_strong_peak_does_not_steal_a_click_on_a_weak_one(strong):
    weak = reflections((1.2, 1900.0))
    both = weak.replace(data=0.4 * weak.data + reflections((1.2, strong)).data)
    time, velocity = snap(both, 1.204, 1900)
    assert time == pytest.approx(1.2, abs=0.004)
    assert velocity == pytest.approx(1900, rel=0.015)


def test_snapping_stays_within_the_scan_range():
    at, bounds = Trajectory(1.2, 2250), (1500, 2280)
    found = snap_trajectory(prepare(GATHER), at, MeasureChoice(), ScanOptions(), 0.04, bounds)
    assert found.velocity == pytest.approx(2280)


@pytest.mark.parametrize(("gain", "time"), [(0, 1.0), (1, 9.0), (1, 0.0)])
def test_a_click_on_nothing_stays_where_it_is(gain, time):
    prepared, at = prepare(GATHER.replace(data=gain * GATHER.data)), Trajectory(time, 2000)
    assert snap_trajectory(prepared, at, MeasureChoice(), ScanOptions(), 0.04) == at


def test_a_time_in_milliseconds_is_refused():
    with pytest.raises(SettingError, match="in seconds"):
        snap(GATHER, 1200, 2300)
