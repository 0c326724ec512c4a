"""The moveout law and its inverses: the hyperbola of Dix (1955), bent at far offsets by eta.

    T² = t0² + h·(t0² + h) / (t0² + (1 + 2η)·h),  where h = x²/v²

That is the law of Alkhalifah and Tsvankin (1995), in a form that subtracts nothing.
Everything outside a compiled kernel gets its traveltimes here. Seconds and metres.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import BoolArray, FloatArray

# Keeps the velocity through a point above the apex finite.
_LEAST_SQUARED_MOVEOUT = 1e-12

RESOLVING_DEPTHS = 1.5
"""Eta is resolved where live offsets reach this many times the depth, taken as v·t0/2."""


def traveltimes(
    times: ArrayLike, velocities: ArrayLike, offsets: ArrayLike, eta: ArrayLike = 0.0
) -> FloatArray:
    """Recorded times (s) for zero-offset `times`. The arguments broadcast together."""
    delays = np.divide(offsets, velocities)
    if np.ndim(eta) or eta:
        squares, moveouts = np.square(times) + 1e-300, delays**2
        delays = delays * np.sqrt((squares + moveouts) / (squares + _ratio(eta) * moveouts))
    recorded: FloatArray = np.hypot(times, delays)
    return recorded


def largest_offsets(
    times: ArrayLike, velocities: ArrayLike, stretch: float | None, eta: ArrayLike = 0.0
) -> FloatArray:
    """The offsets (m) at which a stretch mute begins; infinite without one."""
    paths: FloatArray = np.multiply(times, velocities)
    if stretch is None:
        return np.full_like(paths, np.inf)
    if not np.any(eta):
        return paths * math.sqrt(stretch**2 - 1)
    return paths * np.sqrt(_hyperbolic_moveouts(1.0, stretch**2 - 1, eta))


def velocities_through(
    times: ArrayLike, offsets: ArrayLike, arrivals: ArrayLike, eta: ArrayLike
) -> FloatArray:
    """The velocities (m/s) with which zero-offset `times` and `eta` pass through points."""
    squares = np.square(times)
    moveouts = np.maximum(np.square(arrivals) - squares, _LEAST_SQUARED_MOVEOUT)
    velocities: FloatArray = np.abs(offsets) / np.sqrt(_hyperbolic_moveouts(squares, moveouts, eta))
    return velocities


def resolves_eta(times: ArrayLike, velocities: ArrayLike, farthest: ArrayLike) -> BoolArray:
    """Whether live offsets out to `farthest` (m) can tell eta from velocity."""
    depths = np.multiply(times, velocities) / 2
    return np.asarray((depths > 0) & (np.asarray(farthest) >= RESOLVING_DEPTHS * depths))


def _ratio(eta: ArrayLike) -> FloatArray:
    """The square of the horizontal velocity over the stacking velocity."""
    return 1 + 2 * np.asarray(eta, np.float64)


def _hyperbolic_moveouts(squares: ArrayLike, moveouts: ArrayLike, eta: ArrayLike) -> FloatArray:
    """The h for which t0² is `squares` and T² − t0² is `moveouts`."""
    half = (np.multiply(_ratio(eta), moveouts) - np.asarray(squares)) / 2
    product = np.multiply(squares, moveouts)
    larger = np.abs(half) + np.sqrt(half**2 + product)
    roots: FloatArray = np.where(half > 0, larger, product / larger)
    return roots


def equal_moveout_velocities(
    time: float, offset: float, vmin: float, vmax: float, count: int
) -> FloatArray:
    """Rising velocities (m/s) whose traveltimes at `offset` lie equally far apart."""
    # Moveout over x², in a form that neither cancels at short offsets nor fails at zero.
    slowness = 1 / np.array([vmin, vmax], np.float64)
    ends = slowness**2 / (np.hypot(time, offset * slowness) + time)
    steps = np.linspace(ends[0], ends[1], count)
    velocities: FloatArray = 1 / np.sqrt(steps * (2 * time + offset**2 * steps))
    velocities[[0, -1]] = vmin, vmax
    return velocities


@dataclass(frozen=True)
class Trajectory:
    """The traveltime curve of a zero-offset time (s), a velocity (m/s) and an eta."""

    time: float
    velocity: float
    eta: float = 0.0

    def arrivals(self, offsets: ArrayLike) -> FloatArray:
        """Recorded times (s) at `offsets` (m)."""
        return traveltimes(self.time, self.velocity, offsets, self.eta)

    def largest_offset(self, stretch: float | None) -> float:
        """The offset (m) at which a stretch mute begins; infinite without one."""
        return float(largest_offsets(self.time, self.velocity, stretch, self.eta))

    def zero_offset_time(self, offset: float, arrival: float) -> float:
        """The time (s) with which this velocity passes through a point; zero if none does."""
        moveout = (offset / self.velocity) ** 2
        square = max(arrival, 0) ** 2 - moveout
        if self.eta:
            # The larger root of (t0² − square)·(t0² + (1 + 2η)·h) = 2η·h².
            bent = (1 + 2 * self.eta) * moveout
            root = math.sqrt(max((square + bent) ** 2 + 8 * self.eta * moveout**2, 0))
            square = (square - bent + root) / 2
        return math.sqrt(max(square, 0))

    def velocity_through(self, offset: float, arrival: float) -> float:
        """The velocity (m/s) with which this zero-offset time passes through a point."""
        if self.eta:
            return float(velocities_through(self.time, offset, arrival, self.eta))
        return abs(offset) / math.sqrt(max(arrival**2 - self.time**2, _LEAST_SQUARED_MOVEOUT))

    def bent(self, eta: float, pivot: float) -> "Trajectory":
        """The curve of another eta, whose velocity keeps the arrival at the offset `pivot` (m)."""
        curve = replace(self, eta=eta)
        if not pivot or eta == self.eta:
            return curve
        return replace(curve, velocity=curve.velocity_through(pivot, float(self.arrivals(pivot))))


@dataclass(frozen=True)
class EtaProfile:
    """Eta against time (s): linear between its points, and constant beyond the ends."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    @staticmethod
    def constant(eta: float) -> "EtaProfile | None":
        """The same eta at all times; None for zero."""
        return EtaProfile((0.0,), (eta,)) if eta else None

    def __call__(self, times: FloatArray | float) -> FloatArray:
        return np.asarray(np.interp(times, self.times, self.values))
