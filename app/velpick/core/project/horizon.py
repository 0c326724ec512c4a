"""Horizons: the two-way time of one reflector along a line or over a map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property
from velpick.core.checks import finite
from velpick.core.errors import SettingError
from velpick.core.location import Location, describe_location
from velpick.core.neighbours import Neighbours

# On a map, crossings are looked for at about this many nodes of each horizon.
_MOST_COMPARED = 400


@dataclass(frozen=True)
class Horizon:
    """A named reflector: `times` (s) at rising `locations`, linear between them.

    The `sea_floor` predicts the multiples. Velocities are interpolated along one that is
    `followed`.
    """

    name: str
    locations: tuple[Location, ...]
    times: tuple[float, ...]
    sea_floor: bool = False
    followed: bool = False

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise SettingError("A horizon needs a name.")
        if not self.locations or len(self.locations) != len(self.times):
            raise SettingError("A horizon needs at least one location, with a time each.")
        if len({isinstance(location, tuple) for location in self.locations}) > 1:
            raise SettingError("Locate a horizon by CDP throughout, or by inline and crossline.")
        if list(self.locations) != sorted(set(self.locations)):
            raise SettingError("A horizon's locations must rise. Give each one once.")
        if min(finite(time, "A horizon's time") for time in self.times) < 0:
            raise SettingError("A horizon's times cannot be negative.")

    @staticmethod
    def through(name: str, nodes: Mapping[Location, float]) -> "Horizon":
        """The horizon with these times (s) by location, given in any order."""
        locations = tuple(sorted(nodes))
        return Horizon(name, locations, tuple(nodes[at] for at in locations))

    @property
    def is_3d(self) -> bool:
        return isinstance(self.locations[0], tuple)

    @cached_property
    def nodes(self) -> dict[Location, float]:
        """The times (s) by location."""
        return dict(zip(self.locations, self.times, strict=True))

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self.locations)

    def with_nodes(self, nodes: Mapping[Location, float]) -> "Horizon":
        """The same horizon through other nodes."""
        other = Horizon.through(self.name, nodes)
        return replace(self, locations=other.locations, times=other.times)

    def extended(self, location: Location) -> float:
        """The time (s) at any location. Beyond the horizon it is that of the nearest edge."""
        if location in self.nodes:
            return self.nodes[location]
        return sum(self.nodes[at] * weight for at, weight in self._neighbours.weights(location))

    def at(self, location: Location) -> float | None:
        """The time (s) at a location; None beyond the horizon."""
        if location in self.nodes:
            return self.nodes[location]
        weights = self._neighbours.weights(location)
        reached = np.sum([np.multiply(at, weight) for at, weight in weights], axis=0)
        return self.extended(location) if np.abs(reached - location).max() < 0.5 else None

    def along(self, locations: Sequence[Location]) -> FloatArray:
        """The times (s) at many locations; NaN beyond the horizon."""
        if self.is_3d:
            return np.array([self.at(location) for location in locations], np.float64)
        numbers, known = np.array(locations, np.float64), np.array(self.locations, np.float64)
        return np.interp(numbers, known, self.times, left=np.nan, right=np.nan)


def crossing_notes(horizons: Sequence[Horizon], location_name: str = "CDP") -> list[str]:
    """A warning for each pair of horizons that cross."""
    notes = []
    for one, other in combinations(horizons, 2):
        places = sorted({*_compared(one), *_compared(other)})
        gaps = np.nan_to_num(one.along(places) - other.along(places))
        apart = np.flatnonzero(gaps)
        if len(turns := np.flatnonzero(np.diff(np.sign(gaps[apart])))):
            where = describe_location(places[apart[turns[0] + 1]], location_name)
            notes.append(
                f"The horizons “{one.name}” and “{other.name}” cross near {where}. Where "
                "velocities follow both, the layer between them counts as pinched out. Redraw one "
                "if that is wrong."
            )
    return notes


def _compared(horizon: Horizon) -> tuple[Location, ...]:
    step = 1 + len(horizon.locations) // _MOST_COMPARED if horizon.is_3d else 1
    return horizon.locations[::step]
