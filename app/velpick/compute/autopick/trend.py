"""Choosing a few picks on the primaries from among a gather's events."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.autopick.competing_trends import has_slower_rival, judge_trends, on_path
from velpick.compute.autopick.confidence import (
    clear_events,
    faint_events,
    pick_confidences,
    trend_confidences,
)
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.path import Nodes, best_path, possible_layers
from velpick.compute.autopick.pick_selection import (
    averaged_velocities,
    joined,
    select_picks,
    smoothed_velocities,
)
from velpick.compute.autopick.primary_scores import (
    neighbour_agreement,
    primary_rewards,
    shared_rewards,
    strengths,
)
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.picks import Pick, VelocityFunction

_TUNING = TUNING.path


def choose_picks(
    events: Events,
    guidance: Guidance,
    neighbours: Sequence[VelocityFunction] = (),
    measure: str | None = None,
) -> VelocityFunction:
    """The kept picks, and automatic ones on the trend of the primaries, if there is one."""
    kept = guidance.kept
    weighed = events.select(
        _best(
            strengths(events) + _TUNING.significance_weight * events.significance,
            _TUNING.max_weighed,
        )
    )
    rewards = primary_rewards(weighed, guidance, neighbours)
    candidates, worth = _candidates(weighed, rewards)
    turns, score = _turns(candidates, worth, kept)
    ignored, doubted = _second_trend(
        weighed, len(events), candidates.select(turns), guidance, neighbours
    )
    ignored = ignored | faint_events(weighed, candidates.select(turns), len(events))
    if ignored.any():
        candidates, worth = _candidates(
            weighed, primary_rewards(weighed, guidance, neighbours, ignored)
        )
        turns, score = _turns(candidates, worth, kept)
    chosen = select_picks(candidates, worth, kept, turns)
    if not len(chosen):
        return kept
    picked = candidates.select(chosen)

    # Guidance must not make a path through noise look good by forbidding the other ones.
    if neighbours or guidance != Guidance():
        rewards = primary_rewards(weighed, Guidance())
    _, kept_score = _turns(picked.select(chosen[:0]), rewards[:0], kept)
    rival_score = _rival_score(weighed, rewards, *joined(picked, kept))
    in_trend = trend_confidences(events, picked, score - kept_score, rival_score)
    if in_trend.max() < TUNING.confidence.min_trend_confidence:
        return kept

    velocities, errors = _final_velocities(picked, events, guidance)
    agreed, known = neighbour_agreement(picked, neighbours)
    in_trend = np.maximum(in_trend, TUNING.confidence.neighbour_confidence * agreed * known)
    confidence = in_trend * pick_confidences(picked, worth[chosen])
    confidence[np.isin(picked.time, weighed.time[doubted])] *= (
        TUNING.competing_trends.doubted_confidence
    )
    # Where the neighbours know better, interpolating them beats a doubtful function.
    if (
        confidence.max() < LOW_CONFIDENCE
        and np.median(known * (1 - agreed)) > TUNING.confidence.neighbour_veto
    ):
        return kept
    columns = picked.time, velocities, confidence, velocities * errors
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
    wanted = primary_rewards(
        clear, unkept, neighbours
    ) > TUNING.competing_trends.min_reward_share * strengths(clear)
    rivals = clear.select(has_slower_rival(clear) & wanted)
    # That they are there counts, not how strong they are.
    bends = rivals.select(_turns(rivals, np.ones(len(rivals)), VelocityFunction())[0])
    if not len(bends) or not len(turns):
        return np.zeros(len(events), bool), np.zeros(len(events), bool)
    followed = clear.select(on_path(clear, *joined(turns, guidance.kept)))
    fast = rivals.select(on_path(rivals, bends.time, bends.velocity))
    return judge_trends(events, is_clear, followed, fast, guidance.kept)


def _rival_score(
    events: Events, rewards: FloatArray, times: FloatArray, velocities: FloatArray
) -> float:
    """The score of the best path that keeps clear of the one through these points."""
    misses = np.log(events.velocity / np.interp(events.time, times, velocities))
    apart = (
        np.abs(misses)
        > TUNING.confidence.rival_miss + TUNING.confidence.rival_tolerances * events.tolerance
    )
    return _turns(*_candidates(events, rewards * apart), VelocityFunction())[1]


def _final_velocities(
    picked: Events, events: Events, guidance: Guidance
) -> tuple[FloatArray, FloatArray]:
    """Velocities and errors, averaged and smoothed as far as the guidance and Dix allow."""
    velocities, errors = averaged_velocities(picked, events)
    shifts = (
        smoothed_velocities(replace(picked, velocity=velocities, velocity_error=errors))
        - picked.velocity
    )
    shifts *= guidance.admits(replace(picked, velocity=picked.velocity + shifts))
    possible = possible_layers(*joined(picked, guidance.kept))
    for share in (1, 0.75, 0.5, 0.25):
        moved = replace(picked, velocity=picked.velocity + share * shifts)
        if possible_layers(*joined(moved, guidance.kept))[possible].all():
            return moved.velocity, errors
    return picked.velocity, errors


def _candidates(events: Events, rewards: FloatArray) -> tuple[Events, FloatArray]:
    """The events that a path may use, and their rewards."""
    best = _best(rewards * (rewards > _TUNING.min_reward), _TUNING.max_nodes)
    return events.select(best), rewards[best]


def _best(values: FloatArray, count: int) -> IntArray:
    """Where the largest positive values are, in their own order."""
    return np.sort(np.argsort(-values)[: min(count, np.count_nonzero(values > 0))])


def _turns(events: Events, rewards: FloatArray, kept: VelocityFunction) -> tuple[IntArray, float]:
    """The events at which the best path turns, and its score."""
    order = np.argsort(np.concatenate([events.time, kept.times]), kind="stable")

    def merged(own: FloatArray, theirs: FloatArray | float) -> FloatArray:
        return np.concatenate([own, np.broadcast_to(theirs, len(kept))])[order]

    shares, cost = shared_rewards(events, rewards), _TUNING.turn_cost
    while True:
        nodes = Nodes(
            times=merged(events.time, kept.times),
            velocities=merged(events.velocity, kept.velocities),
            rewards=merged(shares, 0.0),
            tolerances=merged(events.tolerance, 1.0),
            costs=merged(cost + _TUNING.error_cost * events.velocity_error, 0.0),
            fixed=order >= len(events),
        )
        path, score = best_path(nodes, _TUNING.turn_gap * events.period)
        turns = order[path][order[path] < len(events)]
        if len(turns) <= _TUNING.max_turns:
            return turns, score
        cost *= _TUNING.turn_cost_growth
