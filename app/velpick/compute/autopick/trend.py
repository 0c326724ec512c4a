"""Choosing a few picks on the primaries from among a gather's events."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.autopick.competing_trends import (
    contested,
    has_slower_rival,
    judge_trends,
    on_path,
)
from velpick.compute.autopick.confidence import (
    clear_events,
    faint_events,
    pick_confidences,
    trend_confidences,
)
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.multiples import under_bounce
from velpick.compute.autopick.path import possible_layers
from velpick.compute.autopick.pick_selection import (
    averaged_velocities,
    joined,
    select_picks,
    smoothed_velocities,
    towards_consensus,
)
from velpick.compute.autopick.primary_scores import (
    neighbour_agreement,
    primary_rewards,
    strengths,
)
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.turns import best_turns, event_consensus, largest, path_candidates
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.arrays import BoolArray, FloatArray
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
        largest(
            strengths(events) + _TUNING.significance_weight * events.significance,
            _TUNING.max_weighed,
        )
    )
    rewards = primary_rewards(weighed, guidance, neighbours)
    candidates, worth = path_candidates(weighed, rewards)
    turns, score = best_turns(candidates, worth, kept)
    ignored, doubted = _second_trend(
        weighed, len(events), candidates.select(turns), guidance, neighbours
    )
    ignored = ignored | faint_events(weighed, candidates.select(turns), len(events))
    if ignored.any():
        candidates, worth = path_candidates(
            weighed, primary_rewards(weighed, guidance, neighbours, ignored)
        )
        turns, score = best_turns(candidates, worth, kept)
    consensus = event_consensus(candidates, worth, kept)
    chosen = select_picks(candidates, worth, kept, turns)
    if not len(chosen):
        return kept
    picked = candidates.select(chosen)

    # Guidance must not make a path through noise look good by forbidding the other ones.
    if neighbours or guidance != Guidance():
        rewards = primary_rewards(weighed, Guidance())
    _, kept_score = best_turns(picked.select(chosen[:0]), rewards[:0], kept)
    rival_score = _rival_score(weighed, rewards, *joined(picked, kept))
    in_trend = trend_confidences(events, picked, score - kept_score, rival_score)
    if in_trend.max() < TUNING.confidence.min_trend_confidence:
        return kept

    support, drift, scatter = consensus[:, chosen]
    velocities, errors = _final_velocities(picked, events, guidance, drift, scatter)
    agreed, known = neighbour_agreement(picked, neighbours)
    in_trend = np.maximum(in_trend, TUNING.confidence.neighbour_confidence * agreed * known)
    confidence = in_trend * pick_confidences(picked, worth[chosen]) * support
    doubtful = np.isin(picked.time, weighed.time[doubted]) | under_bounce(picked, weighed, kept)
    confidence[doubtful] *= TUNING.competing_trends.doubted_confidence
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
    bends = rivals.select(best_turns(rivals, np.ones(len(rivals)), VelocityFunction())[0])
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
    return best_turns(*path_candidates(events, rewards * apart), VelocityFunction())[1]


def _final_velocities(
    picked: Events, events: Events, guidance: Guidance, drift: FloatArray, scatter: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Velocities and errors, averaged and smoothed as far as the guidance and Dix allow."""
    velocities, errors = averaged_velocities(picked, events)
    # Paths through noise are no second opinion.
    rivalled = contested(picked, events.select(clear_events(events, len(events))))
    velocities = towards_consensus(picked, velocities, drift, scatter * rivalled)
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
