"""Picks, and the velocity function through them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, TypeAlias, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import FloatArray, float_vector, real_array
from velpick.core.checks import finite, one_of, possible_velocity
from velpick.core.errors import SettingError
from velpick.core.units import VELOCITY, DisplayUnits, LengthUnit

Origin: TypeAlias = Literal["manual", "automatic", "imported"]
_ORIGINS = get_args(Origin)

SURFACE = "surface"
"""The `measure` of a supporting point: a pick on a fitted surface, where there is no event."""


@dataclass(frozen=True, slots=True)
class Pick:
    """A stacking velocity (m/s) at a two-way time (s), free of any scan grid.

    `measure` is the one it was picked on. Only an automatic pick has a `confidence` (0 to 1)
    and a `sigma` (m/s).
    """

    time: float
    velocity: float
    origin: Origin = "manual"
    measure: str | None = None
    confidence: float | None = None
    sigma: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", finite(self.time, "A pick's time"))
        object.__setattr__(self, "velocity", possible_velocity(self.velocity, "A pick's velocity"))
        one_of(self.origin, "A pick's origin", _ORIGINS)
        if self.time < 0:
            raise SettingError(f"A pick's time cannot be negative, as {self.time:g} s is.")

    @property
    def is_support(self) -> bool:
        """Whether it only holds a function to a fitted surface, and lies on no event."""
        return self.origin == "automatic" and self.measure == SURFACE

    def edited(self, **changes: Any) -> "Pick":
        """This pick with some fields changed by the user, which makes it a manual one."""
        return replace(self, origin="manual", confidence=None, sigma=None, **changes)

    def rounded(self, dt: float, units: LengthUnit) -> "Pick":
        """The pick rounded to the precision that suits the sample interval `dt` (s) and `units`."""
        shown = DisplayUnits(units)
        return replace(
            self,
            time=round(self.time, 1 - math.floor(math.log10(dt))),
            velocity=shown.rounded(self.velocity, VELOCITY, 5),
            confidence=self.confidence and math.floor(self.confidence * 1000) / 1000,
            sigma=self.sigma and shown.rounded(self.sigma, VELOCITY, 3),
        )


@dataclass(frozen=True, init=False, repr=False)
class VelocityFunction:
    """RMS velocity against time: linear between picks and constant beyond the ends.

    Times (s) rise strictly. A function is immutable and may be empty.
    """

    picks: tuple[Pick, ...]

    def __init__(self, times: ArrayLike = (), velocities: ArrayLike = ()) -> None:
        seconds, speeds = float_vector(times, "Times"), float_vector(velocities, "Velocities")
        if len(seconds) != len(speeds):
            raise SettingError(
                f"There are {len(seconds)} times but {len(speeds)} velocities. Give one of each "
                "per pick."
            )
        self._set_picks(map(Pick, seconds.tolist(), speeds.tolist()))

    @staticmethod
    def from_picks(picks: Iterable[Pick]) -> "VelocityFunction":
        """The function through picks given in any order."""
        function = VelocityFunction.__new__(VelocityFunction)
        function._set_picks(sorted(picks, key=lambda pick: pick.time))
        return function

    def _set_picks(self, picks: Iterable[Pick]) -> None:
        object.__setattr__(self, "picks", tuple(picks))
        for above, below in pairwise(self.picks):
            if below.time <= above.time:
                raise SettingError(
                    f"Pick times must rise, but {below.time:g} s follows {above.time:g} s. "
                    "Sort the picks and keep one per time."
                )

    def __len__(self) -> int:
        return len(self.picks)

    def __iter__(self) -> Iterator[Pick]:
        return iter(self.picks)

    def __getstate__(self) -> dict[str, object]:
        """The state to pickle, without the cached arrays, whose copies would be writable."""
        cached = ("times", "velocities")
        return {name: value for name, value in vars(self).items() if name not in cached}

    def __repr__(self) -> str:
        return f"VelocityFunction({self.times.tolist()}, {self.velocities.tolist()})"

    @overload
    def __call__(self, time: float) -> float: ...
    @overload
    def __call__(self, time: FloatArray | list[float]) -> FloatArray: ...
    def __call__(self, time: float | FloatArray | list[float]) -> float | FloatArray:
        if not self:
            raise SettingError("The velocity function is empty. Add at least one pick.")
        velocity = self._evaluate(real_array(time, "Times").astype(np.float64, copy=False))
        return velocity if np.ndim(time) else float(velocity)

    def scaled(self, factor: float) -> "VelocityFunction":
        """The function with every velocity multiplied, and without the picks' marks."""
        return VelocityFunction(self.times, factor * self.velocities)

    def _evaluate(self, times: FloatArray) -> FloatArray:
        return np.interp(times, self.times, self.velocities)

    @cached_property
    def times(self) -> FloatArray:
        """The picks' times (s)."""
        return _column(pick.time for pick in self.picks)

    @cached_property
    def velocities(self) -> FloatArray:
        """The picks' velocities (m/s)."""
        return _column(pick.velocity for pick in self.picks)

    @property
    def confidence(self) -> FloatArray:
        """Each pick's confidence, from 0 to 1; NaN unless it is automatic."""
        return _column(pick.confidence for pick in self.picks)

    @property
    def sigma(self) -> FloatArray:
        """The standard error (m/s) of each pick's velocity; NaN unless it is automatic."""
        return _column(pick.sigma for pick in self.picks)


def _column(values: Iterable[float | None]) -> FloatArray:
    return float_vector([math.nan if value is None else value for value in values], "Picks")
