"""Automatic picks at one location or many, with neighbours keeping each other consistent."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.picker import Outcome, gather_events, pick_events
from velpick.compute.scan.trial_velocities import Corridor
from velpick.core.analysis import ScanOptions, check_stretch
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.project import Project
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_NEIGHBOURS = 6
# A gather takes far longer to pick than to hand over, and cancelling waits for its chunk.
_CHUNK = 1


@dataclass(frozen=True)
class PickRecipe:
    """How to pick. The fields are located as the survey is; the bounds are in m/s and seconds.

    `existing` are the picks so far: those that are not automatic are kept, and all count as
    neighbours. `corridor` is a fraction either side of the `guide`, or else of `existing`.
    """

    existing: VelocityField = field(default_factory=VelocityField)
    conditioning: Conditioning = field(default_factory=Conditioning)
    stretch: float | None = ScanOptions.stretch
    vmin: float | None = None
    vmax: float | None = None
    tmin: float | None = None
    tmax: float | None = None
    guide: VelocityField | None = None
    corridor: float | None = None

    def __post_init__(self) -> None:
        check_stretch(self.stretch)
        Guidance(self.vmin, self.vmax)

    @staticmethod
    def of(project: Project) -> "PickRecipe":
        """What a project's settings, active picks and guide ask for."""
        analysis, span = project.analysis, project.analysis.velocities
        return PickRecipe(
            existing=project.picks,
            conditioning=project.conditioning,
            stretch=analysis.options.stretch,
            vmin=span.vmin if span else None,
            vmax=span.vmax if span else None,
            guide=project.guide_picks,
            corridor=analysis.corridor,
        )

    def guidance(self, location: Location) -> Guidance:
        centre = (self.guide or self.existing).at(location) if self.corridor else None
        return Guidance(
            self.vmin,
            self.vmax,
            self.tmin,
            self.tmax,
            guide=self.guide.at(location) if self.guide else None,
            corridor=Corridor(centre, self.corridor) if centre and self.corridor else None,
            existing=self.existing.get(location, VelocityFunction()),
        )


def pick_locations(
    survey: Survey,
    locations: Sequence[Location],
    recipe: PickRecipe,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> dict[Location, Outcome]:
    """Each location's whole new function, with the reason if none of its new picks is confident.

    Every location is picked alone, and then again in the light of its nearest neighbours. The
    result does not depend on the `workers`.
    """
    monitor, geometry = monitor or Monitor(), survey.geometry
    places = [geometry.locations[at] for at in sorted({geometry.position(at) for at in locations})]
    most = len(places) * 4 // 5
    firsts = _run(survey, partial(_pick_alone, recipe), places, workers, _Stage(monitor, 0, most))
    sure = {
        at: recipe.guidance(at).kept if first.reason else first.function
        for at, (_, first) in zip(places, firsts, strict=True)
    }
    nearby = _neighbours(recipe.existing.updated(sure), places)
    cases = [
        (events, recipe.guidance(at), near)
        for at, (events, _), near in zip(places, firsts, nearby, strict=True)
    ]
    seconds = _run(survey, _pick_together, cases, workers, _Stage(monitor, most, len(places)))
    return {at: _rounded(outcome, survey) for at, outcome in zip(places, seconds, strict=True)}


def _rounded(outcome: Outcome, survey: Survey) -> Outcome:
    picks = (
        pick.rounded(survey.axis.dt, survey.units) if pick.origin == "automatic" else pick
        for pick in outcome.function
    )
    return replace(outcome, function=VelocityFunction.from_picks(picks))


class _Stage(Monitor):
    """Reports a whole pass over the locations as those from `first` to `last` of its parent's."""

    def __init__(self, parent: Monitor, first: int, last: int) -> None:
        def scaled(done: int, total: int) -> None:
            parent.report(first + (last - first) * done // max(total, 1), total)

        super().__init__(scaled)
        self._parent = parent

    @property
    def cancelled(self) -> bool:
        return self._parent.cancelled


def _run(
    survey: Survey,
    work: Callable[[Survey, Sequence[_Item]], list[_Result]],
    items: Sequence[_Item],
    workers: Workers | None,
    stage: _Stage,
) -> list[_Result]:
    with closing(run_job(survey, work, items, _CHUNK, workers, stage)) as job:
        return [result for chunk in job for result in chunk]


def _pick_together(
    _: Survey, cases: Sequence[tuple[Events | str, Guidance, list[VelocityFunction]]]
) -> list[Outcome]:
    return [pick_events(*case) for case in cases]


def _pick_alone(
    recipe: PickRecipe, survey: Survey, locations: Sequence[Location]
) -> list[tuple[Events | str, Outcome]]:
    results = []
    for location in locations:
        guidance = recipe.guidance(location)
        gather = survey.conditioned(location, recipe.conditioning)
        events = gather_events(gather, guidance, recipe.stretch)
        results.append((events, pick_events(events, guidance)))
    return results


def _neighbours(known: VelocityField, places: Sequence[Location]) -> list[list[VelocityFunction]]:
    """For each place, the functions at the nearest other locations."""
    if not known or not places:
        return [[] for _ in places]
    # Imported here because it takes a noticeable part of the launch time.
    from scipy.spatial import KDTree

    others = known.locations
    tree = KDTree(np.array(others, dtype=np.float64).reshape(len(others), -1))
    ranks = list(range(1, min(_NEIGHBOURS + 1, len(others)) + 1))
    _, nearest = tree.query(np.array(places, dtype=np.float64).reshape(len(places), -1), ranks)
    return [
        [known[others[index]] for index in indices if others[index] != place][:_NEIGHBOURS]
        for place, indices in zip(places, np.asarray(nearest).tolist(), strict=True)
    ]
