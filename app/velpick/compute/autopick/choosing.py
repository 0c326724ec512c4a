"""From a gather's events to a few picks on its primaries."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.path import FASTEST_LAYER, SLOWEST_LAYER, best_path
from velpick.compute.autopick.rewards import Q, among_rivals, predicted_multiples, strengths
from velpick.core.arrays import FloatArray
from velpick.core.dix import interval_velocities
from velpick.core.picks import Pick, VelocityFunction

Q.update(cost=0.12, tol=0.012, tw=0.5, gap=2.0, fgap=3.0, fill=0.1, most=14, sc=3.0)
_MAX_EVENTS = 250
_MAX_PICKS = 18
_GUIDE_WIDTH = 0.08


def choose(
    events: Events, guidance: Guidance, neighbours=(), measure: str | None = None
) -> VelocityFunction:
    """The kept picks, and automatic ones on the trend of the primaries."""
    kept = guidance.kept
    rewards = _rewards(events, guidance)
    best = np.sort(np.argsort(-rewards)[: min(_MAX_EVENTS, np.count_nonzero(rewards > 0.005))])
    events, rewards = events.select(best), rewards[best]
    tolerances = np.hypot(Q["tol"], Q["tw"] * events.width)
    cost = Q["cost"]
    while len(turns := _turns(events, rewards, tolerances, kept, cost)) > _MAX_PICKS:
        cost *= 1.5
    chosen = _filled(events, rewards, tolerances, kept, turns)
    picks = [
        Pick(t, v, "automatic", measure, float(r), float(v * s))
        for t, v, r, s in zip(
            events.time[chosen], events.velocity[chosen], rewards[chosen], events.spread[chosen]
        )
    ]
    return VelocityFunction.from_picks([*kept, *picks])


def _rewards(events: Events, guidance: Guidance) -> FloatArray:
    rewards = strengths(events) * guidance.admits(events)
    primary = np.where(predicted_multiples(events), Q["mult"], 1.0)
    if guidance.guide:
        rewards *= _agreement(events, guidance.guide, _GUIDE_WIDTH)
    return among_rivals(events, rewards * primary)


def _agreement(events: Events, function: VelocityFunction, width: float) -> FloatArray:
    misses = np.log(events.velocity / function(events.time))
    return np.asarray(np.exp(-0.5 * (misses / width) ** 2))


def _turns(events, rewards, tolerances, kept, cost):
    order = np.argsort(np.concatenate([events.time, kept.times]), kind="stable")

    def merged(own: FloatArray, theirs: FloatArray | float) -> FloatArray:
        return np.concatenate([own, np.broadcast_to(theirs, len(kept))])[order]

    nodes, _ = best_path(
        merged(events.time, kept.times),
        merged(events.velocity, kept.velocities),
        merged(rewards, 0.0),
        merged(tolerances, 1.0),
        merged(cost + Q["sc"] * events.spread, 0.0),
        order >= len(events),
        Q["gap"] * events.period,
    )
    return [int(node) for node in order[nodes] if node < len(events)]


def _filled(events, rewards, tolerances, kept, turns):
    chosen = list(turns)
    times, velocities = (
        np.r_[events.time[turns], kept.times],
        np.r_[events.velocity[turns], kept.velocities],
    )
    if not len(times):
        return chosen
    order = np.argsort(times)
    times, velocities = times[order], velocities[order]
    misses = (events.velocity / np.interp(events.time, times, velocities) - 1) / tolerances
    merit = (
        rewards * np.exp(-0.5 * misses**2) * (events.time > times[0]) * (events.time < times[-1])
    )
    for k in np.argsort(-merit):
        if merit[k] < Q["fill"] or len(times) >= Q["most"]:
            break
        if np.abs(times - events.time[k]).min() < Q["fgap"] * events.period:
            continue
        at = np.searchsorted(times, events.time[k])
        t, v = np.insert(times, at, events.time[k]), np.insert(velocities, at, events.velocity[k])
        ratios = interval_velocities(t, v)[at : at + 2] / v[at - 1 : at + 1]
        if ((ratios >= SLOWEST_LAYER) & (ratios <= FASTEST_LAYER)).all():
            times, velocities = t, v
            chosen.append(int(k))
    return chosen
