"""How far the work has come at each location."""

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


class State(IntEnum):
    """In rising order of the claim on a pixel that several locations share."""

    UNPLANNED = 0
    UNVISITED = 1
    AUTOMATIC = 2
    PICKED = 3
    SUSPECT = 4


_WORDS = {
    State.UNPLANNED: "not an analysis location.",
    State.UNVISITED: "no picks yet.",
    State.AUTOMATIC: "picked automatically.",
    State.PICKED: "picked.",
}


@dataclass(frozen=True)
class MarksRequest:
    picks: VelocityField
    plan: Plan
    interval_limits: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Marks:
    """A `State` per gather of the geometry, and why each suspect location is one."""

    geometry: Geometry
    states: NDArray[np.int8]
    reasons: Mapping[Location, str]

    def describe(self, position: int) -> str:
        location, state = self.geometry.locations[position], State(self.states[position])
        name = describe_location(location)
        words = _WORDS.get(state) or f"suspect. {self.reasons[location]}"
        return f"{name[0].upper()}{name[1:]}: {words}"


def find_marks(geometry: Geometry, request: MarksRequest, monitor: Monitor | None = None) -> Marks:
    """A location is automatic for as long as one of its picks is.

    Functions that lie where there is no gather get no mark, though they count as neighbours.
    """
    states = request.plan.selects(geometry).astype(np.int8)
    found = suspects(request.picks, request.interval_limits)
    for location, function in request.picks.items():
        if location in geometry:
            automatic = any(pick.origin == "automatic" for pick in function)
            state = State.AUTOMATIC if automatic else State.PICKED
            states[geometry.position(location)] = State.SUSPECT if location in found else state
    return Marks(geometry, states, {at: why for at, why in found.items() if at in geometry})
