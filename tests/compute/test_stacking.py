import numpy as np
import pytest

from tests.reference.wavelet_gathers import OFFSETS, decibels, noise, wavelets
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.nmo.stack import STACK_METHODS, stack
from velpick.core.errors import SettingError
from velpick.core.gather import Gather


def survivors(values, trim):
    dropped = min(int(trim * len(values) + 1e-9), (len(values) - 1) // 2)
    return np.sort(values)[dropped : len(values) - dropped]


def histogram_mean(values):
    nodes = np.linspace(values[0], values[-1] + 1e-12, 9)
    counts = np.maximum(1 - np.abs(values[:, None] - nodes) / (nodes[1] - nodes[0]), 0).sum(axis=0)
    return np.average(values, weights=np.interp(values, nodes, counts))


@pytest.mark.parametrize(
    ("method", "parameters", "definition"),
    [
        ("mean", {}, np.mean),
        ("median", {}, np.median),
        ("trimmed", {}, lambda values: survivors(values, 0.05).mean()),
        ("trimmed", {"trim": 0.2}, lambda values: survivors(values, 0.2).mean()),
        ("histogram", {}, lambda values: histogram_mean(survivors(values, 0.05))),
    ],
)
def test_each_time_is_stacked_from_its_live_samples(method, parameters, definition):
    starts = np.random.default_rng(1).uniform(0.05, 0.5, 47)
    gather = noise(47, 300, live_start=starts, live_end=starts + 0.6)
    columns = zip(gather.data.T.astype(float), live_mask(gather).T, strict=True)
    expected = [definition(values[live]) if live.any() else 0 for values, live in columns]
    np.testing.assert_allclose(stack(gather, method, **parameters), expected, atol=1e-4)


@pytest.mark.parametrize("method", STACK_METHODS)
@pytest.mark.parametrize("mute", ["live_start", "live_end"])
def test_a_flat_event_keeps_its_amplitude_at_any_fold(method, mute):
    limits = {mute: 0.1 + OFFSETS / 2000}
    gather = Gather(np.full((40, 400), -3, np.float32), OFFSETS, 0.004, **limits)
    np.testing.assert_allclose(stack(gather, method), -3 * live_mask(gather).any(axis=0), atol=1e-4)


@pytest.mark.parametrize("method", STACK_METHODS)
def test_a_gather_with_nothing_alive_stacks_to_zeros(method):
    for traces in (0, 3):
        gather = Gather(np.zeros((traces, 50), np.float32), OFFSETS[:traces], 0.004)
        np.testing.assert_array_equal(stack(gather, method), np.zeros(50))


@pytest.mark.parametrize("method", ["median", "trimmed", "histogram"])
def test_a_wild_sample_costs_the_others_no_precision(method):
    gather = noise(40)
    spiked, outlying = gather.data.copy(), gather.data.copy()
    spiked[7, 100], outlying[7, 100] = 1e20, 10
    found, expected = (stack(gather.replace(data=data), method) for data in (spiked, outlying))
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_optimum_weights_are_those_that_minimise_the_multiple_plus_noise():
    delays = 0.05 * (OFFSETS / OFFSETS[-1]) ** 2
    multiple = wavelets(OFFSETS, 1 + delays, frequency=15)
    traces = multiple.data / np.linalg.norm(multiple.data[0].astype(float))
    weights = np.linalg.solve(traces @ traces.T + 0.5 * np.eye(40), np.ones(40))
    found = stack(multiple, "optimum", moveout=0.05, frequency=15, damping=0.5)
    np.testing.assert_allclose(found, weights @ multiple.data / weights.sum(), atol=1e-4)
    assert decibels(found, stack(multiple)) < -1


@pytest.mark.parametrize(
    ("method", "parameters", "cause"),
    [
        ("average", {}, "one of mean, median, trimmed, histogram, optimum"),
        ("mean", {"trim": 0.1}, "no parameter 'trim'"),
        ("trimmed", {"trim": 5}, "between 0 and 0.5"),
        ("optimum", {"damping": -1}, "damping"),
    ],
)
def test_nonsense_is_refused(method, parameters, cause):
    with pytest.raises(SettingError, match=cause):
        stack(noise(), method, **parameters)
