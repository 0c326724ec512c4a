"""Sections of a velocity field, moved from the floating datum to a flat one.

The move is made on the samples. Moving the picks would need a function at every gather, and
Dix's formula does not give the same layers from those as from the picked ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.checks import POSSIBLE_ETA
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.time_axis import TimeAxis

# Once a stripped layer holds more than this share of a sum, the rest is mostly its error.
_MOST_STRIPPED = 0.5


class FlatDatumField(VelocityField):
    """A velocity field whose sections start at the flat datum. Its picks stay on the floating one.

    `times` (s, two-way) lead from the one datum to the other at each gather of the `geometry`,
    through a layer of this `velocity` (m/s). `field_section` adds that layer.
    """

    def __init__(
        self, floating: VelocityField, geometry: Geometry, times: FloatArray, velocity: float
    ) -> None:
        self.floating, self.geometry = floating, geometry
        self.times, self.velocity = times, velocity
        self._functions, self._units = floating._functions, floating.units

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = VelocityField.__hash__

    def layer(self, locations: Sequence[Location], axis: TimeAxis) -> "Layer":
        """The replacement layer at these locations, for a section on this axis."""
        positions = [self.geometry.nearest(at) for at in locations]
        return Layer(self.times[positions][:, None], self.velocity, axis)


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer of two-way `times[location, 1]` (s) and `velocity` (m/s), laid on top of sections.

    A negative time strips it off. Each method takes `values[location, time]` on `floating_axis`,
    and returns them on `axis`.
    """

    times: FloatArray
    velocity: float
    axis: TimeAxis

    @property
    def floating_axis(self) -> TimeAxis:
        """The times from the floating datum that `axis` reaches, at any of the locations."""
        dt, (first, last) = self.axis.dt, self._flat_times[[0, -1]]
        start = int(np.floor((first - self.times.max()) / dt))
        return TimeAxis(int(np.ceil((last - self.times.min()) / dt)) - start + 1, dt, start * dt)

    def intervals(self, values: Float32Array) -> FloatArray:
        """Interval velocities, which only move."""
        moved = np.take_along_axis(values, np.rint(self._positions).astype(np.int64), axis=1)
        return np.where(self._floating_times < 0, self.velocity, moved)

    def depths(self, values: Float32Array) -> FloatArray:
        """Depths (m) below the flat datum."""
        within = self.velocity * np.minimum(self._floating_times, 0) / 2
        return self._read(values) + within + self.velocity * self.times / 2

    def means(self, values: Float32Array, power: int) -> FloatArray:
        """Velocities that are the mean of this `power` over time: 2 for RMS, 1 for average."""
        powers = self._read(values) ** power
        return self._held(self._mean(powers, power), powers, power) ** (1 / power)

    def eta(self, values: Float32Array, rms: Float32Array) -> FloatArray:
        """Effective eta under an isotropic layer, for these `rms` velocities.

        What adds up from layer to layer is (1 + 8η)·v⁴·t. Alkhalifah and Tsvankin (1995).
        """
        before, squares = self._read(values), self._read(rms) ** 2
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = self._mean((1 + 8 * before) * squares**2, 4) / self._mean(squares, 2) ** 2
        eta = (ratio - 1) / 8
        is_possible = (eta > POSSIBLE_ETA[0]) & (eta < POSSIBLE_ETA[1])
        return self._held(np.where(is_possible, eta, before), squares, 2)

    @property
    def _flat_times(self) -> FloatArray:
        return np.maximum(self.axis.times, 0)

    @property
    def _floating_times(self) -> FloatArray:
        return self._flat_times - self.times

    @property
    def _positions(self) -> FloatArray:
        axis = self.floating_axis
        return np.clip((self._floating_times - axis.t_first) / axis.dt, 0, axis.count - 1)

    def _read(self, values: Float32Array) -> FloatArray:
        samples = np.arange(values.shape[1])
        rows = zip(self._positions, values, strict=True)
        return np.array([np.interp(positions, samples, row) for positions, row in rows])

    def _mean(self, powers: FloatArray, power: int) -> FloatArray:
        """The mean over time of the layer's velocity to this power, and of the `powers` below."""
        times = np.maximum(self._flat_times, 1e-9)
        shares = np.maximum(1 - self.times / times, 0)
        return np.asarray(shares * powers + (1 - shares) * self.velocity**power)

    def _held(self, values: FloatArray, powers: FloatArray, power: int) -> FloatArray:
        """The values, constant above the time from which stripping leaves enough to trust."""
        whole = np.minimum(powers, self.velocity**power) * np.maximum(self._floating_times, 0)
        is_lost = -self.times * self.velocity**power > _MOST_STRIPPED * whole
        if is_lost[:, -1].any():
            raise SettingError(
                "The flat datum lies so far below the ground that too little of the record is "
                "left under it. Raise it to the surface, or check the replacement velocity.",
                "datum",
            )
        rows = np.arange(values.shape[1])
        first = (is_lost * (rows + 1)).max(axis=1, keepdims=True)
        return np.take_along_axis(values, np.maximum(rows, first), axis=1)
