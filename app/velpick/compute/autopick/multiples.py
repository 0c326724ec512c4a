"""What events lose for looking like multiples. Tables are `[event, other event]`."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import BoolArray, FloatArray

_TUNING = TUNING.multiples
_TINY = 1e-12


def penalise_multiples(events: Events, strength: FloatArray, rewards: FloatArray) -> FloatArray:
    """The rewards, less for events that the sea floor predicts or that have a faster rival."""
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

    # Where nothing is faster, a predicted multiple is on the trend anyway, and may be a primary.
    predicted, likely = _sea_multiples(events, strength)
    rivalled = rivalry(ahead & ~predicted, _TUNING.rival_share)
    rewards = rewards * (1 - _TUNING.exact_penalty * predicted * rivalled**2)
    near = beside & ~likely & (periods < _TUNING.rough_rival_periods)
    rewards = rewards * (1 - _TUNING.rough_penalty * likely * rivalry(near, _TUNING.rival_share))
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


def _sea_multiples(events: Events, strength: FloatArray) -> tuple[BoolArray, BoolArray]:
    """Which events are exactly, and which roughly, an earlier one with a bounce in the water.

    The bounce adds the sea floor's time, and its t·v². The floor is an early strong event,
    preferably with an echo at twice its time. Rough matches count only under a clear floor
    with that echo.
    """
    time, velocity = events.time, events.velocity
    doubles = np.abs(time - 2 * time[:, None]) < events.period
    doubles &= np.abs(velocity / velocity[:, None] - 1) < _TUNING.echo_velocity
    echo = np.where(doubles, strength, 0).max(axis=1)
    above = (np.cumsum(strength**2) - strength**2) / (strength.max() ** 2 + _TINY)
    floor = np.argmax(
        strength**2
        * (_TUNING.no_echo_weight + echo)
        * np.exp(-above / _TUNING.strength_above_floor)
    )

    moments, sources = time * velocity**2, strength > _TUNING.source_share * strength.max()
    expected = time[sources, None] + time[floor]
    periods = np.abs(time - expected) / events.period
    faster = velocity / np.sqrt((moments[sources, None] + moments[floor]) / expected) - 1
    hard_floor = (
        strength[floor] > _TUNING.hard_floor_strength
        and echo[floor] > _TUNING.hard_floor_echo * strength[floor]
    )
    exact = (periods < _TUNING.exact_periods) & (np.abs(faster) < _TUNING.exact_velocity)
    rough = (periods < _TUNING.rough_periods) & (faster < _TUNING.rough_velocity) & hard_floor
    return np.asarray(exact.any(axis=0)), np.asarray(rough.any(axis=0))
