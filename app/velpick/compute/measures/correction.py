"""The kernels that every scan runs: who is live, moveout correction and window sums.

Times are in samples from time zero, and `moveouts[velocity, trace]` holds (x / v)² in the same
unit. A segment is one velocity at one time shift; its columns are consecutive zero-offset times.
Indices are unsigned wherever a loop must vectorise, because signed ones are checked for wrapping.
"""

import math

import numpy as np
from numpy.typing import NDArray

from velpick.compute.jit import kernel
from velpick.compute.prepared import SLACK
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray

Counts = NDArray[np.int32]
# In place of a power, asks for a sum of absolute values.
ABSOLUTE = -1


@kernel
def find_live(
    moveouts: FloatArray,
    shifts: FloatArray,
    mute_start: FloatArray,
    mute_end: FloatArray,
    start: float,
    record: tuple[float, float],
    stretch: float,
    spans: Counts,
    ranked: Counts,
    fold: Counts,
) -> None:
    """Solve for the columns `spans[segment, trace]` = (first, stop) in which each trace is live.

    Column 0 is at time `start`, and a `stretch` of 0 is no mute. `fold` counts the live traces,
    and `ranked` those that would be without the user's mutes; both must come in as zeros.
    """
    columns = fold.shape[1]
    earliest, last = max(record[0], 0.0), record[1] + SLACK
    steepness = 1 / math.sqrt((stretch - 1) * (stretch + 1)) if stretch > 0 else 0.0
    for segment in range(len(spans)):
        moveout, shift = moveouts[segment // len(shifts)], shifts[segment % len(shifts)]
        for j in range(len(moveout)):
            h = moveout[j]
            top = max(earliest, math.sqrt(h) * steepness)
            bottom = math.sqrt(last * last - h) if last >= 0 and last * last >= h else -1.0
            for muted in range(2):
                if muted:
                    after, before = mute_start[j] - shift - SLACK, mute_end[j] - shift + SLACK
                    if after > 0 and after * after > h:
                        top = max(top, math.sqrt(after * after - h))
                    if before < last:
                        reaches = before >= 0 and before * before >= h
                        bottom = math.sqrt(before * before - h) if reaches else -1.0
                first = math.ceil(min(max(top - start - SLACK, 0.0), columns))
                stop = math.floor(min(max(bottom - start + 1, 0.0), columns))
                counts = fold if muted else ranked
                if first < stop:
                    counts[segment, first] += 1
                    if stop < columns:
                        counts[segment, stop] -= 1
                spans[segment, j, 0], spans[segment, j, 1] = first, max(first, stop)
        live, unmuted = 0, 0
        for i in range(columns):
            live += fold[segment, i]
            unmuted += ranked[segment, i]
            fold[segment, i], ranked[segment, i] = live, unmuted


@kernel
def correct(
    words: NDArray[np.uint64],
    moveouts: SampleArray,
    times: SampleArray,
    origins: SampleArray,
    limits: SampleArray,
    spans: Counts,
    powers: IntArray,
    weights: Float32Array,
    sums: Float32Array,
    block: Float32Array,
) -> None:
    """Read every trace along its hyperbolas, and add up the amplitudes a across traces.

    `sums[0]` gains Σa, `sums[1]` Σa², and `sums[2 + m]` Σ weights[m]·a^powers[m]. The amplitudes
    are kept in `block[segment, trace, column]` unless it is empty. A time less its segment's
    origin is a position in `words`, which `limits` bound.
    """
    columns = len(times)
    index = np.empty(columns, np.uint32)
    fraction = np.empty(columns, np.float32)
    fetched = np.empty(columns, np.uint64)
    pairs = fetched.view(np.float32)
    spare = np.empty(columns, np.float32)
    low, high = limits[0], limits[1]
    one, two = np.uint64(1), np.uint64(2)
    for segment in range(len(spans)):
        moveout, origin = moveouts[segment // len(origins)], origins[segment % len(origins)]
        stack, energy = sums[0, segment], sums[1, segment]
        for j in range(len(moveout)):
            first, stop = np.uint64(spans[segment, j, 0]), np.uint64(spans[segment, j, 1])
            h = moveout[j]
            line = block[segment, j] if len(block) else spare
            if len(block):
                for i in range(first):
                    line[i] = 0
                for i in range(stop, np.uint64(columns)):
                    line[i] = 0
            for i in range(first, stop):
                position = min(max(np.sqrt(times[i] * times[i] + h) - origin, low), high)
                below = np.floor(position)
                index[i] = np.int32(below)
                fraction[i] = position - below
            for i in range(first, stop):
                fetched[i] = words[j, index[i]]
            for i in range(first, stop):
                a = pairs[two * i] + fraction[i] * pairs[two * i + one]
                line[i] = a
                stack[i] += a
                energy[i] += a * a
            for m in range(len(powers)):
                power, weight = powers[m], weights[m, j]
                if power == 1:
                    for i in range(first, stop):
                        sums[2 + m, segment, i] += weight * line[i]
                elif power == ABSOLUTE:
                    for i in range(first, stop):
                        sums[2 + m, segment, i] += weight * abs(line[i])
                else:
                    for i in range(first, stop):
                        square = line[i] * line[i]
                        sums[2 + m, segment, i] += square * (weight if power == 2 else square)


@kernel
def clear_sparse(
    min_fold: int, ranked: Counts, fold: Counts, sums: Float32Array, block: Float32Array
) -> None:
    """Empty every column in which fewer than `min_fold` traces are live."""
    for segment in range(len(fold)):
        for i in range(fold.shape[1]):
            if 0 < fold[segment, i] < min_fold:
                for m in range(len(sums)):
                    sums[m, segment, i] = 0
                for j in range(ranked[segment, i] if len(block) else 0):
                    block[segment, j, i] = 0


@kernel
def slide(terms: FloatArray, start: int, width: int, stride: int, out: FloatArray) -> None:
    """out[v, i] = Σ terms[v, start + i + k·stride], for k below `width`.

    Each sum is formed afresh: a running one would keep a residue of strong events.
    """
    count = np.uint64(out.shape[1])
    for v in range(len(out)):
        for i in range(count):
            out[v, i] = 0
        for k in range(width):
            offset = np.uint64(start + k * stride)
            for i in range(count):
                out[v, i] += terms[v, offset + i]


@kernel
def add_live(spans: Counts, weights: FloatArray, out: FloatArray) -> None:
    """Add each trace's weight to the columns of `out`, all zero so far, in which it is live."""
    columns = out.shape[1]
    for segment in range(len(spans)):
        for j in range(len(weights)):
            first, stop = spans[segment, j, 0], spans[segment, j, 1]
            if first < stop:
                out[segment, first] += weights[j]
                if stop < columns:
                    out[segment, stop] -= weights[j]
        total = 0.0
        for i in range(columns):
            total += out[segment, i]
            out[segment, i] = total
