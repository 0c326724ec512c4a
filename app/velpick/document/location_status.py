"""The picking status of each location: not picked, automatic, picked or suspect."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from velpick.compute.velocity.pick_qc import suspects
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location, describe_location
from velpick.core.plan import Plan
from velpick.core.progress import Monitor


class LocationStatus(IntEnum):
    """A location's picking status. Where several share a pixel, the highest is shown."""

    UNPLANNED = 0
    UNVISITED = 1
    AUTOMATIC = 2
    PICKED = 3
    SUSPECT = 4


_WORDS = {
    LocationStatus.UNPLANNED: "not an analysis location.",
    LocationStatus.UNVISITED: "no picks yet.",
    LocationStatus.AUTOMATIC: "picked automatically.",
    LocationStatus.PICKED: "picked.",
}


@dataclass(frozen=True)
class StatusRequest:
    """Everything that the status of the locations depends on."""

    picks: VelocityField
    plan: Plan
    interval_limits: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class LocationStatuses:
    """The `LocationStatus` of each gather of the geometry, and the reason for each suspect one."""

    geometry: Geometry
    states: NDArray[np.int8]
    reasons: Mapping[Location, str]

    def describe(self, position: int) -> str:
        """The status of the gather at this position in the geometry, as a sentence."""
        location, state = self.geometry.locations[position], LocationStatus(self.states[position])
        name = describe_location(location)
        words = _WORDS.get(state) or f"suspect. {self.reasons[location]}"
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
    found = suspects(request.picks, request.interval_limits)
    for location, function in request.picks.items():
        if location in geometry:
            events = [pick for pick in function if not pick.is_support]
            automatic = not events or any(pick.origin == "automatic" for pick in events)
            state = LocationStatus.AUTOMATIC if automatic else LocationStatus.PICKED
            states[geometry.position(location)] = (
                LocationStatus.SUSPECT if location in found else state
            )
    return LocationStatuses(
        geometry, states, {at: why for at, why in found.items() if at in geometry}
    )
