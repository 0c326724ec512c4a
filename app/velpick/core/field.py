"""Velocity functions at picked locations, and the field between them."""

from collections.abc import Iterator, Mapping, Sequence, ValuesView

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property
from velpick.core.checks import one_of
from velpick.core.errors import LocationError, SettingError
from velpick.core.location import Location, as_location, describe_location
from velpick.core.neighbours import Neighbours
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import LENGTH_UNITS, LengthUnit


class VelocityField(Mapping[Location, VelocityFunction]):
    """An immutable mapping of picked locations to their functions, in m/s.

    `units` is the length unit that exports use by default. Empty functions are left out.
    """

    def __init__(
        self,
        functions: Mapping[int, VelocityFunction]
        | Mapping[tuple[int, int], VelocityFunction]
        | Mapping[Location, VelocityFunction]
        | None = None,
        units: LengthUnit = "m",
    ) -> None:
        one_of(units, "The length unit", LENGTH_UNITS)
        if functions is not None and not isinstance(functions, Mapping):
            raise SettingError("Give the functions as a mapping, such as {601: function}.")
        picked = {}
        for key, function in (functions or {}).items():
            if not isinstance(function, VelocityFunction):
                raise SettingError(f"The value at {key!r} must be a VelocityFunction.")
            if function:
                picked[as_location(key)] = function
        if len({isinstance(location, tuple) for location in picked}) > 1:
            raise SettingError("Locate every function by CDP, or every one by (inline, crossline).")
        self._functions = {location: picked[location] for location in sorted(picked)}
        self._units = units

    def __getitem__(self, location: Location) -> VelocityFunction:
        location = as_location(location)
        if location not in self._functions:
            raise LocationError(
                f"There are no picks at {describe_location(location)}. "
                "Use at() for the function interpolated there."
            )
        return self._functions[location]

    def __contains__(self, location: object) -> bool:
        return location in self._functions

    def values(self) -> ValuesView[VelocityFunction]:
        return self._functions.values()

    def __iter__(self) -> Iterator[Location]:
        return iter(self._functions)

    def __len__(self) -> int:
        return len(self._functions)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, VelocityField):
            return NotImplemented
        return self._units == other._units and self._functions == other._functions

    def __hash__(self) -> int:
        # Cheap on purpose: settings that hold a field are cache keys, and equality decides.
        return hash(tuple(self._functions))

    def __repr__(self) -> str:
        return f"<VelocityField of {len(self)} functions, {self.pick_count} picks>"

    @property
    def units(self) -> LengthUnit:
        """The length unit that exports use by default."""
        return self._units

    @property
    def locations(self) -> list[Location]:
        """The picked locations, rising."""
        return list(self._functions)

    @property
    def is_3d(self) -> bool:
        """Whether the locations are (inline, crossline) pairs."""
        return isinstance(next(iter(self._functions), None), tuple)

    @property
    def pick_count(self) -> int:
        """The number of picks at all locations."""
        return sum(map(len, self._functions.values()))

    @property
    def support_count(self) -> int:
        """How many of `pick_count` are supporting points, which lie on no event."""
        return sum(pick.is_support for function in self._functions.values() for pick in function)

    @cached_property
    def has_eta(self) -> bool:
        """Whether eta is anywhere other than zero."""
        return any(function.has_eta for function in self._functions.values())

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self.locations)

    def at(self, location: Location) -> VelocityFunction:
        """The function at any location: linear in 1/v² between picked ones, as in `sunmo`.

        Eta is linear itself. Beyond the picked locations the function is that of their nearest
        edge. An empty field gives an empty function.
        """
        location = as_location(location)
        if not self._functions:
            return VelocityFunction()
        parts = self.parts(location)
        return parts[0][0] if len(parts) == 1 else _Blend(parts)

    def parts(self, location: Location) -> list[tuple[VelocityFunction, float]]:
        """The functions that `at` blends at a location, with their weights."""
        if location in self._functions:
            return [(self[location], 1.0)]
        return [(self[near], weight) for near, weight in self._neighbours.weights(location)]

    def updated(self, functions: Mapping[Location, VelocityFunction]) -> "VelocityField":
        """The field with whole functions replaced. An empty one removes its location."""
        if not all(at in self._functions and function for at, function in functions.items()):
            return VelocityField({**self._functions, **functions}, self._units)
        # A drag comes here at every step, and must not check and sort every location again.
        field = VelocityField(functions, self._units)
        field._functions = self._functions | field._functions
        return field


class _Blend(VelocityFunction):
    """A weighted mean of functions in 1/v².

    Its picks lie at the times of all of theirs. The mean is not linear between those, so it is
    evaluated from the parts, and the picks are made only if they are asked for.
    """

    _parts: Sequence[tuple[VelocityFunction, float]]

    def __init__(self, parts: Sequence[tuple[VelocityFunction, float]]) -> None:
        object.__setattr__(self, "_parts", parts)

    def __bool__(self) -> bool:
        return True

    @cached_property
    def picks(self) -> tuple[Pick, ...]:
        times = np.unique(np.concatenate([function.times for function, _ in self._parts]))
        eta = self.eta_at(times) if self.has_eta else None
        return VelocityFunction(times, self._evaluate(times), eta).picks

    @cached_property
    def has_eta(self) -> bool:
        return any(function.has_eta for function, _ in self._parts)

    def eta_at(self, times: ArrayLike) -> FloatArray:
        if not self.has_eta:
            return super().eta_at(times)
        return np.asarray(sum(weight * function.eta_at(times) for function, weight in self._parts))

    def _evaluate(self, times: FloatArray) -> FloatArray:
        sloth = sum(weight / function._evaluate(times) ** 2 for function, weight in self._parts)
        return np.asarray(1 / np.sqrt(sloth))
