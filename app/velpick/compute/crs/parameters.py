"""The search's settings with every default filled in from the data."""

import math
from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.time_axis import TimeAxis

# A dip shows over fewer traces than the stack takes, and a curvature needs more.
_DIP_APERTURE = 0.65
_CURVATURE_APERTURE = 1.65
# Trials lie at most this part of a period apart, at the edge of the aperture.
_TRIAL_STEP = 1 / 8
_MOST_TRIALS = 601


@dataclass(frozen=True)
class Parameters:
    """What every chunk of a line is searched with; see `CrsSearch`.

    `amplitude` is a power of two near the data's peak, which keeps squares within single precision.
    """

    axis: TimeAxis
    v0: float
    vmin: float
    vmax: float
    period: float
    half_window: int
    midpoint_aperture: float
    offset_aperture: float
    offset_growth: float
    max_angle: float
    curvature_range: float
    largest_offset: float
    amplitude: float

    @property
    def dip_aperture(self) -> float:
        return _DIP_APERTURE * self.midpoint_aperture

    @property
    def curvature_aperture(self) -> float:
        return _CURVATURE_APERTURE * self.midpoint_aperture

    @property
    def max_slope(self) -> float:
        return 2 * math.sin(math.radians(self.max_angle)) / self.v0

    @property
    def max_bend(self) -> float:
        """At zero dip. In a medium of velocity v0 it bounds K_N by `curvature_range`·2/(v0 t0)."""
        return self.curvature_range * 4 / max(self.v0, self.vmin) ** 2

    def offset_limit(self, times: FloatArray) -> FloatArray:
        return np.minimum(self.offset_aperture + self.offset_growth * times, self.largest_offset)

    def trial_sloths(self) -> FloatArray:
        """Equal steps of 1/v², rising."""
        times = np.maximum(self.axis.times, self.period)
        offsets = self.offset_limit(times)
        span = np.hypot(times, offsets / self.vmin) - np.hypot(times, offsets / self.vmax)
        return np.linspace(self.vmax**-2, self.vmin**-2, self._trials(span.max(), 61))

    def trial_slopes(self) -> FloatArray:
        count = self._trials(2 * self.max_slope * self.dip_aperture, 87)
        return np.linspace(-self.max_slope, self.max_slope, count)

    def trial_slope_changes(self) -> FloatArray:
        """Up to half a period at the edge of the midpoint aperture."""
        return np.linspace(-1, 1, 11) * self.period / 2 / self.midpoint_aperture

    def trial_bends(self) -> FloatArray:
        return np.linspace(-self.max_bend, self.max_bend, 41)

    def _trials(self, moveout: float, least: int) -> int:
        return min(max(math.ceil(moveout / (_TRIAL_STEP * self.period)), least), _MOST_TRIALS)
