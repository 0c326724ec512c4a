"""How much an event counts by itself, and among the events around it."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import FloatArray

_TUNING = TUNING.rewards


def strengths(events: Events, support: FloatArray | float = 0.0) -> FloatArray:
    """How surely each event is there, with moveout enough to tell a velocity, from 0 to 1.

    `support` is significance that other evidence adds.
    """
    excess = events.adjusted_significance + support - _TUNING.noise_significance
    real = -np.expm1(-np.maximum(excess, 0) / _TUNING.saturation) * np.clip(
        events.evenness / _TUNING.full_evenness, 0, 1
    )
    return np.asarray(
        real
        * ((1 + events.coherence) / 2) ** 2
        / (1 + (events.effective_width / _TUNING.half_strength_width) ** 2)
    )


def shared_rewards(events: Events, rewards: FloatArray) -> FloatArray:
    """The rewards shared out where events crowd, so that ringing multiples cannot outvote.

    A clear event that stands alone counts several times: nothing else speaks for its time.
    """
    periods = (events.time - events.time[:, None]) / events.period
    faster = events.velocity / events.velocity[:, None] - 1
    overlap = np.exp(
        -0.5 * (periods / _TUNING.overlap_periods) ** 2 - 0.25 * (faster / events.tolerance) ** 2
    )
    strength = strengths(events)
    nearby = np.exp(-0.5 * (periods / _TUNING.nearby_periods) ** 2) @ strength - strength
    isolated = ((np.abs(periods) < _TUNING.isolated_periods) & (periods != 0)) @ (
        strength > _TUNING.isolated_strength
    ) == 0
    lone = rewards**_TUNING.bonus_exponent * (
        np.exp(-_TUNING.nearby_penalty * nearby) + _TUNING.isolated_bonus * isolated
    )
    return np.asarray(rewards / np.sqrt(np.maximum(overlap @ rewards, 1)) + lone)
