import numpy as np
import pytest

from velpick.compute.surface.suspects import suspects
from velpick.core.field import VelocityField
from velpick.core.picks import Pick, VelocityFunction

LINE = list(range(100, 400, 10))
MAP = [(inline, crossline) for inline in range(0, 60, 10) for crossline in range(0, 100, 20)]


def reasons(field, limits=None):
    return {at: each.reason for at, each in suspects(field, limits, completed=True).items()}


def picked(locations, factors):
    """Functions with picks at times of their own, and 1 % of jitter."""
    rng = np.random.default_rng(0)
    functions = {}
    for location, factor in zip(locations, factors, strict=True):
        times = np.linspace(0.5, 3, 6) + rng.uniform(-0.1, 0.1, 6)
        velocities = factor * (1500 + 500 * times) * rng.normal(1, 0.01, 6)
        functions[location] = VelocityFunction(times, velocities)
    return VelocityField(functions)


@pytest.mark.parametrize("locations", [LINE, MAP])
@pytest.mark.parametrize("bad", [[], [0], [1], [12], [12, 13], [12, 14], [29]])
def test_only_the_odd_ones_out_are_suspect(locations, bad):
    factors = np.linspace(1, 1.15, 30)
    factors[bad] *= 0.85
    found = suspects(picked(locations, factors))
    assert sorted(found) == [locations[index] for index in bad]
    assert all("slower" in each.reason for each in found.values())


@pytest.mark.parametrize("factors", [1.04 ** np.arange(30), np.repeat([1, 1.25], 15)])
@pytest.mark.parametrize("locations", [LINE, MAP])
def test_a_steep_trend_or_a_fault_is_not_suspect(locations, factors):
    assert suspects(picked(locations, factors)) == {}


def test_one_bad_function_of_three():
    assert list(suspects(picked([1, 2, 3], [1, 1.3, 1]))) == [2]


def test_a_pick_deeper_than_its_neighbours_reach_is_not_judged():
    field = picked(LINE, np.ones(30))
    deeper = VelocityFunction.from_picks([*field[200], Pick(5, 4000)])
    assert suspects(field.updated({200: deeper})) == {}


def test_intervals():
    field = VelocityField(
        {
            1: VelocityFunction([1, 1.1], [3000, 2000]),
            2: VelocityFunction([1.1, 2], [2000, 3000]),
        }
    )
    assert reasons(field) == {1: "No interval velocity is possible above the pick at 1100 ms."}
    assert "3887 m/s" in reasons(field, (1400, 3500))[2]
    assert 2 not in suspects(field, (1400, 4000))
    assert suspects(VelocityField()) == {}


def test_low_confidence_counts_only_while_a_pick_is_automatic():
    picks = {1: ("automatic", 0.1), 2: ("automatic", 0.9), 3: ("manual", 0.1)}
    field = VelocityField(
        {
            cdp: VelocityFunction.from_picks([Pick(1, 2000, origin, confidence=confidence)])
            for cdp, (origin, confidence) in picks.items()
        }
    )
    assert reasons(field) == {1: "Automatic picks of low confidence: 1 of 1."}


def test_the_worst_comes_first_with_the_pick_at_fault():
    field, wanted = picked(LINE, np.ones(30)), {}
    for at, index, factor in ((300, 1, 1.3), (150, 4, 0.8), (220, 2, 1.13)):
        velocities = field[at].velocities * np.where(np.arange(6) == index, factor, 1)
        field = field.updated({at: VelocityFunction(field[at].times, velocities)})
        wanted[at] = field[at].times[index]
    assert [(at, each.time) for at, each in suspects(field).items()] == list(wanted.items())


@pytest.mark.parametrize("seed", range(4))
def test_scatter_all_round_does_not_hide_a_wild_location(seed):
    factors = np.random.default_rng(seed).uniform(0.9, 1.1, 30)
    factors[14] = 1.3 * max(factors[13], factors[15], 1)
    assert next(iter(suspects(picked(LINE, factors)))) == LINE[14]


def test_a_short_function_is_suspect_unless_it_is_completed():
    field = picked(LINE, np.ones(30))
    field = field.updated({200: VelocityFunction.from_picks(field[200].picks[:3])})
    assert list(suspects(field)) == [200]
    assert "too slow" in suspects(field)[200].reason
    assert not suspects(field, completed=True)
