"""The slow half of picking: finding the events of many gathers, through the runner."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.picker import Outcome, gather_events, pick_events, pick_gather
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_Supergathers = Mapping[Location, tuple[int, int]]

# A gather takes far longer to pick than to hand over, and cancelling waits for its chunk.
_CHUNK = 1
_PROBES = 4
# The supergathers that are tried in turn, as CMPs along the line and across it.
_SUPERGATHERS_2D = ((1, 1), (3, 1), (5, 1), (9, 1))
_SUPERGATHERS_3D = ((1, 1), (3, 1), (3, 3), (5, 5))
_MOST_TRACES = 400
# A larger supergather blurs dips and takes longer, so a smaller one with this share of its
# confidence will do. One shallow event more, which has the fewest traces, is worth more than that.
_ENOUGH = 0.95


@dataclass(frozen=True, eq=False)
class Scanned:
    """One gather's events, or the reason why it has none, and the picks that it gives alone.

    `dead` lists those of the location and its two neighbours that gave it no live trace.
    """

    events: Events | str
    alone: Outcome
    dead: tuple[Location, ...]


def scan_locations(
    survey: Survey,
    places: Sequence[Location],
    recipe: PickRecipe,
    workers: Workers | None,
    monitor: Monitor,
    wider: _Supergathers | None = None,
) -> list[Scanned]:
    """The events and the picks of each location's conditioned gather, or of its `wider` one."""
    scan = partial(_scan, recipe, wider or {})
    with closing(run_job(survey, scan, places, _CHUNK, workers, monitor)) as job:
        return [result for chunk in job for result in chunk]


def pick_each(
    survey: Survey,
    places: Sequence[Location],
    recipe: PickRecipe,
    neighbours: Sequence[VelocityFunction],
    workers: Workers | None,
    monitor: Monitor,
) -> dict[Location, Outcome]:
    """The picks of each location's conditioned gather by itself, near the `neighbours`."""
    pick = partial(_pick, recipe, neighbours)
    with closing(run_job(survey, pick, places, _CHUNK, workers, monitor)) as job:
        return {at: outcome for chunk in job for at, outcome in chunk}


def best_supergather(
    survey: Survey,
    places: Sequence[Location],
    recipe: PickRecipe,
    workers: Workers | None,
    monitor: Monitor,
) -> tuple[int, int]:
    """The recipe's own supergather, or else the one that picks best at a few of the `places`.

    Joining helps against noise, and harms where events dip steeply or CMPs lie far apart.
    """
    if recipe.conditioning.supergather != (1, 1):
        return recipe.conditioning.supergather
    geometry = survey.geometry
    folds = geometry.fold[[geometry.position(at) for at in places]]
    covered = np.flatnonzero(folds >= np.median(folds))
    spread = ((np.arange(_PROBES) + 0.5) / _PROBES * len(covered)).astype(np.int64)
    chosen = np.unique(covered[spread])
    probes, fold = [places[n] for n in chosen], int(folds[chosen].max())
    offered = _SUPERGATHERS_3D if geometry.is_3d else _SUPERGATHERS_2D
    sizes = tuple(each for each in offered if each[0] * each[1] * fold <= _MOST_TRACES)
    totals: dict[tuple[int, int], float] = {}
    for number, counts in enumerate(sizes if len(sizes) > 1 else ()):
        joined = replace(recipe, conditioning=replace(recipe.conditioning, supergather=counts))
        part = monitor.part(number, number + 1, len(sizes))
        scans = scan_locations(survey, probes, joined, workers, part)
        totals[counts] = sum(float(np.nansum(scan.alone.function.confidence)) for scan in scans)
        # Once there are reflections to count, a fall shows that larger ones only blur them.
        if max(totals.values()) > max(totals[counts], len(probes)):
            break
    least = _ENOUGH * max(totals.values(), default=0)
    return next((counts for counts, total in totals.items() if total >= least), (1, 1))


def wider_supergathers(
    survey: Survey, places: Sequence[Location], counts: tuple[int, int]
) -> _Supergathers:
    """Where the fold is low, the supergather with about as many traces as `counts` usually has."""
    geometry = survey.geometry
    offered = _SUPERGATHERS_3D if geometry.is_3d else _SUPERGATHERS_2D
    sizes = offered[offered.index(counts) :]
    folds = np.maximum(geometry.fold[[geometry.position(at) for at in places]], 1)
    shares = np.outer(folds / np.median(folds), np.prod(sizes, axis=1) / np.prod(counts))
    nearest = np.abs(np.log(shares)).argmin(axis=1).tolist()
    return {at: sizes[size] for at, size in zip(places, nearest, strict=True) if size}


def shared_scans(
    survey: Survey, places: Sequence[Location], counts: tuple[int, int]
) -> dict[Location, Location]:
    """For each of the rising `places`, the one whose supergather is scanned for it.

    Three adjacent CMPs share a scan, since their supergathers would mostly hold the same traces.
    """
    centres: dict[Location, Location] = {}
    for number, place in enumerate(places):
        if place not in centres:
            following = places[number + 1 : number + 3] if counts[0] >= 3 else ()
            group = survey.nearby(following[0], 3) if following else []
            if place in group:
                centres |= {at: following[0] for at in (place, *following) if at in group}
            else:
                centres[place] = place
    return centres


def _scan(
    recipe: PickRecipe, wider: _Supergathers, survey: Survey, locations: Sequence[Location]
) -> list[Scanned]:
    results = []
    for location in locations:
        guidance = recipe.guidance(location)
        counts = wider.get(location, recipe.conditioning.supergather)
        gather = survey.conditioned(location, replace(recipe.conditioning, supergather=counts))
        events = gather_events(gather, guidance, recipe.stretch)
        members = survey.nearby(location, 3) if counts[0] > 1 else []
        dead = tuple(at for at in members if _is_dead(survey, at, recipe))
        results.append(Scanned(events, pick_events(events, guidance), dead))
    return results


def _pick(
    recipe: PickRecipe,
    neighbours: Sequence[VelocityFunction],
    survey: Survey,
    locations: Sequence[Location],
) -> list[tuple[Location, Outcome]]:
    gathers = ((at, survey.conditioned(at, recipe.conditioning)) for at in locations)
    return [
        (at, pick_gather(gather, recipe.guidance(at), recipe.stretch, neighbours=neighbours))
        for at, gather in gathers
    ]


def _is_dead(survey: Survey, location: Location, recipe: PickRecipe) -> bool:
    raw: Gather = survey.source.gather(survey.geometry.position(location))
    return recipe.conditioning.kills.issuperset(raw.trace_numbers[raw.alive].tolist())
