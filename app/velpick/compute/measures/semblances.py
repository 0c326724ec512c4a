"""Three variants of semblance: minimum, weighted and AB.

Minimum semblance is that of Kamioka et al. The other two follow their account of Luo and Hale
(2012) and of Fomel (2009).
"""

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import (
    LANES,
    absolute,
    double,
    load,
    maximum,
    minimum,
    prefetch,
    single,
    sqrt,
    store,
    where,
    within,
)
from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.eta_kernels import squared_arrivals
from velpick.compute.measures.engine.moveout_kernels import Counts
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile, TraceSum
from velpick.compute.measures.engine.windows import FLOOR
from velpick.compute.measures.running_sums import semblance_terms
from velpick.core.arrays import Float32Array, FloatArray, SampleArray
from velpick.core.settings import Setting
from velpick.core.units import COUNT, METRIC, TIME

# With less spread of relative offsets than this, no trend can be fitted.
_LEAST_OFFSET_SPREAD = 1e-12
_MAX_HALF_WINDOW = 1000


def _minimum(tile: Tile, outer: int, inner: int) -> FloatArray:
    each = tile.ratio(*tile.shared(semblance_terms), inner, outer)
    each *= tile.centre(tile.n, outer) > 0
    out = each[:, : tile.shape[1]].copy()
    for lag in range(1, 2 * outer + 1):
        np.minimum(out, each[:, lag * tile.stride :][:, : tile.shape[1]], out=out)
    return out


def _describe_minimum(prepared: PreparedGather, outer: int, inner: int) -> Effect:
    length = (2 * (outer + inner) + 1) * prepared.gather.dt
    return Effect(
        f"Takes the least of {2 * outer + 1} semblances, each of {2 * inner + 1} "
        f"{'samples' if inner else 'sample'}, over {METRIC.format(length, TIME)}."
    )


@kernel
def _moveout_weighted(
    block: Float32Array,
    spans: Counts,
    fold: Float32Array,
    squares: SampleArray,
    moveouts: SampleArray,
    bends: SampleArray | None,
    offsets: Float32Array,
    out: Float32Array,
) -> None:
    """Per column Σg·a, Σg·a² and Σg / n, for g = t0·x² / (T × the mean live x²).

    `offsets` holds x² in any unit.
    """
    segments, traces, columns = block.shape
    shifts = segments // len(moveouts)
    for segment in range(segments):
        v = segment // shifts
        for i in range(0, columns, LANES):
            square = maximum(load(squares, i), 1e-30)
            s = e = total = spread = single(0)
            for j in range(traces):
                first, stop = spans[segment, j, 0] - i, spans[segment, j, 1] - i
                if first < LANES and stop > 0:
                    x = single(offsets[j])
                    if first > 0 or stop < LANES:
                        x = where(within(first, stop), x, 0)
                    if bends is None:
                        arrivals = square + moveouts[v, j]
                    else:
                        h = load(bends, (0, v, i)) * moveouts[v, j]
                        arrivals = squared_arrivals(square, h, load(bends, (1, v, i)))
                    g, a = x / sqrt(single(arrivals)), load(block, (segment, j, i))
                    prefetch(block, (segment, j, i + LANES))
                    s += g * a
                    e += g * a * a
                    total += g
                    spread += x
            n = load(fold, (segment, i))
            gain = sqrt(load(squares, i)) * n / maximum(spread, 1e-20)
            store(out, (0, segment, i), s * gain)
            store(out, (1, segment, i), e * gain)
            store(out, (2, segment, i), total * gain / maximum(n, 1))


@kernel
def _least_semblance(sums: tuple[FloatArray, ...], out: FloatArray) -> None:
    """The minimum of (p0 + b·p1)² / ((p0 + b·r1)(q0 + b·q1)) over 0 ≤ b ≤ 1."""
    for v in range(len(out)):
        for i in range(0, out.shape[1], LANES):
            at = (v, i)
            p0, q0, floor = load(sums[0], at), load(sums[1], at), load(sums[2], at) * FLOOR
            p1, q1, r1 = load(sums[3], at) - p0, load(sums[4], at) - q0, load(sums[5], at) - p0
            h = r1 * q0 + q1 * p0
            least = p0 / maximum(maximum(q0, floor), 1e-300)
            for above, below in (
                (double(1), double(1)),
                (p0 * -1, p1),
                (p0 * (h - p1 * q0 * 2), p1 * h - p0 * r1 * q1 * 2),
            ):
                b = minimum(maximum(above / where(absolute(below) > 1e-250, below, 1), 0), 1)
                p, divisor = p0 + b * p1, (p0 + b * r1) * maximum(q0 + b * q1, floor)
                least = minimum(least, p * p / maximum(divisor, 1e-250))
            store(out, at, least)


