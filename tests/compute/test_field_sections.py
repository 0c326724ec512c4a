import numpy as np
import pytest

from velpick.compute.velocity.field_sections import (
    FIELD_KINDS,
    FieldRecipe,
    Smoothing,
    field_section,
    impossible_layers_note,
)
from velpick.core.dix import depths
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon
from velpick.core.project.shaped_field import shaped
from velpick.core.time_axis import TimeAxis

AXIS = TimeAxis(751, 0.004)
# Layers of 2000 and 3000 m/s, a second each.
LAYERS = VelocityFunction([1, 2], [2000, np.sqrt(6.5e6)])
OTHER = VelocityFunction([0.4, 1.5, 2.6], [1500, 2100, 2900])


def trace(function, kind, axis=AXIS, **recipe):
    return field_section(VelocityField({1: function}), [1], axis, FieldRecipe(kind, **recipe))[0]


@pytest.mark.parametrize(
    ("functions", "locations"),
    [
        ({10: LAYERS, 20: OTHER}, [25, 3, 10, 14]),
        ({(0, 0): LAYERS, (0, 9): OTHER, (9, 0): LAYERS}, [(2, 3), (0, 9), (20, 20), (-4, 5)]),
    ],
)
def test_rms_is_the_interpolated_field(functions, locations):
    field = VelocityField(functions)
    expected = [field.at(location)(AXIS.times) for location in locations]
    np.testing.assert_allclose(field_section(field, locations, AXIS), expected, rtol=1e-6)


def test_two_layers():
    rows = [AXIS.nearest(time) for time in (0, 1, 1.5, 2)]
    assert trace(LAYERS, "interval")[rows] == pytest.approx([2000, 2000, 3000, 3000])
    assert trace(LAYERS, "depth")[rows] == pytest.approx([0, 1000, 1750, 2500])
    assert trace(LAYERS, "average")[rows] == pytest.approx([2000, 2000, 3500 / 1.5, 2500])
    assert trace(LAYERS, "depth", scale=1.1)[rows[-1]] == pytest.approx(2750)


@pytest.mark.parametrize("t_first", [-0.1, 1.2])
def test_depth_counts_from_time_zero_whatever_the_delay(t_first):
    axis = TimeAxis(800, 0.004, t_first)
    depth = trace(OTHER, "depth", axis)
    assert depth[axis.nearest(2.6)] == pytest.approx(depths(OTHER.times, OTHER.velocities)[-1])
    assert depth.min() >= 0


@pytest.mark.parametrize("kind", FIELD_KINDS)
def test_impossible_layers_stay_finite(kind):
    falling = VelocityFunction([0, 1, 1.1, 1.2, 2], [1500, 3000, 2000, 1500, 2500])
    assert ((trace(falling, kind)[1:] > 0) == (kind != "eta")).all()
    assert np.isfinite(trace(falling, kind)).all()


def test_an_impossible_layer_continues_the_one_above_and_is_named():
    falling = VelocityFunction([1, 1.1], [3000, 2000])
    assert trace(falling, "interval")[AXIS.nearest(1.05)] == pytest.approx(3000)
    assert "CDP 7 " in impossible_layers_note(VelocityField({1: LAYERS, 7: falling}))
    assert impossible_layers_note(VelocityField({1: LAYERS})) is None


def test_smoothing_in_time_spreads_a_step_over_its_width():
    smooth = trace(LAYERS, "interval", smoothing=Smoothing(time=0.2))
    rows = [AXIS.nearest(time) for time in (0.89, 1.0, 1.11)]
    assert smooth[rows] == pytest.approx([2000, 2500, 3000], rel=0.01)
    assert np.diff(smooth[rows[0] : rows[2]]).max() < 45


@pytest.mark.parametrize("place", [lambda n: n, lambda n: (5, n), lambda n: (n, 5)])
def test_lateral_smoothing_is_local_and_independent_of_what_is_asked_for(place):
    speeds = {n: 3000 if n == 10 else 2000 for n in range(21)}
    field = VelocityField({place(n): VelocityFunction([1], [v]) for n, v in speeds.items()})
    recipe = FieldRecipe(smoothing=Smoothing(locations=5))
    line = field_section(field, field.locations, AXIS, recipe)[:, 0]
    assert line[10] == pytest.approx((1 / 3 / 3000**2 + 2 / 3 / 2000**2) ** -0.5)
    assert np.flatnonzero(line > 2001).tolist() == [8, 9, 10, 11, 12]
    assert field_section(field, [place(9)], AXIS, recipe)[0, 0] == pytest.approx(line[9])


