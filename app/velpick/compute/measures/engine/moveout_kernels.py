"""The kernels of every scan: finding each trace's live times, and correcting it for moveout.

Times are in samples from time zero, and `moveouts[velocity, trace]` holds (x / v)² in the same
unit. A segment is one velocity at one time shift; its columns are consecutive zero-offset times.
"""

import math

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import (
    LANES,
    Lanes,
    absolute,
    interpolate,
    load,
    maximum,
    prefetch,
    sqrt,
    store,
    where,
    within,
)
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray

Counts = NDArray[np.int32]
# In place of a power, asks for a sum of absolute values.
ABSOLUTE = -1
# In samples: a time this close to a mute, or to an end of the record, counts as inside its span.
SPAN_TOLERANCE = 1e-9
# Keeps fourth powers from becoming denormal, which is slow.
LEAST_SQUARE = 1e-18


@kernel
def find_live(
    moveouts: FloatArray,
    shifts: FloatArray,
    mute_start: FloatArray,
    mute_end: FloatArray,
    start: float,
    record: tuple[float, float],
    stretch: float,
    columns: int,
    min_fold: int,
    marks: Counts,
    spans: Counts,
    ranked: Counts,
    fold: Float32Array,
) -> None:
    """Solve for the columns `spans[segment, trace]` = (first, stop) in which each trace is live.

    Column 0 is at time `start`, only `columns` of them are used, and a `stretch` of 0 is no mute.
    `fold` counts the live traces, but is 0 below `min_fold`. `ranked` counts those that would be
    live without the user's mutes. `marks` is scratch: two rows of zeros, longer than `fold`'s.
    """
    earliest, last = max(record[0], 0.0), record[1] + SPAN_TOLERANCE
    steepness = 1 / math.sqrt((stretch - 1) * (stretch + 1)) if stretch > 0 else 0.0
    for segment in range(len(spans)):
        moveout, shift = moveouts[segment // len(shifts)], shifts[segment % len(shifts)]
        for j in range(len(moveout)):
            h = moveout[j]
            top = max(earliest, math.sqrt(h) * steepness)
            bottom = math.sqrt(last * last - h) if last >= 0 and last * last >= h else -1.0
            for muted in range(2):
                if muted:
                    after = mute_start[j] - shift - SPAN_TOLERANCE
                    before = mute_end[j] - shift + SPAN_TOLERANCE
                    if after > 0 and after * after > h:
                        top = max(top, math.sqrt(after * after - h))
                    if before < last:
                        reaches = before >= 0 and before * before >= h
                        bottom = math.sqrt(before * before - h) if reaches else -1.0
                first = math.ceil(min(max(top - start - SPAN_TOLERANCE, 0.0), columns))
                stop = math.floor(min(max(bottom - start + 1, 0.0), columns))
                stop = max(first, stop)
                marks[muted, first] += 1
                marks[muted, stop] -= 1
                spans[segment, j, 0], spans[segment, j, 1] = first, stop
        count_folds(marks, min_fold, segment, ranked, fold)


@kernel
def count_folds(
    marks: Counts, min_fold: int, segment: int, ranked: Counts, fold: Float32Array
) -> None:
    """Sum the `marks` of the spans' ends into a segment's `ranked` and `fold`, and zero them."""
    live, unmuted = 0, 0
    for i in range(fold.shape[1]):
        unmuted += marks[0, i]
        live += marks[1, i]
        marks[0, i] = marks[1, i] = 0
        fold[segment, i], ranked[segment, i] = live if live >= min_fold else 0, unmuted


@kernel
def correct(
    traces: Float32Array,
    moveouts: SampleArray,
    squares: SampleArray,
    origins: SampleArray,
    spans: Counts,
    fold: Float32Array,
    powers: IntArray,
    weights: Float32Array,
    sums: Float32Array,
    block: Float32Array,
    keep: bool,
) -> None:
    """Read every trace along its hyperbolas, and add up the live amplitudes a across traces.

    `sums[0]` is Σa, `sums[1]` Σa², and `sums[2 + m]` Σ weights[m]·a^powers[m]. With `keep` the
    amplitudes stay in `block[segment, trace, column]`; otherwise its first row is scratch.
    `squares` holds the columns' t0², and two vectors more. A time less its segment's origin is a
    position in `traces`.
    """
    columns, reread = fold.shape[1], keep or len(powers) > 0
    for segment in range(len(spans)):
        v, origin = segment // len(origins), origins[segment % len(origins)]
        for m in range(len(sums)):
            for i in range(0, columns, LANES):
                store(sums, (m, segment, i), 0)
        for j in range(len(traces)):
            first, stop, h = spans[segment, j, 0], spans[segment, j, 1], moveouts[v, j]
            left = first - first % LANES if first < stop else stop
            page, line = (segment, j) if keep else (0, 0)
            inner = min(first + -first % LANES, stop)
            right = max(stop - stop % LANES, inner)
            # Roots are started two steps ahead, because all the rest of a step waits for them.
            position = sqrt(load(squares, inner) + h) - origin
            time = sqrt(load(squares, inner + LANES) + h)
            # The next trace will be read at about the same times.
            ahead = int(math.sqrt(squares[left] + h) - origin) - left
            for i in range(inner, right, LANES):
                prefetch(traces, (j + 1, i + ahead))
                a = interpolate(traces, (j, 0), position)
                position = time - origin
                time = sqrt(load(squares, i + 2 * LANES) + h)
                if reread:
                    prefetch(block, (page, line + 1, i))
                    store(block, (page, line, i), a)
                _add(sums, segment, i, a)
            # The vectors at the span's ends are partly live, and would slow that loop.
            for side in range(2):
                i, end = (right, stop) if side else (left, inner)
                if i < end:
                    a = interpolate(traces, (j, 0), sqrt(load(squares, i) + h) - origin)
                    a = where(within(first - i, stop - i), a, 0)
                    store(block, (page, line, i), a)
                    _add(sums, segment, i, a)
            for m in range(len(powers)):
                power, weight = powers[m], weights[m, j]
                for i in range(left, stop, LANES):
                    a = load(block, (page, line, i))
                    if power == ABSOLUTE:
                        a = absolute(a)
                    elif power > 1:
                        a = a * a
                        if power == 4:
                            a = maximum(a, LEAST_SQUARE) * maximum(a, LEAST_SQUARE)
                    store(sums, (2 + m, segment, i), load(sums, (2 + m, segment, i)) + a * weight)
            if keep:
                for i in range(0, columns, LANES):
                    if not left <= i < stop or first == stop:
                        store(block, (segment, j, i), 0)
        for i in range(0, columns, LANES):
            counts = load(fold, (segment, i)) > 0
            for m in range(len(sums)):
                store(sums, (m, segment, i), where(counts, load(sums, (m, segment, i)), 0))
            sparse = False
            for lane in range(LANES if keep else 0):
                sparse |= fold[segment, np.uint64(i + lane)] == 0
            for j in range(len(traces) if sparse else 0):
                store(block, (segment, j, i), where(counts, load(block, (segment, j, i)), 0))


@kernel
def _add(sums: Float32Array, segment: int, column: int, a: Lanes) -> None:
    store(sums, (0, segment, column), load(sums, (0, segment, column)) + a)
    store(sums, (1, segment, column), load(sums, (1, segment, column)) + a * a)


@kernel
def add_live(spans: Counts, fold: Float32Array, weights: FloatArray, out: FloatArray) -> None:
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
            out[segment, i] = total if fold[segment, i] > 0 else 0.0
