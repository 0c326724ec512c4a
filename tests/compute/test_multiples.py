import numpy as np
import pytest

from velpick.compute.velocity.multiples import predicted_multiples
from velpick.core.picks import Pick, VelocityFunction

# Half a second of water at 1500 m/s, over 0.7 s of sediment at 2500 m/s.
FUNCTION = VelocityFunction([0, 0.5, 1.2], [1480, 1500, np.sqrt((1.125e6 + 4.375e6) / 1.2)])


def ray_time(water_trips, offset):
    """The exact time along the ray that crosses the water several times and the sediment once."""
    times, speeds = np.array([0.5 * water_trips, 0.7]), np.array([1500, 2500])
    slopes = np.linspace(0, 2e-4, 2000)[:, None]
    legs = times / np.sqrt(1 - (slopes * speeds) ** 2)
    return np.interp(offset, (legs * slopes * speeds**2).sum(axis=1), legs.sum(axis=1))


def test_the_sea_floor_repeats_at_its_own_velocity():
    marks = predicted_multiples(FUNCTION, FUNCTION.picks[1], 1.7)
    assert [(mark.time, mark.velocity) for mark in marks] == [(1.0, 1500), (1.5, 1500)]
    assert marks[1].label == "Sea-floor multiple 2"


def test_peg_legs_have_the_moveout_of_their_rays():
    marks = predicted_multiples(FUNCTION, FUNCTION.picks[2], 2.45)
    legs = [mark for mark in marks if mark.kind == "peg-leg"]
    assert [leg.label for leg in legs] == ["Peg-leg 1", "Peg-leg 2"]
    for leg in legs:
        moveout = np.hypot(leg.time, 500 / leg.velocity) - leg.time
        assert moveout == pytest.approx(ray_time(leg.order + 1, 500) - leg.time, rel=0.01)
    last = marks[-1]
    assert (last.label, last.time, last.velocity) == ("Surface multiple", 2.4, FUNCTION(1.2))


def test_without_a_sea_floor_nothing_is_predicted():
    assert predicted_multiples(VelocityFunction([0], [1500]), Pick(0, 1500), 5) == []
