"""Automatic picking: of one location, or of many as one smooth surface."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.picker import Outcome
from velpick.compute.kernels.blas import one_blas_thread
from velpick.compute.surface.from_events import Scan, pick_surface
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.errors import SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.location import Location, describe_location, format_location
from velpick.core.neighbours import nearest_first
from velpick.core.picks import VelocityFunction
from velpick.core.plan import Plan, Stride
from velpick.core.progress import Monitor
from velpick.workflows.initial_settings import impossible_velocity_notes
from velpick.workflows.picking.eta import pick_eta
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.picking.scanning import (
    best_supergather,
    pick_each,
    scan_locations,
    shared_scans,
    wider_supergathers,
)
from velpick.workflows.picking.surface import rounded_function
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey
from velpick.workflows.tables.match_to_survey import located_on

_NEIGHBOURS = 6
_NAMED_LOCATIONS = 5
_DEAD = "The gather is dead."
_BORROWED = "The function there follows the neighbouring locations."
_NO_TREND = "Their reflections follow no common trend. Pick each alone, or give a guide."


@dataclass(frozen=True)
class PickedLocations:
    """Each location's whole new function, with the reason if none of its picks is confident.

    `stiffness` (CMPs) is that of the surface that they lie on, or None if there is no surface.
    `supergather` counts the CMPs that were scanned together.
    """

    outcomes: dict[Location, Outcome]
    stiffness: float | None = None
    supergather: tuple[int, int] = (1, 1)
    notes: tuple[str, ...] = ()
    location_name: str = "CDP"

    @property
    def functions(self) -> dict[Location, VelocityFunction]:
        return {at: outcome.function for at, outcome in self.outcomes.items()}

    @property
    def summary(self) -> str:
        """A sentence on the surface that was fitted; empty if there is none."""
        if self.stiffness is None:
            return ""
        count = self.supergather[0] * self.supergather[1]
        joined = f", from supergathers of {count}" if count > 1 else ""
        return f"Picked as one surface of stiffness {self.stiffness:.3g}{joined}."

    @property
    def warnings(self) -> list[str]:
        """The notes, and for each reason the locations that it left without a confident pick."""
        places: dict[str, list[Location]] = defaultdict(list)
        for place, outcome in self.outcomes.items():
            if outcome.reason:
                places[outcome.reason].append(place)
        name = self.location_name
        unsure = (f"No confident picks at {_listed(at, name)}. " + w for w, at in places.items())
        return [*self.notes, *unsure]


def autopick_survey(
    survey: Survey,
    every: int = 1,
    guide: VelocityField | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    stiffness: float | None = None,
    eta: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> VelocityField:
    """Picks at every Nth CMP of a line or 3-D survey, as one smooth, Dix-admissible surface.

    They lie from `vmin` to `vmax` (m/s), and favour events near the `guide`. `stiffness` is the
    number of CMPs over which velocities are averaged, and by default is found from the data. The
    work runs on `jobs` threads, or on the Dask cluster at `scheduler`. A `VelpickWarning` names
    the locations with no confident pick. If there is no trend anywhere, the field is empty.
    With `eta`, that is picked too.
    """
    if not isinstance(survey, Survey):
        raise SettingError(f"A Survey is needed here, not {type(survey).__name__}. Use open().")
    if guide is not None and not isinstance(guide, VelocityField):
        raise SettingError("Give the guide as a VelocityField, such as VelocityField({601: f}).")
    locations = Plan(Stride(step=every), Stride(step=every)).locations(survey.geometry)
    guide = guide and located_on(guide, survey.geometry)
    recipe = PickRecipe(vmin=vmin, vmax=vmax, guide=guide, stiffness=stiffness, eta=eta)
    picked = pick_locations(survey, locations, recipe, Workers(jobs, scheduler))
    warn(*picked.warnings)
    return VelocityField(picked.functions, survey.units)


@one_blas_thread()
def pick_locations(
    survey: Survey,
    locations: Sequence[Location],
    recipe: PickRecipe,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> PickedLocations:
    """Pick several locations as one surface, or one beside the picks that exist around it.

    The result does not depend on the `workers`.
    """
    monitor, geometry = monitor or Monitor(), survey.geometry
    places = [geometry.locations[at] for at in sorted({geometry.position(at) for at in locations})]
    whole, total = monitor, len(places)
    if recipe.eta:
        monitor = whole.part(0, total - total // 5, total)
    if len(places) > 1 and not recipe.alone:
        picked = _pick_surface(survey, places, recipe, workers, monitor)
    else:
        nearby = [] if recipe.alone or not places else _neighbours(recipe.existing, places[0])
        picked = PickedLocations(pick_each(survey, places, recipe, nearby, workers, monitor))
    if recipe.eta:
        rest = whole.part(total - total // 5, total, total)
        picked = _with_eta(survey, picked, recipe, workers, rest)
    outcomes = {
        at: replace(
            outcome, function=rounded_function(outcome.function, survey.axis.dt, survey.units)
        )
        for at, outcome in picked.outcomes.items()
    }
    sure = [each.function for each in outcomes.values() if each.function and not each.reason]
    notes = picked.notes
    if sure:
        deepest = np.median([function.velocities[-1] for function in sure])
        notes += impossible_velocity_notes(survey, float(deepest))
    return replace(picked, outcomes=outcomes, notes=notes, location_name=geometry.location_name)


def _with_eta(
    survey: Survey,
    picked: PickedLocations,
    recipe: PickRecipe,
    workers: Workers | None,
    monitor: Monitor,
) -> PickedLocations:
    if picked.stiffness is not None:
        joined = replace(recipe.conditioning, supergather=picked.supergather)
        recipe = replace(recipe, conditioning=joined)
    bent, notes = pick_eta(survey, picked.functions, recipe, picked.stiffness, workers, monitor)
    outcomes = {at: replace(each, function=bent[at]) for at, each in picked.outcomes.items()}
    return replace(picked, outcomes=outcomes, notes=picked.notes + notes)


def _pick_surface(
    survey: Survey,
    places: list[Location],
    recipe: PickRecipe,
    workers: Workers | None,
    monitor: Monitor,
) -> PickedLocations:
    total = len(places)
    start, end = total // 10, total * 9 // 10
    counts = best_supergather(survey, places, recipe, workers, monitor.part(0, start, total))
    centres = shared_scans(survey, places, counts)
    scanned = list(dict.fromkeys(centres.values()))
    is_given = counts == recipe.conditioning.supergather
    wider = {} if is_given else wider_supergathers(survey, scanned, counts)
    recipe = replace(recipe, conditioning=replace(recipe.conditioning, supergather=counts))
    found = scan_locations(survey, scanned, recipe, workers, monitor.part(start, end, total), wider)
    results = dict(zip(scanned, found, strict=True))
    scans = [
        Scan(at, each.events, each.alone.function)
        for at, each in results.items()
        if not isinstance(each.events, str)
    ]
    numbers = {scan.location: number for number, scan in enumerate(scans)}
    asked: Mapping[Location, tuple[int | None, Guidance]] = {
        at: (None if at in results[centre].dead else numbers.get(centre), recipe.guidance(at))
        for at, centre in centres.items()
    }
    last_time = min(survey.axis.t_last, np.inf if recipe.tmax is None else recipe.tmax)
    surface = pick_surface(
        scans, asked, recipe.existing, survey.geometry, last_time, recipe.stiffness, monitor
    )
    monitor.report(total, total)
    if surface is None:
        outcomes = {
            at: Outcome(asked[at][1].kept, results[centre].alone.reason or _NO_TREND)
            for at, centre in centres.items()
        }
        return PickedLocations(outcomes)
    outcomes = {}
    for at, function in surface.field.items():
        scan, is_sure = results[centres[at]], (function.confidence >= LOW_CONFIDENCE).any()
        cause = scan.events if isinstance(scan.events, str) else _DEAD * (at in scan.dead)
        outcomes[at] = Outcome(function, None if is_sure else f"{cause} {_BORROWED}".lstrip())
    return PickedLocations(outcomes, surface.stiffness, counts, surface.notes)


def _neighbours(known: VelocityField, place: Location) -> list[VelocityFunction]:
    """The functions at the nearest other locations."""
    others = [at for at in known if at != place]
    return [known[at] for at in nearest_first(others, place)[:_NEIGHBOURS]]


def _listed(places: Sequence[Location], name: str) -> str:
    if len(places) == 1:
        return describe_location(places[0], name)
    named = ", ".join(map(format_location, places[:_NAMED_LOCATIONS]))
    return f"{len(places):,} locations ({named}{', …' if len(places) > _NAMED_LOCATIONS else ''})"
