"""Stacking an NMO-corrected gather into one trace: mean, median, trimmed or weighted.

The trimmed and histogram stacks are Dulac's. The optimum weights follow Schoenberger (1996).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.live_samples import (
    check_gather,
    live_fold,
    live_rows,
    live_samples,
    live_sum,
)
from velpick.compute.kernels.simd import padded
from velpick.compute.measures.engine.trimmed_sums import survivor_sums
from velpick.compute.measures.optimum import WEIGHT_PARAMETERS, optimum_weights
from velpick.compute.measures.trimmed import TRIM
from velpick.core.arrays import FloatArray, IntArray, SampleArray
from velpick.core.checks import one_of
from velpick.core.gather import Gather
from velpick.core.settings import Parameters, Setting, resolve_parameters

# Amplitudes are ranked in single precision with their peak at this power of two. It is high, so
# that signal far below a spike keeps its digits.
_PEAK_EXPONENT = 40
_LEAST_NET_WEIGHT = 0.1


@dataclass(frozen=True)
class StackMethod:
    """A stacking method. `function(gather, …)` takes the `parameters` as keywords."""

    name: str
    label: str
    advice: str
    function: Callable[..., FloatArray]
    parameters: tuple[Setting, ...] = ()

    def resolve(self, parameters: Parameters = ()) -> dict[str, float]:
        """Every parameter's value: those given, once checked, and the defaults of the rest."""
        return resolve_parameters(self.parameters, parameters, f"The {self.name} stack")


def stack(corrected: Gather, method: str = "mean", **parameters: float) -> SampleArray:
    """The stack of the live samples at each time; zero where there are none.

    Every method gives back the amplitude of an event that is the same on all traces.

    - "mean" and "median".
    - "trimmed": the mean without the share `trim` (0.05) of highest, and of lowest, amplitudes.
    - "histogram": the same amplitudes, each weighted by how common it is.
    - "optimum": trace weights against a multiple of peak `frequency` (25 Hz) that is `moveout`
      (0.08 s) late at the far offset. More `damping` (1) makes the weights more equal.
    """
    check_gather(corrected)
    chosen = find_stack_method(method)
    values = chosen.resolve(parameters)
    if not corrected.fold:
        return np.zeros(corrected.axis.count, corrected.data.dtype)
    return chosen.function(corrected, **values).astype(corrected.data.dtype)


def find_stack_method(name: str) -> StackMethod:
    """The stacking method of that name; a `SettingError` if there is none."""
    one_of(name, "The stacking method", STACK_METHODS)
    return STACK_METHODS[name]


def _mean(gather: Gather) -> FloatArray:
    first, stop = live_rows(gather)
    total = _sum(gather.data, first, stop, np.ones(len(first)))
    return total / np.maximum(live_fold(first, stop, len(total)), 1)


@kernel
def _sum(data: SampleArray, first: IntArray, stop: IntArray, weights: FloatArray) -> FloatArray:
    total = np.zeros(data.shape[1])
    for j in range(len(data)):
        source, target = data[j, first[j] : stop[j]], total[first[j] :]
        weight = weights[j]
        for i in range(len(source)):
            target[i] += weight * source[i]
    return total


def _trimmed(gather: Gather, trim: float, histogram: bool = False) -> FloatArray:
    first, stop = live_rows(gather)
    data = live_samples(gather)
    traces, count = data.shape
    exponent = _PEAK_EXPONENT - math.frexp(max(data.max(), -data.min()))[1]
    block = np.zeros((1, traces, padded(count)), np.float32)
    block[0, :, :count] = np.ldexp(data, exponent, out=data)
    spans = np.stack([first, stop], axis=1).astype(np.int32)
    fold = live_fold(first, stop, padded(count)).astype(np.float32)
    sums = survivor_sums(block, spans[None], fold[None], trim, histogram)[:, 0, :count]
    totals, weights = sums[0], sums[1 if histogram else 2]
    means: FloatArray = totals.astype(np.float64) / np.where(weights > 0, weights, 1)
    return np.ldexp(means, -exponent, out=means)


def _optimum(gather: Gather, moveout: float, frequency: float, damping: float) -> FloatArray:
    live = gather if gather.alive.all() else gather.select(gather.alive)
    weights = optimum_weights(np.abs(live.offsets), moveout, frequency, damping)
    first, stop = live_rows(live)
    net, gross = (live_sum(first, stop, live.axis.count, w) for w in (weights, np.abs(weights)))
    # Where mutes leave weights that nearly cancel, dividing by their sum would blow noise up.
    usable = (net > _LEAST_NET_WEIGHT * gross) & (live_fold(first, stop, live.axis.count) > 0)
    return np.divide(_sum(live.data, first, stop, weights), net, out=_mean(live), where=usable)


STACK_METHODS: dict[str, StackMethod] = {
    method.name: method
    for method in (
        StackMethod("mean", "Mean", "Best against even noise, and the only linear choice.", _mean),
        StackMethod(
            "median",
            "Median",
            "Survives bad data on nearly half the traces, but leaves more random noise.",
            partial(_trimmed, trim=0.5),
        ),
        StackMethod(
            "trimmed",
            "Trimmed mean",
            "For noise bursts and bad traces: trim at least their share.",
            _trimmed,
            (TRIM,),
        ),
        StackMethod(
            "histogram",
            "Histogram-weighted",
            "Dulac's trimmed stack, which also favours the commonest amplitudes at each time.",
            partial(_trimmed, histogram=True),
            (TRIM,),
        ),
        StackMethod(
            "optimum",
            "Optimum weights",
            "Weights traces to cancel a multiple whose residual moveout is known.",
            _optimum,
            WEIGHT_PARAMETERS,
        ),
    )
}
