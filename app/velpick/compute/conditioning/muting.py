"""Kills, ranges and mutes. They narrow the traces' live ranges, and leave the samples alone."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location

# A limit typed in feet must keep the trace that lies on it.
_OFFSET_TOLERANCE = 1e-6


def killed(gather: Gather, conditioning: Conditioning) -> BoolArray:
    """Which traces the user has killed."""
    numbers = gather.trace_numbers.tolist()
    return np.array([number in conditioning.kills for number in numbers], dtype=np.bool_)


def out_of_range(gather: Gather, conditioning: Conditioning) -> BoolArray:
    """Which traces lie outside the range of absolute offsets."""
    near, far = conditioning.offset_range or (0.0, np.inf)
    distances = np.abs(gather.offsets)
    outside: BoolArray = (distances < near - _OFFSET_TOLERANCE) | (
        distances > far + _OFFSET_TOLERANCE
    )
    return outside


def windowed(gather: Gather, conditioning: Conditioning) -> Gather:
    """The gather, live only within the time range."""
    return _narrowed(gather, *conditioning.time_range) if conditioning.time_range else gather


def muted(gather: Gather, conditioning: Conditioning, location: Location) -> Gather:
    """The gather, live only between the top and the inner mute of this location."""
    if top := conditioning.top_mutes.at(location):
        gather = _narrowed(gather, top(gather.offsets), np.inf)
    if inner := conditioning.inner_mutes.at(location):
        gather = _narrowed(gather, -np.inf, inner(gather.offsets))
    return gather


def without_traces(gather: Gather, traces: BoolArray) -> Gather:
    """The gather with an empty live range in these traces."""
    if not traces.any():
        return gather
    return _narrowed(gather, np.where(traces, gather.axis.t_last + gather.dt, -np.inf), np.inf)


def _narrowed(gather: Gather, start: FloatArray | float, end: FloatArray | float) -> Gather:
    return gather.replace(
        live_start=np.fmax(gather.live_start, start), live_end=np.fmin(gather.live_end, end)
    )
