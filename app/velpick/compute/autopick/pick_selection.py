"""Which events along a path become picks, and the velocities that they are given."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.path import USUAL_RISE, possible_layers
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.selection


def joined(events: Events, kept: VelocityFunction) -> tuple[FloatArray, FloatArray]:
    """The times and the velocities of the events and the kept picks, in order of time."""
    times = np.concatenate([events.time, kept.times])
    order = np.argsort(times)
    return times[order], np.concatenate([events.velocity, kept.velocities])[order]


def select_picks(
    events: Events, rewards: FloatArray, kept: VelocityFunction, turns: IntArray
) -> IntArray:
    """The path's turns, with the best events that lie along it or continue it."""
    times, velocities = joined(events.select(turns), kept)
    if not len(times):
        return turns
    usual = np.median(rewards[turns]) if len(turns) else 1.0
    merit = rewards / usual * _fitness(events, times, velocities)
    chosen, waiting = turns.tolist(), np.flatnonzero(merit >= 1).tolist()
    even = max((times[-1] - times[0]) / _TUNING.even_parts, _TUNING.pick_gap * events.period)
    while waiting:
        # Long stretches without a pick come first.
        gaps = np.abs(events.time[waiting, None] - times).min(axis=1)
        best = int(np.argmax(np.sqrt(merit[waiting]) * np.minimum(gaps, even)))
        event = waiting.pop(best)
        time = events.time[event]
        room = _TUNING.usual_picks + (0 if times[0] < time < times[-1] else _TUNING.end_picks)
        # A turn on a weak event must not keep out a stronger one beside it.
        beside = np.abs(events.time[chosen] - time) == gaps[best]
        is_stronger = (rewards[chosen][beside] < rewards[event]).any()
        least = TUNING.path.turn_gap if is_stronger else _TUNING.pick_gap
        if len(times) >= room or gaps[best] < least * events.period:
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
    # Inside a uniform layer it is t·v² that grows evenly (Dix, 1955), so a thick one bows the path.
    bowed = np.sqrt(np.interp(nearest, times, times * velocities**2) / np.maximum(nearest, 1e-12))
    bowed_misses = bowed / events.velocity - 1
    misses = np.where((beyond == 0) & (np.abs(bowed_misses) < np.abs(misses)), bowed_misses, misses)
    # Below the last pick, what is slower than expected is more likely a multiple.
    below = np.where(misses > 0, _TUNING.leeway_below_slower, _TUNING.leeway_below_faster)
    leeway = np.where(beyond > 0, below, _TUNING.leeway_above)
    loosened = np.hypot(events.tolerance, leeway * beyond)
    fit = np.exp(-0.5 * (misses / loosened) ** 2) * np.sqrt(events.tolerance / loosened)
    # A constant velocity gets ever more wrong beyond the ends, so weaker events will do there.
    need = (
        np.clip(np.abs(events.time - nearest) / (_TUNING.beyond_periods * events.period), 1, 2) ** 2
    )
    return np.asarray(
        fit / np.where(beyond, _TUNING.min_reward_beyond / need, _TUNING.min_reward_inside)
    )


def averaged_velocities(picked: Events, events: Events) -> tuple[FloatArray, FloatArray]:
    """Each pick's velocity and its standard error as a fraction, in the light of events nearby.

    On field data an event is one of several that interfere, and their mean is steadier than it.
    A clean or a lone event keeps its own velocity.
    """
    time, velocity = picked.time[:, None], picked.velocity[:, None]
    lags = (events.time - time) / np.maximum(
        _TUNING.average_periods * events.period, _TUNING.average_fraction * time
    )
    misses = np.log(events.velocity / velocity) - USUAL_RISE * np.log(events.time / time)
    reach = picked.width * np.clip(
        _TUNING.sharp_significance / picked.significance, 1, _TUNING.max_average_widths
    )
    closeness = np.exp(-0.5 * lags**2 - 0.5 * (misses / reach[:, None]) ** 2)
    own = picked.significance[:, None] - _TUNING.own_significance_margin
    reliability = np.clip((events.significance - _TUNING.min_average_significance) / own, 0, 1)
    coherence = picked.coherence[:, None]
    unclean = np.clip((_TUNING.clean_coherence - coherence) / _TUNING.clean_taper, 0, 1)
    doubt = _TUNING.average_weight * (1 - coherence) ** 2 * unclean
    weights = np.where(lags == 0, 1, doubt * closeness * reliability)
    weights /= weights.sum(axis=1, keepdims=True)
    shifts = (weights * misses).sum(axis=1)
    scatter = np.sqrt((weights * (misses - shifts[:, None]) ** 2).sum(axis=1))
    return picked.velocity * np.exp(shifts), np.hypot(picked.velocity_error, scatter)


def towards_consensus(
    picked: Events, velocities: FloatArray, drift: FloatArray, scatter: FloatArray
) -> FloatArray:
    """The velocities, moved towards the mean of the possible paths as far as those disagree.

    Which of two nearly equal paths wins is chance, but their mean is steady. It lies a fraction
    `drift` from each event, with a standard deviation `scatter`. No pick is moved off its peak,
    and one that explains most of the energy along it stays. None is slowed, since slower paths are
    mostly those of multiples.
    """
    vague = picked.coherence < TUNING.onsets.min_coherence
    share = vague * scatter**2 / (scatter**2 + picked.width**2)
    shifts = share * (picked.velocity * (1 + drift) / velocities - 1)
    return np.asarray(velocities * (1 + np.clip(shifts, 0, picked.width)))


def smoothed_velocities(picked: Events) -> FloatArray:
    """The velocities, each drawn towards the usual rise from its neighbours as far as it is unsure.

    This is the least-squares balance of the picks' errors and a random walk of ln v in ln t. A
    sharp pick hardly moves, and none leaves its peak.
    """
    steps = np.diff(np.eye(len(picked)), axis=0)
    lapses, rises = steps @ np.log(picked.time), steps @ np.log(picked.velocity)
    usual = np.interp(picked.time[1:], [0, picked.time[-1]], _TUNING.top_and_bottom_rise)
    weighted = steps.T / (_TUNING.random_walk**2 * lapses)
    normal = weighted @ steps + np.diag(picked.velocity_error**-2)
    shifts = np.linalg.solve(normal, weighted @ (usual * lapses - rises))
    return np.asarray(picked.velocity * np.exp(np.clip(shifts, -picked.width, picked.width)))
