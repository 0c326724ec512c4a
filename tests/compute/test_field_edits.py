import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from velpick.compute.velocity.field_edits import changed_locations, scale_field, smooth_field
from velpick.compute.velocity.field_sections import Smoothing
from velpick.core.field import VelocityField
from velpick.core.picks import Pick, VelocityFunction


def constant(velocity):
    return VelocityFunction([1.0], [velocity])


def test_scaling_keeps_all_else_of_a_pick():
    pick = Pick(1.0, 2000, "automatic", "ab", 0.7, 10)
    scaled = scale_field(VelocityField({3: VelocityFunction.from_picks([pick])}, "ft"), 1.5)
    assert scaled[3].picks == (Pick(1.0, 3000, "automatic", "ab", 0.7, 15),)
    assert scaled.units == "ft"


def test_smoothing_across_locations_reduces_jitter_and_keeps_the_picks():
    rng = np.random.default_rng(0)
    times = {cdp: np.sort(rng.uniform(0.2, 3, 8)) for cdp in range(0, 400, 10)}
    noisy = VelocityField(
        {cdp: VelocityFunction(t, rng.normal(2500, 50, 8)) for cdp, t in times.items()}
    )
    smooth = smooth_field(noisy, Smoothing(locations=81))
    assert all(np.array_equal(smooth[cdp].times, t) for cdp, t in times.items())
    assert np.std([function.velocities for function in smooth.values()]) < 25


def test_smoothing_in_time_moves_a_kink_and_leaves_a_straight_run():
    function = VelocityFunction([0.5, 1, 1.5, 2, 2.5, 3], [1500, 1750, 2000, 2600, 2500, 2750])
    smooth = smooth_field(VelocityField({1: function}), Smoothing(time=0.8))[1]
    assert smooth.velocities[1] == pytest.approx(1750, abs=0.1)
    assert 2400 < smooth.velocities[3] < 2550


def test_an_edit_on_a_line_reaches_to_the_next_picks():
    old = VelocityField({cdp: constant(2000 + cdp) for cdp in (10, 20, 30, 40)})
    cdps = list(range(50))
    assert changed_locations(old, old.updated({20: constant(9)}), cdps) == cdps[11:30]
    assert changed_locations(old, old.updated({40: VelocityFunction()}), cdps) == cdps[31:]
    assert changed_locations(old, old.updated({20: constant(2020)}), cdps) == []
    assert changed_locations(VelocityField(), old, cdps) == cdps


@pytest.mark.parametrize("grid", [list(range(30)), [(i, j) for i in range(7) for j in range(7)]])
@given(data=st.data())
def test_changed_locations_are_those_whose_function_differs(grid, data):
    picked = data.draw(st.lists(st.sampled_from(grid), min_size=2, max_size=9, unique=True))
    speeds = np.random.default_rng(1).uniform(1500, 4000, len(picked))
    old = VelocityField(dict(zip(picked, map(constant, speeds), strict=True)))
    edit = data.draw(st.sampled_from([constant(900), VelocityFunction()]))
    new = old.updated({data.draw(st.sampled_from(picked + grid)): edit})
    differing = [at for at in grid if abs(old.at(at)(1.0) - new.at(at)(1.0)) > 1e-6]
    assert changed_locations(old, new, grid) == differing
