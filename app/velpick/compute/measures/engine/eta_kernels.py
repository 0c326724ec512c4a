"""The kernels of a scan with eta, in which the velocity and eta may both change with time.

Units are those of `moveout_kernels`. `bends[0, trial, column]` is 1/v², so that times a trace's
`distances` x² it gives (x / v)², and `bends[1]` is 1 + 2η. Recorded time may rise at any rate from
one column to the next, or fall.
"""

import math

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import (
    LANES,
    Lanes,
    absolute,
    interpolate,
    load,
    maximum,
    sqrt,
    store,
    where,
    within,
)
from velpick.compute.measures.engine.moveout_kernels import (
    ABSOLUTE,
    LEAST_SQUARE,
    SPAN_TOLERANCE,
    Counts,
    count_folds,
)
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray

# The vectors' interpolation allows rises from 0 to twice this: one sample, and its rounding.
_MIDDLE_RISE = 0.502


@kernel
def squared_arrivals(squares: Lanes, moveouts: Lanes, ratios: Lanes) -> Lanes:
    """T² for t0², (x / v)² and 1 + 2η, by the law of `core/moveout.py`."""
    share = (squares + moveouts) / (squares + ratios * moveouts + 1e-30)
    arrivals: Lanes = squares + moveouts * share
    return arrivals


