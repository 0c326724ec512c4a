"""Robust measures, which drop the extreme amplitudes at each lag. After Dulac."""

from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile, mean_size
from velpick.compute.measures.engine.trimmed_sums import survivor_sums, trimmed_count
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.settings import Setting
from velpick.core.units import FRACTION

TRIM = Setting(
    "trim",
    0.05,
    "Trim",
    FRACTION,
    low=0.0,
    high=0.5,
    help="The share of amplitudes dropped from each end; a half leaves the median.",
)


def _survivors(tile: Tile, trim: float, histogram: bool) -> list[Float32Array]:
    sums = survivor_sums(tile.amplitudes, tile.spans, tile.counts, trim, histogram)
    return [tile.lags(terms) for terms in sums]


def _trimmed_mean(tile: Tile, trim: float) -> FloatArray:
    s, _, n = tile.shared(_survivors, trim, False)
    return tile.window(mean_size(s, n), 1 / tile.width)


def _trimmed_semblance(tile: Tile, trim: float) -> FloatArray:
    s, e, n = tile.shared(_survivors, trim, False)
    return tile.ratio(s * s, n * e, n * n)


def _histogram_stack(tile: Tile, trim: float) -> FloatArray:
    weighted, weights, _ = _survivors(tile, trim, True)
    return tile.window(mean_size(weighted, weights), 1 / tile.width)


def _needs(trim: float) -> Needs:
    return Needs(amplitudes=True)


def _describe(prepared: PreparedGather, trim: float) -> Effect:
    dropped = trimmed_count(prepared.count, trim)
    if dropped == 0:
        return Effect(f"Trims none of the {prepared.count} traces: {TRIM.format(trim)} is too few.")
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
    featured=True,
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
