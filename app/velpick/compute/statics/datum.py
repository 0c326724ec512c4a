"""The floating datum, and velocities moved from it to a flat one."""

from dataclasses import replace

import numpy as np

from velpick.compute.statics.smoothing import smoothed
from velpick.core.arrays import FloatArray
from velpick.core.checks import POSSIBLE_ETA
from velpick.core.location import Geometry
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.source import TraceEnds

# The bell's standard deviation as a share of the longest offset. It keeps a ninth of the height of
# hills that are as long as that offset, and next to nothing of shorter ones.
_SIGMA = 1 / 3
# A survey that is narrower than this share of its length is a line.
_NARROWEST = 0.1


def floating_datum(ends: TraceEnds, geometry: Geometry) -> FloatArray:
    """The elevation (m) at each gather: that of its sources and receivers, smoothed over a spread.

    Without coordinates, a spread is taken to span twice as many CMPs as the fold.
    """
    used, count = ends.gathers >= 0, len(geometry)
    fold = np.bincount(ends.gathers[used], minlength=count).astype(np.float64)
    sums = np.bincount(ends.gathers[used], ends.elevations[:, used].mean(axis=0), count)
    places, spread = np.column_stack([geometry.x, geometry.y]), ends.longest_offset
    known = np.isfinite(geometry.x + geometry.y)
    if not known[fold > 0].all() or not spread:
        places, spread = location_numbers(geometry), 2 * float(fold.max())
        known[:] = True
    datum = np.full(count, np.nan)
    means = sums / np.maximum(fold, 1)
    places, means, fold = places[known], means[known], fold[known]
    # Smoothing alone would level a regional slope off towards the ends of the survey.
    slope = _plane(places, means, fold)
    datum[known] = slope + smoothed(places, means - slope, fold, _SIGMA * spread)
    found = np.flatnonzero(np.isfinite(datum))
    return np.asarray(np.interp(np.arange(count), found, datum[found]))


def _plane(places: FloatArray, values: FloatArray, weights: FloatArray) -> FloatArray:
    """The plane that fits the values best, at their places. Across a line it is level."""
    mean, roots = np.average(values, weights=weights), np.sqrt(weights)
    centred = places - np.average(places, axis=0, weights=weights)
    dips = np.linalg.lstsq(centred * roots[:, None], (values - mean) * roots, _NARROWEST)[0]
    return np.asarray(mean + centred @ dips)


def location_numbers(geometry: Geometry) -> FloatArray:
    """`[gather, (along, across)]`: the CDP and zero, or the crossline and the inline.

    They are divided by the step of their numbering, so that neighbours lie one apart.
    """
    if geometry.inline is None or geometry.crossline is None:
        numbers = np.column_stack([geometry.cdp, np.zeros_like(geometry.cdp)])
    else:
        numbers = np.column_stack([geometry.crossline, geometry.inline])
    steps = np.gcd.reduce(numbers - numbers[0], axis=0)
    return np.asarray(numbers / np.maximum(steps, 1))


def under_layer(function: VelocityFunction, time: float, velocity: float) -> VelocityFunction:
    """The function with a layer of this two-way `time` (s) and `velocity` (m/s) laid on top.

    A negative time strips such a layer off. Interval velocities below it stay as they are, and
    picks that would lie above the new datum, or have no real velocity, are left out. The layer is
    isotropic, and a pick without an eta stays hyperbolic. Alkhalifah and Tsvankin (1995).
    """
    picks: list[Pick] = []
    for pick in function:
        moment, later = pick.velocity**2 * pick.time + velocity**2 * time, pick.time + time
        if moment > 0 and later > 0:
            moved = replace(pick, time=later, velocity=(moment / later) ** 0.5)
            if pick.eta:
                # What adds up from layer to layer is (1 + 8η)·v⁴·t.
                fourth = (1 + 8 * pick.eta) * pick.velocity**4 * pick.time + velocity**4 * time
                eta = (fourth * later / moment**2 - 1) / 8
                is_possible = POSSIBLE_ETA[0] < eta < POSSIBLE_ETA[1]
                moved = replace(moved, eta=eta if is_possible else pick.eta)
            picks.append(moved)
    return VelocityFunction.from_picks(picks)
