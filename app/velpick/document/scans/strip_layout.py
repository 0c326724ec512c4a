"""Strips laid side by side as one picture. Strip n runs from n to n + 1 across it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.display.raster import usual_spacing
from velpick.compute.display.section import Section, section
from velpick.compute.nmo.velocity_strips import Strip
from velpick.core.arrays import FloatArray
from velpick.core.time_axis import TimeAxis

# A lone trace is shown this many times, since an event is hard to see on one.
_REPEATS = 6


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


def lay_out(strips: Sequence[Strip], level: float | None) -> StripLayout:
    """The strips side by side. Within a strip, traces are spaced by their true offsets."""
    first = strips[0].traces
    order = np.argsort(first.offsets, kind="stable")
    order = order[np.isfinite(first.offsets[order])]
    offsets = first.offsets[order]
    if len(order) == 1:
        order = order.repeat(_REPEATS)
    if not len(order) or offsets[0] == offsets[-1]:
        offsets = np.arange(len(order), dtype=np.float64)
    spacing = usual_spacing(offsets)
    shares = (offsets - offsets[:1] + spacing / 2) / (offsets[-1:] - offsets[:1] + spacing)
    positions = np.add.outer(np.arange(len(strips)), shares).ravel()
    traces = np.concatenate([strip.traces.data[order] for strip in strips])
    return StripLayout(
        section(traces, positions, first.axis, level),
        tuple(strip.trial for strip in strips),
        np.array([strip.velocities for strip in strips]),
    )
