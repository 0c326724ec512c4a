"""Locations (a CDP, or an inline and a crossline), and the table of a survey's gathers."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypeAlias, TypeGuard

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.cached import cached_property
from velpick.core.errors import LocationError

Location: TypeAlias = int | tuple[int, int]
"""A CDP number, or (inline, crossline) in 3-D."""

LARGEST_NUMBER = 100_000_000
"""A header word above this may be a float, whose bits read as a far larger integer."""

SMALLEST_COORDINATE = 10_000
"""An inline and a crossline that are both below this are never taken for map coordinates."""


def as_location(value: object) -> Location:
    """A location in plain integers, from any whole number or pair of them."""
    if type(value) is int or (type(value) is tuple and tuple(map(type, value)) == (int, int)):
        return value
    if _is_whole(value):
        return int(value)
    if isinstance(value, tuple | list | np.ndarray) and np.shape(value) == (2,):
        inline, crossline = value
        if _is_whole(inline) and _is_whole(crossline):
            return int(inline), int(crossline)
    raise LocationError(f"A location is a CDP number or (inline, crossline), not {value!r}.")


def _is_whole(value: object) -> TypeGuard[float]:
    """Whether the value is a whole number.

    Floats count too, since `numpy.loadtxt` makes them of a table's CDP numbers.
    """
    if isinstance(value, Integral):
        return not isinstance(value, bool)
    return isinstance(value, Real) and float(value).is_integer()


def parse_location(text: str) -> Location:
    """The location written as `601` or `120/340`."""
    try:
        inline, slash, crossline = text.partition("/")
        return (int(inline), int(crossline)) if slash else int(text)
    except ValueError:
        raise LocationError(
            f"{text!r} is no location. Give its number, or INLINE/CROSSLINE."
        ) from None


def format_location(location: Location) -> str:
    """The location as `601` or `120/340`, which `parse_location` reads."""
    return f"{location[0]}/{location[1]}" if isinstance(location, tuple) else str(location)


def describe_location(location: Location, name: str = "CDP") -> str:
    """The location in words, such as "CDP 601". `name` is what a single number counts."""
    if isinstance(location, tuple):
        return f"inline {location[0]}, crossline {location[1]}"
    return f"{name} {location}"


@dataclass(frozen=True, eq=False)
class Geometry:
    """The location, fold and midpoint of each gather of a survey, in rising order of location.

    `x` and `y` are the mean midpoint in metres, NaN where unknown. `inline` and `crossline` are
    None in 2-D. A 3-D gather keeps its CDP number, so tables keyed by CDP apply to it.
    `location_name` says what `cdp` counts: "CDP", or "shot" if the gathers are shot records.
    """

    cdp: IntArray
    fold: IntArray
    x: FloatArray
    y: FloatArray
    inline: IntArray | None = None
    crossline: IntArray | None = None
    location_name: str = "CDP"

    def __len__(self) -> int:
        return len(self.cdp)

    def __contains__(self, location: Location) -> bool:
        return location in self._positions

    @property
    def is_3d(self) -> bool:
        """Whether the gathers are located by inline and crossline."""
        return self.inline is not None

    @property
    def gather_name(self) -> str:
        """What one of the gathers is called: "CMP" or "shot"."""
        return "CMP" if self.location_name == "CDP" else self.location_name

    def describe(self, location: Location) -> str:
        """A location in words, such as "CDP 601" or "shot 16"."""
        return describe_location(location, self.location_name)

    @cached_property
    def locations(self) -> tuple[Location, ...]:
        """Each gather's CDP number or, in 3-D, its (inline, crossline)."""
        if self.inline is None or self.crossline is None:
            return tuple(self.cdp.tolist())
        return tuple(zip(self.inline.tolist(), self.crossline.tolist(), strict=True))

    @cached_property
    def _positions(self) -> dict[Location, int]:
        positions: dict[Location, int] = {key: i for i, key in enumerate(self.locations)}
        if self.is_3d:
            numbers, first, counts = np.unique(self.cdp, return_index=True, return_counts=True)
            unique = counts == 1
            positions.update(zip(numbers[unique].tolist(), first[unique].tolist(), strict=True))
        return positions

    def nearest(self, location: Location) -> int:
        """The index of the location's gather, or else of the one that is nearest in its numbers."""
        if location in self:
            return self.position(location)
        if isinstance(location, tuple) and self.inline is not None:
            return int(np.hypot(*np.subtract(self.locations, location).T).argmin())
        return int(np.abs(self.cdp - np.ravel(location)[-1]).argmin())

    def position(self, location: Location) -> int:
        """The gather's index in this table. In 3-D a CDP number that is unique finds it too."""
        location = as_location(location)
        if location not in self._positions:
            first, last = (format_location(self.locations[end]) for end in (0, -1))
            raise LocationError(
                f"There is no gather at {self.describe(location)}. "
                f"Choose one of the {len(self)} from {first} to {last}."
            )
        return self._positions[location]
