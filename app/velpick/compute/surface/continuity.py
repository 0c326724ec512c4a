"""How far events go on from one gather to the next, as reflections do and noise does not."""

import numpy as np
from scipy.spatial import KDTree

from velpick.compute.surface.fit import Points
from velpick.core.arrays import FloatArray

# How many of the nearest other scans are asked.
_NEIGHBOURS = 8
# How closely two events match: in dominant periods, and as a fraction of velocity. The first
# widens with distance, by a dip of so many periods to each CMP.
_PERIODS, _DIP, _VELOCITY = 0.7, 0.08, 0.025
# Velocity may differ by this further fraction for each CMP between them.
_TREND = 0.0005
# An event counts half if its matches have this mean strength.
_HALF_STRENGTH = 0.06
# What is left to one with no match at all.
_LEAST = 0.03


def continuity(places: FloatArray, points: Points, events: Points, period: float) -> FloatArray:
    """From 0 to 1 for each of `points`: how well `events` at the places around it match it.

    Both are in order of their owners, which index `places`. `period` is the dominant one (s).
    """
    count = min(_NEIGHBOURS, len(places) - 1)
    if count < 2:
        return np.ones(len(points))
    distances, nearest = map(np.asarray, KDTree(places).query(places, list(range(2, count + 2))))
    own, theirs = (
        np.searchsorted(each.owners, np.arange(len(places) + 1)) for each in (points, events)
    )
    logs, matched = np.log(events.velocities), np.zeros(len(points))
    for place in np.unique(points.owners).tolist():
        rows = slice(own[place], own[place + 1])
        starts, stops = theirs[nearest[place]], theirs[nearest[place] + 1]
        others = np.concatenate([np.arange(*span) for span in zip(starts, stops, strict=True)])
        apart = np.repeat(distances[place], stops - starts)
        lags = (events.times[others] - points.times[rows, None]) / period
        misses = logs[others] - np.log(points.velocities[rows, None])
        # Far apart, events need not even be the same ones, and only their trend is compared.
        spread = (
            _VELOCITY**2
            + events.errors[others] ** 2
            + points.errors[rows, None] ** 2
            + (_TREND * apart) ** 2
        )
        match = np.exp(-0.5 * (lags**2 / (_PERIODS**2 + (_DIP * apart) ** 2) + misses**2 / spread))
        matched[rows] = match @ events.trust[others] / count
    return np.asarray(np.maximum(matched**2 / (matched**2 + _HALF_STRENGTH**2), _LEAST))
