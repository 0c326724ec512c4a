"""The peaks of panels."""

import math

import numpy as np
import pytest

from tests.reference.wavelet_gathers import noise, reflections
from velpick import Panel, scan
from velpick.compute.scan.peaks import best_function, best_velocities, event_peaks, find_peak

TIMES, VELOCITIES = 0.004 * np.arange(500), np.geomspace(1500, 4000, 150)
EVENTS = [(0.8, 1900.0), (1.2, 2300.0), (1.6, 2600.0)]
_CLEAN = reflections(*EVENTS)
GATHER = _CLEAN.replace(data=_CLEAN.data + 0.25 * noise(40, 501).data)


def bumps(*centres, measure="semblance"):
    """Gaussians that are 40 ms and 200 m/s wide at half their height."""
    squares = (
        ((TIMES[:, None] - t) / 0.02) ** 2 + ((VELOCITIES - v) / 100) ** 2 for t, v in centres
    )
    heights = sum(0.5 ** np.minimum(square, 100) for square in squares)
    values = 3 - heights if measure == "kurtosis" else heights
    return Panel(measure, values, TIMES, VELOCITIES, np.ones(values.shape, np.int16))


@pytest.mark.parametrize("measure", ["semblance", "kurtosis"])
def test_a_peak_is_placed_between_grid_points_and_measured(measure):
    peak = find_peak(bumps((1.0013, 2507), measure=measure), 1.01, 2450, 0.02, 0.05)
    assert peak.time == pytest.approx(1.0013, abs=1e-4)
    assert peak.velocity == pytest.approx(2507, abs=0.5)
    assert (peak.time_width, peak.velocity_width) == pytest.approx((0.04, 200), rel=0.01)
    assert 10 < peak.contrast < 20


def test_a_peak_that_overruns_the_panel_has_no_width():
    peak = find_peak(bumps((1.0, 3990)), 1.0, 3900, 0.02, 0.05)
    assert math.isnan(peak.velocity_width)
    assert peak.time_width == pytest.approx(0.04, rel=0.01)


def test_events_at_one_time_each_get_their_own_peak():
    panel = bumps((1.008, 3030), (1.0, 3300), (1.0, 3300))
    slow, fast, absent = event_peaks(panel, [1.0, 1.0, 9.0], [3000, 3300, 2000], 0.04)
    assert slow.time_error == pytest.approx(0.008, abs=1e-3)
    assert slow.velocity_error == pytest.approx(0.01, abs=0.003)
    assert fast.velocity_error == pytest.approx(0, abs=0.003)
    assert absent.peak is None
    assert math.isnan(absent.velocity_error)


@pytest.mark.parametrize("measure", ["semblance", "selective", "minimum", "trimmed_semblance"])
def test_the_best_function_passes_through_the_events(measure):
    function = best_function(scan(GATHER, VELOCITIES, measure), 0.04)
    for time, velocity in EVENTS:
        assert function(time) == pytest.approx(velocity, rel=0.01)
    assert len(function) < 12


def test_an_empty_panel_has_no_best_velocities():
    panel = scan(GATHER.replace(data=0 * GATHER.data), VELOCITIES)
    assert np.isnan(best_velocities(panel)[0]).all()
    assert len(best_function(panel, 0.04)) == 0
