"""The moveout law, T² = t0² + x²/v², and its inverses. Dix (1955).

Everything outside a compiled kernel gets its traveltimes here. Seconds and metres.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import FloatArray

# Keeps the velocity through a point above the apex finite.
_LEAST_SQUARED_MOVEOUT = 1e-12


def traveltimes(times: ArrayLike, velocities: ArrayLike, offsets: ArrayLike) -> FloatArray:
    """Recorded times (s) for zero-offset `times`. The three arguments broadcast together."""
    recorded: FloatArray = np.hypot(times, np.divide(offsets, velocities))
    return recorded


def largest_offsets(times: ArrayLike, velocities: ArrayLike, stretch: float | None) -> FloatArray:
    """The offsets (m) at which a stretch mute begins; infinite without one."""
    paths: FloatArray = np.multiply(times, velocities)
    return np.full_like(paths, np.inf) if stretch is None else paths * math.sqrt(stretch**2 - 1)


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
    """The traveltime curve of a zero-offset time (s) and a velocity (m/s)."""

    time: float
    velocity: float

    def arrivals(self, offsets: ArrayLike) -> FloatArray:
        """Recorded times (s) at `offsets` (m)."""
        return traveltimes(self.time, self.velocity, offsets)

    def largest_offset(self, stretch: float | None) -> float:
        """The offset (m) at which a stretch mute begins; infinite without one."""
        return float(largest_offsets(self.time, self.velocity, stretch))

    def zero_offset_time(self, offset: float, arrival: float) -> float:
        """The time (s) with which this velocity passes through a point; zero if none does."""
        return math.sqrt(max(max(arrival, 0) ** 2 - (offset / self.velocity) ** 2, 0))

    def velocity_through(self, offset: float, arrival: float) -> float:
        """The velocity (m/s) with which this zero-offset time passes through a point."""
        return abs(offset) / math.sqrt(max(arrival**2 - self.time**2, _LEAST_SQUARED_MOVEOUT))
