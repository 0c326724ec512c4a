"""The ranges, guide and existing picks that constrain the picker at one location."""

import math
from dataclasses import dataclass, field

from velpick.compute.autopick.events import Events
from velpick.compute.scan.trial_velocities import Corridor
from velpick.core.arrays import BoolArray
from velpick.core.checks import positive
from velpick.core.errors import SettingError
from velpick.core.picks import VelocityFunction


@dataclass(frozen=True)
class Guidance:
    """The user's constraints on the automatic picks at one location.

    Picks lie from `vmin` to `vmax` (m/s), from `tmin` to `tmax` (s) and in the `corridor`. They
    favour the `guide`. The picks of `existing` that are not automatic stay as they are, and the
    new ones fit round them.
    """

    vmin: float | None = None
    vmax: float | None = None
    tmin: float | None = None
    tmax: float | None = None
    guide: VelocityFunction | None = None
    corridor: Corridor | None = None
    existing: VelocityFunction = field(default_factory=VelocityFunction)

    def __post_init__(self) -> None:
        low = 0.0 if self.vmin is None else positive(self.vmin, "The lowest velocity")
        if self.vmax is not None and low >= positive(self.vmax, "The highest velocity"):
            raise SettingError("The velocity range is empty. Put the lowest below the highest.")
        if self.guide is not None and not isinstance(self.guide, VelocityFunction):
            raise SettingError(
                f"A guide must be a VelocityFunction, not {type(self.guide).__name__}. "
                "From a field, take field.at(location)."
            )

    @property
    def kept(self) -> VelocityFunction:
        """The picks that are never overwritten."""
        return VelocityFunction.from_picks(p for p in self.existing if p.origin != "automatic")

    def admits(self, events: Events) -> BoolArray:
        """Which events lie inside the ranges and the corridor."""
        time, velocity = events.time, events.velocity
        inside = (velocity >= (self.vmin or 0)) & (velocity <= (self.vmax or math.inf))
        inside &= (time >= (self.tmin or 0)) & (self.tmax is None or time <= self.tmax)
        if self.corridor is not None:
            low, high = self.corridor.bounds(time)
            inside &= (velocity >= low) & (velocity <= high)
        return inside
