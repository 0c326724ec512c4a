"""The compiled loops of the search for residual statics. Shifts and lags are in samples."""

import math

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.core.arrays import Float32Array, FloatArray, IntArray


@kernel
def _add_shifted(trace: Float32Array, shift: float, scale: float, out: Float32Array) -> None:
    """Add the trace, later by `shift`, to `out`. Samples are interpolated linearly."""
    whole = math.floor(shift)
    late = np.float32(scale * (shift - whole))
    early = np.float32(scale) - late
    first, stop = max(whole + 1, 0), min(len(trace) + whole, len(out))
    if first < stop:
        target, own, before = out[first:stop], trace[first - whole :], trace[first - whole - 1 :]
        for i in range(len(target)):
            target[i] += early * own[i] + late * before[i]


@kernel
def stack_shifted(
    traces: Float32Array, gathers: IntArray, shifts: FloatArray, margin: int, stacks: Float32Array
) -> None:
    """Add each shifted trace to its gather's stack, which starts `margin` samples earlier."""
    for j in range(len(traces)):
        _add_shifted(traces[j], shifts[j] + margin, 1.0, stacks[gathers[j]])


@kernel
def _add_correlation(trace: Float32Array, pilot: Float32Array, out: FloatArray) -> None:
    """Add to `out[lag]` the product of the trace with the pilot from that sample on."""
    for lag in range(len(out)):
        later, total = pilot[lag:], np.float32(0)
        for i in range(len(trace)):
            total += trace[i] * later[i]
        out[lag] += total


@kernel
def _best_lag(correlation: FloatArray, bell: FloatArray, favour: FloatArray) -> float:
    """The peak of the correlation, smoothed by `bell`, that is highest when `favour` scales it.

    The result counts from the first of `favour`, and is -1 if nothing is above zero.
    """
    smooth = np.zeros(len(favour) + 2)
    for lag in range(len(smooth)):
        for i in range(len(bell)):
            smooth[lag] += bell[i] * correlation[lag + i]
    best, highest = -1.0, 0.0
    for lag in range(len(favour)):
        before, value, after = smooth[lag], smooth[lag + 1], smooth[lag + 2]
        if value >= before and value > after:
            step = 0.5 * (after - before) / (2 * value - before - after)
            height = (value + 0.25 * (after - before) * step) * favour[lag]
            if height > highest:
                best, highest = lag + step, height
    return best


@kernel
def align_stations(
    traces: Float32Array,
    gathers: IntArray,
    shifts: FloatArray,
    stacks: Float32Array,
    nearby: IntArray,
    members: IntArray,
    bounds: IntArray,
    statics: FloatArray,
    bell: FloatArray,
    favour: FloatArray,
) -> None:
    """Move each station in turn to where its traces agree best with the stacks of the others.

    Station k has the traces `members[bounds[k]:bounds[k + 1]]`. `nearby[gather]` lists the stacks
    that make a pilot, then -1. `favour` weights each whole static around zero. The stations'
    `statics`, the traces' `shifts` and the `stacks` are updated.
    """
    count, largest = traces.shape[1], len(favour) // 2
    margin, reach = (stacks.shape[1] - count) // 2, largest + 1 + len(bell) // 2
    pilot, moved = np.empty(stacks.shape[1], np.float32), np.empty(count, np.float32)
    correlation = np.empty(2 * reach + 1)
    for k in range(len(bounds) - 1):
        own = members[bounds[k] : bounds[k + 1]]
        for j in own:
            _add_shifted(traces[j], shifts[j] + margin, -1.0, stacks[gathers[j]])
        correlation[:] = 0
        for j in own:
            pilot[:] = 0
            for gather in nearby[gathers[j]]:
                if gather >= 0:
                    stack = stacks[gather]
                    for i in range(len(pilot)):
                        pilot[i] += stack[i]
            # Where the trace would lie if this station had no static.
            unshifted = shifts[j] - statics[k]
            whole = min(max(math.floor(unshifted), reach - margin), margin - reach)
            moved[:] = 0
            _add_shifted(traces[j], unshifted - whole, 1.0, moved)
            _add_correlation(moved, pilot[margin - reach + whole :], correlation)
        lag = _best_lag(correlation, bell, favour)
        change = lag - largest - statics[k] if lag > -1 else 0.0
        statics[k] += change
        for j in own:
            shifts[j] += change
            _add_shifted(traces[j], shifts[j] + margin, 1.0, stacks[gathers[j]])
