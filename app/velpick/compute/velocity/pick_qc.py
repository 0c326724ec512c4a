"""Quality control of picks: finds bad intervals, short functions and low confidence."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.dix import interval_velocities
from velpick.core.field import VelocityField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import FRACTION, METRIC, TIME, VELOCITY, DisplayUnits

LOW_CONFIDENCE = 0.5

# The severities of faults that have no size of their own. Outliers start at the first.
_IMPOSSIBLE, _OUTSIDE_LIMITS, _DOUBTFUL = 0.08, 0.05, 0.01
# A function is short if most of its neighbours go on for this fraction of its time.
_SHORTFALL = 0.2


@dataclass(frozen=True)
class Suspect:
    """Why a location looks wrong, and the `time` (s) of the pick at fault if there is one.

    `severity` is about the fraction by which its velocities are off.
    """

    reason: str
    severity: float
    time: float | None = None


class AllPicks:
    """All of a field's picks in flat arrays; `owners` holds the index of each one's location."""

    def __init__(self, field: VelocityField) -> None:
        self.locations, self.is_3d = field.locations, field.is_3d
        self.units = DisplayUnits(field.units)
        self.functions: list[VelocityFunction] = list(field.values())
        counts = np.array([len(function) for function in self.functions])
        self.owners = np.repeat(np.arange(len(counts)), counts)
        self.last = np.cumsum(counts) - 1
        self.first = self.last - counts + 1
        self.times = np.concatenate([function.times for function in self.functions])
        self.velocities = np.concatenate([function.velocities for function in self.functions])

    def within(self, owners: IntArray, times: FloatArray) -> FloatArray:
        """The nearest times that lie between the owners' first and last picks."""
        top, bottom = self.times[self.first], self.times[self.last]
        return np.asarray(np.clip(times, top[owners], bottom[owners]))

    def at(self, owners: IntArray, times: FloatArray) -> FloatArray:
        """The owners' velocities at those times."""
        # With each function moved to a stretch of time of its own, one interpolation serves all.
        stride = self.times.max() + 1
        asked = self.within(owners, times) + stride * owners
        return np.asarray(np.interp(asked.T, self.times + stride * self.owners, self.velocities)).T

    def worst(self, badness: FloatArray) -> dict[int, int]:
        """For each owner of a pick with positive badness, the index of its worst."""
        bad = np.flatnonzero(badness > 0)
        bad = bad[np.argsort(badness[bad])]
        return dict(zip(self.owners[bad].tolist(), bad.tolist(), strict=True))

    def time_text(self, pick: int) -> str:
        """A pick's time for a message, such as "250 ms"."""
        return METRIC.format(self.times[pick], TIME, ".0f")


def bad_intervals(picks: AllPicks, limits: tuple[float, float] | None) -> dict[int, Suspect]:
    """By owner, the worst Dix interval that is impossible or outside the `limits` (m/s)."""
    # The layers that join one function to the next mean nothing, and are replaced.
    with np.errstate(divide="ignore", invalid="ignore"):
        layers = interval_velocities(picks.times, picks.velocities)
    layers[picks.first] = picks.velocities[picks.first]
    low, high = limits or (0.0, np.inf)
    excess = np.where(np.isnan(layers), np.inf, np.maximum(low - layers, layers - high))

    def fault(pick: int) -> Suspect:
        where, time = f"above the pick at {picks.time_text(pick)}", float(picks.times[pick])
        if np.isnan(layers[pick]):
            return Suspect(f"No interval velocity is possible {where}.", _IMPOSSIBLE, time)
        velocity = picks.units.format(layers[pick], VELOCITY, ".0f")
        reason = f"The interval velocity {where}, {velocity}, is outside the limits."
        return Suspect(reason, _OUTSIDE_LIMITS, time)

    return {owner: fault(pick) for owner, pick in picks.worst(excess).items()}


def short_functions(picks: AllPicks, near: IntArray, least: float) -> dict[int, Suspect]:
    """By owner, functions that end where their neighbours go on to rise by over `least`.

    `near[owner]` are the indices of those.
    """
    if not near.shape[1]:
        return {}
    ends = picks.times[picks.last]
    usual = np.quantile(ends[near], 0.5, axis=1, method="higher")
    short = np.flatnonzero(usual > (1 + _SHORTFALL) * ends)
    rises = picks.at(near[short], usual[short, None]) / picks.at(near[short], ends[short, None])
    errors = 1 - 1 / np.quantile(rises, 0.5, axis=1, method="higher")
    return {
        owner: Suspect(
            f"The picks end at {picks.time_text(picks.last[owner])}, so the stack below is up to "
            f"{METRIC.format(error, FRACTION, '.0f')} too slow. Pick deeper, or complete the "
            "functions.",
            error,
            float(ends[owner]),
        )
        for owner, error in zip(short.tolist(), errors.tolist(), strict=True)
        if error > least
    }


def _is_doubtful(pick: Pick) -> bool:
    is_rated = pick.origin == "automatic" and pick.confidence is not None
    return is_rated and (pick.confidence or 0) < LOW_CONFIDENCE


def low_confidence(picks: AllPicks) -> dict[int, Suspect]:
    """By owner, functions of which half or more are automatic picks of low confidence."""
    # Nearly every automatic function has a weak pick or two, so those alone would mark them all.
    reasons = {}
    for owner, function in enumerate(picks.functions):
        sure = [not _is_doubtful(pick) for pick in function]
        if any(pick.is_support for pick in function):
            # On a surface the weak picks have their velocities from the sure ones around them.
            if not any(sure):
                reasons[owner] = "No reflection here is clear, so the function is its neighbours'."
        elif 2 * sum(sure) <= len(sure):
            reasons[owner] = (
                f"Automatic picks of low confidence: {sure.count(False)} of {len(sure)}."
            )
    return {owner: Suspect(reason, _DOUBTFUL) for owner, reason in reasons.items()}
