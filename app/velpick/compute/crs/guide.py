"""From a velocity at every sample back to a few picks."""

import numpy as np

from velpick.compute.crs.parameters import Parameters
from velpick.core.arrays import Float32Array
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.time_axis import TimeAxis

# Picks lie at least this many periods apart, so that one wavelet gives one pick.
_SEPARATION = 2
# A velocity within this part of an end of the range was stopped there, not found there.
_EDGE = 0.01


def guide_function(
    velocities: Float32Array,
    coherence: Float32Array,
    axis: TimeAxis,
    threshold: float,
    parameters: Parameters,
) -> VelocityFunction:
    """A pick at each peak of one trace's `coherence` above `threshold`."""
    from scipy.ndimage import maximum_filter1d

    inside = (velocities > parameters.vmin * (1 + _EDGE)) & (
        velocities < parameters.vmax * (1 - _EDGE)
    )
    reach = round(min(_SEPARATION * parameters.period / axis.dt, axis.count))
    peaks = coherence == maximum_filter1d(coherence, 2 * reach + 1)
    rows = np.flatnonzero(peaks & inside & (coherence > threshold))
    return VelocityFunction.from_picks(
        Pick(time, velocity, "automatic")
        for time, velocity in zip(axis.times[rows].tolist(), velocities[rows].tolist(), strict=True)
    )
