"""Wells: the velocities of a sonic log or a check-shot survey, against two-way time."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property
from velpick.core.checks import positive, possible_velocity
from velpick.core.errors import SettingError
from velpick.core.location import Location

# A log is blocked into layers no thinner than this (s), far below what seismic data resolves.
_THINNEST = 0.004


@dataclass(frozen=True)
class Well:
    """Layers at a location: the two-way time (s) of each one's base, and its velocity (m/s).

    The first starts at time zero.
    """

    name: str
    location: Location
    times: tuple[float, ...]
    velocities: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.times or len(self.times) != len(self.velocities):
            raise SettingError("A well needs at least one layer, with a time and a velocity each.")
        for thickness, velocity in zip(
            np.diff(self.times, prepend=0), self.velocities, strict=True
        ):
            positive(thickness, "The time through a well's layer")
            possible_velocity(velocity, "The velocity of a well's layer")

    @staticmethod
    def blocked(name: str, location: Location, times: FloatArray, velocities: FloatArray) -> "Well":
        """The well of these layers, with thin ones joined so that the RMS velocity is kept."""
        thicknesses = np.diff(times, prepend=0)
        moments, ends_block = (
            np.cumsum(velocities**2 * thicknesses),
            np.diff(times // _THINNEST, append=np.inf) > 0,
        )
        kept = np.flatnonzero(ends_block | (thicknesses >= _THINNEST))
        joined = np.sqrt(np.diff(moments[kept], prepend=0) / np.diff(times[kept], prepend=0))
        bases = (float(f"{time:.9g}") for time in times[kept].tolist())
        return Well(name, location, tuple(bases), tuple(float(f"{each:.6g}") for each in joined))

    @cached_property
    def steps(self) -> tuple[FloatArray, FloatArray]:
        """The interval velocities (m/s) as a staircase, and its times (s)."""
        return np.repeat(self.velocities, 2), np.append(0.0, np.repeat(self.times, 2)[:-1])

    def rms(self, times: FloatArray) -> FloatArray:
        """The RMS velocity (m/s) down to each time (s); NaN below the well."""
        bases = np.append(0.0, self.times)
        moments = np.append(0.0, np.cumsum(np.square(self.velocities) * np.diff(bases)))
        times = np.maximum(times, self.times[0])
        rms: FloatArray = np.sqrt(np.interp(times, bases, moments, right=np.nan) / times)
        return rms