@kernel
def find_live(
    bends: FloatArray,
    distances: FloatArray,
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
    """What `moveout_kernels.find_live` gives, found by a search.

    Where curves cross, a trace can be live in several runs of columns. It keeps the longest, as in
    NMO.
    """
    earliest, last = max(record[0], 0.0), record[1] + SPAN_TOLERANCE
    top = math.ceil(min(max(earliest - start - SPAN_TOLERANCE, 0.0), columns))
    ends = np.empty(columns + 1, np.int64)
    for segment in range(len(spans)):
        v, shift = segment // len(shifts), shifts[segment % len(shifts)]
        sloths, ratios = bends[0, v], bends[1, v]
        if segment % len(shifts) == 0:
            _find_pieces(sloths, ratios, start, stretch, top, columns, ends)
        for j in range(len(distances)):
            first, stop, after, before = top, columns, 0.0, last
            for muted in range(2):
                if muted:
                    after = mute_start[j] - shift - SPAN_TOLERANCE
                    before = min(mute_end[j] - shift + SPAN_TOLERANCE, last)
                if not muted or after > 0 or before < last:
                    limits = stretch, max(after, 0.0), max(before, 0.0)
                    first, stop = _longest_run(
                        sloths, ratios, distances[j], start, limits, first, stop, ends
                    )
                marks[muted, first] += 1
                marks[muted, stop] -= 1
            spans[segment, j, 0], spans[segment, j, 1] = first, stop
        count_folds(marks, min_fold, segment, ranked, fold)


@kernel
def _find_pieces(
    sloths: FloatArray,
    ratios: FloatArray,
    start: float,
    stretch: float,
    top: int,
    columns: int,
    ends: IntArray,
) -> None:
    """Fill `ends` with those of the pieces in which the stretch mute opens and recorded time rises.

    The last is `columns`. The farthest unmuted trace decides, since its time is the first to fall.
    """
    most = (stretch - 1) * (stretch + 1)
    falls = np.zeros(columns, np.bool_)
    for i in range(top + 1, columns):
        above, here = (start + i - 1) ** 2, (start + i) ** 2
        far = _widest(above, sloths[i - 1], ratios[i - 1], most)
        h, g = far * sloths[i - 1], far * sloths[i]
        earlier = above + h * (above + h) / (above + ratios[i - 1] * h + 1e-300)
        later = here + g * (here + g) / (here + ratios[i] * g + 1e-300)
        falls[i] = (later < earlier) | (_widest(here, sloths[i], ratios[i], most) < far)
    count = 0
    for i in range(columns):
        ends[count] = i
        count += falls[i]
    ends[count] = columns


@kernel
def _widest(square: float, sloth: float, ratio: float, most: float) -> float:
    """The x², up to 1, at which T²/t0² − 1 reaches `most`, which is negative for no mute."""
    half = (ratio * most - 1) / 2
    widest = square * (half + math.sqrt(half * half + abs(most))) / (sloth + 1e-300)
    return 1.0 if most < 0 else min(widest, 1.0)


@kernel
def _longest_run(
    sloths: FloatArray,
    ratios: FloatArray,
    distance: float,
    start: float,
    limits: tuple[float, float, float],
    first: int,
    stop: int,
    ends: IntArray,
) -> tuple[int, int]:
    """The longest live run between two columns; the latest of equals.

    `limits` are the stretch, and the first and last recorded time. Within a piece the columns are
    too early, then live and then too late, so halving finds both edges.
    """
    stretch, after, before = limits
    best, run, piece = (first, first), first, 0
    while first < stop:
        while ends[piece] <= first:
            piece += 1
        end, low = min(ends[piece], stop), first
        for is_late in range(2):
            high = end
            while low < high:
                i = (low + high) >> 1
                t0, h = start + i, distance * sloths[np.uint64(i)]
                # T² and its limits, all times the law's denominator.
                scale = t0 * t0 + ratios[np.uint64(i)] * h + 1e-300
                square = t0 * t0 * scale + h * (t0 * t0 + h)
                if is_late:
                    is_past = square > before * before * scale
                else:
                    is_past = square >= after * after * scale
                    longest = stretch * t0 + SPAN_TOLERANCE
                    is_past &= (stretch == 0) | (square <= longest * longest * scale)
                low, high = (low, i) if is_past else (i + 1, high)
            if not is_late and low > first:
                run = low
        if low - run >= best[1] - best[0]:
            best = run, low
        first, run = end, run if low == end else end
    return best


@kernel
def correct(
    traces: Float32Array,
    bends: SampleArray,
    distances: SampleArray,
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
    """What `moveout_kernels.correct` gives, along curves with eta."""
    columns = fold.shape[1]
    positions, excess = np.empty_like(squares), np.empty(LANES, squares.dtype)
    for segment in range(len(spans)):
        v, origin = segment // len(origins), origins[segment % len(origins)]
        for m in range(len(sums)):
            for i in range(0, columns, LANES):
                store(sums, (m, segment, i), 0)
        for j in range(len(traces)):
            first, stop = spans[segment, j, 0], spans[segment, j, 1]
            page, line = (segment, j) if keep else (0, 0)
            for i in range(0, columns if keep else 0, LANES):
                store(block, (page, line, i), 0)
            if first == stop:
                continue
            left = first - first % LANES
            for i in range(left, stop + 1, LANES):
                moveouts = load(bends, (0, v, i)) * distances[j]
                square = squared_arrivals(load(squares, i), moveouts, load(bends, (1, v, i)))
                store(positions, i, sqrt(square) - origin)
            worst = load(squares, 0) * 0
            for i in range(left, stop, LANES):
                rise = load(positions, i + 1) - load(positions, i)
                if i + LANES >= stop:
                    rise = where(within(0, stop - i - 1), rise, 0)
                worst = maximum(worst, absolute(rise - _MIDDLE_RISE) - _MIDDLE_RISE)
            store(excess, 0, worst)
            is_steady = True
            for lane in range(LANES):
                is_steady &= excess[lane] <= 0
            if is_steady:
                store(positions, stop, positions[stop - 1])
            else:
                _read_singly(traces[j], positions, first, stop, block[page, line])
            for i in range(left, stop, LANES):
                if is_steady:
                    a = interpolate(traces, (j, 0), load(positions, i))
                else:
                    a = load(block, (page, line, i))
                if i < first or i + LANES > stop:
                    a = where(within(first - i, stop - i), a, 0)
                store(block, (page, line, i), a)
                store(sums, (0, segment, i), load(sums, (0, segment, i)) + a)
                store(sums, (1, segment, i), load(sums, (1, segment, i)) + a * a)
            for m in range(len(powers)):
                for i in range(left, stop, LANES):
                    term = _raised(load(block, (page, line, i)), powers[m]) * weights[m, j]
                    store(sums, (2 + m, segment, i), load(sums, (2 + m, segment, i)) + term)
        for i in range(0, columns, LANES):
            counts, sparse = load(fold, (segment, i)) > 0, False
            for m in range(len(sums)):
                store(sums, (m, segment, i), where(counts, load(sums, (m, segment, i)), 0))
            for lane in range(LANES if keep else 0):
                sparse |= fold[segment, np.uint64(i + lane)] == 0
            for j in range(len(traces) if sparse else 0):
                store(block, (segment, j, i), where(counts, load(block, (segment, j, i)), 0))


@kernel
def _read_singly(
    trace: Float32Array, positions: SampleArray, first: int, stop: int, out: Float32Array
) -> None:
    """Read a padded trace linearly, at positions in any order."""
    for i in range(first, stop):
        position = min(max(positions[i], 0), len(trace) - 2)
        below = int(position)
        out[i] = trace[below] + (position - below) * (trace[below + 1] - trace[below])


@kernel
def _raised(a: Lanes, power: int) -> Lanes:
    if power == ABSOLUTE:
        return absolute(a)
    if power == 4:
        return maximum(a * a, LEAST_SQUARE) * maximum(a * a, LEAST_SQUARE)
    return a * a if power == 2 else a
