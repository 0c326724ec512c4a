"""Picks checked against those that other parts of the gather's band give.

Among vague events the choice is partly chance, so that a gain or a filter would change it. A real
trend shows at the low frequencies and at the high ones.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.autopick.path import possible_layers
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import BoolArray
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.second_opinions


def is_vague(function: VelocityFunction) -> bool:
    """Whether enough of its picks are vague to be worth two more searches."""
    return bool(_vague_picks(function).mean() >= _TUNING.vague_share)


def _vague_picks(function: VelocityFunction) -> BoolArray:
    """Which picks are automatic, and too uncertain to stand unchecked."""
    is_automatic = np.array([pick.origin == "automatic" for pick in function], bool)
    return np.asarray(is_automatic & (function.sigma > _TUNING.vague_error * function.velocities))


def reconciled(
    function: VelocityFunction, others: Sequence[VelocityFunction], period: float
) -> VelocityFunction:
    """The function with its vague picks moved to the mean of the `others` that are on its trend.

    Those picks lose confidence as far as any of them disagrees. `period` is the dominant one (s).
    """
    times, checked, reach = function.times, _vague_picks(function), _TUNING.reach_periods * period
    misses = np.zeros((1 + len(others), len(times)))
    for row, other in zip(misses[1:], others, strict=True):
        if other:
            spans = (times > other.times[0] - reach) & (times < other.times[-1] + reach)
            row[:] = np.log(other(times) / function.velocities) * (spans & checked)
    agreement = np.exp(-0.5 * ((misses - misses.mean(axis=0)) / _TUNING.spread) ** 2).mean(axis=0)
    on_trend = np.exp(-0.5 * (misses / (2 * _TUNING.spread)) ** 2)
    velocities = function.velocities * np.exp(np.average(misses, axis=0, weights=on_trend))
    if (possible_layers(times, velocities) < possible_layers(times, function.velocities)).any():
        velocities = function.velocities
    confidences = (function.confidence * agreement).tolist()
    rows = zip(function, checked, velocities.tolist(), confidences, strict=True)
    return VelocityFunction.from_picks(
        replace(pick, velocity=velocity, confidence=confidence) if vague else pick
        for pick, vague, velocity, confidence in rows
    )
