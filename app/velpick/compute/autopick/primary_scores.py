"""How much each event looks like a primary reflection that is worth following.

Times are in dominant periods or fractions of the time, and velocities in fractions, so that the
same rules serve shallow shear waves and deep marine data. Tables are `[event, other event]`.
"""

from collections.abc import Sequence

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.picks import VelocityFunction

_NOISE_LEVEL, _SATURATION = 5.0, 4.5
# A peak this wide, as a fraction of velocity, counts half.
_VAGUE = 0.15
_EVEN = 0.35
_GUIDE_WIDTH, _KEPT_WIDTH, _NEIGHBOUR_WIDTH = 0.08, 0.04, 0.04
# The significance that agreeing with the neighbours adds, and the share that disagreeing costs.
_NEIGHBOUR_LIFT, _NEIGHBOUR_SWAY = 2.0, 0.8
# An event begins to count as real at this significance, and surely is at twice that.
_REAL = 8.0
_TINY = 1e-12


def strengths(events: Events, lift: FloatArray | float = 0.0) -> FloatArray:
    """From 0 to 1: how surely each event is there, and has moveout enough to tell a velocity.

    `lift` is significance that other evidence adds.
    """
    excess = events.adjusted_significance + lift - _NOISE_LEVEL
    real = -np.expm1(-np.maximum(excess, 0) / _SATURATION) * np.clip(events.evenness / _EVEN, 0, 1)
    return np.asarray(
        real * ((1 + events.coherence) / 2) ** 2 / (1 + (events.effective_width / _VAGUE) ** 2)
    )


def primary_rewards(
    events: Events,
    guidance: Guidance,
    neighbours: Sequence[VelocityFunction] = (),
    ignored: BoolArray | None = None,
) -> FloatArray:
    """The strengths, less for what looks like a multiple or goes against what else is known."""
    if not len(events):
        return np.empty(0)
    agreed, known = agreement(events, neighbours)
    rewards = strengths(events, _NEIGHBOUR_LIFT * known * agreed) * guidance.admits(events)
    if ignored is not None:
        rewards[ignored] = 0
    rewards *= 1 - _NEIGHBOUR_SWAY * known * (1 - agreed)
    if guide := guidance.guide:
        rewards *= _closeness(
            events, guide, np.clip(events.time, *guide.times[[0, -1]]), _GUIDE_WIDTH
        )
        rewards *= _nearest_to(events, guide, rewards > 0)
    if kept := guidance.kept:
        nearest = kept.times[np.abs(events.time[:, None] - kept.times).argmin(axis=1)]
        rewards *= _closeness(events, kept, nearest, _KEPT_WIDTH, loosening=1.0)
    return _among_rivals(events, rewards)


def uncrowded(events: Events, rewards: FloatArray) -> FloatArray:
    """The rewards shared out where events crowd, so that ringing multiples cannot outvote.

    A clear event that stands alone counts several times: nothing else speaks for its time.
    """
    periods = (events.time - events.time[:, None]) / events.period
    faster = events.velocity / events.velocity[:, None] - 1
    overlap = np.exp(-0.5 * (periods / 2.5) ** 2 - 0.25 * (faster / events.tolerance) ** 2)
    strength = strengths(events)
    company = np.exp(-0.5 * (periods / 4) ** 2) @ strength - strength
    isolated = ((np.abs(periods) < 9) & (periods != 0)) @ (strength > 0.5) == 0
    lone = rewards**4 * (np.exp(-2 * company) + 1.5 * isolated)
    return np.asarray(rewards / np.sqrt(np.maximum(overlap @ rewards, 1)) + lone)


def _closeness(
    events: Events,
    function: VelocityFunction,
    known: FloatArray,
    width: FloatArray | float,
    loosening: float = 0.3,
) -> FloatArray:
    """From 0 to 1. The `width` grows away from the times where `function` is `known`."""
    distance = np.abs(np.log((events.time + events.period) / (known + events.period)))
    misses = np.log(events.velocity / function(events.time)) / (width + loosening * distance)
    return np.asarray(np.exp(-0.5 * misses**2))


def _nearest_to(events: Events, guide: VelocityFunction, allowed: BoolArray) -> FloatArray:
    """From 0 to 1: low for an event, however strong, if a real one beside it is on the `guide`."""
    misses = np.abs(np.log(events.velocity / guide(events.time)))
    outside = np.abs(events.time - np.clip(events.time, *guide.times[[0, -1]]))
    real = np.clip((events.adjusted_significance - _REAL) / _REAL, 0, 1) * np.clip(
        events.evenness / _EVEN, 0, 1
    )
    claims = real * allowed * (outside < events.period) * (misses < _GUIDE_WIDTH)
    near = np.abs(events.time - events.time[:, None]) < 4 * events.period
    farther = np.maximum(misses[:, None] - misses, 0) / (_GUIDE_WIDTH / 2)
    return np.asarray(1 - (near * claims * -np.expm1(-0.5 * farther**2)).max(axis=1))


