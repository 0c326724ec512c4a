import numpy as np
import pytest

from velpick.compute.display.panel_picture import heights, trend_span
from velpick.compute.display.raster import Viewport, density, wiggles
from velpick.compute.display.section import gather_section
from velpick.core.gather import Gather
from velpick.core.panel import Panel
from velpick.core.time_axis import TimeAxis

AXIS = TimeAxis(101, 0.01)


def test_a_sample_is_drawn_at_its_true_offset_and_time():
    positions = np.array([0.0, 100, 150, 300, 400])
    traces = np.zeros((5, 101))
    traces[2, 30] = 1
    view = Viewport(0, 400, 0.2, 0.6, 401, 400)
    row, column = np.unravel_index(np.nanargmax(density(traces, positions, AXIS, view)), (400, 401))
    assert view.xs[column] == pytest.approx(150, abs=1)
    assert view.ys[row] == pytest.approx(0.3, abs=0.001)


def test_a_gap_in_the_spread_stays_blank():
    positions = np.concatenate([np.arange(-500.0, -190, 10), np.arange(200.0, 510, 10)])
    view = Viewport(-500, 500, 0, 1, 100, 10)
    blank = np.isnan(density(np.ones((len(positions), 101)), positions, AXIS, view)).all(axis=0)
    assert np.array_equal(blank, np.abs(view.xs) < 195)


def test_wiggles_fill_peaks_but_not_troughs():
    traces = np.where(np.arange(101) < 50, 20.0, -20.0)[None]
    ink = wiggles(traces, np.array([50.0]), AXIS, Viewport(0, 100, 0, 1, 100, 100))
    assert ink[20, 51:69].min() == 1
    assert ink[80, 32:].max() == 0
    assert ink[80].sum() == pytest.approx(1)


@pytest.mark.parametrize("scale", [1e-30, 1.0, 1e30])
def test_a_section_looks_the_same_at_any_scale_and_with_bad_traces(scale):
    data = np.random.default_rng(0).normal(size=(6, 200))
    data[1, 5] = np.nan
    offsets = [300, -100, 200, np.nan, 0, 100]
    shown = gather_section(Gather(data * scale, offsets, 0.004))
    assert shown.order.tolist() == [1, 4, 5, 2, 0]
    assert np.allclose(shown.traces * shown.level / scale, np.nan_to_num(data[shown.order]))
    assert 0.005 < (np.abs(shown.traces) > 1).mean() < 0.03


@pytest.mark.parametrize(("measure", "best"), [("semblance", 0.4), ("cc", 4e60), ("kurtosis", 1.0)])
def test_the_best_value_is_the_highest_and_levels_follow_the_visible_part(measure, best):
    values = np.full((101, 20), 3.0 if measure == "kurtosis" else 0.0)
    values[20:30, 5:10] = best
    values[70:80, 5:10] = (best + values[0, 0]) / 2
    panel = Panel(
        measure, values, AXIS.times, np.linspace(1000, 2900, 20), np.ones((101, 20), "i2")
    )
    shown = heights(panel)
    low, high = shown.levels(Viewport(1000, 2900, 0, 0.5, 50, 50), 99)
    assert low < high == shown.columns.max()
    assert high * shown.unit == pytest.approx(best)
    assert shown.levels(Viewport(1000, 2900, 0.5, 1, 50, 50), 99)[1] < high


def test_the_end_of_the_record_fades_at_any_fold_but_shallow_events_do_not():
    values, fold = np.full((101, 10), 0.8), np.full((101, 10), 120, "i2")
    fold[:5] = fold[-5:] = 30
    shown = heights(Panel("semblance", values, AXIS.times, np.linspace(1000, 3000, 10), fold))
    assert shown.columns[0, 0] == shown.columns[0, 50] > 2 * shown.columns[0, -1]


def test_peaks_keep_their_shape_and_low_fold_sets_no_colours():
    values, fold = np.full((101, 100), 0.05), np.full((101, 100), 30, "i2")
    values[20:30, 40:50], values[25, 45] = 0.5, 0.8
    values[-3:], fold[-3:] = 1.0, 4
    shown = heights(Panel("semblance", values, AXIS.times, np.linspace(1000, 3000, 100), fold))
    _, high = shown.levels(Viewport(1000, 3000, 0, AXIS.t_last, 50, 50), 99.7)
    assert high * shown.unit == pytest.approx(0.8)
    assert shown.columns[0, -1] < shown.columns[40, 20]
    assert trend_span(shown.panel, 0, AXIS.t_last) == pytest.approx((1850, 1850), abs=70)