def _squared_offsets(prepared: PreparedGather) -> Float32Array:
    return (prepared.relative_distances**2).astype(np.float32)


def _weighted(tile: Tile) -> FloatArray:
    totals, out = np.empty((3, *tile.counts.shape), np.float32), np.empty(tile.shape)
    offsets = tile.prepared.cached(_squared_offsets)
    _moveout_weighted(
        tile.amplitudes,
        tile.spans,
        tile.counts,
        tile.squares,
        tile.moveouts,
        tile.bends,
        offsets,
        totals,
    )
    s, e, mean = map(tile.lags, totals)
    plain = tile.shared(semblance_terms)
    terms = (*plain, tile.s * s, tile.n * e, plain[0] * mean)
    _least_semblance(tuple(map(tile.window, terms)), out)
    return out


def _describe_weighted(prepared: PreparedGather) -> Effect:
    squares = prepared.relative_distances**2
    return Effect(
        "Favours far offsets, by up to these weights, wherever that lowers the semblance.",
        squares / (float(squares.mean()) or 1.0),
        "Weight",
    )


def _offsets_from_nearest(prepared: PreparedGather) -> FloatArray:
    # Counted from the nearest trace, so that a narrow range of offsets does not cancel.
    trend: FloatArray = prepared.relative_distances - prepared.relative_distances[0]
    return trend


_OFFSET_WEIGHTED_SUM = TraceSum(1, _offsets_from_nearest)


@kernel
def _fitted_power(
    n: Float32Array,
    s: Float32Array,
    moment: Float32Array,
    total: FloatArray,
    squares: FloatArray,
    out: Float32Array,
) -> None:
    """s² + n(Σφa)² / Σφ², for φ the relative offset less its live mean."""
    for v in range(len(n)):
        for i in range(0, n.shape[1], LANES):
            at = (v, i)
            count, stack = load(n, at), load(s, at)
            mean = load(total, at) / maximum(count, 1)
            spread, slope = (
                load(squares, at) - mean * load(total, at),
                load(moment, at) - mean * stack,
            )
            trend = count * slope * slope / maximum(spread, _LEAST_OFFSET_SPREAD)
            store(out, at, stack * stack + where(spread > _LEAST_OFFSET_SPREAD, trend, 0))


def _ab(tile: Tile) -> FloatArray:
    trend, fitted = tile.prepared.cached(_offsets_from_nearest), np.empty_like(tile.n)
    totals = tile.live_total(trend), tile.live_total(trend * trend)
    _fitted_power(tile.n, tile.s, tile.total(_OFFSET_WEIGHTED_SUM), *totals, fitted)
    return tile.ratio(fitted, *tile.shared(semblance_terms)[1:])


def _describe_ab(prepared: PreparedGather) -> Effect:
    return Effect(f"Fits a straight line to the amplitudes of {prepared.count} traces at each lag.")


MINIMUM = Measure(
    "minimum",
    "Minimum semblance",
    "Semblance",
    "Sharper in time and velocity. Keep its windows well within the wavelet's main lobe.",
    _minimum,
    parameters=(
        Setting(
            "outer",
            2,
            "Outer half window",
            COUNT,
            unit="samples",
            low=0,
            high=_MAX_HALF_WINDOW,
            help="How far either side the least semblance is sought.",
        ),
        Setting(
            "inner",
            1,
            "Inner half window",
            COUNT,
            unit="samples",
            low=0,
            high=_MAX_HALF_WINDOW,
            help="The half length of each semblance. At 0, a zero crossing kills the peak.",
        ),
    ),
    featured=True,
    needs=lambda outer, inner: Needs(reach=outer + inner),
    describe=_describe_minimum,
)
WEIGHTED = Measure(
    "weighted",
    "Weighted semblance",
    "Semblance",
    "A little sharper in velocity than semblance, with nothing to set.",
    _weighted,
    featured=True,
    needs=lambda: Needs(amplitudes=True),
    describe=_describe_weighted,
)
AB = Measure(
    "ab",
    "AB semblance",
    "Semblance",
    "For amplitudes that change or reverse with offset. Twice the peak width and noise.",
    _ab,
    featured=True,
    needs=lambda: Needs((_OFFSET_WEIGHTED_SUM,)),
    describe=_describe_ab,
)
