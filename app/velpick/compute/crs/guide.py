"""Velocity picks from the CRS stacking velocities, taken where coherence peaks."""

import numpy as np

from velpick.compute.crs.parameters import Parameters
from velpick.core.arrays import Float32Array
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.time_axis import TimeAxis

# Picks lie at least this many periods apart, so that one wavelet gives one pick.
_SEPARATION_PERIODS = 2
# A velocity within this part of an end of the range was stopped there, not found there.
_EDGE_FRACTION = 0.01
# Noise has a coherence of 1/fold. The best of all operators tried seldom has this many times more.
_MIN_RATIO_TO_NOISE = 20


def where_trusted(
    velocities: Float32Array,
    coherence: Float32Array,
    fold: Float32Array,
    threshold: float,
    parameters: Parameters,
) -> Float32Array:
    """The `velocities` (m/s) of events that stand out of the noise, and NaN elsewhere."""
    trusted = (coherence >= threshold) & (coherence * fold >= _MIN_RATIO_TO_NOISE)
    trusted &= velocities > parameters.vmin * (1 + _EDGE_FRACTION)
    trusted &= velocities < parameters.vmax * (1 - _EDGE_FRACTION)
    return np.where(trusted, velocities, np.float32(np.nan))


def guide_function(
    velocities: Float32Array, coherence: Float32Array, axis: TimeAxis, period: float
) -> VelocityFunction:
    """A function with a pick at each peak of one trace's `coherence` whose velocity is not NaN."""
    from scipy.ndimage import maximum_filter1d

    reach = round(min(_SEPARATION_PERIODS * period / axis.dt, axis.count))
    peaks = coherence == maximum_filter1d(coherence, 2 * reach + 1)
    rows = np.flatnonzero(peaks & np.isfinite(velocities))
    return VelocityFunction.from_picks(
        Pick(time, velocity, "automatic")
        for time, velocity in zip(axis.times[rows].tolist(), velocities[rows].tolist(), strict=True)
    )
