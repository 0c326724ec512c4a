"""A velocity function that follows a curve: its picks, with supporting points where needed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.surface.fit import LEAST_RISE, admissible
from velpick.compute.velocity.thinning import needed_points
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.picks import Pick, VelocityFunction

TOLERANCE = 0.002
"""How far a function may depart from the surface between its picks, as a fraction of velocity."""

# A supporting point keeps this share of its step from any pick. Dix's formula over a thinner layer
# would magnify the rounding of the two velocities.
_CLEARANCE = 0.35
_EARLIEST = 1e-6


def supported_function(
    picks: Sequence[Pick],
    times: FloatArray,
    velocities: FloatArray,
    support: Callable[[float, float], Pick],
    tolerance: float = TOLERANCE,
) -> VelocityFunction:
    """The Dix-admissible function through `picks` that follows a curve between and beyond them.

    `support` makes a pick of a time and a velocity of the curve. Picks that are not automatic
    stay exactly as they are.
    """
    own = np.array([pick.time for pick in picks])
    if len(own) and len(times):
        steps = np.gradient(times) if len(times) > 1 else times
        clear = np.abs(times[:, None] - own).min(axis=1) > _CLEARANCE * steps
        times, velocities = times[clear], velocities[clear]
    order = np.argsort(np.concatenate([own, times]))
    times = np.concatenate([own, times])[order]
    velocities = np.concatenate([[pick.velocity for pick in picks], velocities])[order]
    is_pick = order < len(picks)
    fixed = np.isin(order, [n for n, pick in enumerate(picks) if pick.origin != "automatic"])
    velocities = _admissible_around(times, velocities, fixed)
    needed = needed_points(times, velocities, tolerance, np.flatnonzero(is_pick).tolist())
    # A function is constant beyond its ends anyway.
    for end, inner in ((0, 1), (-1, -2)):
        is_spare = len(needed) > 1 and not is_pick[needed[end]]
        if is_spare and abs(velocities[needed[end]] / velocities[needed[inner]] - 1) < tolerance:
            del needed[end]

    def pick_at(point: int) -> Pick:
        time, velocity = float(times[point]), float(velocities[point])
        if not is_pick[point]:
            return support(time, velocity)
        pick: Pick = picks[order[point]]
        return pick if velocity == pick.velocity else replace(pick, velocity=velocity)

    return VelocityFunction.from_picks(map(pick_at, needed))


def admissible_function(picks: Sequence[Pick]) -> VelocityFunction:
    """The function through picks in order of time, with automatic ones made Dix-admissible."""
    if not picks:
        return VelocityFunction()
    times, velocities = np.array([(pick.time, pick.velocity) for pick in picks]).T
    fixed = np.array([pick.origin != "automatic" for pick in picks])
    moved = zip(picks, _admissible_around(times, velocities, fixed).tolist(), strict=True)
    return VelocityFunction.from_picks(replace(pick, velocity=velocity) for pick, velocity in moved)


def _admissible_around(times: FloatArray, velocities: FloatArray, fixed: BoolArray) -> FloatArray:
    """The velocities moved just enough for Dix's formula, but for the `fixed` ones.

    Between fixed picks that are impossible in themselves, they fall evenly from one to the other.
    """
    times = np.maximum(times, _EARLIEST)
    floor = LEAST_RISE * np.log(times)
    excess = np.log(velocities) - floor
    if (np.diff(excess) > -1e-9).all():
        return velocities
    free = admissible(np.log(velocities), times) - floor
    if fixed.any():
        held, places = excess[fixed], np.cumsum(fixed)
        above, below = np.append(-np.inf, held)[places], np.append(held, np.inf)[places]
        evenly = np.interp(times, times[fixed], held)
        free = np.where(above <= below, np.clip(free, above, below), evenly)
    return np.where(fixed, velocities, np.exp(free + floor))
