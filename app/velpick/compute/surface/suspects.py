"""The suspect locations of a pick set, worst first, judged against the surface through it."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from velpick.compute.kernels.blas import one_blas_thread
from velpick.compute.velocity.pick_qc import (
    AllPicks,
    Suspect,
    bad_intervals,
    low_confidence,
    short_functions,
)
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.units import FRACTION, METRIC

DEPARTURE = 0.08
"""A pick is an outlier when it lies this far from the surface, as a fraction of velocity."""

# Where all picks scatter, it must also lie this many times further off than the median one does.
# Beyond the second figure, though, no scatter excuses it.
_MIN_SPREADS, _SURE_DEPARTURE = 4.0, 0.2
# A pick is sound if so many of its neighbours are within that fraction of it, as beside a fault.
_AGREEING, _AGREEMENT = 3, 0.05
_NEIGHBOURS_2D, _NEIGHBOURS_3D = 6, 8
# A function is still compared at times this fraction beyond its first and last picks.
_TIME_MARGIN = 0.1
# In gaps between locations: stiff enough that two bad ones in a row do not bend the surface.
_STIFFNESS_GAPS = 2.0
_TREND_ROUNDS = 4


def suspects(
    field: VelocityField,
    interval_limits: tuple[float, float] | None = None,
    geometry: Geometry | None = None,
    *,
    completed: bool = False,
) -> dict[Location, Suspect]:
    """The locations whose picks look wrong, worst first.

    The reasons are a pick far from the surface, a Dix interval that is impossible or outside
    `interval_limits` (m/s), a function that ends early unless functions are `completed`, and
    automatic picks of low confidence.
    """
    if not field:
        return {}
    picks = AllPicks(field)
    near = _nearest(picks)
    outliers, intervals = _outliers(picks, near, geometry), bad_intervals(picks, interval_limits)
    found = low_confidence(picks)
    for faults in ({} if completed else short_functions(picks, near, DEPARTURE), intervals):
        found |= {
            owner: fault
            for owner, fault in faults.items()
            if owner not in found or fault.severity > found[owner].severity
        }
    for owner, outlier in outliers.items():
        # The outlier is the pick to mend, though a layer that it spoils may end at another.
        more = f" {intervals[owner].reason}" if owner in intervals else ""
        found[owner] = replace(outlier, reason=outlier.reason + more)
    order = sorted(found, key=lambda owner: (-found[owner].severity, owner))
    return {picks.locations[owner]: found[owner] for owner in order}


def surface_velocities(
    field: VelocityField, locations: Container[Location], geometry: Geometry | None = None
) -> dict[Location, FloatArray]:
    """The velocity (m/s) of the surface at each pick of some picked locations."""
    picks = AllPicks(field)
    wanted = np.array([location in locations for location in field])
    velocities = _surface(picks, _nearest(picks), wanted, geometry)
    return {
        picks.locations[owner]: velocities[picks.first[owner] : picks.last[owner] + 1]
        for owner in np.flatnonzero(wanted).tolist()
    }


def _outliers(picks: AllPicks, near: IntArray, geometry: Geometry | None) -> dict[int, Suspect]:
    if len(picks.locations) < 3:
        return {}
    others, times = near[picks.owners], picks.times[:, None]
    compared = picks.within(others, times)
    reached = np.isclose(compared, times, rtol=_TIME_MARGIN)
    # Two functions are compared where both were picked, as close to the pick as that allows.
    ratios = picks.at(picks.owners[:, None], compared) / picks.at(others, compared)
    agreeing = (reached & (np.abs(ratios - 1) < _AGREEMENT)).sum(axis=1)
    counts = reached.sum(axis=1)
    odd = (counts >= max(2, near.shape[1] / 2)) & (agreeing < np.minimum(counts, _AGREEING))
    if not odd.any():
        return {}
    wanted = np.bincount(picks.owners[odd], minlength=len(near)) > 0
    departures = picks.velocities / _surface(picks, near, wanted, geometry) - 1
    least = np.clip(_MIN_SPREADS * np.nanmedian(np.abs(departures)), DEPARTURE, _SURE_DEPARTURE)
    sizes = np.where(odd & (np.abs(departures) > least), np.abs(departures), 0)
    blame = sizes.copy()
    for pick in np.flatnonzero(sizes).tolist():
        owner = picks.owners[pick]
        # A supporting point only follows the pick that is at fault.
        blame[pick] /= 1 + picks.functions[owner].picks[pick - picks.first[owner]].is_support
    return {
        owner: Suspect(
            f"The pick at {picks.time_text(pick)} is {METRIC.format(sizes[pick], FRACTION, '.0f')} "
            f"{'faster' if departures[pick] > 0 else 'slower'} than the surface through all picks.",
            float(sizes[pick]),
            float(picks.times[pick]),
        )
        for owner, pick in picks.worst(blame).items()
    }


@one_blas_thread()
def _surface(
    picks: AllPicks, near: IntArray, wanted: BoolArray, geometry: Geometry | None
) -> FloatArray:
    """The robust surface (m/s) at the picks of the `wanted` functions; NaN far from those.

    It is fitted only around them, so that a drag costs as little on a survey of any size. Every
    pick counts alike, or one that the user had moved would outweigh doubtful ones all round it.
    """
    # Imported here because scipy takes a noticeable part of the launch time.
    from velpick.compute.surface.fit import Points, agreement, fit_surface
    from velpick.compute.surface.from_picks import PICK_ERROR
    from velpick.compute.surface.grid import Grid
    from velpick.compute.surface.layout import positions, usual_gap

    used = wanted.copy()
    for _ in range(2):
        used[near[used]] = True
    places = positions([picks.locations[owner] for owner in np.flatnonzero(used)], geometry)
    kept = used[picks.owners]
    owners, times = (np.cumsum(used) - 1)[picks.owners[kept]], picks.times[kept]
    trust, errors = np.ones(len(times)), np.full(len(times), PICK_ERROR)
    logs, trend = np.log(picks.velocities[kept]), np.zeros(len(times))
    if len(places) > _NEIGHBOURS_2D:
        # The surface levels off at its edges, so a steady trend is taken out first.
        sideways = (places - places.mean(axis=0))[owners]
        design, weights = np.hstack([sideways, np.vander(np.sqrt(times), 4)]), trust
        for _ in range(_TREND_ROUNDS):
            terms = np.linalg.lstsq(design * weights[:, None], logs * weights)[0]
            weights = np.sqrt(agreement(logs - design @ terms, errors))
        trend = sideways @ terms[:2]
    points = Points(owners, times, np.exp(logs - trend), errors, trust)
    grid = Grid.around(places, times.min(), times.max())
    surface = fit_surface(grid, places, points, _STIFFNESS_GAPS * usual_gap(places))
    velocities = np.full(len(kept), np.nan)
    velocities[kept] = surface.at(places[owners], times) * np.exp(trend)
    return velocities


def _nearest(picks: AllPicks) -> IntArray:
    """`indices[location, k]` of its neighbours: on a line, as many on each side as can be."""
    total = len(picks.locations)
    if picks.is_3d and total > 1:
        # Imported here because it takes a noticeable part of the launch time.
        from scipy.spatial import KDTree

        points = np.array(picks.locations, dtype=np.float64)
        _, indices = KDTree(points).query(points, min(_NEIGHBOURS_3D + 1, total))
        return np.asarray(indices, dtype=np.int64)[:, 1:]
    count = min(_NEIGHBOURS_2D, total - 1)
    own = np.arange(total)[:, None]
    others = np.clip(own - count // 2, 0, total - 1 - count) + np.arange(count)
    return np.asarray(others + (others >= own), dtype=np.int64)
