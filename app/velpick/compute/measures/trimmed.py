"""Dulac's robust measures, which drop the extreme amplitudes at each lag."""

import math

import numpy as np

from velpick.compute.jit import kernel
from velpick.compute.measures.correction import Counts
from velpick.compute.measures.declaration import Effect, Measure, Parameter
from velpick.compute.measures.tile import Needs, Tile, floored, quotient
from velpick.compute.prepared import PreparedGather
from velpick.core.arrays import Float32Array, FloatArray

_STRIP = 64
_NODES = 9
# Sorts after every live amplitude.
_ABSENT = np.float32(1e18)

TRIM = Parameter(
    "trim",
    "Trim",
    "%",
    0.05,
    0.0,
    0.5,
    "The share of amplitudes dropped from each end; a half leaves the median.",
    scale=100.0,
)


def trimmed_count(fold: int, trim: float) -> int:
    """How many of `fold` amplitudes are dropped from each end."""
    # The slack keeps 0.29 × 100, which rounds to just under 29, at 29.
    return max(min(math.floor(trim * fold + 1e-9), (fold - 1) // 2), 0)


def _trimmed_counts(prepared: PreparedGather, trim: float) -> Counts:
    return np.array([trimmed_count(n, trim) for n in range(prepared.count + 1)], np.int32)


@kernel
def _sort_columns(strip: Float32Array, traces: int) -> None:
    """Sort each column of a flat [trace, _STRIP] array by Batcher's merge exchange.

    Which rows are compared does not depend on the values, so all columns go in step.
    """
    top = 1
    while 2 * top < traces:
        top *= 2
    run = top
    while run > 0:
        span, first, distance = top, 0, run
        while True:
            for row in range(first, traces - distance, 2 * run):
                lower, upper = np.uint64(row * _STRIP), np.uint64((row + distance) * _STRIP)
                for i in range(np.uint64(min(run, traces - distance - row) * _STRIP)):
                    a, b = strip[lower + i], strip[upper + i]
                    strip[lower + i] = min(a, b)
                    strip[upper + i] = max(a, b)
            if span == run:
                break
            span, first, distance = span // 2, run, span - run
        run //= 2


@kernel
def _survivors(
    block: Float32Array,
    spans: Counts,
    fold: Counts,
    ranked: Counts,
    dropped: Counts,
    histogram: bool,
    out: Float32Array,
) -> None:
    """Per column, the survivors' Σa and Σa², or with `histogram` their Σp·a and Σp."""
    segments, all_traces, columns = block.shape
    flat = np.empty(all_traces * _STRIP, np.float32)
    strip = flat.reshape((all_traces, _STRIP))
    kept = np.zeros((2, _STRIP), np.int32)
    sums = np.empty((2, _STRIP), np.float32)
    for segment in range(segments):
        for left in range(0, columns, _STRIP):
            count, traces, most = min(_STRIP, columns - left), 0, 0
            start = np.uint64(left)
            for i in range(_STRIP):
                n = fold[segment, left + i] if i < count else 0
                kept[0, i], kept[1, i] = dropped[n], n - dropped[n]
                sums[0, i] = sums[1, i] = 0
                if n > 0:
                    traces = max(traces, ranked[segment, left + i])
                    most = max(most, n - dropped[n])
            for j in range(traces):
                first = min(max(spans[segment, j, 0] - left, 0), count)
                stop = min(max(spans[segment, j, 1] - left, 0), count)
                for i in range(_STRIP):
                    strip[j, i] = _ABSENT
                for i in range(np.uint64(first), np.uint64(stop)):
                    strip[j, i] = block[segment, j, start + i]
            _sort_columns(flat, traces)
            if histogram:
                _weigh_by_histogram(strip, most, kept, sums)
            else:
                for j in range(most):
                    rank = np.int32(j)
                    for i in range(_STRIP):
                        survives = (kept[0, i] <= rank) & (rank < kept[1, i])
                        a = strip[j, i] if survives else np.float32(0)
                        sums[0, i] += a
                        sums[1, i] += a * a
            for i in range(np.uint64(count)):
                out[0, segment, start + i] = sums[0, i]
                out[1, segment, start + i] = sums[1, i]


@kernel
def _weigh_by_histogram(strip: Float32Array, rows: int, kept: Counts, sums: Float32Array) -> None:
    """With h a value's share of a node, Σp·a = Σ_nodes (Σh)(Σh·a) and Σp = Σ_nodes (Σh)²."""
    work = np.zeros((4, _STRIP), np.float32)
    zero, one = np.float32(0), np.float32(1)
    for i in range(_STRIP):
        if kept[1, i] > 0:
            lowest, highest = strip[kept[0, i], i], strip[kept[1, i] - 1, i]
            work[0, i] = lowest
            work[1, i] = (_NODES - 1) / max(highest - lowest, 1e-15)
    for node in range(_NODES):
        place = np.float32(node)
        for j in range(rows):
            rank = np.int32(j)
            for i in range(_STRIP):
                survives = (kept[0, i] <= rank) & (rank < kept[1, i])
                a = strip[j, i]
                share = max(one - abs((a - work[0, i]) * work[1, i] - place), zero)
                share = share if survives else zero
                work[2, i] += share
                work[3, i] += share * a
        for i in range(_STRIP):
            sums[0, i] += work[2, i] * work[3, i]
            sums[1, i] += work[2, i] * work[2, i]
            work[2, i] = work[3, i] = 0


def _survivor_sums(tile: Tile, trim: float, histogram: bool) -> tuple[FloatArray, FloatArray]:
    out = np.empty((2, *tile.counts.shape), np.float32)
    dropped = tile.prepared.cached(_trimmed_counts, trim)
    _survivors(tile.amplitudes, tile.spans, tile.counts, tile.ranked, dropped, histogram, out)
    return tile.lags(out[0]), tile.lags(out[1])


def _survivor_fold(tile: Tile, trim: float) -> FloatArray:
    return tile.lags(tile.counts - 2 * tile.prepared.cached(_trimmed_counts, trim)[tile.counts])


def _trimmed_mean(tile: Tile, trim: float) -> FloatArray:
    s, _ = tile.shared(_survivor_sums, trim, False)
    return tile.window(quotient(np.abs(s), _survivor_fold(tile, trim))) / tile.width


def _trimmed_semblance(tile: Tile, trim: float) -> FloatArray:
    s, e = tile.shared(_survivor_sums, trim, False)
    n = _survivor_fold(tile, trim)
    return quotient(tile.window(s * s), floored(tile.window(n * e), tile.window(n * n)))


def _histogram_stack(tile: Tile, trim: float) -> FloatArray:
    weighted, weights = _survivor_sums(tile, trim, True)
    return tile.window(quotient(np.abs(weighted), weights)) / tile.width


def _needs(trim: float) -> Needs:
    return Needs(amplitudes=True)


def _describe(prepared: PreparedGather, trim: float) -> Effect:
    dropped = trimmed_count(prepared.count, trim)
    if dropped == 0:
        return Effect(f"Trims none of the {prepared.count} traces: {trim * 100:g} % is too few.")
    return Effect(
        f"Trims the {dropped} highest and the {dropped} lowest of {prepared.count} amplitudes."
    )


TRIMMED_MEAN = Measure(
    "trimmed_mean",
    "Trimmed mean",
    "Robust",
    "Stacked amplitude that ignores a few wild traces.",
    _trimmed_mean,
    high=None,
    parameters=(TRIM,),
    degree=1,
    needs=_needs,
    describe=_describe,
)
TRIMMED_SEMBLANCE = Measure(
    "trimmed_semblance",
    "Trimmed semblance",
    "Robust",
    "For noise bursts and bad traces: trim at least their share. It is no sharper.",
    _trimmed_semblance,
    parameters=(TRIM,),
    needs=_needs,
    describe=_describe,
)
HISTOGRAM_STACK = Measure(
    "histogram_stack",
    "Histogram-weighted stack",
    "Robust",
    "Favours the commonest amplitudes. Better for stacking than for picking: it can peak low.",
    _histogram_stack,
    high=None,
    parameters=(TRIM,),
    degree=1,
    needs=_needs,
    describe=_describe,
)
