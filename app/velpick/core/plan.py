"""The analysis plan: which of a survey's locations are to be picked."""

from dataclasses import dataclass, field

import numpy as np

from velpick.core.arrays import BoolArray, IntArray
from velpick.core.checks import whole
from velpick.core.errors import SettingError
from velpick.core.location import Geometry, Location


@dataclass(frozen=True)
class Stride:
    """Every `step`-th of the numbers that exist from `first` to `last`; None is the data's end."""

    first: int | None = None
    last: int | None = None
    step: int = 1

    def __post_init__(self) -> None:
        whole(self.step, "The step between locations", 1)
        for end in (self.first, self.last):
            if end is not None:
                whole(end, "A location's number", -(2**63))
        if self.first is not None and self.last is not None and self.first > self.last:
            raise SettingError(
                f"The first location, {self.first}, lies beyond the last, {self.last}. Swap them."
            )

    def selects(self, numbers: IntArray) -> BoolArray:
        """A mask of those CDP, inline or crossline `numbers` that are chosen."""
        existing = np.unique(numbers)
        if self.first is not None:
            existing = existing[existing >= self.first]
        if self.last is not None:
            existing = existing[existing <= self.last]
        return np.isin(numbers, existing[:: self.step])


@dataclass(frozen=True)
class Plan:
    """Analysis locations: `along` the CDPs of a line (crosslines in 3-D), `across` inlines."""

    along: Stride = field(default_factory=Stride)
    across: Stride = field(default_factory=Stride)

    def selects(self, geometry: Geometry) -> BoolArray:
        """A mask of the gathers that are in the plan."""
        if geometry.inline is None or geometry.crossline is None:
            return self.along.selects(geometry.cdp)
        return self.along.selects(geometry.crossline) & self.across.selects(geometry.inline)

    def locations(self, geometry: Geometry) -> list[Location]:
        """The locations in the plan, rising."""
        return [geometry.locations[position] for position in np.flatnonzero(self.selects(geometry))]
