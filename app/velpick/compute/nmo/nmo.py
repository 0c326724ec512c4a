"""Normal moveout (NMO) correction, its removal, and static shifts."""

import numpy as np

from velpick.compute.kernels import sinc
from velpick.compute.kernels.live_samples import (
    ON_SAMPLE_TOLERANCE,
    check_gather,
    live_fold,
    live_rows,
)
from velpick.core.analysis import check_stretch
from velpick.core.arrays import FloatArray, IntArray, SampleArray, read_only
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.moveout import traveltimes
from velpick.core.picks import VelocityFunction


def nmo(gather: Gather, function: VelocityFunction, stretch: float | None = 1.5) -> Gather:
    """The gather corrected for normal moveout, by 8-point sinc interpolation.

    The sample at t0 comes from T = √(t0² + x²/v(t0)²), unscaled, and earlier at far offsets if
    the function has an eta. It is muted to zero where T is over `stretch`·t0 (None turns that off),
    where T is not live, and before time zero. The result's `live_start` and `live_end` are each
    trace's first and last unmuted times.

    Where hyperbolas cross, a mute can cut a trace into several pieces. Only the longest is kept,
    so that every sample between those two times counts in a stack.
    """
    check_gather(gather)
    if not isinstance(function, VelocityFunction):
        raise SettingError(
            f"NMO needs a VelocityFunction, not {type(function).__name__}. "
            "Make one with VelocityFunction(times, velocities), or take field.at(location)."
        )
    return correct(gather, function(gather.times), stretch, function.eta_at(gather.times))


def correct(
    gather: Gather, velocities: FloatArray, stretch: float | None, eta: FloatArray | None = None
) -> Gather:
    """The gather corrected as by `nmo`, with a velocity (m/s) and any eta given for each sample."""
    data = np.zeros(gather.data.shape, gather.data.dtype)
    spans = _correct_into(data, gather, velocities, stretch, eta)
    start, end = gather.t_first + gather.dt * spans.T
    return gather.replace(data=read_only(data), live_start=start, live_end=end)


def corrected_mean(
    gather: Gather, velocities: FloatArray, stretch: float | None, eta: FloatArray | None = None
) -> SampleArray:
    """The mean stack of `correct`, without the cost of making the corrected gather."""
    total = np.zeros((1, gather.axis.count), gather.data.dtype)
    first, last = _correct_into(total, gather, velocities, stretch, eta).T
    total /= np.maximum(live_fold(first, last + 1, gather.axis.count), 1)
    return total.ravel()


def _correct_into(
    data: SampleArray,
    gather: Gather,
    velocities: FloatArray,
    stretch: float | None,
    eta: FloatArray | None,
) -> IntArray:
    """Add the corrected traces to `data`, and return each one's first and last live sample."""
    check_stretch(stretch)
    origin = gather.t_first / gather.dt
    times = origin + np.arange(gather.axis.count, dtype=np.float64)
    latest = (
        np.full_like(times, times[-1] + 1)
        if stretch is None
        else stretch * times + ON_SAMPLE_TOLERANCE
    )
    latest[times < -ON_SAMPLE_TOLERANCE] = -1
    sloths = (velocities * gather.dt) ** -2.0
    spans = np.empty((len(gather.data), 2), np.int64)
    sinc.read_hyperbolas(
        gather.data,
        *live_rows(gather),
        gather.offsets,
        times,
        sloths,
        eta if eta is not None and eta.any() else None,
        latest,
        origin,
        sinc.weights(),
        data,
        spans,
    )
    return spans


def remove_nmo(gather: Gather, function: VelocityFunction) -> Gather:
    """The gather as it was before NMO correction with `function` (inverse NMO).

    Where hyperbolas cross, so that several zero-offset times share a recorded one, the deepest
    is taken: it is the least stretched.
    """
    times = gather.times
    velocities, eta = function(times), function.eta_at(times)
    first, stop = live_rows(gather)
    first = np.maximum(first, gather.axis.rows(0.0).start)
    positions = np.full(gather.data.shape, -1.0)
    start, end = np.full(len(first), times[-1] + gather.dt), np.full(len(first), times[-1])
    for trace in np.flatnonzero(first < stop):
        rows = np.arange(first[trace], stop[trace])
        bend = eta[rows] if function.has_eta else 0.0
        recorded = traveltimes(times[rows], velocities[rows], gather.offsets[trace], bend)
        rising = recorded <= np.minimum.accumulate(recorded[::-1])[::-1]
        recorded, rows = recorded[rising], rows[rising]
        start[trace], end[trace] = recorded[0], min(recorded[-1], times[-1])
        live = gather.axis.rows(start[trace], end[trace])
        span = slice(live.start, live.stop)
        positions[trace, span] = np.interp(times[span], recorded, rows)
    return _resampled(gather, positions, start, end)


def shift(gather: Gather, shifts: FloatArray) -> Gather:
    """The gather with each trace, and its live range, later by its own shift (s)."""
    if not shifts.any():
        return gather
    first, stop = live_rows(gather)
    start = gather.t_first + gather.dt * first + shifts
    end = gather.t_first + gather.dt * (stop - 1) + shifts
    positions = np.arange(gather.axis.count) - (shifts / gather.dt)[:, None]
    return _resampled(
        gather, positions, np.maximum(start, gather.t_first), np.minimum(end, gather.axis.t_last)
    )


def _resampled(gather: Gather, positions: FloatArray, start: FloatArray, end: FloatArray) -> Gather:
    data = np.zeros(gather.data.shape, gather.data.dtype)
    sinc.read_positions(gather.data, *live_rows(gather), positions, sinc.weights(), data)
    return gather.replace(data=read_only(data), live_start=start, live_end=end)