@pytest.mark.parametrize(
    "bad",
    [
        lambda: Smoothing(time=-1),
        lambda: Smoothing(locations=0),
        lambda: FieldRecipe(scale=0),
        lambda: FieldRecipe("dix"),
        lambda: field_section(VelocityField(), [1], AXIS),
    ],
)
def test_nonsense_is_refused(bad):
    with pytest.raises(SettingError):
        bad()


def constants(speeds):
    return VelocityField({at: VelocityFunction([1], [speed]) for at, speed in speeds.items()})


def smoothed(field, locations, width):
    recipe = FieldRecipe(smoothing=Smoothing(locations=width))
    return field_section(field, locations, TimeAxis(2, 0.004), recipe)[:, 0]


@pytest.mark.parametrize("period", [2, 3, 4, 8])
@pytest.mark.parametrize("width", [131, 301, 1001])
def test_a_wide_window_on_a_line_leaves_the_mean_of_stripes(period, width):
    speeds = {cdp: 1900 if cdp % period else 2100 for cdp in range(1100)}
    mean = np.mean([speeds[cdp] ** -2.0 for cdp in range(period)]) ** -0.5
    assert smoothed(constants(speeds), range(540, 560), width) == pytest.approx(mean, abs=0.2)


@pytest.mark.parametrize("place", [lambda a, b: (a, b), lambda a, b: (b, a)])
@pytest.mark.parametrize(("period", "width"), [(2, 23), (3, 29), (4, 47), (2, 301), (3, 601)])
def test_a_wide_window_on_a_map_leaves_the_mean_of_stripes(place, period, width):
    speeds = {b: 1900 if b % period else 2100 for b in range(-320, 320)}
    field = constants({place(a, b): speed for a in (-400, 400) for b, speed in speeds.items()})
    mean = np.mean([speeds[b] ** -2.0 for b in range(period)]) ** -0.5
    assert smoothed(field, [place(7, b) for b in range(4)], width) == pytest.approx(mean, abs=0.5)


@pytest.mark.parametrize("width", [1, 4, 13])
@pytest.mark.parametrize(
    "picked",
    [
        [(3, 4)],
        [(0, 0), (2, 3), (6, 9)],
        [(a, b) for a in (0, 3, 8) for b in (0, 2, 5, 9)],
        [(0, 3), (1, 8), (4, 0), (5, 5), (9, 2), (8, 9), (10, 6)],
    ],
)
def test_smoothing_sums_the_interpolated_field_within_and_beyond_the_picks(picked, width):
    field = constants({at: 1500 + 37 * (7 * n % 11) for n, at in enumerate(picked)})
    shifts = range(-(width // 2), width // 2 + 1)
    weights = 1 - np.abs(shifts) / ((width + 1) / 2)
    places, expected = [(4, 4), (-2, 7), (4, 300), (12, -1)], []
    for a, b in places:
        sloths = [[field.at((a + i, b + j))(1.0) ** -2 for j in shifts] for i in shifts]
        expected.append((weights @ sloths @ weights) ** -0.5 * weights.sum())
    assert smoothed(field, places, width) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("horizon_times", [(0.4, 0.6), (1.25, 1.45)])
def test_dix_layers_are_those_of_the_picks_between_locations_on_a_horizon(horizon_times, width):
    functions = {
        1: VelocityFunction([0.4, 0.9, 1.6, 2.2], [1500, 2000, 2700, 3000]),
        80: VelocityFunction([0.6, 1.1, 1.8, 2.4], [1500, 1950, 2600, 2900]),
    }
    horizon = Horizon("Top", (1, 80), horizon_times, followed=True)
    field = shaped(VelocityField(functions), Completion(), [horizon])
    recipe = FieldRecipe("interval", Smoothing(locations=width))
    section = field_section(field, list(range(1, 81)), TimeAxis(2, 0.35, 1.15), recipe)
    assert section == pytest.approx(np.full((80, 2), 3390), rel=0.01)
