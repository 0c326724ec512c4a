"""The picking status of each location: not picked, automatic, picked, signed off or suspect."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from velpick.compute.surface.suspects import suspects
from velpick.compute.velocity.pick_qc import Suspect
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.plan import Plan
from velpick.core.progress import Monitor
from velpick.core.project.project import Project
from velpick.core.project.review import Review


class LocationStatus(IntEnum):
    """A location's picking status. Where several share a pixel, the highest is shown."""

    UNPLANNED = 0
    UNVISITED = 1
    AUTOMATIC = 2
    PICKED = 3
    SIGNED_OFF = 4
    SUSPECT = 5


_WORDS = {
    LocationStatus.UNPLANNED: "not an analysis location.",
    LocationStatus.UNVISITED: "no picks yet.",
    LocationStatus.AUTOMATIC: "picked automatically.",
    LocationStatus.PICKED: "picked.",
    LocationStatus.SIGNED_OFF: "signed off.",
}
_FAILED = Suspect("Automatic picking found nothing here. Pick it, or sign it off.", 0.02)


@dataclass(frozen=True)
class StatusRequest:
    """Everything that the status of the locations depends on."""

    picks: VelocityField
    plan: Plan
    interval_limits: tuple[float, float] | None
    review: Review
    completed: bool

    @staticmethod
    def of(project: Project) -> "StatusRequest":
        """The request for a project's active pick set."""
        limits, completed = project.analysis.interval_limits, project.completion.complete
        return StatusRequest(project.picks, project.plan, limits, project.review_of(), completed)


@dataclass(frozen=True, eq=False)
class LocationStatuses:
    """The `LocationStatus` of each gather of the geometry, and the suspect ones, worst first."""

    geometry: Geometry
    states: NDArray[np.int8]
    suspects: Mapping[Location, Suspect]

    def describe(self, position: int) -> str:
        """The status of the gather at this position in the geometry, as a sentence."""
        location, state = self.geometry.locations[position], LocationStatus(self.states[position])
        name = self.geometry.describe(location)
        words = _WORDS.get(state) or f"suspect. {self.suspects[location].reason}"
        return f"{name[0].upper()}{name[1:]}: {words}"


def location_statuses(
    geometry: Geometry, request: StatusRequest, monitor: Monitor | None = None
) -> LocationStatuses:
    """The status of every location.

    A location is automatic for as long as one of its picks on an event is, or it has only
    supporting points. Functions that lie where there is no gather get no status, though they count
    as neighbours.
    """
    states = request.plan.selects(geometry).astype(np.int8)
    picks, review = request.picks, request.review
    for location, function in picks.items():
        if location in geometry:
            events = [pick for pick in function if not pick.is_support]
            automatic = not events or any(pick.origin == "automatic" for pick in events)
            state = LocationStatus.AUTOMATIC if automatic else LocationStatus.PICKED
            states[geometry.position(location)] = state
    signed = {at for at, _ in review.signed if at in geometry and review.is_signed(at, picks)}
    found = suspects(picks, request.interval_limits, geometry, completed=request.completed)
    found |= {at: _FAILED for at in sorted(review.failed) if at not in picks}
    ranked = sorted(found, key=lambda at: -found[at].severity)
    found = {at: found[at] for at in ranked if at in geometry and at not in signed}
    for locations, state in ((signed, LocationStatus.SIGNED_OFF), (found, LocationStatus.SUSPECT)):
        states[[geometry.position(at) for at in locations]] = state
    return LocationStatuses(geometry, states, found)
