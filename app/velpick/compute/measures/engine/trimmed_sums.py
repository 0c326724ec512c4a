"""Trimmed sums across traces: of the amplitudes that survive when the extremes are dropped."""

import math
from functools import cache, lru_cache

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import (
    LANES,
    absolute,
    aligned,
    load,
    maximum,
    minimum,
    prefetch,
    single,
    store,
    where,
    within,
)
from velpick.compute.measures.engine.moveout_kernels import Counts
from velpick.core.arrays import Float32Array

_HISTOGRAM_NODES = 9
# Columns that are sorted in step: enough to hide the time that it takes to look up a pair.
_SORT_WIDTH = 4 * LANES
# Sorts after every live amplitude.
_NOT_LIVE = 1e30


def trimmed_count(fold: int, trim: float) -> int:
    """How many of `fold` amplitudes are dropped from each end."""
    # The 1e-9 keeps 0.29 × 100, which rounds to just under 29, at 29.
    return max(min(math.floor(trim * fold + 1e-9), (fold - 1) // 2), 0)


@lru_cache(maxsize=16)
def _trimmed_counts(traces: int, trim: float) -> Counts:
    return np.array([trimmed_count(n, trim) for n in range(traces + 1)], np.int32)


def survivor_sums(
    block: Float32Array, spans: Counts, fold: Float32Array, trim: float, histogram: bool
) -> Float32Array:
    """The survivors' sums `[sum, segment, column]`: Σa, Σa² and n; with `histogram`, Σp·a and Σp.

    `block[segment, trace, column]` is live within `spans[segment, trace]`, and has whole vectors
    of columns. `fold[segment, column]` counts the live traces, or is 0 to skip the column.
    """
    dropped = _trimmed_counts(block.shape[1], trim)
    size = max(1 << int(dropped[-1]).bit_length(), 8)
    ends = aligned(3, *fold.shape)
    _find_ends(block, spans, fold, dropped, *_networks(size), aligned(3 * size, _SORT_WIDTH), ends)
    if histogram:
        _weigh_by_histogram(block, spans, fold, aligned(block.shape[1], LANES), ends)
    else:
        _add_survivors(block, spans, fold, ends)
    return ends


@cache
def _networks(size: int) -> tuple[Counts, Counts]:
    """The pairs of rows to put in order, to sort `size` rows and to sort a bitonic run of them.

    Both follow Batcher (1968), for a power of two. Which rows are compared does not depend on the
    values, so many columns go in step. The merge lacks its first stage and last two: see `_merge`.
    """
    runs, sort = [size >> step for step in range(1, size.bit_length())], []
    for run in runs:
        stages = [(run, 0), *((span - run, run) for span in runs if span > run)]
        for distance, first in stages:
            sort += [(i, i + distance) for i in range(size - distance) if i & run == first]
    merge = [(i, i + run) for run in runs[1:-2] for i in range(size) if not i & run]
    return np.array(sort, np.int32).reshape(-1, 2), np.array(merge, np.int32).reshape(-1, 2)


@kernel
def _order(work: Float32Array, top: int, pairs: Counts) -> None:
    """Put each pair of rows, counted from `top`, in order."""
    for pair in range(len(pairs)):
        low, high = top + pairs[np.uint64(pair), 0], top + pairs[np.uint64(pair), 1]
        for c in range(0, _SORT_WIDTH, LANES):
            a, b = load(work, (low, c)), load(work, (high, c))
            store(work, (low, c), minimum(a, b))
            store(work, (high, c), maximum(a, b))


@kernel
def _merge(work: Float32Array, side: int, pairs: Counts) -> None:
    """Keep the lowest of one side's rows and the sorted batch, in order.

    Stores set the pace, so the first and the last stages are each done two at a time.
    """
    size = len(work) // 3
    top, half, sign = side * size, size // 2, 1 - 2 * side
    # The batch must fall as the side's rows rise.
    start = 2 * size if side else 3 * size - 1
    for row in range(half):
        for i in range(0, _SORT_WIDTH, LANES):
            new = start - sign * row
            a = minimum(load(work, (top + row, i)), load(work, (new, i)) * sign)
            b = minimum(
                load(work, (top + row + half, i)), load(work, (new - sign * half, i)) * sign
            )
            store(work, (top + row, i), minimum(a, b))
            store(work, (top + row + half, i), maximum(a, b))
    _order(work, top, pairs)
    for row in range(top, top + size, 4):
        for i in range(0, _SORT_WIDTH, LANES):
            a, b = load(work, (row, i)), load(work, (row + 1, i))
            c, d = load(work, (row + 2, i)), load(work, (row + 3, i))
            a, b, c, d = minimum(a, c), minimum(b, d), maximum(a, c), maximum(b, d)
            store(work, (row, i), minimum(a, b))
            store(work, (row + 1, i), maximum(a, b))
            store(work, (row + 2, i), minimum(c, d))
            store(work, (row + 3, i), maximum(c, d))


@kernel
def _find_ends(
    block: Float32Array,
    spans: Counts,
    fold: Float32Array,
    dropped: Counts,
    sort: Counts,
    merge: Counts,
    work: Float32Array,
    ends: Float32Array,
) -> None:
    """Per column: the lowest survivor, the highest, and how many are dropped at each end.

    `work` has three parts: the lowest amplitudes so far; the highest, negated; and a batch of
    traces, which is sorted and then merged into both.
    """
    segments, traces, columns = block.shape
    size = len(work) // 3
    for segment in range(segments):
        for left in range(0, columns, _SORT_WIDTH):
            width = min(_SORT_WIDTH, columns - left)
            for row in range(3 * size):
                for c in range(0, _SORT_WIDTH, LANES):
                    store(work, (row, c), _NOT_LIVE)
            for batch in range(0, traces, size):
                some, whole = False, batch + size <= traces
                for j in range(batch, min(batch + size, traces)):
                    first, stop = spans[segment, j, 0] - left, spans[segment, j, 1] - left
                    some |= (first < width) & (stop > 0)
                    whole &= (first <= 0) & (stop >= width)
                for side in range(2 if some else 0):
                    # Samples that are not live must sort away from the side that is wanted.
                    if side == 0 or not whole:
                        absent = -_NOT_LIVE if side else _NOT_LIVE
                        for row in range(size):
                            j = min(batch + row, traces - 1)
                            first = spans[segment, j, 0] - left
                            stop = spans[segment, j, 1] - left if batch + row < traces else 0
                            for c in range(0, width, LANES):
                                a = load(block, (segment, j, left + c))
                                prefetch(block, (segment, j, left + c + _SORT_WIDTH))
                                if not whole:
                                    a = where(within(first - c, stop - c), a, absent)
                                store(work, (2 * size + row, c), a)
                        _order(work, 2 * size, sort)
                    _merge(work, side, merge)
            for c in range(width):
                n = int(fold[segment, left + c])
                count = dropped[n]
                ends[0, segment, left + c] = work[count, c] if n else 0
                ends[1, segment, left + c] = -work[size + count, c] if n else 0
                ends[2, segment, left + c] = count


@kernel
def _add_survivors(
    block: Float32Array, spans: Counts, fold: Float32Array, ends: Float32Array
) -> None:
    """Replace `ends` by Σa, Σa² and n.

    Dropped amplitudes are clipped to the ends and then taken out, so no spike enters a sum.
    """
    segments, traces, columns = block.shape
    for segment in range(segments):
        for i in range(0, columns, LANES):
            low, high = load(ends, (0, segment, i)), load(ends, (1, segment, i))
            count = load(ends, (2, segment, i))
            s = e = single(0)
            for j in range(traces):
                first, stop = spans[segment, j, 0] - i, spans[segment, j, 1] - i
                a = minimum(maximum(load(block, (segment, j, i)), low), high)
                prefetch(block, (segment, j, i + LANES))
                if first > 0 or stop < LANES:
                    a = where(within(first, stop), a, 0)
                s += a
                e += a * a
            store(ends, (0, segment, i), s - count * (low + high))
            store(ends, (1, segment, i), e - count * (low * low + high * high))
            store(ends, (2, segment, i), load(fold, (segment, i)) - count * 2)


@kernel
def _weigh_by_histogram(
    block: Float32Array, spans: Counts, fold: Float32Array, places: Float32Array, ends: Float32Array
) -> None:
    """Replace `ends` by Σp·a and Σp.

    With h a value's share of a node, Σp·a = Σ_nodes (Σh)(Σh·a) and Σp = Σ_nodes (Σh)².
    """
    segments, traces, columns = block.shape
    for segment in range(segments):
        for i in range(0, columns, LANES):
            low, high = load(ends, (0, segment, i)), load(ends, (1, segment, i))
            step = maximum((high - low) / (_HISTOGRAM_NODES - 1), 1e-25)
            top, used = (high - low) / step, 0
            for j in range(traces):
                first, stop = spans[segment, j, 0] - i, spans[segment, j, 1] - i
                if first < LANES and stop > 0:
                    a = minimum(maximum(load(block, (segment, j, i)), low), high)
                    store(places, (used, 0), where(within(first, stop), (a - low) / step, -2))
                    prefetch(block, (segment, j, i + LANES))
                    used += 1
            moment = weight = single(0)
            for node in range(_HISTOGRAM_NODES):
                # The dropped amplitudes were clipped to the ends, and must not count there.
                taken = load(ends, (2, segment, i)) * -1
                at_top = taken * maximum(single(1) - absolute(top - node), 0)
                count, total = at_top + taken if node == 0 else at_top, at_top * top
                for j in range(used):
                    place = load(places, (j, 0))
                    share = maximum(single(1) - absolute(place - node), 0)
                    count += share
                    total += share * place
                moment += count * total
                weight += count * count
            weight = where(load(fold, (segment, i)) > 0, weight, 0)
            store(ends, (0, segment, i), where(weight > 0, low * weight + step * moment, 0))
            store(ends, (1, segment, i), weight)
