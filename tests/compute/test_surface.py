"""The fit of a surface to picks, and the refit after an edit. No gather is scanned here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from line_accuracy import dix_errors
from line_cases import Line, noisy_map
from threadpoolctl import threadpool_info, threadpool_limits

from velpick.compute.kernels.blas import one_blas_thread
from velpick.compute.surface.from_picks import fit_field
from velpick.compute.surface.refit import refit_field
from velpick.core.dix import interval_velocities
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.progress import Cancelled, Monitor

TIMES = np.linspace(0.3, 3.0, 10)
TREND = 1500 + 500 * TIMES


def automatic(velocities=TREND):
    picks = (Pick(t, v, "automatic", None, 0.9, 10) for t, v in zip(TIMES, velocities, strict=True))
    return VelocityFunction.from_picks(picks)


def edited(field, at, index, factor):
    picks = list(field[at])
    picks[index] = Pick(picks[index].time, factor * picks[index].velocity)
    return field.updated({at: VelocityFunction.from_picks(picks)})


def is_admissible(field):
    return all(
        np.isfinite(interval_velocities(f.times, f.velocities)).all() for f in field.values()
    )


def departure(field, truth):
    return np.abs([field[at](f.times) / f.velocities - 1 for at, f in truth.items()])


@pytest.fixture
def flat():
    return VelocityField({at: automatic() for at in range(1, 101)})


@pytest.mark.parametrize("seed", [10, 11, 12])
def test_fitted_picks_give_far_better_interval_velocities(seed):
    raw, fitted = dix_errors(Line("anomaly", seed))
    assert fitted <= 0.6 * raw


def test_the_stiffness_keeps_an_anomaly_and_smooths_noise_away():
    line = Line("anomaly", 13)
    picks = line.picks(2, 0.012)
    found, stiff = fit_field(picks), fit_field(picks, stiffness=100)
    assert line.errors(found.field).max() < 0.6 * line.errors(stiff.field).max()
    assert line.errors(found.field).mean() < 0.5 * line.errors(picks).mean()
    noise = np.random.default_rng(0).normal(1, 0.012, (80, len(TIMES)))
    level = VelocityField({2 * n: automatic(TREND * row) for n, row in enumerate(noise)})
    assert fit_field(level).stiffness > 2 * found.stiffness


def test_a_wild_pick_is_ignored_even_if_it_is_manual(flat):
    fitted = fit_field(edited(flat, 50, 4, 1.4)).field
    assert departure(fitted, flat).max() < 0.005


def test_a_map_is_smoothed_in_both_directions():
    noisy, truth = noisy_map(16)
    fitted = fit_field(noisy).field
    assert fitted.locations == noisy.locations
    assert departure(fitted, truth).mean() < 0.4 * departure(noisy, truth).mean()


@pytest.mark.parametrize("locations", [[7], [(3, 4)], [(3, 4), (3, 9)], [(1, 1), (2, 2), (3, 3)]])
def test_a_few_locations_keep_their_trend(locations):
    field = VelocityField({at: automatic() for at in locations})
    assert departure(fit_field(field).field, field).max() < 0.005


def test_no_picks_are_refused_and_a_fit_can_be_cancelled(flat):
    with pytest.raises(SettingError, match="no picks"):
        fit_field(VelocityField())
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        fit_field(flat, monitor=monitor)


PICKS = st.dictionaries(st.integers(0, 2000), st.floats(100, 8000), min_size=1, max_size=6)
FUNCTIONS = PICKS.map(
    lambda picks: VelocityFunction.from_picks(Pick(0.004 * n, v) for n, v in picks.items())
)
LINES = st.dictionaries(st.integers(-50, 100_000), FUNCTIONS, min_size=1, max_size=8)
MAPS = st.dictionaries(st.tuples(*[st.integers(0, 900)] * 2), FUNCTIONS, min_size=1, max_size=6)


@settings(max_examples=30)
@given(LINES | MAPS)
def test_any_picks_give_a_possible_field(functions):
    fitted = fit_field(VelocityField(functions)).field
    assert set(fitted) == set(functions)
    assert is_admissible(fitted)
    velocities = np.concatenate([function.velocities for function in fitted.values()])
    assert 20 < velocities.min() <= velocities.max() < 40_000


def test_a_manual_pick_is_exact_and_pulls_what_is_near(flat):
    field = edited(flat, 50, 4, 1.05)
    refitted = refit_field(field)
    assert field[50].picks[4] in refitted.field[50].picks
    pull = [(refitted.field[at](TIMES[4]) / TREND[4] - 1) / 0.05 for at in range(51, 101)]
    assert pull[0] > 0.85
    assert pull[5] > 0.5 > pull[17]
    assert refitted.field[100] is field[100]
    assert refitted.field[51](TIMES[[0, -1]]) == pytest.approx(TREND[[0, -1]], rel=0.005)
    assert is_admissible(refitted.field)
    assert not refitted.notes


def test_a_second_refit_changes_next_to_nothing(flat):
    once = refit_field(edited(flat, 50, 4, 1.05)).field
    twice = refit_field(once).field
    assert max(np.abs(twice[at](TIMES) / once[at](TIMES) - 1).max() for at in once) < 0.005


def test_a_manual_pick_pulls_across_inlines_too():
    field = VelocityField({(i, x): automatic() for i in range(0, 60, 4) for x in range(0, 60, 4)})
    refitted = refit_field(edited(field, (28, 28), 4, 1.05)).field
    along, across, far = (refitted[at](TIMES[4]) / TREND[4] for at in ((28, 32), (32, 28), (0, 0)))
    assert along == pytest.approx(across, abs=0.002)
    assert along > 1.03 > 1.01 > far


def test_contradictory_manual_picks_are_kept_and_named(flat):
    field = edited(edited(flat, 50, 4, 1.2), 51, 4, 0.8)
    refitted = refit_field(field)
    assert all(field[at].picks[4] in refitted.field[at].picks for at in (50, 51))
    assert "contradict" in refitted.notes[0]
    assert "CDP 50" in refitted.notes[0]
    assert is_admissible(refitted.field)
    assert departure(refitted.field, flat).max() < 0.21


def test_with_only_one_kind_of_pick_nothing_moves(flat):
    manual = VelocityField({1: VelocityFunction(TIMES, TREND)})
    assert [refit_field(each).field for each in (flat, manual)] == [flat, manual]


def test_the_limit_on_linear_algebra_ends_with_its_last_user():
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2, "blas"):
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert threads() == {1}
        assert threads() == {2}
