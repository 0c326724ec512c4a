"""What events lose for looking like multiples. Tables are `[event, other event]`."""

import math
from dataclasses import dataclass

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.pick_selection import joined
from velpick.compute.autopick.seeds import chance_significance
from velpick.compute.autopick.strength import strengths
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.turns import best_turns, path_candidates
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.multiples
_TINY = 1e-12


@dataclass(frozen=True)
class SeaFloor:
    """The reflection, at `time` (s) and `velocity` (m/s), that sends multiples through a gather.

    `bounce_velocity` is the interval velocity between it and its first multiple, but no less than
    `velocity`. It is higher where the floor dips.
    """

    time: float
    velocity: float
    bounce_velocity: float


def penalise_multiples(events: Events, rewards: FloatArray, kept: VelocityFunction) -> FloatArray:
    """The rewards, less for events that the sea floor predicts or that have a faster rival."""
    rivalled = _among_rivals(events, rewards)
    if not _echoes(events)[1].any():
        return rivalled
    sea = sea_floor(events, *_path(events, rivalled, VelocityFunction()))
    if sea is None:
        return rivalled
    # The primaries are traced without the predicted multiples, and those that trail them are
    # dropped. Where nothing is faster, they are on the trend anyway, and may be primaries.
    predicted = _predicted(events, sea)
    real = events.adjusted_significance > chance_significance(len(events))
    in_rock = (events.time > sea.time) & (events.velocity > (1 + _TUNING.min_lead) * sea.velocity)
    # A lone fast event may be a diffraction, or what is left of a strong one's flank.
    if np.count_nonzero(real & ~predicted & in_rock) < TUNING.competing_trends.events_to_doubt:
        return rivalled
    times, velocities = _path(events, _among_rivals(events, rewards * ~predicted), kept)
    if len(times):
        lead = np.interp(events.time, times, velocities) / events.velocity - 1
        rewards = rewards * ~(predicted & (lead > _TUNING.min_lead))
    return _among_rivals(events, rewards)


def _path(
    events: Events, rewards: FloatArray, kept: VelocityFunction
) -> tuple[FloatArray, FloatArray]:
    """The times and the velocities of the best path's turns."""
    candidates, worth = path_candidates(events, rewards)
    return joined(candidates.select(best_turns(candidates, worth, kept)[0]), kept)


def _among_rivals(events: Events, rewards: FloatArray) -> FloatArray:
    later = (events.time - events.time[:, None]) / events.time[:, None]
    periods = np.abs(later) * events.time[:, None] / events.period
    faster = events.velocity / events.velocity[:, None] - 1
    # Faster by more than its peak's width, and than the two could differ if both were primaries.
    resolution = np.hypot(
        _TUNING.min_lead, _TUNING.lead_widths * events.width * np.sqrt(1 - events.coherence)
    )
    ahead = faster > resolution[:, None] + np.maximum(
        _TUNING.later_rise * later, -_TUNING.earlier_rise * later
    )
    beside = ahead & (faster < _TUNING.max_lead)

    def rivalry(rivals: BoolArray | FloatArray, share: float) -> FloatArray:
        """From 0 to 1, which it is when the best of the rivals has that `share` of the reward."""
        best = (rivals * rewards).max(axis=1)
        return np.asarray(np.minimum(1, best / (share * rewards + _TINY)))

    strongest = np.where(periods < _TUNING.weak_periods, rewards, 0).max(axis=1)
    rewards = rewards * np.minimum(1, rewards / (_TUNING.weak_share * strongest + _TINY))
    comparable = np.minimum(
        _TUNING.significance_ratio * events.significance / events.significance[:, None], 1
    )
    # Any multiple is slower than the primaries beside it and just above it.
    near = beside & (
        (periods < _TUNING.slower_periods) | ((later < 0) & (later > -_TUNING.slower_above))
    )
    # In the first periods there are none yet, and faster peaks graze the first arrivals.
    elapsed = events.time / events.period - _TUNING.first_multiple_periods
    late = np.clip(elapsed / _TUNING.first_multiple_taper, 0, 1)
    return np.asarray(
        rewards * (1 - _TUNING.slower_penalty * late * rivalry(near * comparable, 1.0) ** 2)
    )


def under_bounce(picked: Events, events: Events, kept: VelocityFunction) -> BoolArray:
    """Which picks are a bounce in the water below the function, as a multiple would be.

    Over the sea floor's time above them, the interval velocity (Dix, 1955) is that of water. That
    says nothing unless a faster reflection lies above.
    """
    times, velocities = joined(picked, kept)
    sea = sea_floor(events, times, velocities)
    if sea is None:
        return np.zeros(len(picked), bool)
    start = picked.time - sea.time
    gained = picked.time * picked.velocity**2 - start * np.interp(start, times, velocities) ** 2
    watery = gained < sea.time * ((1 + _TUNING.bounce_velocity) * sea.bounce_velocity) ** 2
    in_rock = np.maximum.accumulate(picked.velocity) > (1 + _TUNING.min_lead) * sea.velocity
    return np.asarray(watery & in_rock & (start > sea.time - events.period))


def sea_floor(events: Events, times: FloatArray, velocities: FloatArray) -> SeaFloor | None:
    """The strong event near the top of the path through these points, if it has a multiple."""
    if not len(times):
        return None
    echoes, hard = _echoes(events)
    misses = np.abs(events.velocity / np.interp(events.time, times, velocities) - 1)
    squares = strengths(events) ** 2 * (misses < np.hypot(_TUNING.echo_velocity, events.width))
    above = (np.cumsum(squares) - squares) / (squares.max() + _TINY)
    earliness = np.exp(-above / _TUNING.strength_above_floor)
    floor = np.argmax(squares * (_TUNING.no_echo_weight + echoes.max(axis=1)) * earliness)
    if not (hard[floor] and squares[floor]):
        return None
    own, echo = events.velocity[[floor, echoes[floor].argmax()]]
    return SeaFloor(events.time[floor], own, math.sqrt(max(own**2, 2 * echo**2 - own**2)))


def _echoes(events: Events) -> tuple[FloatArray, BoolArray]:
    """The strengths of each event's possible first multiples, and which events could be a floor."""
    strength, time, velocity = strengths(events), events.time, events.velocity
    # An event's peak lags its onset, and doubling the floor's time counts that lag twice.
    early = (2 * time[:, None] - time) / events.period
    doubles = (early > -1) & (early < _TUNING.prediction_periods)
    resolution = np.hypot(_TUNING.echo_velocity, events.width)
    doubles &= np.abs(velocity / velocity[:, None] - 1) < resolution[:, None]
    echoes = doubles * strength
    echoed = echoes.max(axis=1) > _TUNING.hard_floor_echo * strength
    return echoes, echoed & (strength > _TUNING.hard_floor_strength)


def _predicted(events: Events, sea: SeaFloor) -> BoolArray:
    """Which events are no faster than an earlier one would be with a bounce in the water.

    The bounce adds the sea floor's time, and its own t·v² (Dix, 1955).
    """
    strength, time, velocity = strengths(events), events.time, events.velocity
    sources = (strength > _TUNING.source_share * strength.max()) & (time >= sea.time)
    expected = time[sources, None] + sea.time
    moments = (time * velocity**2)[sources, None] + sea.time * sea.bounce_velocity**2
    periods = np.abs(time - expected) / events.period
    faster = velocity / np.sqrt(moments / expected) - 1
    matches = (periods < _TUNING.prediction_periods) & (faster < _TUNING.prediction_velocity)
    return np.asarray(matches.any(axis=0))
