"""The short stack of the CMPs around the current one, which is shown while picking."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.conditioning.chain import single_cmp
from velpick.compute.display.section import Section, section
from velpick.compute.nmo.nmo import corrected_mean
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import CMP_BYTES
from velpick.document.pick.results import NmoModel, PanelModel
from velpick.document.workbench import Workbench

_MOST_CMPS = 15


@dataclass(frozen=True)
class NearbyRequest:
    """Everything that the stack of nearby CMPs depends on.

    `velocities` is one function for every CMP while nothing is picked.
    """

    centre: Location
    conditioning: Conditioning
    velocities: VelocityField | VelocityFunction
    stretch: float | None


@dataclass(frozen=True, eq=False)
class Nearby:
    """The stack of nearby CMPs. Its positions are CDP numbers, or crosslines in 3-D."""

    locations: list[Location]
    section: Section


def along(location: Location) -> int:
    """The location's number along the line, or along its inline."""
    return location[1] if isinstance(location, tuple) else location


class NearbyStackModel:
    """Stacks the nearby CMPs.

    It runs after the NMO gather, and after the panel too if it has gathers to read, because those
    matter more.
    """

    def __init__(self, bench: Workbench, panel: PanelModel, nmo: NmoModel) -> None:
        self._bench, self._panel, self._nmo = bench, panel, nmo
        self.is_hidden = False
        largest = 4 * bench.survey.axis.count * max(int(bench.survey.geometry.fold.max()), 1)
        # All must stay in memory together, or every drag would read them again.
        self._count = min(max(CMP_BYTES // largest - 1, 1), _MOST_CMPS)
        self.result: AsyncResult[NearbyRequest, Nearby] = AsyncResult(
            bench.jobs, "side", self._stack, keep_running=True
        )

    @property
    def wanted(self) -> bool:
        """Whether the user shows this stack, and the survey has more than one gather."""
        is_shown = self._bench.preferences.value.show_stack and not self.is_hidden
        return is_shown and len(self._bench.survey.geometry) > 1

    @property
    def current(self) -> bool:
        """Whether what is on show is of these gathers, though it may lag behind a drag."""
        shown, here = self.result.answered, (self._bench.location, self._conditioning)
        return shown is not None and (shown.centre, shown.conditioning) == here

    def ask(self) -> None:
        """Request the stack, unless the NMO gather or the panel must finish first."""
        bench, corrected = self._bench, self._nmo.result.request
        ahead = (self._nmo.result,) if self.current else (self._nmo.result, self._panel.result)
        if not self.wanted or corrected is None:
            self.result.ask(None)
        elif all(each.fresh or each.problem for each in ahead):
            velocities = bench.field or corrected.function
            self.result.ask(
                NearbyRequest(bench.location, self._conditioning, velocities, corrected.stretch)
            )

    @property
    def _conditioning(self) -> Conditioning:
        return single_cmp(self._bench.gather_request().conditioning)

    def _stack(self, request: NearbyRequest, monitor: Monitor) -> Nearby:
        survey, given = self._bench.survey, request.velocities
        locations, times, traces = survey.nearby(request.centre, self._count), survey.axis.times, []
        for at in locations:
            gather = self._bench.cache.cmp(at, request.conditioning, monitor)
            function = given.at(at) if isinstance(given, VelocityField) else given
            eta = function.eta_at(times)
            traces.append(corrected_mean(gather, function(times), request.stretch, eta))
        positions = np.array([along(at) for at in locations], np.float64)
        return Nearby(locations, section(np.array(traces), positions, survey.axis))
