"""The times and velocities of a gather's Radon model, which follow from the gather alone."""

import math

import numpy as np

from velpick.compute.radon.events import Events
from velpick.compute.signal.spectra import signal_band
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather
from velpick.core.moveout import equal_moveout_velocities, traveltimes
from velpick.core.time_axis import TimeAxis

# The model's Nyquist frequency, in times the top of the signal's band, and at most in times the
# dominant frequency, since white noise has no top.
_BAND_MARGIN, _MOST_CYCLES = 1.3, 4.0
_STEPS_PER_PERIOD = 4
_FEWEST_VELOCITIES, _MOST_VELOCITIES = 32, 600
# Stands for a hyperbola without moveout.
_FASTEST = 1e6
# The model reaches this far below the slow events, for multiples that are too weak to find.
_SLOW_MARGIN = 0.65
# Nothing is much slower than water, unless the events themselves are.
_WATER, _BELOW_WATER = 1400.0, 1300.0


def model_axis(gather: Gather, period: float) -> TimeAxis:
    """Zero-offset times down to the record's end, no more finely sampled than the signal needs.

    They begin before a delayed record does, as the apex of one of its events may.
    """
    nyquist = min(max(_BAND_MARGIN * signal_band(gather)[1], 2 / period), _MOST_CYCLES / period)
    dt = max(0.5 / nyquist, gather.dt)
    last = max(gather.axis.t_last, 0.0)
    first = max(gather.t_first - (last - gather.t_first) / 2, 0.0)
    return TimeAxis(math.ceil((last - first) / dt) + 1, dt, first)


def model_slownesses(gather: Gather, period: float, events: Events) -> FloatArray:
    """Rising slownesses (s/m) from no moveout to beyond the slowest of the gather's `events`.

    From the middle of the record, their far arrivals lie a quarter of a period apart.
    """
    far = float(np.abs(gather.offsets[gather.alive]).max())
    middle = max((max(gather.t_first, 0.0) + gather.axis.t_last) / 2, gather.dt)
    slowest = _slowest_velocity(events)
    steps = _STEPS_PER_PERIOD * (float(traveltimes(middle, slowest, far)) - middle) / period
    count = min(max(math.ceil(steps) + 1, _FEWEST_VELOCITIES), _MOST_VELOCITIES)
    return 1 / equal_moveout_velocities(middle, far, slowest, _FASTEST, count)[::-1]


def _slowest_velocity(events: Events) -> float:
    """A velocity (m/s) below those of the events."""
    if not len(events.times):
        return _BELOW_WATER
    slow = float(np.quantile(events.velocities, 0.1, weights=events.weights, method="inverted_cdf"))
    return max(_SLOW_MARGIN * slow, _BELOW_WATER if slow > _WATER else 0.0)
