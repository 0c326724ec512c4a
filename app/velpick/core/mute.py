"""Mutes drawn at some locations and interpolated between them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property
from velpick.core.checks import finite
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.neighbours import Neighbours


@dataclass(frozen=True)
class Mute:
    """A mute line: time (s) against absolute offset (m), linear between nodes, constant beyond.

    A top mute removes what is earlier than this line, and an inner mute what is later.
    """

    offsets: tuple[float, ...]
    times: tuple[float, ...]

    def __post_init__(self) -> None:
        for name in ("offsets", "times"):
            values = tuple(finite(value, f"A mute's {name}") for value in getattr(self, name))
            object.__setattr__(self, name, values)
        if not self.offsets or len(self.offsets) != len(self.times):
            raise SettingError("A mute needs at least one node, with an offset and a time each.")
        if self.offsets[0] < 0 or any(far <= near for near, far in pairwise(self.offsets)):
            raise SettingError("A mute's offsets must rise from zero or more. Give each one once.")

    def __call__(self, offsets: FloatArray) -> FloatArray:
        return np.interp(np.abs(offsets), self.offsets, self.times)


@dataclass(frozen=True)
class MuteField:
    """The top mutes or the inner mutes of a survey, by the location where each was drawn."""

    mutes: tuple[tuple[Location, Mute], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.mutes)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours([location for location, _ in self.mutes])

    def drawn_at(self, location: Location) -> Mute | None:
        """The mute that was drawn at exactly this location, or None."""
        return dict(self.mutes).get(location)

    def at(self, location: Location) -> Mute | None:
        """The mute at any location, linear in time between drawn ones; None if there are none."""
        if not self.mutes:
            return None
        drawn = dict(self.mutes)
        parts = [(drawn[near], weight) for near, weight in self._neighbours.weights(location)]
        offsets = np.unique(np.concatenate([mute.offsets for mute, _ in parts]))
        times = np.sum([weight * mute(offsets) for mute, weight in parts], axis=0)
        return Mute(tuple(offsets.tolist()), tuple(times.tolist()))

    def updated(self, location: Location, mute: Mute | None) -> "MuteField":
        """The field with the mute at `location` replaced, or removed by None."""
        drawn = [entry for entry in self.mutes if entry[0] != location]
        if mute is not None:
            drawn.append((location, mute))
        return MuteField(tuple(sorted(drawn, key=lambda entry: entry[0])))
