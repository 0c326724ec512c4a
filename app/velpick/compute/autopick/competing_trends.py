"""Deciding between two trends that run side by side.

The slower is multiples, however strong, unless a person picked it.
A lone fast event may be a diffraction or a dipping reflector. So it takes several clear ones, on
a path that Dix allows, that keep pace with most of the trend that would be followed otherwise.
"""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.path import USUAL_RISE
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.competing_trends
_MAX_LEAD = TUNING.multiples.max_lead


def has_slower_rival(events: Events) -> BoolArray:
    """Which events have another beside them that is too slow to be on the same trend."""
    time, velocity = events.time[:, None], events.velocity[:, None]
    lead = _extrapolated(velocity, time, events.time) / events.velocity - 1
    apart = (lead > np.maximum(_TUNING.min_lead, events.tolerance[:, None])) & (lead < _MAX_LEAD)
    return np.asarray((apart & _near(events.time, time, events.period)).any(axis=1))


def contested(picked: Events, others: Events) -> BoolArray:
    """Which picks have one of the `others` beside them, too fast or too slow for their trend."""
    time, velocity = picked.time[:, None], picked.velocity[:, None]
    misses = np.log(others.velocity / velocity) - USUAL_RISE * np.log(others.time / time)
    apart = np.abs(misses) > np.maximum(_TUNING.min_lead, picked.tolerance[:, None])
    return np.asarray((apart & _near(others.time, time, picked.period)).any(axis=1))


def on_path(events: Events, times: FloatArray, velocities: FloatArray) -> BoolArray:
    """Which events lie on the path through these points."""
    misses = np.abs(events.velocity / np.interp(events.time, times, velocities) - 1)
    inside = (events.time >= times[0]) & (events.time <= times[-1])
    return np.asarray(inside & (misses < _TUNING.path_tolerances * events.tolerance))


def judge_trends(
    events: Events, clear: BoolArray, followed: Events, fast: Events, kept: VelocityFunction
) -> tuple[BoolArray, BoolArray]:
    """Which events are ruled out, and which in doubt, given a `fast` trend beside the best path.

    `followed` are the clear events on the best path so far.
    """
    none = np.zeros(len(events), bool)
    if len(fast) < _TUNING.events_to_doubt or not len(followed):
        return none, none
    leads = _leads(fast, events.time, events.velocity)
    slow = clear & (leads > _TUNING.min_lead) & (leads < _MAX_LEAD)
    beside_fast = _near(followed.time[:, None], fast.time, fast.period).any(axis=1)
    coverage = min(float(beside_fast.mean()), len(fast) / len(followed))
    count = min(len(fast), int(slow.sum()))
    if count < _TUNING.events_to_doubt or coverage < _TUNING.min_coverage:
        return none, none

    coherent = np.median(fast.coherence) >= _TUNING.fast_coherence
    if not coherent and np.median(events.coherence[slow]) < _TUNING.slow_coherence:
        return none, none

    midway = np.median(leads[slow]) / 2
    votes = _leads(fast, kept.times, kept.velocities)
    for_slow, for_fast = (votes > midway).any(), (votes <= midway).any()
    if for_slow:
        # The faster trend may begin above the first event that was seen of the slower.
        top = int(slow.argmax())
        early = (events.time < events.time[top]) & (
            events.velocity > (1 + midway) * events.velocity[top]
        )
        return (none if for_fast else ((leads <= midway) | early) & ~slow), none
    if not (_leads(fast, followed.time, followed.velocity) > midway).any():
        return none, none
    # The slower trend may go on below the last event that was seen of the faster.
    beyond = events.time / fast.time[-1]
    trailing = fast.velocity[-1] * beyond ** (USUAL_RISE / 2) > (1 + midway) * events.velocity
    behind = (leads > midway) | (trailing & (beyond > 1))
    # A multiple from the surface takes at least twice the time of the first reflection.
    late = events.time[slow][-1] > 2 * followed.time[0]
    rejected = for_fast or (coherent and late and count >= _TUNING.events_to_reject)
    return (leads > midway if rejected else none), behind


def _leads(fast: Events, times: FloatArray, velocities: FloatArray) -> FloatArray:
    """By what fraction the trend is faster than each point; NaN where it is not beside it."""
    nearest = np.clip(times, fast.time[0], fast.time[-1])
    theirs = _extrapolated(np.interp(times, fast.time, fast.velocity), nearest, times)
    return np.where(_near(times, nearest, fast.period), theirs / velocities - 1, np.nan)


def _extrapolated(velocities: FloatArray, start: FloatArray, times: FloatArray) -> FloatArray:
    """The least that a trend with those velocities at `start` is likely to have at `times`."""
    return np.asarray(velocities * np.minimum(times / start, 1) ** USUAL_RISE)


def _near(times: FloatArray, others: FloatArray, period: float) -> BoolArray:
    return np.abs(times - others) < np.maximum(
        _TUNING.near_periods * period, _TUNING.near_fraction * others
    )
