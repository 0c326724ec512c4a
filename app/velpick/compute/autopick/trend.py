"""From a gather's events to a few picks on its primaries."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.autopick.competing_trends import along, judged, leading
from velpick.compute.autopick.confidence import (
    LEAST_CREDIT,
    clear_events,
    confidences,
    outshone,
    trend_credits,
)
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.path import Nodes, best_path, possible_layers
from velpick.compute.autopick.pick_selection import averaged, filled, joined, steadied
from velpick.compute.autopick.primary_scores import agreement, primary_rewards, strengths, uncrowded
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.picks import Pick, VelocityFunction

# The work grows as the square of the events that are weighed, and the cube of those on offer.
_MAX_WEIGHED, _MAX_OFFERED = 600, 250
_LEAST_REWARD = 0.01
_TURN_COST, _SPREAD_COST = 0.12, 3.0
# In periods.
_TURN_GAP = 2.0
_MAX_TURNS = 18
_NEIGHBOUR_CREDIT = 0.9
# The share of its strength that an event must keep as its reward, to speak for a faster trend.
_UNOPPOSED = 0.3
_OVERTAKEN_TRUST = 0.45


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
    candidates, offered = _offered(weighed, rewards)
    turns, score = _turns(candidates, offered, kept)
    ignored, doubted = _second_trend(
        weighed, len(events), candidates.select(turns), guidance, neighbours
    )
    ignored = ignored | outshone(weighed, candidates.select(turns), len(events))
    if ignored.any():
        candidates, offered = _offered(
            weighed, primary_rewards(weighed, guidance, neighbours, ignored)
        )
        turns, score = _turns(candidates, offered, kept)
    chosen = filled(candidates, offered, kept, turns)
    if not len(chosen):
        return kept
    picked = candidates.select(chosen)

    # Guidance must not make a path through noise look good by forbidding the other ones.
    if neighbours or guidance != Guidance():
        rewards = primary_rewards(weighed, Guidance())
    _, kept_score = _turns(picked.select(chosen[:0]), rewards[:0], kept)
    rival_score = _rival_score(weighed, rewards, *joined(picked, kept))
    credits = trend_credits(events, picked, score - kept_score, rival_score)
    if credits.max() < LEAST_CREDIT:
        return kept

    velocities, spreads = _settled(picked, events, guidance)
    agreed, known = agreement(picked, neighbours)
    credits = np.maximum(credits, _NEIGHBOUR_CREDIT * agreed * known)
    trust = credits * confidences(picked, offered[chosen])
    trust[np.isin(picked.time, weighed.time[doubted])] *= _OVERTAKEN_TRUST
    # Where the neighbours know better, interpolating them beats a doubtful function.
    if trust.max() < LOW_CONFIDENCE and np.median(known * (1 - agreed)) > 0.5:
        return kept
    columns = picked.time, velocities, trust, velocities * spreads
    picks = [
        Pick(time, velocity, "automatic", measure, confidence, sigma)
        for time, velocity, confidence, sigma in np.column_stack(columns).tolist()
    ]
    return VelocityFunction.from_picks([*kept, *picks])


def _second_trend(
    events: Events,
    count: int,
    turns: Events,
    guidance: Guidance,
    neighbours: Sequence[VelocityFunction],
) -> tuple[BoolArray, BoolArray]:
    """Which events are ruled out, and which in doubt, by a trend beside that of the `turns`."""
    is_clear = clear_events(events, count) & guidance.admits(events)
    clear, unkept = events.select(is_clear), replace(guidance, existing=VelocityFunction())
    wanted = primary_rewards(clear, unkept, neighbours) > _UNOPPOSED * strengths(clear)
    rivals = clear.select(leading(clear) & wanted)
    # That they are there counts, not how strong they are.
    bends = rivals.select(_turns(rivals, np.ones(len(rivals)), VelocityFunction())[0])
    if not len(bends) or not len(turns):
        return np.zeros(len(events), bool), np.zeros(len(events), bool)
    followed = clear.select(along(clear, *joined(turns, guidance.kept)))
    fast = rivals.select(along(rivals, bends.time, bends.velocity))
    return judged(events, is_clear, followed, fast, guidance.kept)


def _rival_score(
    events: Events, rewards: FloatArray, times: FloatArray, velocities: FloatArray
) -> float:
    """The score of the best path that keeps clear of the one through these points."""
    misses = np.log(events.velocity / np.interp(events.time, times, velocities))
    apart = np.abs(misses) > 0.05 + 3 * events.tolerance
    return _turns(*_offered(events, rewards * apart), VelocityFunction())[1]


def _settled(picked: Events, events: Events, guidance: Guidance) -> tuple[FloatArray, FloatArray]:
    """Velocities and errors, `averaged` and `steadied` as far as the guidance and Dix allow."""
    velocities, spreads = averaged(picked, events)
    shifts = steadied(replace(picked, velocity=velocities, spread=spreads)) - picked.velocity
    shifts *= guidance.admits(replace(picked, velocity=picked.velocity + shifts))
    possible = possible_layers(*joined(picked, guidance.kept))
    for share in (1, 0.75, 0.5, 0.25):
        moved = replace(picked, velocity=picked.velocity + share * shifts)
        if possible_layers(*joined(moved, guidance.kept))[possible].all():
            return moved.velocity, spreads
    return picked.velocity, spreads


def _offered(events: Events, rewards: FloatArray) -> tuple[Events, FloatArray]:
    best = _best(rewards * (rewards > _LEAST_REWARD), _MAX_OFFERED)
    return events.select(best), rewards[best]


def _best(values: FloatArray, count: int) -> IntArray:
    """Where the largest positive values are, in their own order."""
    return np.sort(np.argsort(-values)[: min(count, np.count_nonzero(values > 0))])


def _turns(events: Events, rewards: FloatArray, kept: VelocityFunction) -> tuple[IntArray, float]:
    """The events at which the best path turns, and its score."""
    order = np.argsort(np.concatenate([events.time, kept.times]), kind="stable")

    def merged(own: FloatArray, theirs: FloatArray | float) -> FloatArray:
        return np.concatenate([own, np.broadcast_to(theirs, len(kept))])[order]

    shares, cost = uncrowded(events, rewards), _TURN_COST
    while True:
        nodes = Nodes(
            times=merged(events.time, kept.times),
            velocities=merged(events.velocity, kept.velocities),
            rewards=merged(shares, 0.0),
            tolerances=merged(events.tolerance, 1.0),
            costs=merged(cost + _SPREAD_COST * events.spread, 0.0),
            fixed=order >= len(events),
        )
        path, score = best_path(nodes, _TURN_GAP * events.period)
        turns = order[path][order[path] < len(events)]
        if len(turns) <= _MAX_TURNS:
            return turns, score
        cost *= 1.5
