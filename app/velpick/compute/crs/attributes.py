"""The three CRS wavefield attributes, and the quantities derived from them. Jäger et al. (2001).

With midpoint displacement m, half offset h and surface velocity v0, the operator is

    t² = (t0 + 2 m sinα / v0)² + (2 t0 cos²α / v0) (K_N m² + h² / R_NIP)
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from velpick.core.arrays import BoolArray, Float32Array, FloatArray, SampleArray
from velpick.core.time_axis import TimeAxis

# The curvatures of a diffraction are equal. Their difference counts as at least this part of
# 1/R_NIP, which holds the Fresnel zone to ten times that of a plane.
_LEAST_CURVATURE_DIFFERENCE = 0.01


def operator_times(axis: TimeAxis, rows: range) -> FloatArray:
    """The zero-offset times (s) of `rows`, kept above zero, where the attributes are undefined."""
    return np.maximum(axis.times[rows.start : rows.stop], axis.dt / 2)


@dataclass(frozen=True, eq=False)
class Attributes:
    """Emergence angle (rad), NIP-wave radius (m) and normal-wave curvature (1/m), as [CMP, time].

    `alpha` is positive where time grows along the line, and `kn` on an anticline.
    """

    alpha: Float32Array
    rnip: Float32Array
    kn: Float32Array

    def __getitem__(self, cmps: int | slice) -> Self:
        return type(self)(self.alpha[cmps], self.rnip[cmps], self.kn[cmps])

    @classmethod
    def from_operators(cls, operators: SampleArray, times: FloatArray, v0: float) -> Self:
        """The attributes of operators given as (slope, bend, sloth): the inverse of `operators`."""
        slope, bend, sloth = operators
        sine = slope * v0 / 2
        factor = 2 * times * (1 - sine**2) / v0
        return cls(*np.array([np.arcsin(sine), factor / (4 * sloth), bend / factor], np.float32))

    def operators(self, times: FloatArray, v0: float) -> FloatArray:
        """The terms (slope, bend, sloth) in t² = (t0 + slope·m)² + bend·m² + sloth·x²."""
        factor = 2 * times * np.cos(self.alpha) ** 2 / v0
        return np.array([self.slope(v0), factor * self.kn, factor / (4 * self.rnip)])

    def slope(self, v0: float) -> Float32Array:
        """The dip of the zero-offset event (s/m): 2 sinα / v0."""
        return np.sin(self.alpha) * np.float32(2 / v0)

    def stacking_velocity(self, times: FloatArray, v0: float) -> Float32Array:
        """The stacking velocity (m/s): √(2 v0 R_NIP / t0) / cosα."""
        velocity = np.sqrt(self.rnip * (2 * v0 / times).astype(np.float32)) / np.cos(self.alpha)
        return np.asarray(velocity, np.float32)

    def diffracted(self) -> BoolArray:
        """Where the two curvatures are so alike that spreading and Fresnel zone are clipped."""
        return np.abs(1 - self.kn * self.rnip) <= _LEAST_CURVATURE_DIFFERENCE

    def spreading(self) -> Float32Array:
        """In-plane geometrical spreading (√m) = √(2 / |1/R_NIP − K_N|), clipped on diffractions."""
        difference = np.maximum(np.abs(1 - self.kn * self.rnip), _LEAST_CURVATURE_DIFFERENCE)
        spreading: Float32Array = np.sqrt(2 * self.rnip / difference)
        return spreading

    def fresnel_zone(self, v0: float, period: float) -> Float32Array:
        """Half width (m) of the projected Fresnel zone = √(v0 T / (2 |1/R_NIP − K_N|)) / cosα."""
        zone = self.spreading() * np.float32(np.sqrt(v0 * period) / 2) / np.cos(self.alpha)
        return np.asarray(zone, np.float32)
