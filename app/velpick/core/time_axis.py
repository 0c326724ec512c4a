"""Regularly sampled axes of two-way time and of depth."""

import math
from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.checks import finite, positive, whole
from velpick.core.units import METRIC, TIME

# A time within this fraction of a sample counts as on it.
_SAMPLE_TOLERANCE = 1e-6


@dataclass(frozen=True)
class TimeAxis:
    """A time axis of `count` samples, `dt` seconds apart, from `t_first` (s)."""

    count: int
    dt: float
    t_first: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", whole(self.count, "The number of samples", 1))
        object.__setattr__(self, "dt", positive(self.dt, "The sample interval dt"))
        object.__setattr__(self, "t_first", finite(self.t_first, "The first time t_first"))

    @property
    def t_last(self) -> float:
        """The time (s) of the last sample."""
        return self.t_first + (self.count - 1) * self.dt

    @property
    def nyquist(self) -> float:
        """The Nyquist frequency (Hz)."""
        return 0.5 / self.dt

    @property
    def times(self) -> FloatArray:
        """The time (s) of each sample."""
        return self.t_first + self.dt * np.arange(self.count, dtype=np.float64)

    def describe(self) -> str:
        """The first and the last time, such as "0 to 3000 ms"."""
        return METRIC.format_range(self.t_first, self.t_last, TIME)

    def nearest(self, time: float) -> int:
        """The index of the sample closest to `time` (s); the first or last beyond the ends."""
        return min(max(round((time - self.t_first) / self.dt), 0), self.count - 1)

    def rows(self, start: float | None = None, end: float | None = None) -> range:
        """The indices of the samples from `start` to `end` (s), both included; maybe none."""
        first, stop = 0, self.count
        if start is not None:
            first = max(first, math.ceil((start - self.t_first) / self.dt - _SAMPLE_TOLERANCE))
        if end is not None:
            stop = min(stop, math.floor((end - self.t_first) / self.dt + _SAMPLE_TOLERANCE) + 1)
        return range(first, max(first, stop))


@dataclass(frozen=True)
class DepthAxis:
    """A regular axis of depth: `count` samples, `step` metres apart, from zero."""

    count: int
    step: float

    @property
    def depths(self) -> FloatArray:
        """The depth (m) of each sample."""
        return self.step * np.arange(self.count, dtype=np.float64)
