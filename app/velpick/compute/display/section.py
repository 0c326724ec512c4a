"""Traces arranged for showing: in order across the picture, with the amplitude that fills it."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.raster import usual_spacing
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray
from velpick.core.gather import Gather
from velpick.core.time_axis import TimeAxis

_CLIP_PERCENTILE = 98.5
_LEVEL_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class Section:
    """`traces[trace, sample]` at rising `positions`, scaled so that ±1 is the full colour.

    They were divided by `level`. `order` gives each one's row in the array that it came from.
    """

    traces: Float32Array
    positions: FloatArray
    axis: TimeAxis
    level: float
    order: IntArray

    @property
    def extent(self) -> tuple[float, float]:
        if not len(self.positions):
            return 0.0, 1.0
        margin = usual_spacing(self.positions) / 2
        return float(self.positions[0] - margin), float(self.positions[-1] + margin)


def section(
    traces: SampleArray, positions: FloatArray, axis: TimeAxis, level: float | None = None
) -> Section:
    """Two sections with the same `level` can be compared by eye. Bad samples show as zero."""
    order = np.argsort(positions, kind="stable")
    order = order[np.isfinite(positions[order])]
    level = level or clip_level(traces)
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = (traces[order] / level).astype(np.float32, copy=False)
    scaled[~np.isfinite(scaled)] = 0
    return Section(scaled, positions[order].astype(np.float64), axis, level, order)


def gather_section(gather: Gather, level: float | None = None) -> Section:
    """A gather at its true offsets; side by side, a metre apart, if they are all the same."""
    positions = gather.offsets
    if len(np.unique(positions)) == 1:
        positions = positions + np.arange(len(positions))
    return section(gather.data, positions, gather.axis, level)


def clip_level(samples: SampleArray) -> float:
    """An amplitude that few samples pass, not counting the silent ones."""
    # An odd stride does not fall into step with the usual even trace lengths.
    some = np.abs(samples.reshape(-1)[:: samples.size // _LEVEL_SAMPLES | 1])
    some = some[np.isfinite(some) & (some > 0)]
    if not len(some):
        return 1.0
    # On a clean synthetic nearly all samples are the wavelets' vanishing tails.
    some = some[some >= 1e-4 * np.percentile(some, 99.9)]
    return float(np.percentile(some, _CLIP_PERCENTILE))
