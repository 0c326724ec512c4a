"""Picks, and the velocity function through them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, TypeAlias, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import FloatArray, float_vector, real_array
from velpick.core.cached import cached_property
from velpick.core.checks import POSSIBLE_ETA, finite, one_of, possible_eta, possible_velocity
from velpick.core.errors import SettingError
from velpick.core.moveout import EtaProfile, Trajectory
from velpick.core.units import VELOCITY, DisplayUnits, LengthUnit

Origin: TypeAlias = Literal["manual", "automatic", "imported"]
_ORIGINS = get_args(Origin)

SURFACE = "surface"
"""The `measure` of a supporting point: a pick on a fitted surface, where there is no event."""

ETA_DECIMALS = 4


@dataclass(frozen=True, slots=True)
class Pick:
    """A stacking velocity (m/s) at a two-way time (s), free of any scan grid.

    `measure` is the one it was picked on. Only an automatic pick has a `confidence` (0 to 1)
    and a `sigma` (m/s). An `eta` of zero is held as None. `eta_sigma` is its standard error, if it
    was measured automatically.
    """

    time: float
    velocity: float
    origin: Origin = "manual"
    measure: str | None = None
    confidence: float | None = None
    sigma: float | None = None
    eta: float | None = None
    eta_sigma: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", finite(self.time, "A pick's time"))
        object.__setattr__(self, "velocity", possible_velocity(self.velocity, "A pick's velocity"))
        one_of(self.origin, "A pick's origin", _ORIGINS)
        if self.time < 0:
            raise SettingError(f"A pick's time cannot be negative, as {self.time:g} s is.")
        if self.eta is not None:
            object.__setattr__(self, "eta", possible_eta(self.eta, "A pick's eta") or None)

    @property
    def trajectory(self) -> Trajectory:
        """Its traveltime curve."""
        return Trajectory(self.time, self.velocity, self.eta or 0.0)

    @property
    def is_support(self) -> bool:
        """Whether it only holds a function to a fitted surface, and lies on no event."""
        return self.origin == "automatic" and self.measure == SURFACE

    def edited(self, **changes: Any) -> "Pick":
        """This pick with some fields changed by the user, which makes it a manual one."""
        return replace(
            self, origin="manual", confidence=None, sigma=None, eta_sigma=None, **changes
        )

    def rounded(self, dt: float, units: LengthUnit) -> "Pick":
        """The pick rounded to the precision that suits the sample interval `dt` (s) and `units`."""
        shown = DisplayUnits(units)
        return replace(
            self,
            time=round(self.time, 1 - math.floor(math.log10(dt))),
            velocity=shown.rounded(self.velocity, VELOCITY, 5),
            confidence=self.confidence and math.floor(self.confidence * 1000) / 1000,
            sigma=self.sigma and shown.rounded(self.sigma, VELOCITY, 3),
            eta=self.eta and rounded_eta(self.eta),
            eta_sigma=self.eta_sigma and float(f"{self.eta_sigma:.2g}"),
        )


@dataclass(frozen=True, init=False, repr=False)
class VelocityFunction:
    """RMS velocity against time: linear between picks and constant beyond the ends.

    Times (s) rise strictly. `eta` is one number, or one for each pick, and runs between them as the
    velocity does. A function is immutable and may be empty.
    """

    picks: tuple[Pick, ...]

    def __init__(
        self, times: ArrayLike = (), velocities: ArrayLike = (), eta: ArrayLike | None = None
    ) -> None:
        seconds, speeds = float_vector(times, "Times"), float_vector(velocities, "Velocities")
        if len(seconds) != len(speeds):
            raise SettingError(
                f"There are {len(seconds)} times but {len(speeds)} velocities. Give one of each "
                "per pick."
            )
        picks = map(Pick, seconds.tolist(), speeds.tolist())
        self._set_picks(picks if eta is None else _with_eta(list(picks), eta))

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
        cached = ("times", "velocities", "eta")
        return {name: value for name, value in vars(self).items() if name not in cached}

    def __repr__(self) -> str:
        eta = f", eta={self.eta.tolist()}" if self.has_eta else ""
        return f"VelocityFunction({self.times.tolist()}, {self.velocities.tolist()}{eta})"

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
        return VelocityFunction(self.times, factor * self.velocities, self._eta_if_any)

    def eta_at(self, times: ArrayLike) -> FloatArray:
        """Eta at any times (s); zero if no pick has one."""
        seconds = real_array(times, "Times")
        if not self.has_eta:
            return np.zeros(seconds.shape)
        return np.asarray(np.interp(seconds, self.times, self.eta))

    def trajectory(self, time: float) -> Trajectory:
        """The traveltime curve at a zero-offset time (s)."""
        return Trajectory(time, self(time), float(self.eta_at(time)))

    def with_eta(self, eta: ArrayLike) -> "VelocityFunction":
        """The same picks with this eta: one number, or one for each."""
        return VelocityFunction.from_picks(_with_eta(self.picks, eta))

    def with_eta_of(self, source: "VelocityFunction") -> "VelocityFunction":
        """The function in which each pick without an eta has that of `source` at its time."""
        if not source.has_eta:
            return self
        borrowed = map(rounded_eta, source.eta_at(self.times).tolist())
        return self.with_eta([pick.eta or eta for pick, eta in zip(self, borrowed, strict=True)])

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

    @cached_property
    def has_eta(self) -> bool:
        """Whether eta is anywhere other than zero."""
        return any(pick.eta for pick in self.picks)

    @cached_property
    def eta(self) -> FloatArray:
        """The picks' eta; zero where there is none."""
        return _column(pick.eta or 0.0 for pick in self.picks)

    @cached_property
    def eta_profile(self) -> EtaProfile | None:
        """Eta alone, which stays equal while only velocities change; None if it is all zero."""
        if not self.has_eta:
            return None
        return EtaProfile(tuple(self.times.tolist()), tuple(self.eta.tolist()))

    @property
    def _eta_if_any(self) -> FloatArray | None:
        return self.eta if self.has_eta else None

    @property
    def confidence(self) -> FloatArray:
        """Each pick's confidence, from 0 to 1; NaN unless it is automatic."""
        return _column(pick.confidence for pick in self.picks)

    @property
    def sigma(self) -> FloatArray:
        """The standard error (m/s) of each pick's velocity; NaN unless it is automatic."""
        return _column(pick.sigma for pick in self.picks)

    @property
    def eta_sigma(self) -> FloatArray:
        """The standard error of each pick's eta; NaN unless it was measured automatically."""
        return _column(pick.eta_sigma for pick in self.picks)


def rounded_eta(eta: float) -> float:
    """Eta without the digits that move no arrival, unless rounding would make it impossible."""
    rounded = round(eta, ETA_DECIMALS)
    return rounded if rounded > POSSIBLE_ETA[0] else eta


def _with_eta(picks: Sequence[Pick], eta: ArrayLike) -> list[Pick]:
    given = real_array(eta, "Eta")
    if given.shape not in ((), (len(picks),)):
        raise SettingError(
            f"There are {len(picks)} picks but {given.size} values of eta. Give one for each "
            "pick, or a single number."
        )
    values = np.broadcast_to(given, len(picks)).tolist()
    return [
        pick if value == (pick.eta or 0) else replace(pick, eta=value)
        for pick, value in zip(picks, values, strict=True)
    ]


def _column(values: Iterable[float | None]) -> FloatArray:
    return float_vector([math.nan if value is None else value for value in values], "Picks")
