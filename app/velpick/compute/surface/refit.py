"""Automatic picks bent to follow the manual ones among them, without looking at the data."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from velpick.compute.surface.eta import eta_samples, with_automatic_eta
from velpick.compute.surface.fit import Points, Surface, fit_plainly
from velpick.compute.surface.from_picks import FittedField, pick_points
from velpick.compute.surface.grid import Grid, roughness
from velpick.compute.surface.layout import positions, usual_gap
from velpick.compute.surface.sampling import TOLERANCE, supported_function
from velpick.compute.surface.solver import Solver
from velpick.core.arrays import FloatArray
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location, describe_location
from velpick.core.picks import SURFACE, Pick, VelocityFunction
from velpick.core.units import METRIC, TIME

# How far a manual pick pulls confident picks: in CMPs or in gaps between locations, whichever is
# more, and in nodes of time. The pull has halved at about twice these.
_REACH_CMPS, _REACH_GAPS, _REACH_NODES = 6.0, 2.5, 1.5
# Beside the weight of the automatic picks within that reach, so that the pull is nearly complete.
_MANUAL_WEIGHT = 300.0
# A manual pick within this fraction of the automatic ones agrees with them, and only holds them.
_AGREEING = 0.005
# One that the bent surface still misses by this fraction contradicts another.
_CONTRADICTING = 0.04
# Over more nodes of time than this, the surface needs points to keep to a straight function.
_WIDEST_GAP_NODES = 4


def refit_field(
    field: VelocityField,
    geometry: Geometry | None = None,
    movable: Collection[Location] | None = None,
) -> FittedField:
    """The field with its automatic picks moved towards the manual and imported ones, which stay.

    The difference at each of those is spread smoothly in time and across locations, and reaches
    further through doubtful picks. Only functions at `movable` locations change; by default, any.
    """
    functions, places = list(field.values()), positions(field.locations, geometry)
    unedited = [owner for owner, each in enumerate(functions) if all(map(_is_automatic, each))]
    unbent = [_without_bent_supports(each, keep_ends=not unedited) for each in functions]
    automatic = pick_points(unbent, _is_automatic)
    manual = pick_points(functions, lambda pick: not _is_automatic(pick))
    reach = max(_REACH_CMPS, _REACH_GAPS * usual_gap(places))
    if not len(automatic) or not len(manual):
        return FittedField(field, reach)
    times = np.concatenate([each.times for each in functions])
    grid = Grid.around(places, times.min(), times.max())
    filled = pick_points([_filled(each, grid) for each in unbent], _is_automatic)
    reference = fit_plainly(grid, places, _with_ends(filled, grid, unedited))
    differences = reference.misfits(places, manual)
    differences[np.abs(differences) < _AGREEING] = 0
    nodes = _spread(grid, places, automatic, manual, differences, reach)
    shifts = grid.lateral_weights(places) @ nodes.reshape(-1, len(grid.times))
    bends = np.zeros_like(shifts)
    if field.has_eta:
        gaps = _eta_differences(functions, grid, places)
        spread = _spread(grid, places, automatic, manual, gaps, reach)
        bends = grid.lateral_weights(places) @ spread.reshape(-1, len(grid.times))
    edited, bent = set(manual.owners.tolist()), {}
    for owner, (location, function) in enumerate(field.items()):
        is_moved = owner in edited or np.abs([shifts[owner], bends[owner]]).max() > TOLERANCE
        is_movable = movable is None or location in movable
        if is_moved and is_movable and any(map(_is_automatic, function)):
            own = _on_reference(function, unbent[owner], places[owner : owner + 1], reference)
            bent[location] = _bent(own, grid, np.exp(shifts[owner]), bends[owner])
    unmet = differences - grid.weights(places[manual.owners], manual.times) @ nodes
    notes = _contradictions(field, manual, unmet, geometry.location_name if geometry else "CDP")
    return FittedField(field.updated(bent), reach, tuple(notes))


def _eta_differences(
    functions: Sequence[VelocityFunction], grid: Grid, places: FloatArray
) -> FloatArray:
    """How much more eta each manual pick has than the automatic ones around it."""
    columns = eta_samples(functions, _is_automatic).smoothed(grid, places, usual_gap(places))
    manual = eta_samples(functions, lambda pick: not _is_automatic(pick))
    around = [grid.down(columns[n], t) for n, t in zip(manual.owners, manual.times, strict=True)]
    differences = manual.values - around
    return np.where(np.abs(differences) < _AGREEING, 0.0, differences)


def _contradictions(
    field: VelocityField, manual: Points, unmet: FloatArray, name: str
) -> Iterator[str]:
    """A warning if no surface can follow all manual picks. `unmet` is how far each is missed."""
    falls = np.diff(manual.times * manual.velocities**2, prepend=0) <= 0
    impossible = falls & (np.diff(manual.owners, prepend=-1) == 0)
    if len(worst := np.flatnonzero(impossible | (np.abs(unmet) > _CONTRADICTING))):
        location, time = field.locations[manual.owners[worst[0]]], float(manual.times[worst[0]])
        yield (
            f"Manual picks that contradict each other: {len(worst)}, the first at "
            f"{describe_location(location, name)}, {METRIC.format(time, TIME, '.0f')}. They are "
            "kept, but no smooth field passes through them. Correct or remove some."
        )


def _is_automatic(pick: Pick) -> bool:
    return pick.origin == "automatic"


def _without_bent_supports(function: VelocityFunction, *, keep_ends: bool) -> VelocityFunction:
    """The function without its supporting points next to manual picks.

    An edit has already bent those towards the pick, and they must not move twice. Where no
    other function says how the field begins and ends, `keep_ends`.
    """
    if all(map(_is_automatic, function)):
        return function
    picks = function.picks
    ends = (0, len(picks) - 1) if keep_ends else ()
    firm = [n for n, pick in enumerate(picks) if not pick.is_support or n in ends]
    manual = {n for n in firm if not _is_automatic(picks[n])}
    bent = {
        n
        for top, base in pairwise([-1, *firm, len(picks)])
        if top in manual or base in manual
        for n in range(top + 1, base)
    }
    return VelocityFunction.from_picks(pick for n, pick in enumerate(picks) if n not in bent)


def _on_reference(
    function: VelocityFunction, kept: VelocityFunction, place: FloatArray, reference: Surface
) -> VelocityFunction:
    """The function with its points that are not `kept` put back in the surface's shape."""
    if len(kept) == len(function):
        return function
    misfits = reference.misfits(place, pick_points([function], lambda _: True))
    is_kept = np.isin(function.times, kept.times)
    anchors = is_kept & [_is_automatic(pick) for pick in function]
    wanted = (
        np.interp(function.times, function.times[anchors], misfits[anchors]) if anchors.any() else 0
    )
    factors = np.where(is_kept, 1.0, np.exp(wanted - misfits)).tolist()
    return VelocityFunction.from_picks(
        replace(pick, velocity=pick.velocity * factor)
        for pick, factor in zip(function, factors, strict=True)
    )


