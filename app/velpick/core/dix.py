"""Conversion of RMS velocity to interval velocity and depth. Dix (1955)."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray


def interval_velocities(times: FloatArray, rms: FloatArray) -> FloatArray:
    """Dix velocity (m/s) of the layer above each time; NaN where no real layer fits.

    v² = Δ(t·v_rms²) / Δt, for two-way times in seconds that rise strictly. The first layer starts
    at zero, so it has the first RMS velocity. Dix (1955).
    """
    squares = np.concatenate([rms[:1] ** 2, np.diff(times * rms**2) / np.diff(times)])
    return np.sqrt(np.where(squares > 0, squares, np.nan))


def depths(times: FloatArray, rms: FloatArray) -> FloatArray:
    """Depth (m) at each time; NaN from the first impossible layer down."""
    return np.cumsum(interval_velocities(times, rms) * np.diff(times, prepend=0.0) / 2)


def suspect_intervals(
    times: FloatArray, rms: FloatArray, limits: tuple[float, float] | None = None
) -> BoolArray:
    """Which layers are impossible, or have a velocity outside `limits` (m/s)."""
    low, high = limits or (0.0, np.inf)
    velocities = interval_velocities(times, rms)
    return ~((velocities >= low) & (velocities <= high))
