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
# An event counts half if its dip differs from its gather's usual one by so many periods to a CMP.
_HALF_DIP = 0.06


def continuity(
    places: FloatArray, points: Points, events: Points, period: float
) -> tuple[FloatArray, FloatArray]:
    """Two numbers from 0 to 1 for each of `points`, given the `events` at the places around it.

    The first is how well those match it. The second is how well its dip conforms to its gather's:
    the flank of a diffraction crosses the layers, and stacks too fast.

    Both are in order of their owners, which index `places`. `period` is the dominant one (s).
    """
    count = min(_NEIGHBOURS, len(places) - 1)
    if count < 2:
        return np.ones(len(points)), np.ones(len(points))
    distances, nearest = map(np.asarray, KDTree(places).query(places, list(range(2, count + 2))))
    own, theirs = (
        np.searchsorted(each.owners, np.arange(len(places) + 1)) for each in (points, events)
    )
    logs, (matched, crossing) = np.log(events.velocities), np.zeros((2, len(points)))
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
        match *= events.trust[others]
        matched[rows] = match.sum(axis=1) / count
        steps = places[events.owners[others]] - places[place]
        crossing[rows] = _crossing_dips(match, lags, steps, points.trust[rows] * matched[rows])
    lasting = np.maximum(matched**2 / (matched**2 + _HALF_STRENGTH**2), _LEAST)
    return lasting, np.maximum(1 / (1 + (crossing / _HALF_DIP) ** 4), _LEAST)


def _crossing_dips(
    match: FloatArray, lags: FloatArray, steps: FloatArray, weights: FloatArray
) -> FloatArray:
    """How far the dip of each of a gather's events is from their median, in periods to a CMP.

    `match` and `lags` are `[event, event nearby]`, and `steps` lead to the places of those.
    """
    # Damped, so that an event with hardly a match has no dip of its own.
    damping = 1e-9 + _HALF_STRENGTH * (steps**2).sum(axis=0) / max(len(steps), 1)
    moments, spreads = (match * lags) @ steps, match @ steps**2
    usual = [
        np.quantile(dips, 0.5, weights=weights + 1e-12, method="inverted_cdf")
        for dips in (moments / (spreads + damping)).T
    ]
    return np.asarray(np.linalg.norm((moments - spreads * usual) / (spreads + damping), axis=1))
