"""What holds for every operator on a gather."""

from functools import partial

import numpy as np
import pytest

from tests.reference.wavelet_gathers import noise, relative_rms
from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.dip_filter import dip_filter
from velpick.compute.nmo.nmo import nmo, remove_nmo
from velpick.compute.nmo.stack import STACK_METHODS, stack
from velpick.compute.signal.gain import agc, balance, time_gain
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction

FUNCTION = VelocityFunction([0.2, 1.2], [1600, 2400])
GAINS = {"agc": partial(agc, window=0.2), "balance": balance}
FILTERS = {
    "nmo": partial(nmo, function=FUNCTION),
    "remove_nmo": partial(remove_nmo, function=FUNCTION),
    "bandpass": partial(bandpass, low=10, high=60),
    "time_gain": partial(time_gain, power=2),
    "reject": partial(dip_filter, p_low=1e-4, p_high=3e-4),
    "pass": partial(dip_filter, p_low=-2e-4, p_high=2e-4, mode="pass"),
}
OPERATORS = GAINS | FILTERS
STACKS = {name: partial(stack, method=name) for name in STACK_METHODS}


def samples(name, gather):
    return STACKS[name](gather) if name in STACKS else OPERATORS[name](gather).data


def with_dead_traces(gather):
    dead = np.ones((4, gather.axis.count), np.float32)
    dead[0], dead[1, 7], dead[2, 300] = 0, np.nan, -np.inf
    return Gather(np.vstack([gather.data, dead]), [*gather.offsets, 60, 110, 9e3, np.nan], 0.004)


@pytest.mark.parametrize("name", OPERATORS)
def test_the_input_and_its_order_are_kept(name):
    order = np.random.default_rng(2).permutation(24)
    gather = noise(location=7)
    data = gather.data[order]
    shuffled = gather.select(order).replace(data=data)
    result = OPERATORS[name](shuffled)
    assert data.flags.writeable
    np.testing.assert_array_equal(data, noise().data[order])
    np.testing.assert_array_equal(shuffled.data, data)
    np.testing.assert_array_equal(result.offsets, gather.offsets[order])
    np.testing.assert_array_equal(result.trace_numbers, order)
    assert (result.location, result.axis) == (7, gather.axis)
    np.testing.assert_allclose(result.data, samples(name, gather)[order], atol=1e-5)


@pytest.mark.parametrize("name", STACKS)
def test_a_stack_ignores_the_order_of_traces_and_the_sign_of_offsets(name):
    gather = noise(live_start=np.linspace(0, 1, 24))
    shuffled = gather.select(np.random.default_rng(2).permutation(24))
    mirrored = shuffled.replace(offsets=-shuffled.offsets)
    np.testing.assert_allclose(samples(name, mirrored), samples(name, gather), atol=1e-5)


@pytest.mark.parametrize("name", OPERATORS | STACKS)
@pytest.mark.parametrize(
    ("factor", "dtype"), [(1e-30, np.float32), (-1e30, np.float32), (1e200, np.float64)]
)
def test_the_size_of_the_amplitudes_does_not_matter(name, factor, dtype):
    gather = noise()
    found = samples(name, gather.replace(data=gather.data.astype(dtype) * factor))
    assert found.dtype == dtype
    undone = found / (np.sign(factor) if name in GAINS else factor)
    assert relative_rms(undone, samples(name, gather)) < 1e-5


@pytest.mark.parametrize("name", OPERATORS | STACKS)
def test_dead_traces_affect_no_other_and_stay_dead(name):
    spoilt = with_dead_traces(noise())
    found = samples(name, spoilt)
    if name in OPERATORS:
        assert not OPERATORS[name](spoilt).alive[24:].any()
        found = found[:24]
    np.testing.assert_allclose(found, samples(name, noise()), atol=1e-5)


@pytest.mark.parametrize("name", OPERATORS | STACKS)
@pytest.mark.parametrize("shape", [(0, 50), (1, 50), (4, 1), (4, 2)])
def test_the_smallest_gathers_give_finite_results(name, shape):
    found = samples(name, noise(*shape).replace(offsets=np.arange(shape[0])))
    assert found.shape == (shape if name in OPERATORS else shape[1:])
    assert np.isfinite(found).all()
