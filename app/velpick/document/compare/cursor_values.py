"""The values of the compared panels at the cursor: cuts through it, and the nearest peak."""

from dataclasses import dataclass

from velpick.compute.scan.panel_cuts import Cuts, cuts_through, nearest_peak, strongest_point
from velpick.compute.scan.peaks import Peak
from velpick.core.gather import Gather
from velpick.core.moveout import Trajectory
from velpick.core.panel import Panel
from velpick.core.progress import Monitor

CUT_PERIODS = 3
"""The cut in time reaches this many dominant periods either way."""


@dataclass(frozen=True)
class ReadingRequest:
    """The panels to read, and where: without `at`, at the surest peak of the first.

    The `gather` tells events from the faint ringing ahead of them.
    """

    panels: tuple[Panel, ...]
    at: Trajectory | None
    period: float
    gather: Gather | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """Each panel's cuts through the trajectory `at`, and its nearest peak."""

    at: Trajectory
    cuts: dict[Panel, Cuts]
    peaks: dict[Panel, Peak | None]


def read_panels(request: ReadingRequest, monitor: Monitor) -> Reading:
    """The cuts and the nearest peak of each panel, at the requested trajectory."""
    panels, period = request.panels, request.period
    at = request.at or Trajectory(*strongest_point(panels[0], request.gather))
    reach = CUT_PERIODS * period
    return Reading(
        at,
        {panel: cuts_through(panel, at.time, at.velocity, reach) for panel in panels},
        {panel: nearest_peak(panel, at.time, at.velocity, period / 2) for panel in panels},
    )
