"""Completed functions, and interpolation along horizons."""

import pickle

import numpy as np
import pytest
from line_cases import Line

from velpick.compute.velocity.field_edits import changed_locations
from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing, field_section
from velpick.compute.velocity.plain_table import plain_field
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon, crossing_notes
from velpick.core.project.shaped_field import shaped
from velpick.core.time_axis import TimeAxis

ON = Completion(complete=True)
LONG = VelocityFunction([0.4, 1.0, 2.0, 3.0], [1500, 1800, 2400, 3000])
TIMES = np.linspace(0, 4, 801)


def sloping(seed):
    """A line, its true picks at the two ends, and its sea floor."""
    line = Line("slope", seed)
    floor = Horizon("Sea floor", tuple(range(1, 161)), tuple(line.times[:, 0]), followed=True)
    return line, line.picks(159, 0.0), floor


@pytest.mark.parametrize("places", [(10, 20, 30), ((1, 1), (5, 5), (9, 1))])
def test_a_short_function_keeps_its_ratio_to_its_neighbours(places):
    short = VelocityFunction([1.0, 1.4], 1.05 * LONG([1.0, 1.4]))
    picks = VelocityField(dict(zip(places, (LONG, short, LONG), strict=True)))
    field = shaped(picks, ON)
    np.testing.assert_allclose(field.at(places[1])(TIMES), 1.05 * LONG(TIMES), rtol=1e-5)
    assert [pick for pick in field[places[1]] if not pick.is_support] == list(short)
    assert field[places[0]] is LONG
    assert picks.at(places[1])(3.0) == short(1.4)
    assert shaped(picks, Completion()) is picks
    assert pickle.loads(pickle.dumps(field)) == field != picks


def test_a_short_neighbour_hands_over_to_a_longer_one():
    parts = {at: VelocityFunction.from_picks(LONG.picks[:count]) for at, count in ((1, 2), (2, 3))}
    assert shaped(VelocityField({**parts, 50: LONG}), ON).at(1)(3.0) == pytest.approx(3000)


def test_deeper_water_is_no_slower():
    deep = VelocityFunction([1.0, 3.0], [1500, 2700])
    assert shaped(VelocityField({1: LONG, 2: deep}), ON).at(2)(0.4) == 1500


def test_without_neighbours_the_users_ends_apply():
    picks = VelocityField({1: LONG})
    assert shaped(picks, ON)[1] is LONG
    function = shaped(picks, Completion(True, 1000, 200, 4.0))[1]
    assert function([0, 0.2, 3.5, 4.0]) == pytest.approx([1000, 1250, 3100, 3200])


def test_an_edit_restacks_what_borrows_from_it():
    short = VelocityFunction([1.0], [1800])
    picks = VelocityField({10: LONG, 20: short, 30: short})
    edited = picks.updated({10: VelocityFunction([0.4, 1.0, 3.0], [1500, 1800, 3300])})
    assert 35 in changed_locations(shaped(picks, ON), shaped(edited, ON), range(40))


def test_following_the_sea_floor_halves_the_error_between_two_functions():
    ratios = []
    for seed in range(1, 9):
        line, picks, floor = sloping(seed)
        errors = [line.errors(field)[1:-1] for field in (picks, shaped(picks, ON, [floor]))]
        ratios.append(np.sqrt(np.mean(errors[1] ** 2) / np.mean(errors[0] ** 2)))
    assert np.median(ratios) < 0.5


def test_a_plain_table_and_a_section_give_the_same_field():
    line, picks, floor = sloping(1)
    crossing = Horizon("Fault", (40, 120), (1.2, 0.5), followed=True)
    field = shaped(VelocityField({30: picks[1], 130: picks[160]}), ON, [crossing, floor])
    plain, cdps, axis = plain_field(field), range(1, 161), TimeAxis(801, 0.005)
    wanted = np.array([field.at(at)(TIMES) for at in cdps])
    np.testing.assert_allclose([plain.at(at)(TIMES) for at in cdps], wanted, rtol=0.002)
    np.testing.assert_allclose(field_section(field, cdps, axis), wanted, rtol=1e-5)
    smooth = field_section(field, cdps, axis, FieldRecipe(smoothing=Smoothing(locations=3)))
    sloths = (wanted[:-2] ** -2 + 2 * wanted[1:-1] ** -2 + wanted[2:] ** -2) / 4
    np.testing.assert_allclose(smooth[1:-1], sloths**-0.5, rtol=0.002)
    assert "cross near CDP" in crossing_notes([floor, crossing])[0]
    assert not crossing_notes([floor, Horizon("Deep", (1, 160), tuple(line.times[[0, -1], 2]))])


def test_a_horizon_on_a_map_ends_at_its_edge():
    horizon = Horizon.through("A", {(0, 0): 1.0, (0, 10): 2.0, (10, 0): 1.0})
    assert horizon.at((2, 5)) == pytest.approx(1.5)
    assert horizon.at((-3, 5)) is None
    assert horizon.extended((-3, 5)) == pytest.approx(1.5)