def agreement(
    events: Events, neighbours: Sequence[VelocityFunction]
) -> tuple[FloatArray, FloatArray]:
    """From 0 to 1: how close each event is to the neighbours' median, and how well they know it.

    A neighbour counts by its confidence at that time, and a person's picks count double.
    """
    if not neighbours:
        return np.zeros(len(events)), np.zeros(len(events))
    logs = np.log([function(events.time) for function in neighbours])
    weights = np.array([_trust(function, events.time) for function in neighbours]) + _TINY

    def median(values: FloatArray) -> FloatArray:
        return np.asarray(np.quantile(values, 0.5, axis=0, weights=weights, method="inverted_cdf"))

    centre = median(logs)
    # Neighbours that differ among themselves, as across a fault, allow more.
    width = np.hypot(
        np.hypot(_NEIGHBOUR_WIDTH, events.width / 2), 2 * median(np.abs(logs - centre))
    )
    agreed = np.exp(-0.5 * ((np.log(events.velocity) - centre) / width) ** 2)
    # Even far from their picks, they know that the velocity is not half or twice theirs.
    absurd = np.abs(np.log(events.velocity) - np.median(logs, axis=0)) > 0.7
    return agreed * ~absurd, np.maximum(np.minimum(weights.sum(axis=0) / 2, 1), absurd)


def _trust(function: VelocityFunction, times: FloatArray) -> FloatArray:
    """It fades within a tenth of the time beyond the function's ends."""
    ends = [0.9 * function.times[0], *function.times, 1.1 * function.times[-1]]
    return np.asarray(np.interp(times, ends, [0, *np.nan_to_num(function.confidence, nan=2), 0]))


def _among_rivals(events: Events, rewards: FloatArray) -> FloatArray:
    later = (events.time - events.time[:, None]) / events.time[:, None]
    periods = np.abs(later) * events.time[:, None] / events.period
    faster = events.velocity / events.velocity[:, None] - 1
    # Faster by more than its peak's width, and than the two could differ if both were primaries.
    blur = np.hypot(0.04, 2 * events.width * np.sqrt(1 - events.coherence))
    ahead = faster > blur[:, None] + np.maximum(0.5 * later, -0.25 * later)
    beside = ahead & (faster < 0.6)

    def pressure(rivals: BoolArray | FloatArray, share: float) -> FloatArray:
        """From 0 to 1, which it is when the best of the rivals has that `share` of the reward."""
        best = (rivals * rewards).max(axis=1)
        return np.asarray(np.minimum(1, best / (share * rewards + _TINY)))

    # Where nothing is faster, a predicted multiple is on the trend anyway, and may be a primary.
    predicted, likely = _sea_multiples(events)
    rewards = rewards * (1 - 0.9 * predicted * pressure(ahead & ~predicted, 0.5) ** 2)
    near = beside & ~likely & (periods < 8)
    rewards = rewards * (1 - 0.85 * likely * pressure(near, 0.5))
    strongest = np.where(periods < 6, rewards, 0).max(axis=1)
    rewards = rewards * np.minimum(1, rewards / (0.35 * strongest + _TINY))
    comparable = np.minimum(1.3 * events.significance / events.significance[:, None], 1)
    # Any multiple is slower than the primaries beside it and just above it.
    near = beside & ((periods < 4) | ((later < 0) & (later > -0.2)))
    # In the first periods there are none yet, and faster peaks graze the first arrivals.
    late = np.clip((events.time / events.period - 6) / 12, 0, 1)
    return np.asarray(rewards * (1 - 0.65 * late * pressure(near * comparable, 1.0) ** 2))


def _sea_multiples(events: Events) -> tuple[BoolArray, BoolArray]:
    """Which events are exactly, and which roughly, an earlier one with a bounce in the water.

    The bounce adds the sea floor's time, and its t·v². The floor is an early strong event,
    preferably with an echo at twice its time. Rough matches count only under a clear floor
    with that echo.
    """
    strength, time, velocity = strengths(events), events.time, events.velocity
    doubles = np.abs(time - 2 * time[:, None]) < events.period
    doubles &= np.abs(velocity / velocity[:, None] - 1) < 0.04
    echo = np.where(doubles, strength, 0).max(axis=1)
    above = (np.cumsum(strength**2) - strength**2) / (strength.max() ** 2 + _TINY)
    floor = np.argmax(strength**2 * (0.3 + echo) * np.exp(-above / 2))

    moments, sources = time * velocity**2, strength > 0.3 * strength.max()
    due = time[sources, None] + time[floor]
    periods = np.abs(time - due) / events.period
    faster = velocity / np.sqrt((moments[sources, None] + moments[floor]) / due) - 1
    ringing = strength[floor] > 0.45 and echo[floor] > 0.4 * strength[floor]
    exact = (periods < 0.35) & (np.abs(faster) < 0.02)
    rough = (periods < 3) & (faster < 0.03) & ringing
    return np.asarray(exact.any(axis=0)), np.asarray(rough.any(axis=0))
