import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.reference.measures import Reference
from tests.reference.wavelet_gathers import noise
from velpick import Gather, VelocityFunction, VelpickError, scan, scan_many
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan import tiling
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.trial_velocities import Corridor, trial_velocities
from velpick.core.analysis import MeasureChoice, ScanOptions, VelocityRange
from velpick.core.progress import Cancelled, Monitor

GATHER, VELOCITIES = noise(24, 400), np.linspace(1403, 3001, 17)
ALL = [MeasureChoice(name) for name in MEASURES]
SHAPES = pytest.mark.parametrize("shape", ["nmo", "parallel"])


def panels(shape="nmo", **keywords):
    options = ScanOptions(window_shape=shape)
    return scan_panels(prepare(GATHER), VELOCITIES, ALL, options, **keywords)


def assert_close(found, expected, name):
    np.testing.assert_allclose(found, expected, 0, 1e-5 * np.abs(expected).max(), err_msg=name)


@SHAPES
@pytest.mark.parametrize("rows", [range(3), range(137, 138), range(201, 400)])
def test_some_rows_hold_the_values_of_the_whole_panel(rows, shape):
    for part, whole in zip(panels(shape, rows=rows), panels(shape), strict=True):
        np.testing.assert_array_equal(part.times, whole.times[rows])
        assert_close(part.values, whole.values[rows], part.measure)


@SHAPES
def test_tiles_and_threads_leave_no_seams(shape, monkeypatch):
    expected = panels(shape, threads=1)
    monkeypatch.setattr(tiling, "_MAX_LAGS", 150)
    for found, whole in zip(panels(shape, threads=3), expected, strict=True):
        assert_close(found.values, whole.values, found.measure)


def test_threads_may_share_a_prepared_gather():
    prepared = prepare(GATHER)
    with ThreadPoolExecutor(4) as pool:
        each = list(pool.map(lambda c: scan_panels(prepared, VELOCITIES, [c], ScanOptions()), ALL))
    for (found,), expected in zip(each, panels(), strict=True):
        assert_close(found.values, expected.values, found.measure)


@SHAPES
def test_a_corridor_keeps_the_values_inside_and_empties_the_rest(shape):
    function = VelocityFunction([0.2, 1.4], [1500, 2900])
    inside = np.abs(VELOCITIES / function(GATHER.times)[:, None] - 1) <= 0.1
    confined = panels(shape, corridor=Corridor(function, 0.1))
    for found, whole in zip(confined, panels(shape), strict=True):
        np.testing.assert_array_equal(found.fold, whole.fold * inside)
        expected = np.where(inside, whole.values, MEASURES[whole.measure].empty)
        assert_close(found.values, expected, found.measure)


def test_a_corridor_beside_the_range_is_empty():
    corridor = Corridor(VelocityFunction([1.0], [9000]), 0.1)
    assert not panels(corridor=corridor)[0].fold.any()


def test_a_measure_may_appear_twice():
    choices = [MeasureChoice("selective").with_parameters(percent=p) for p in (10, 100)]
    found = scan_panels(prepare(GATHER), VELOCITIES, choices, ScanOptions())
    for panel, percent in zip(found, (10, 100), strict=True):
        expected = scan(GATHER, VELOCITIES, "selective", percent=percent)
        np.testing.assert_array_equal(panel.values, expected.values)


def test_a_cancelled_scan_stops():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        panels(monitor=monitor)


def test_interpolation_holds_late_in_a_long_record():
    """Near offsets move out by less than a rounding step there."""
    gather = noise(4, 20_000).replace(offsets=[0.0, 3.0, 11.0, 60.0], t_first=0.0013)
    expected = Reference(gather, [1497.0], 2).panel("semblance")
    found = scan(gather, [1497.0], half_window=2).values
    np.testing.assert_allclose(found, expected, atol=0.005)


@pytest.mark.parametrize("velocity", [1e-300, 1e-3, 1e300])
def test_absurd_velocities_give_finite_panels(velocity):
    gather = GATHER.replace(offsets=np.r_[0, 0, GATHER.offsets[2:]])
    for name, panel in scan_many(gather, [velocity], MEASURES, stretch=None, min_fold=1).items():
        assert np.isfinite(panel.values).all(), name


def test_a_gather_without_traces_gives_empty_panels():
    for name, panel in scan_many(Gather(np.zeros((0, 9)), [], 0.004), [2000], MEASURES).items():
        np.testing.assert_array_equal(panel.values, np.full((9, 1), MEASURES[name].empty))


def test_equal_steps_of_moveout():
    velocities = trial_velocities(VelocityRange(1400, 5000, 60, "moveout"), GATHER)
    assert velocities[[0, -1]].tolist() == [1400, 5000]
    arrivals = np.hypot(GATHER.axis.t_last / 2, GATHER.offsets.max() / velocities)
    np.testing.assert_allclose(np.diff(arrivals), np.diff(arrivals).mean(), rtol=1e-6)


def test_steps_of_moveout_rise_without_offsets():
    gather = GATHER.replace(offsets=np.zeros(24))
    assert (np.diff(trial_velocities(VelocityRange(1400, 5000, 60, "moveout"), gather)) > 0).all()


@pytest.mark.parametrize(
    ("velocities", "keywords", "mentions"),
    [
        ([], {}, "between 1 and"),
        ([2000, 1500], {}, "must rise"),
        ([0, 1500], {}, "above zero"),
        ([np.nan], {}, "finite"),
        ([[2000]], {}, "one list"),
        ([2000], {"measure": "semblence"}, "one of semblance"),
        ([2000], {"percent": 10}, "not a parameter of semblance"),
        ([2000], {"measure": "selective", "percent": 0}, "percent must be between"),
        ([2000], {"measure": "trimmed_mean", "trim": 5}, "0 to 50 %"),
        ([2000], {"measure": "minimum", "outer": 1.5}, "whole number"),
        ([2000], {"measure": "optimum_cc", "moveout": 2, "frequency": 500}, "Lower the moveout"),
        ([2000], {"half_window": -1}, "half window"),
        ([2000], {"stretch": 0.5}, "more than 1"),
        ([2000], {"window_shape": "box"}, "nmo, parallel"),
    ],
)
def test_bad_settings_are_refused_by_name(velocities, keywords, mentions):
    with pytest.raises(VelpickError, match=mentions):
        scan(GATHER, velocities, **keywords)


@pytest.mark.parametrize(("measures", "mentions"), [("semblance", "list of"), ([], "at least one")])
def test_scan_many_needs_a_list_of_names(measures, mentions):
    with pytest.raises(VelpickError, match=mentions):
        scan_many(GATHER, VELOCITIES, measures)


def test_an_array_is_no_gather():
    with pytest.raises(VelpickError, match="Gather"):
        scan(GATHER.data, VELOCITIES)


def test_a_huge_panel_is_refused_before_it_is_allocated():
    gather, velocities = noise(2, 5000), np.arange(1.0, 90_000)
    tracemalloc.start()
    try:
        with pytest.raises(VelpickError, match="fewer velocities"):
            scan(gather, velocities)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
