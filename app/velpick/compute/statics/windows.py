"""Chooses the times to which statics are fitted, and others on which they are checked."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.time_axis import TimeAxis

# Fitting starts by default where the mutes leave this share of the fold. Above that, first arrivals
# and stretch would decide the statics.
_LEAST_FOLD = 0.5
# It ends by default where this share of the coherent energy has come.
_SIGNAL_SHARE = 0.98
# The check needs this share of the coherent energy, and so many dominant periods.
_CHECKED_SHARE, _CHECKED_PERIODS = 0.15, 3.0
# A reflection at the edge of the fitted times must not reach into the checked ones.
_GUARD_PERIODS = 0.75


@dataclass(frozen=True, eq=False)
class Windows:
    """Masks of the samples that are `fitted`, and of those that are `checked`. None is both."""

    fitted: BoolArray
    checked: BoolArray


def first_covered_time(fold: FloatArray, axis: TimeAxis, span: tuple[float, float]) -> float:
    """The time (s) from which enough of the `fold` is live; at the latest, the middle of `span`."""
    covered = float(axis.times[np.argmax(fold >= _LEAST_FOLD * fold.max())])
    return min(covered, (span[0] + span[1]) / 2)


def last_signal_time(pairs: FloatArray, axis: TimeAxis, first: float, period: float) -> float:
    """The time (s) below which little is coherent, for these `pairs` at each sample."""
    running = _running_signal(pairs * (axis.times >= first), axis, period)
    last = float(axis.times[np.searchsorted(running, _SIGNAL_SHARE * running[-1])])
    return min(max(last, first + 4 * _CHECKED_PERIODS * period) + period, axis.t_last)


def split_times(
    pairs: FloatArray, axis: TimeAxis, span: tuple[float, float], period: float, outside: bool
) -> Windows:
    """The times within `span` (s) to fit, and those to check.

    With `outside`, the check is on the rest of the record, if that holds enough of the coherent
    `pairs`. Otherwise a band in the middle of the span's signal is kept back for it.
    """
    times, guard = axis.times, _GUARD_PERIODS * period
    inside = (times >= span[0]) & (times <= span[1])
    beyond = (times < span[0] - guard) | (times > span[1] + guard)
    if outside and pairs[beyond].sum() > _CHECKED_SHARE * abs(pairs.sum()):
        return Windows(inside, beyond & (times > 0))
    running = _running_signal(pairs * inside, axis, period)
    shares = 0.5 + _CHECKED_SHARE * np.array([-0.5, 0, 0.5])
    top, middle, bottom = times[np.searchsorted(running, shares * running[-1])]
    half = _CHECKED_PERIODS * period / 2
    top, bottom = min(top, middle - half), max(bottom, middle + half)
    kept_back = (times >= top - guard) & (times <= bottom + guard)
    return Windows(inside & ~kept_back, (times >= top) & (times <= bottom))


def spans_of(mask: BoolArray, axis: TimeAxis) -> list[tuple[float, float]]:
    """The first and the last time (s) of each run of samples in the mask."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(float(axis.times[first]), float(axis.times[stop - 1])) for first, stop in edges]


def _running_signal(pairs: FloatArray, axis: TimeAxis, period: float) -> FloatArray:
    """The coherent energy down to each sample. It is smoothed first, so that noise cancels."""
    width = min(max(round(2 * period / axis.dt), 1), axis.count)
    return np.cumsum(np.maximum(np.convolve(pairs, np.ones(width), "same"), 0))
