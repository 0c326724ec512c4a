"""The CRS search's settings with every default filled in, and the trial values that they give."""

import math
from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.moveout import traveltimes
from velpick.core.time_axis import TimeAxis

# A dip shows over fewer traces than the stack takes, and a curvature needs more.
_DIP_APERTURE = 0.65
_CURVATURE_APERTURE = 1.65
# Trials lie at most this part of a period apart, at the edge of the aperture.
_TRIAL_STEP = 1 / 8
_MOST_TRIALS = 601


@dataclass(frozen=True)
class Parameters:
    """The complete settings of a CRS search, the same for every chunk of a line; see `CrsSearch`.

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
        """The midpoint aperture (m) of the dip search."""
        return _DIP_APERTURE * self.midpoint_aperture

    @property
    def curvature_aperture(self) -> float:
        """The midpoint aperture (m) of the curvature search."""
        return _CURVATURE_APERTURE * self.midpoint_aperture

    @property
    def max_slope(self) -> float:
        """The steepest zero-offset dip (s/m) that is searched."""
        return 2 * math.sin(math.radians(self.max_angle)) / self.v0

    @property
    def max_bend(self) -> float:
        """The largest factor of m² (s²/m²) that is searched, at zero dip.

        In a medium of velocity v0 it bounds K_N by `curvature_range`·2/(v0 t0).
        """
        return self.curvature_range * 4 / max(self.v0, self.vmin) ** 2

    def offset_limit(self, times: FloatArray) -> FloatArray:
        """The largest offset (m) that is stacked at each zero-offset time (s)."""
        return np.minimum(self.offset_aperture + self.offset_growth * times, self.largest_offset)

    def trial_sloths(self) -> FloatArray:
        """The trial values of 1/v² (s²/m²), rising in equal steps."""
        times = np.maximum(self.axis.times, self.period)
        offsets = self.offset_limit(times)
        span = traveltimes(times, self.vmin, offsets) - traveltimes(times, self.vmax, offsets)
        return np.linspace(self.vmax**-2, self.vmin**-2, self._trials(span.max(), 61))

    def trial_slopes(self) -> FloatArray:
        """The trial dips (s/m) of the zero-offset event."""
        count = self._trials(2 * self.max_slope * self.dip_aperture, 87)
        return np.linspace(-self.max_slope, self.max_slope, count)

    def trial_slope_changes(self) -> FloatArray:
        """Trial corrections (s/m) to a dip: up to half a period at the midpoint aperture's edge."""
        return np.linspace(-1, 1, 11) * self.period / 2 / self.midpoint_aperture

    def trial_bends(self) -> FloatArray:
        """The trial factors of m² (s²/m²), which measure the event's curvature."""
        return np.linspace(-self.max_bend, self.max_bend, 41)

    def _trials(self, moveout: float, least: int) -> int:
        return min(max(math.ceil(moveout / (_TRIAL_STEP * self.period)), least), _MOST_TRIALS)
