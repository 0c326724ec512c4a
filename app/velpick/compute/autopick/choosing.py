"""From a gather's events to a few picks on its primaries."""

from collections.abc import Sequence

import numpy as np

from velpick.compute.autopick.confidence import LEAST_CREDIT, confidences, trend_credit
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.path import USUAL_RISE, Nodes, best_path, possible_layers
from velpick.compute.autopick.rewards import primary_rewards, strengths, uncrowded
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.picks import Pick, VelocityFunction

# The work grows as the square of the events that are weighed, and the cube of those on offer.
_MAX_WEIGHED, _MAX_OFFERED = 600, 250
_LEAST_REWARD = 0.01
_TURN_COST, _SPREAD_COST = 0.12, 3.0
# In periods: between turns of the path, and between the picks that are added along it.
_TURN_GAP, _PICK_GAP = 2.0, 3.0
_USUAL_PICKS, _MAX_PICKS = 14, 18
# As shares of the usual reward of the turns.
_LEAST_MERIT_INSIDE, _LEAST_MERIT_BEYOND = 0.2, 0.11


def choose(
    events: Events,
    guidance: Guidance,
    neighbours: Sequence[VelocityFunction] = (),
    measure: str | None = None,
) -> VelocityFunction:
    """The kept picks, and automatic ones on the trend of the primaries, if there is one."""
    kept = guidance.kept
    weighed = events.select(_best(strengths(events) + 1e-3 * events.significance, _MAX_WEIGHED))
    rewards = primary_rewards(weighed, guidance, neighbours)
    offered = _best(rewards * (rewards > _LEAST_REWARD), _MAX_OFFERED)
    candidates, rewards = weighed.select(offered), rewards[offered]

    turns, score = _turns(candidates, rewards, kept)
    chosen = _filled(candidates, rewards, kept, turns)
    if not len(chosen):
        return kept
    picked = candidates.select(chosen)
    trend = _joined(picked, picked.velocity, kept)
    misses = np.log(candidates.velocity / np.interp(candidates.time, *trend))
    apart = np.abs(misses) > 0.05 + 3 * _tolerances(candidates)
    _, rival_score = _turns(candidates.select(apart), rewards[apart], VelocityFunction())
    _, kept_score = _turns(picked.select(chosen[:0]), rewards[:0], kept)
    credit = trend_credit(events, picked, score - kept_score, rival_score)
    if credit < LEAST_CREDIT:
        return kept

    velocities, spreads = _averaged(picked, events)
    possible = possible_layers(*_joined(picked, velocities, kept))
    if (possible < possible_layers(*trend)).any():
        velocities = picked.velocity
    columns = (
        picked.time,
        velocities,
        credit * confidences(picked, rewards[chosen]),
        velocities * spreads,
    )
    picks = [
        Pick(time, velocity, "automatic", measure, confidence, sigma)
        for time, velocity, confidence, sigma in np.column_stack(columns).tolist()
    ]
    return VelocityFunction.from_picks([*kept, *picks])


def _best(values: FloatArray, count: int) -> IntArray:
    """Where the largest positive values are, in their own order."""
    return np.sort(np.argsort(-values)[: min(count, np.count_nonzero(values > 0))])


def _tolerances(events: Events) -> FloatArray:
    """How far from an event, as a fraction of velocity, a function still flattens it."""
    return np.hypot(0.012, 0.45 * events.width)


def _joined(
    events: Events, velocities: FloatArray, kept: VelocityFunction
) -> tuple[FloatArray, FloatArray]:
    times = np.concatenate([events.time, kept.times])
    order = np.argsort(times)
    return times[order], np.concatenate([velocities, kept.velocities])[order]


def _turns(events: Events, rewards: FloatArray, kept: VelocityFunction) -> tuple[IntArray, float]:
    """The events at which the best path turns, and its score."""
    order = np.argsort(np.concatenate([events.time, kept.times]), kind="stable")

    def merged(own: FloatArray, theirs: FloatArray | float) -> FloatArray:
        return np.concatenate([own, np.broadcast_to(theirs, len(kept))])[order]

    tolerances, cost = _tolerances(events), _TURN_COST
    shares = uncrowded(events, rewards, tolerances)
    while True:
        nodes = Nodes(
            times=merged(events.time, kept.times),
            velocities=merged(events.velocity, kept.velocities),
            rewards=merged(shares, 0.0),
            tolerances=merged(tolerances, 1.0),
            costs=merged(cost + _SPREAD_COST * events.spread, 0.0),
            fixed=order >= len(events),
        )
        path, score = best_path(nodes, _TURN_GAP * events.period)
        turns = order[path][order[path] < len(events)]
        if len(turns) <= _MAX_PICKS:
            return turns, score
        cost *= 1.5


def _filled(
    events: Events, rewards: FloatArray, kept: VelocityFunction, turns: IntArray
) -> IntArray:
    """The turns, with the best events that lie along the path or continue it."""
    times, velocities = _joined(events.select(turns), events.velocity[turns], kept)
    if not len(times):
        return turns
    beyond = np.log(events.time / np.clip(events.time, times[0], max(times[-1], events.period)))
    middle = (times[0] + times[-1]) / 2
    ends = np.where(beyond < 0, 0, -1)
    # Beyond its ends the path goes on with the mean gradient of its nearer half.
    gradients = (velocities[ends] - np.interp(middle, times, velocities)) / np.where(
        len(times) > 1, times[ends] - middle, 1
    )
    expected = np.interp(events.time, times, velocities) + (beyond != 0) * gradients * (
        events.time - times[ends]
    )
    misses = expected / events.velocity - 1
    tolerances = _tolerances(events)
    loosened = np.hypot(tolerances, 0.15 * beyond)
    merit = rewards * np.exp(-0.5 * (misses / loosened) ** 2) * np.sqrt(tolerances / loosened)
    # A constant velocity gets ever more wrong beyond the last pick, so weaker events will do there.
    need = np.clip(np.abs(events.time - times[ends]) / (12 * events.period), 1, 2) ** 2
    merit /= np.where(beyond, _LEAST_MERIT_BEYOND / need, _LEAST_MERIT_INSIDE)
    merit /= np.median(rewards[turns]) if len(turns) else 1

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


def _averaged(picked: Events, events: Events) -> tuple[FloatArray, FloatArray]:
    """Each pick's velocity and its standard error as a fraction, in the light of events nearby.

    On field data an event is one of several that interfere, and their mean is steadier than it.
    A clean or a lone event keeps its own velocity.
    """
    time, velocity = picked.time[:, None], picked.velocity[:, None]
    lags = (events.time - time) / np.maximum(2.5 * events.period, 0.04 * time)
    misses = np.log(events.velocity / velocity) - USUAL_RISE * np.log(events.time / time)
    closeness = np.exp(-0.5 * lags**2 - 0.5 * (misses / picked.width[:, None]) ** 2)
    standing = np.clip((events.significance - 7) / (picked.significance[:, None] - 3), 0, 1)
    weights = 10 * (1 - picked.coherence[:, None]) ** 2 * closeness * standing
    weights = np.where(lags == 0, 1, weights)
    weights /= weights.sum(axis=1, keepdims=True)
    shifts = (weights * misses).sum(axis=1)
    scatter = np.sqrt((weights * (misses - shifts[:, None]) ** 2).sum(axis=1))
    return picked.velocity * np.exp(shifts), np.hypot(picked.spread, scatter)
