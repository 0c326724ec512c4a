"""Which events along a path become picks, and the velocities that they are given."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.path import USUAL_RISE, possible_layers
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.picks import VelocityFunction

_USUAL_PICKS = 14
# In periods.
_PICK_GAP = 3.0
# As shares of the usual reward of the path's turns.
_LEAST_MERIT_INSIDE, _LEAST_MERIT_BEYOND = 0.2, 0.11
# Events of lower significance are mostly noise, and have no say in a pick's velocity.
_LEAST_SAY = 7.0
# The coherence from which on an event needs no second opinion.
_CLEAN = 0.8
# A velocity that grows evenly with time gets steeper in ln t on the way down.
_TOP_AND_BOTTOM_RISE = 0.4, 0.6
# The rms departure of ln v from that rise, over one unit of ln t.
_WANDER = 0.125


def joined(events: Events, kept: VelocityFunction) -> tuple[FloatArray, FloatArray]:
    """The times and the velocities of both, in order of time."""
    times = np.concatenate([events.time, kept.times])
    order = np.argsort(times)
    return times[order], np.concatenate([events.velocity, kept.velocities])[order]


def filled(
    events: Events, rewards: FloatArray, kept: VelocityFunction, turns: IntArray
) -> IntArray:
    """The path's turns, with the best events that lie along it or continue it."""
    times, velocities = joined(events.select(turns), kept)
    if not len(times):
        return turns
    usual = np.median(rewards[turns]) if len(turns) else 1.0
    merit = rewards / usual * _fitness(events, times, velocities)
    chosen, waiting = turns.tolist(), np.flatnonzero(merit >= 1).tolist()
    even = max((times[-1] - times[0]) / 6, _PICK_GAP * events.period)
    while waiting:
        # Long stretches without a pick come first.
        gaps = np.abs(events.time[waiting, None] - times).min(axis=1)
        best = int(np.argmax(np.sqrt(merit[waiting]) * np.minimum(gaps, even)))
        event = waiting.pop(best)
        time = events.time[event]
        room = _USUAL_PICKS + (0 if times[0] < time < times[-1] else 2)
        if len(times) >= room or gaps[best] < _PICK_GAP * events.period:
            continue
        at = int(np.searchsorted(times, time))
        longer = np.insert(times, at, time), np.insert(velocities, at, events.velocity[event])
        if possible_layers(*longer)[max(at - 1, 0) : at + 1].all():
            times, velocities = longer
            chosen.append(event)
    return np.sort(np.array(chosen, np.int64))


def _fitness(events: Events, times: FloatArray, velocities: FloatArray) -> FloatArray:
    """How well each event suits the path, over the least merit that is asked where it lies."""
    nearest = np.clip(events.time, times[0], times[-1])
    beyond = np.log(events.time / np.maximum(nearest, events.period)) * (nearest != events.time)
    expected = np.interp(nearest, times, velocities)
    if len(times) > 1:
        # Beyond its ends the path goes on with the mean gradient of its nearer half.
        middle = (times[0] + times[-1]) / 2
        top, bottom = np.diff(np.interp([times[0], middle, times[-1]], times, velocities))
        gradients = np.where(beyond < 0, top, bottom) / (middle - times[0])
        expected += gradients * (events.time - nearest)
    misses = expected / events.velocity - 1
    # Below the last pick, what is slower than expected is more likely a multiple.
    leeway = np.where(beyond > 0, np.where(misses > 0, 0.08, 0.25), 0.15)
    loosened = np.hypot(events.tolerance, leeway * beyond)
    fit = np.exp(-0.5 * (misses / loosened) ** 2) * np.sqrt(events.tolerance / loosened)
    # A constant velocity gets ever more wrong beyond the ends, so weaker events will do there.
    need = np.clip(np.abs(events.time - nearest) / (12 * events.period), 1, 2) ** 2
    return np.asarray(fit / np.where(beyond, _LEAST_MERIT_BEYOND / need, _LEAST_MERIT_INSIDE))


def averaged(picked: Events, events: Events) -> tuple[FloatArray, FloatArray]:
    """Each pick's velocity and its standard error as a fraction, in the light of events nearby.

    On field data an event is one of several that interfere, and their mean is steadier than it.
    A clean or a lone event keeps its own velocity.
    """
    time, velocity = picked.time[:, None], picked.velocity[:, None]
    lags = (events.time - time) / np.maximum(2.5 * events.period, 0.04 * time)
    misses = np.log(events.velocity / velocity) - USUAL_RISE * np.log(events.time / time)
    reach = picked.width * np.clip(20 / picked.significance, 1, 1.6)
    closeness = np.exp(-0.5 * lags**2 - 0.5 * (misses / reach[:, None]) ** 2)
    say = np.clip((events.significance - _LEAST_SAY) / (picked.significance[:, None] - 3), 0, 1)
    coherence = picked.coherence[:, None]
    doubt = 10 * (1 - coherence) ** 2 * np.clip((_CLEAN - coherence) / 0.2, 0, 1)
    weights = np.where(lags == 0, 1, doubt * closeness * say)
    weights /= weights.sum(axis=1, keepdims=True)
    shifts = (weights * misses).sum(axis=1)
    scatter = np.sqrt((weights * (misses - shifts[:, None]) ** 2).sum(axis=1))
    return picked.velocity * np.exp(shifts), np.hypot(picked.spread, scatter)


def steadied(picked: Events) -> FloatArray:
    """The velocities, each drawn towards the usual rise from its neighbours as far as it is unsure.

    This is the least-squares balance of the picks' errors and a random walk of ln v in ln t. A
    sharp pick hardly moves, and none leaves its peak.
    """
    steps = np.diff(np.eye(len(picked)), axis=0)
    lapses, rises = steps @ np.log(picked.time), steps @ np.log(picked.velocity)
    usual = np.interp(picked.time[1:], [0, picked.time[-1]], _TOP_AND_BOTTOM_RISE)
    weighted = steps.T / (_WANDER**2 * lapses)
    normal = weighted @ steps + np.diag(picked.spread**-2)
    shifts = np.linalg.solve(normal, weighted @ (usual * lapses - rises))
    return np.asarray(picked.velocity * np.exp(np.clip(shifts, -picked.width, picked.width)))
