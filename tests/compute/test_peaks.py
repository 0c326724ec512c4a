"""Peaks of panels, snapping to them, and the statistics of one trajectory."""

import math
from dataclasses import astuple

import numpy as np
import pytest

from tests.reference.measures import Reference
from tests.reference.wavelet_gathers import noise, reflections
from velpick import Panel, scan
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.inspection import inspect
from velpick.compute.scan.peaks import best_function, best_velocities, event_peaks, find_peak
from velpick.compute.scan.snapping import snap
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.moveout import Trajectory

TIMES, VELOCITIES = 0.004 * np.arange(500), np.geomspace(1500, 4000, 150)
EVENTS = [(0.8, 1900.0), (1.2, 2300.0), (1.6, 2600.0)]
_CLEAN = reflections(*EVENTS)
GATHER = _CLEAN.replace(data=_CLEAN.data + 0.25 * noise(40, 501).data)
PREPARED, SILENT = prepare(GATHER), prepare(GATHER.replace(data=0 * GATHER.data))
OPTIONS, BOUNDS = ScanOptions(), (1500, 4000)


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
    panel = scan(SILENT.gather, VELOCITIES)
    assert np.isnan(best_velocities(panel)[0]).all()
    assert len(best_function(panel, 0.04)) == 0


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize("error", [-0.03, 0.03])
def test_a_click_snaps_to_the_event_with_every_measure(name, error):
    time, velocity = astuple(
        snap(
            PREPARED,
            Trajectory(1.208, 2300 * (1 + error)),
            MeasureChoice(name),
            OPTIONS,
            0.04,
            BOUNDS,
        )
    )
    assert time == pytest.approx(1.2, abs=0.02)
    assert velocity == pytest.approx(2300, rel=0.02)


def test_snapping_stays_within_the_scan_range():
    assert (
        snap(PREPARED, Trajectory(1.2, 2250), MeasureChoice(), OPTIONS, 0.04, (1500, 2280)).velocity
        <= 2280
    )


@pytest.mark.parametrize(("prepared", "time"), [(SILENT, 1.0), (PREPARED, 9.0), (PREPARED, 0.0)])
def test_a_click_on_nothing_stays_where_it_is(prepared, time):
    assert snap(
        prepared, Trajectory(time, 2000), MeasureChoice(), OPTIONS, 0.04, BOUNDS
    ) == Trajectory(time, 2000)


@pytest.mark.parametrize("shape", ["nmo", "parallel"])
def test_an_inspection_is_a_row_of_the_panels(shape):
    velocities, choices = 1700 + 50.0 * np.arange(9), [MeasureChoice(n) for n in MEASURES]
    found = inspect(
        PREPARED, Trajectory(0.8, 1900), velocities, choices, ScanOptions(window_shape=shape)
    )
    curves = [*found.curves, found.kurtosis, found.skewness]
    values = [*found.values, found.kurtosis_value, found.skewness_value]
    for name, curve, value in zip([*MEASURES, "kurtosis", "skewness"], curves, values, strict=True):
        row = scan(GATHER, velocities, name, window_shape=shape).values[200]
        np.testing.assert_allclose([*curve, value], [*row, row[4]], 1e-4, 1e-4, err_msg=name)

    reference = Reference(GATHER, [1900.0], window_shape=shape)
    live = reference.live[200, 0, 5]
    assert found.fold == live.sum() == found.histogram_counts.sum() < 40
    np.testing.assert_array_equal(found.offsets, reference.x[live])
    np.testing.assert_allclose(found.amplitudes, reference.a[200, 0, 5, live], atol=1e-4)
    np.testing.assert_allclose(found.spectrum, reference.spatial_spectrum()[200, 0], rtol=1e-4)
    assert set(found.amplitudes[found.trimmed]) == {found.amplitudes.min(), found.amplitudes.max()}
    assert 0.8 * found.fold < found.gaussian.sum() <= found.fold


@pytest.mark.parametrize("prepared", [SILENT, PREPARED])
def test_an_inspection_of_nothing_is_empty(prepared):
    found = inspect(prepared, Trajectory(0.0, 2000), [1900, 2100], [MeasureChoice()], OPTIONS)
    assert (found.fold, found.values, found.kurtosis_value) == (0, (0.0,), 3.0)
    assert not found.spectrum.any()
