"""How much each event looks like a primary reflection that is worth following.

An event's strength says how surely it is there. Its reward is what a path earns by passing through
it. Tables are `[event, other event]`.
"""

from collections.abc import Sequence

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.multiples import penalise_multiples
from velpick.compute.autopick.strength import strengths
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.picks import VelocityFunction

__all__ = ["neighbour_agreement", "primary_rewards", "strengths"]

_TUNING = TUNING.rewards
_TINY = 1e-12


def primary_rewards(
    events: Events,
    guidance: Guidance,
    neighbours: Sequence[VelocityFunction] = (),
    ignored: BoolArray | None = None,
) -> FloatArray:
    """The strengths, less for what looks like a multiple or goes against what else is known."""
    if not len(events):
        return np.empty(0)
    agreed, known = neighbour_agreement(events, neighbours)
    rewards = strengths(events, _TUNING.neighbour_significance * known * agreed) * guidance.admits(
        events
    )
    if ignored is not None:
        rewards[ignored] = 0
    rewards *= 1 - _TUNING.neighbour_penalty * known * (1 - agreed)
    if guide := guidance.guide:
        rewards *= _closeness(
            events,
            guide,
            np.clip(events.time, *guide.times[[0, -1]]),
            _TUNING.guide_width,
            _TUNING.guide_widening,
        )
        rewards *= _nearest_to(events, guide, rewards > 0)
    if kept := guidance.kept:
        nearest = kept.times[np.abs(events.time[:, None] - kept.times).argmin(axis=1)]
        rewards *= _closeness(events, kept, nearest, _TUNING.kept_width, _TUNING.kept_widening)
    return penalise_multiples(events, rewards, guidance.kept)


def _closeness(
    events: Events,
    function: VelocityFunction,
    known: FloatArray,
    width: FloatArray | float,
    widening: float,
) -> FloatArray:
    """From 0 to 1: how near each event is to `function`, in a `width` that grows from `known`."""
    distance = np.abs(np.log((events.time + events.period) / (known + events.period)))
    misses = np.log(events.velocity / function(events.time)) / (width + widening * distance)
    return np.asarray(np.exp(-0.5 * misses**2))


def _nearest_to(events: Events, guide: VelocityFunction, allowed: BoolArray) -> FloatArray:
    """From 0 to 1: low for an event, however strong, if a real one beside it is on the `guide`."""
    misses = np.abs(np.log(events.velocity / guide(events.time)))
    outside = np.abs(events.time - np.clip(events.time, *guide.times[[0, -1]]))
    real = np.clip(
        (events.adjusted_significance - _TUNING.real_significance) / _TUNING.real_significance, 0, 1
    ) * np.clip(events.evenness / _TUNING.full_evenness, 0, 1)
    claims = real * allowed * (outside < events.period) * (misses < _TUNING.guide_width)
    near = np.abs(events.time - events.time[:, None]) < _TUNING.guide_periods * events.period
    farther = np.maximum(misses[:, None] - misses, 0) / (_TUNING.guide_width / 2)
    return np.asarray(1 - (near * claims * -np.expm1(-0.5 * farther**2)).max(axis=1))


def neighbour_agreement(
    events: Events, neighbours: Sequence[VelocityFunction]
) -> tuple[FloatArray, FloatArray]:
    """From 0 to 1: how close each event is to the neighbours' median, and how well they know it.

    A neighbour counts by its confidence at that time, and a person's picks count double.
    """
    if not neighbours:
        return np.zeros(len(events)), np.zeros(len(events))
    logs = np.log([function(events.time) for function in neighbours])
    weights = (
        np.array([_neighbour_weight(function, events.time) for function in neighbours]) + _TINY
    )

    def median(values: FloatArray) -> FloatArray:
        return np.asarray(np.quantile(values, 0.5, axis=0, weights=weights, method="inverted_cdf"))

    centre = median(logs)
    # Neighbours that differ among themselves, as across a fault, allow more.
    width = np.hypot(
        np.hypot(_TUNING.neighbour_width, events.width / 2), 2 * median(np.abs(logs - centre))
    )
    agreed = np.exp(-0.5 * ((np.log(events.velocity) - centre) / width) ** 2)
    # Even far from their picks, they know that the velocity is not half or twice theirs.
    ruled_out = np.abs(np.log(events.velocity) - np.median(logs, axis=0)) > _TUNING.neighbour_limit
    known = np.minimum(weights.sum(axis=0) / _TUNING.full_neighbour_weight, 1)
    return agreed * ~ruled_out, np.maximum(known, ruled_out)


def _neighbour_weight(function: VelocityFunction, times: FloatArray) -> FloatArray:
    """A neighbour's weight at these times: its confidence, which fades beyond its ends."""
    before, after = _TUNING.neighbour_span
    weights = np.nan_to_num(function.confidence, nan=_TUNING.manual_weight)
    ends = [before * function.times[0], *function.times, after * function.times[-1]]
    return np.asarray(np.interp(times, ends, [0, *weights, 0]))
