import weakref

import numpy as np
import pytest

from tests.reference.wavelet_gathers import noise, reflections
from velpick.compute.nmo.nmo import nmo
from velpick.compute.nmo.stack import stack
from velpick.compute.nmo.velocity_strips import gather_strips, stack_strips
from velpick.core.errors import SettingError
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Cancelled, Monitor


def velocity_at(strip, time):
    return np.interp(time, strip.traces.times, strip.velocities)


def best(strips, time):
    def strength(strip):
        return stack(strip.traces)[strip.traces.axis.nearest(time)]

    return max(strips, key=strength)


def test_each_event_is_flattest_on_the_strip_of_its_velocity():
    gather = reflections((0.8, 1900), (1.5, 2500))
    strips = gather_strips(gather, range(1500, 3000, 100), stretch=1.3)
    assert [strip.trial for strip in strips] == list(range(1500, 3000, 100))
    assert [velocity_at(best(strips, time), time) for time in (0.8, 1.5)] == [1900, 2500]
    expected = nmo(gather, VelocityFunction([0], [1700]), 1.3)
    np.testing.assert_array_equal(strips[2].traces.data, expected.data)


def test_percentage_gathers_correct_a_function_that_is_too_slow():
    function = VelocityFunction([0.8, 1.5], [1900 / 1.04, 2500 / 1.04])
    strips = gather_strips(reflections((0.8, 1900), (1.5, 2500)), range(90, 111, 2), function)
    assert best(strips, 1.5).trial == 104
    assert velocity_at(best(strips, 0.8), 0.8) == pytest.approx(1900)


def test_constant_velocity_stacks_have_a_trace_per_cmp():
    gathers = [reflections((1.0, velocity)) for velocity in (1800, 2000, 2200)]
    strips = stack_strips(gathers, 1, [1800, 2000, 2200], method="median")
    strengths = np.array([strip.traces.data[:, 250] for strip in strips])
    np.testing.assert_allclose(np.diag(strengths), 1, atol=0.01)
    assert (strengths - np.diag(np.diag(strengths))).max() < 0.3
    np.testing.assert_array_equal(strips[0].traces.offsets, [0, 1, 2])


def test_mean_stacks_are_those_of_the_corrected_gathers_whatever_is_muted():
    starts = np.linspace(0.1, 2.0, 24)
    gathers = [noise(seed=seed, live_start=starts, live_end=1.9 - starts) for seed in (1, 2)]
    (strip,) = stack_strips(gathers, 0, [1700], stretch=1.2)
    expected = [stack(nmo(gather, VelocityFunction([0], [1700]), 1.2)) for gather in gathers]
    np.testing.assert_allclose(strip.traces.data, expected, atol=1e-5)


def test_percentage_stacks_use_the_function_of_each_cmp_and_pick_at_the_centre():
    velocities = (1800, 2000, 2200)
    gathers = [reflections((1.0, velocity)) for velocity in velocities]
    functions = [VelocityFunction([1.0], [velocity / 0.95]) for velocity in velocities]
    strip = best(stack_strips(gathers, 2, [90, 95, 100, 105], functions), 1.0)
    np.testing.assert_allclose(strip.traces.data[:, 250], 1, atol=0.01)
    assert (strip.trial, velocity_at(strip, 1.0)) == (95, pytest.approx(2200))


@pytest.mark.parametrize(
    ("trials", "function", "cause"),
    [
        ([2000, 0], None, "above zero"),
        ([100], VelocityFunction(), "Pick one first"),
        (range(1, 100_000), None, "too many"),
    ],
)
def test_nonsense_is_refused(trials, function, cause):
    with pytest.raises(SettingError, match=cause):
        gather_strips(noise(), trials, function)


def test_strips_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        stack_strips([noise()], 0, [2000, 2100], monitor=monitor)


def test_stacks_do_not_keep_their_gathers():
    made, alive = [], []

    def gathers():
        for seed in range(6):
            alive.append(sum(each() is not None for each in made))
            gather = noise(seed=seed)
            made.append(weakref.ref(gather.data))
            yield gather

    assert len(stack_strips(gathers(), 2, [1800, 2000])[0].traces.data) == 6
    assert max(alive) <= 2
