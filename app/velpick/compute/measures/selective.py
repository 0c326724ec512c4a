"""Selective correlation: the crosscorrelation sum of the trace pairs that best resolve velocity.

After Celis (2002), and Celis and Larner, *Selective-correlation velocity analysis*.

Only the pairs with the largest differences of squared offset are correlated. A trace's nearer
partners are always the first few traces, so prefix sums make the cost linear in the fold.
"""

import math

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import exact_kernel, kernel
from velpick.compute.kernels.simd import (
    LANES,
    aligned,
    load,
    prefetch,
    single,
    store,
    where,
    within,
)
from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.moveout_kernels import Counts
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.settings import Setting

# For each fold n, from n(n − 1)/2 on: how many nearer partners each of its n traces has.
_PartnerCounts = NDArray[np.uint16]
# Differences within this share of the largest squared offset are ties.
_TIE_TOLERANCE = 1e-9

PERCENT = Setting(
    "percent",
    25.0,
    "Pairs kept",
    unit="%",
    low=0.01,
    high=100.0,
    help="The share of pairs that is correlated. Fewer give sharper peaks, and more noise.",
)


@exact_kernel
def _partners_above(
    squares: FloatArray, n: int, cut: float, table: _PartnerCounts
) -> tuple[int, float, float]:
    """Tabulate the pairs that differ by `cut` or more.

    Returns their number, the least difference among them, and the greatest among the rest.
    """
    row, m, count, least, greatest = n * (n - 1) // 2, 0, 0, np.inf, 0.0
    for far in range(n):
        while m < far and squares[far] - squares[m] >= cut:
            m += 1
        table[row + far] = m
        count += m
        if m > 0:
            least = min(least, squares[far] - squares[m - 1])
        if m < far:
            greatest = max(greatest, squares[far] - squares[m])
    return count, least, greatest


@exact_kernel
def _rank_pairs(squares: FloatArray, percent: float, table: _PartnerCounts) -> None:
    """Find each fold's cut by narrowing a range of differences that holds it."""
    share = 0.5
    for n in range(2, len(squares) + 1):
        pairs = n * (n - 1) // 2
        wanted = max(math.ceil(percent * pairs / 100 - 1e-9), 1)
        span = squares[n - 1] - squares[0]
        low, high, cut, step = 0.0, span, share * span, span / (n * n)
        while low < high:
            if not low < cut <= high:
                cut = 0.5 * (low + high) if 0.5 * (low + high) > low else high
            count, least, greatest = _partners_above(squares, n, cut, table)
            # The cut moves little from one fold to the next, so the steps start small.
            step = max(4 * step, abs(count - wanted) * span / pairs)
            if count == wanted:
                low = high = least
            elif count > wanted:
                low, cut = least, least + step
            else:
                high, cut = greatest, greatest - step
        share = low / span if span > 0 else 0.5
        _partners_above(squares, n, low - _TIE_TOLERANCE * squares[n - 1], table)


def _pair_table(prepared: PreparedGather, percent: float) -> _PartnerCounts:
    table = np.zeros(prepared.count * (prepared.count + 1) // 2, np.uint16)
    _rank_pairs(prepared.relative_distances**2, float(percent), table)
    return table


@kernel
def _add_pairs(
    block: Float32Array,
    spans: Counts,
    ranked: Counts,
    table: _PartnerCounts,
    normalised: bool,
    prefix: Float32Array,
    out: Float32Array,
) -> None:
    """Per column, over the live pairs: Σa·b and, if `normalised`, Σ½(a² + b²) and their number."""
    segments, _, columns = block.shape
    for segment in range(segments):
        for i in range(0, columns, LANES):
            most = 0
            for lane in range(LANES):
                most = max(most, ranked[segment, i + lane])
            s = e = count = single(0)
            for j in range(most):
                a = load(block, (segment, j, i))
                prefetch(block, (segment, j, i + LANES))
                store(prefix, (j, 0, 0), s)
                s += a
                if normalised:
                    live = where(within(spans[segment, j, 0] - i, spans[segment, j, 1] - i), 1, 0)
                    store(prefix, (j, 1, 0), e)
                    store(prefix, (j, 2, 0), count)
                    store(prefix, (j, 3, 0), live)
                    e += a * a
                    count += live
            lane = 0
            while lane < LANES:
                # Pairs are ranked for each fold, so columns of one fold go together.
                first, n = lane, ranked[segment, i + lane]
                while lane < LANES and ranked[segment, i + lane] == n:
                    lane += 1
                products = energy = pairs = single(0)
                for far in range(n - 1, 0, -1):
                    m = table[np.uint64(n * (n - 1) // 2 + far)]
                    if m == 0:
                        break
                    a = load(block, (segment, far, i))
                    products += a * load(prefix, (m, 0, 0))
                    if normalised:
                        live, partners = load(prefix, (far, 3, 0)), load(prefix, (m, 2, 0))
                        energy += a * a * partners + live * load(prefix, (m, 1, 0))
                        pairs += live * partners
                for k, total in enumerate((products, energy * 0.5, pairs)):
                    at = (k, segment, i)
                    store(out, at, where(within(first, LANES), total, load(out, at)))


def _pair_sums(tile: Tile, percent: float, normalised: bool) -> list[Float32Array]:
    out, prefix = (
        np.zeros((3, *tile.counts.shape), np.float32),
        aligned(tile.prepared.count, 4, LANES),
    )
    table = tile.prepared.cached(_pair_table, percent)
    _add_pairs(tile.amplitudes, tile.spans, tile.ranked, table, normalised, prefix, out)
    return [tile.lags(terms) for terms in out]


def _selective(tile: Tile, percent: float) -> FloatArray:
    return tile.window(_pair_sums(tile, percent, False)[0])


def _selective_normalised(tile: Tile, percent: float) -> FloatArray:
    products, energy, pairs = _pair_sums(tile, percent, True)
    return tile.ratio(products, energy, pairs * (tile.n > 0))


def _needs(percent: float) -> Needs:
    return Needs(amplitudes=True)


def _describe(prepared: PreparedGather, percent: float) -> Effect:
    n = prepared.count
    nearer = prepared.cached(_pair_table, percent)[-n:].astype(np.int64)
    farther = n - np.searchsorted(nearer, np.arange(n), "right")
    kept, pairs = int(nearer.sum()), n * (n - 1) // 2
    return Effect(
        f"Keeps {kept:,} of {pairs:,} pairs ({100 * kept / max(pairs, 1):.3g} %).",
        (nearer + farther).astype(np.float64),
        "Partners",
    )


SELECTIVE = Measure(
    "selective",
    "Selective correlation",
    "Correlation",
    "Twice as sharp in velocity, for close events. A strong multiple pushes the peak away.",
    _selective,
    low=None,
    high=None,
    parameters=(PERCENT,),
    degree=2,
    needs=_needs,
    describe=_describe,
)
SELECTIVE_NORMALISED = Measure(
    "selective_normalised",
    "Selective correlation, normalised",
    "Correlation",
    "Twice as sharp in velocity, with weak and strong events alike. For close events.",
    _selective_normalised,
    low=-1.0,
    parameters=(PERCENT,),
    featured=True,
    needs=_needs,
    describe=_describe,
)
