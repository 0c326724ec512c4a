"""Strips laid side by side as one picture. Strip n runs from n to n + 1 across it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from velpick.compute.display.raster import usual_spacing
from velpick.compute.display.section import Section, clip_level, section
from velpick.compute.kernels.live_samples import live_rows
from velpick.compute.nmo.velocity_strips import Strip
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.gather import Gather
from velpick.core.time_axis import TimeAxis

# A lone trace is shown this many times, since an event is hard to see on one.
_REPEATS = 6
# The samples of all strips together, and the traces that a strip keeps even beyond that.
_PICTURE_SAMPLES = 8_000_000
_FEWEST_TRACES = 96


@dataclass(frozen=True, eq=False)
class StripLayout:
    """The strips as one section, with the conversion between its positions and velocities.

    `velocities[strip, sample]` (m/s) are those at the location that is being picked.
    """

    section: Section
    trials: tuple[float, ...]
    velocities: FloatArray

    @property
    def axis(self) -> TimeAxis:
        return self.section.axis

    def strip_at(self, x: float) -> int:
        """The index of the strip nearest to position `x`."""
        return min(max(int(x), 0), len(self.trials) - 1)

    def velocity_at(self, x: float, time: float) -> float:
        """The velocity (m/s) of the strip at position `x`, at a time (s)."""
        return float(np.interp(time, self.axis.times, self.velocities[self.strip_at(x)]))

    def places(self, times: FloatArray, velocities: FloatArray) -> FloatArray:
        """The positions of velocities: a strip's own is its middle; NaN beyond the strips."""
        # Every strip's velocities are its trial times the same function.
        unit = np.interp(times, self.axis.times, self.velocities[0]) / self.trials[0]
        trials = np.pad(self.trials, 1, "reflect", reflect_type="odd")
        middles = np.arange(len(trials)) - 0.5
        return np.asarray(np.interp(velocities / unit, trials, middles, np.nan, np.nan))


def shown_traces(gather: Gather, strips: int) -> Gather:
    """The gather, or if its strips would be too large, live traces from all over its spread."""
    most = max(_PICTURE_SAMPLES // (strips * gather.axis.count), _FEWEST_TRACES)
    if len(gather.data) <= most:
        return gather
    order = np.argsort(gather.offsets, kind="stable")
    is_live = np.less(*live_rows(gather))[order]
    order = order[is_live] if is_live.any() else order
    places = np.linspace(0, len(order) - 1, min(most, len(order)))
    return gather.select(order[places.round().astype(np.int64)])


def lay_out(strips: Iterable[Strip], count: int, level: float | None) -> StripLayout:
    """`count` strips side by side, each taken in turn and not kept.

    Within a strip, traces are spaced by their true offsets.
    """
    trials, velocities = [], []
    for index, strip in enumerate(strips):
        if not index:
            axis, (order, shares) = strip.traces.axis, _spread(strip.traces.offsets)
            picture = np.empty((count, len(order), axis.count), np.float32)
        picture[index] = strip.traces.data[order]
        trials.append(strip.trial)
        velocities.append(strip.velocities)
    level = level or clip_level(picture)
    for traces in picture:
        traces[:] = section(traces, shares, axis, level).traces
    positions = np.add.outer(np.arange(count), shares).ravel()
    whole = Section(
        picture.reshape(-1, axis.count), positions, axis, level, np.arange(len(positions))
    )
    return StripLayout(whole, tuple(trials), np.array(velocities))


def _spread(offsets: FloatArray) -> tuple[IntArray, FloatArray]:
    """A strip's traces from left to right, and their places across it, between 0 and 1."""
    order = np.argsort(offsets, kind="stable")
    order = order[np.isfinite(offsets[order])]
    offsets = offsets[order]
    if len(order) == 1:
        order = order.repeat(_REPEATS)
    if not len(order) or offsets[0] == offsets[-1]:
        offsets = np.arange(len(order), dtype=np.float64)
    spacing = usual_spacing(offsets)
    return order, (offsets - offsets[:1] + spacing / 2) / (offsets[-1:] - offsets[:1] + spacing)