def _filled(function: VelocityFunction, grid: Grid) -> VelocityFunction:
    """An unedited function with points in its wide gaps, where a smooth surface would leave it."""
    if len(function) < 2 or not all(map(_is_automatic, function)):
        return function
    nodes = np.interp(function.times, grid.times, np.arange(len(grid.times)))
    parts = np.ceil(np.diff(nodes) / _WIDEST_GAP_NODES).astype(np.int64).tolist()
    added = [
        top + (base - top) * part / count
        for (top, base), count in zip(pairwise(function.times.tolist()), parts, strict=True)
        for part in range(1, count)
    ]
    points = (Pick(time, float(function(time)), "automatic", SURFACE) for time in added)
    return VelocityFunction.from_picks([*function, *points]) if added else function


def _with_ends(points: Points, grid: Grid, whole: Sequence[int]) -> Points:
    """The points with equal weights, and their functions' constant ends out to the grid's.

    If any functions are `whole`, only they get ends.
    """
    firsts = np.flatnonzero(np.diff(points.owners, prepend=-1))
    lasts = np.append(firsts[1:], len(points)) - 1
    if whole:
        is_whole = np.isin(points.owners[firsts], whole)
        firsts, lasts = firsts[is_whole], lasts[is_whole]
    ends = (
        replace(points.select(which), times=np.full(len(which), time))
        for which, time in ((firsts, grid.times[0]), (lasts, grid.times[-1]))
    )
    joined = Points.joined(points, *ends)
    return replace(joined, trust=np.ones(len(joined)), errors=np.full(len(joined), TOLERANCE))


def _spread(
    grid: Grid,
    places: FloatArray,
    automatic: Points,
    manual: Points,
    differences: FloatArray,
    reach: float,
) -> FloatArray:
    """The change of ln v at the nodes: `differences` at the manual picks, fading to 0."""
    count = len(grid.times)
    density = len(automatic) / float(grid.areas.sum()) / count
    nodes = np.arange(count, dtype=np.float64)
    vertical = _REACH_NODES**2 * roughness(nodes, 1) + _REACH_NODES**4 * roughness(nodes, 2)
    solver = Solver(grid, reach, density, density * vertical.toarray())
    both = Points.joined(automatic, manual)
    nearby = density * _REACH_NODES * reach ** np.count_nonzero(np.array(grid.shape[:2]) > 1)
    weights = np.append(automatic.trust, np.full(len(manual), _MANUAL_WEIGHT * nearby))
    wanted = np.append(np.zeros(len(automatic)), differences)
    shifts = solver.solve(grid.weights(places[both.owners], both.times), wanted, weights)
    # Manual picks that contradict each other must not throw the surface beyond either.
    return shifts.clip(min(differences.min(), 0), max(differences.max(), 0))


def _bent(
    function: VelocityFunction, grid: Grid, factors: FloatArray, bends: FloatArray
) -> VelocityFunction:
    """The function with its automatic part multiplied by `factors`, and its eta raised by `bends`.

    Both are given at the grid's times.
    """
    own = VelocityFunction.from_picks(filter(_is_automatic, function))
    confidence, sigma = own.confidence, own.sigma
    borrowed = [pick.confidence for pick in own if pick.is_support and pick.confidence is not None]

    def support(time: float, velocity: float) -> Pick:
        error = float(np.interp(time, own.times, sigma))
        sure = min(float(np.interp(time, own.times, confidence)), max(borrowed, default=0.0))
        return Pick(
            time,
            velocity,
            "automatic",
            SURFACE,
            sure if sure >= 0 else None,
            error if error >= 0 else None,
        )

    scales = grid.down(factors, function.times).tolist()
    picks = [
        replace(pick, velocity=pick.velocity * scale) if _is_automatic(pick) else pick
        for pick, scale in zip(function, scales, strict=True)
    ]
    bent = supported_function(picks, grid.times, own(grid.times) * factors, support)
    if not (own.has_eta or bends.any()):
        return bent
    return with_automatic_eta(bent, own.eta_at(bent.times) + grid.down(bends, bent.times))
