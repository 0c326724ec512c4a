"""The current location, zoom, mouse position and selection. Undo does not affect them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from velpick.core.location import Location
from velpick.core.moveout import EtaProfile, Trajectory
from velpick.document.base.colour_limits import ColourLimits
from velpick.document.base.signals import Observable, Signal
from velpick.document.base.zoom import Span, Zoom

Selection: TypeAlias = Mapping[Location, frozenset[float]]
"""The times of selected picks, by location."""

FENCE_TOOL = "Fence"


@dataclass(frozen=True)
class Cursor:
    """The mouse position: a time (s), with a panel's velocity (m/s) or a gather's offset (m).

    Only a panel of eta gives an `eta`.
    """

    time: float
    velocity: float | None = None
    offset: float | None = None
    eta: float | None = None


@dataclass(frozen=True)
class HeldTrajectory:
    """A trajectory fixed in place, and the velocity (m/s) at the `centre` of its curves."""

    trajectory: Trajectory
    centre: float


class CursorState:
    """The location, time zoom, mouse position and selection that all views share.

    `selection` holds the times of the selected picks. `pointed` is emitted when it, the cursor, or
    the held or pinned trajectory changes. `tool` names the drawing tool in use, if one is; Esc
    leaves it. While `raw`, the views show the gathers with their multiples.
    """

    def __init__(self, location: Location, record: Span) -> None:
        self.location = Observable(location)
        self.time = Zoom(record)
        self.cursor: Observable[Cursor | None] = Observable(None)
        self.held: Observable[HeldTrajectory | None] = Observable(None)
        self.pinned: Observable[Trajectory | None] = Observable(None)
        self.selection: Observable[frozenset[float]] = Observable(frozenset())
        self.lassoed: Observable[Selection] = Observable({})
        """A selection made in Line, if it reaches beyond the current location."""
        self.tool: Observable[str | None] = Observable(None)
        self.raw = Observable(False)
        self.dragging = Observable(False)
        """Whether a pick is being dragged. Its eta's scans and its status wait for the drop."""
        self.eta: EtaProfile | None = None
        """That of the location's velocity panels, which bends the trajectory under the mouse."""
        self.colour_limits = ColourLimits()
        self.pointed = Signal()
        for part in (self.cursor, self.held, self.pinned, self.selection, self.lassoed):
            part.changed.connect(self.pointed.emit)

    @property
    def pointer(self) -> Trajectory | None:
        """The trajectory under the mouse, if it is over a panel."""
        cursor = self.cursor.value
        if cursor is None or cursor.velocity is None:
            return None
        if cursor.eta is not None:
            return Trajectory(cursor.time, cursor.velocity, cursor.eta)
        return Trajectory(
            cursor.time, cursor.velocity, float(self.eta(cursor.time)) if self.eta else 0.0
        )

    def hold(self, trajectory: Trajectory | None, centre: float | None = None) -> None:
        """Fix a trajectory in place, or release it with None."""
        self.held.set(
            HeldTrajectory(trajectory, centre or trajectory.velocity) if trajectory else None
        )
