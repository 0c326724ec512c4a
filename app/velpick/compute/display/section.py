"""Traces sorted by position and scaled to a clip level, ready for display."""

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
    """Traces ready for display: at rising `positions`, and scaled so that ±1 is the full colour.

    `traces[trace, sample]` were divided by `level`. `order` gives each one's row in the input.
    """

    traces: Float32Array
    positions: FloatArray
    axis: TimeAxis
    level: float
    order: IntArray

    @property
    def extent(self) -> tuple[float, float]:
        """The first and last position, each extended by half a trace spacing."""
        if not len(self.positions):
            return 0.0, 1.0
        margin = usual_spacing(self.positions) / 2
        return float(self.positions[0] - margin), float(self.positions[-1] + margin)


def section(
    traces: SampleArray, positions: FloatArray, axis: TimeAxis, level: float | None = None
) -> Section:
    """The traces sorted by position and divided by `level`, by default their `clip_level`.

    Two sections with the same `level` can be compared by eye. Bad samples show as zero.
    """
    order = np.argsort(positions, kind="stable")
    order = order[np.isfinite(positions[order])]
    level = level or clip_level(traces)
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = (traces[order] / level).astype(np.float32, copy=False)
    scaled[~np.isfinite(scaled)] = 0
    return Section(scaled, positions[order].astype(np.float64), axis, level, order)


def gather_section(gather: Gather, level: float | None = None) -> Section:
    """The section of a gather at its offsets (m), or a metre apart if they are all the same."""
    positions = gather.offsets
    if len(np.unique(positions)) == 1:
        positions = positions + np.arange(len(positions))
    return section(gather.data, positions, gather.axis, level)


def clip_level(samples: SampleArray) -> float:
    """The amplitude at which to clip a display: a high percentile of those that are not silent."""
    # An odd stride does not fall into step with the usual even trace lengths.
    some = np.abs(samples.reshape(-1)[:: samples.size // _LEVEL_SAMPLES | 1])
    some = some[np.isfinite(some) & (some > 0)]
    if not len(some):
        return 1.0
    # On a clean synthetic nearly all samples are the wavelets' vanishing tails.
    some = some[some >= 1e-4 * np.percentile(some, 99.9)]
    return float(np.percentile(some, _CLIP_PERCENTILE))
