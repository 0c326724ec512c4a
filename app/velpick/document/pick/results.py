"""The panel and the corrected gather, kept in step with the workbench."""

from dataclasses import dataclass
from functools import partial

from velpick.compute.display.section import Section, gather_section
from velpick.compute.nmo.nmo import nmo
from velpick.compute.scan.panel_warnings import panel_warnings
from velpick.core.gather import Gather
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import GatherCache, GatherRequest, PanelRequest
from velpick.document.workbench import Workbench


class PanelModel:
    """The project's own panel. Once it is there, the next location's is computed ahead."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        cache = bench.cache
        self.live: AsyncResult[PanelRequest, Panel] = AsyncResult(
            bench.jobs, "panel", cache.panel, label="Scanning"
        )
        # One thread, so that the mouse keeps a core.
        self._ahead: AsyncResult[PanelRequest, Panel] = AsyncResult(
            bench.jobs, "ahead", partial(cache.panel, threads=1)
        )
        self._notes: AsyncResult[PanelRequest, list[str]] = AsyncResult(
            bench.jobs, "ahead", self._explain
        )
        self.live.changed.connect(self._arrived)
        self._notes.changed.connect(self._tell)

    def ask(self) -> None:
        request = self._bench.panel_request()
        if request != self.live.request:
            # If it is this very panel, starting again on every core is the quicker way.
            self._ahead.ask(None)
        self.live.ask(request)

    def _arrived(self) -> None:
        bench = self._bench
        if self.live.fresh:
            self._notes.ask(self.live.request)
            upcoming = bench.beyond(bench.planned, 1)
            self._ahead.ask(None if upcoming is None else bench.panel_request(upcoming))

    def _explain(self, request: PanelRequest, monitor: Monitor) -> list[str]:
        cache = self._bench.cache
        gather = cache.gather(request.gather, monitor).gather
        return panel_warnings(gather, cache.panel(request, monitor), self._bench.period)

    def _tell(self) -> None:
        if self._notes.fresh or self._notes.problem:
            self._bench.notices.warn("panel", self._notes.value or ())


@dataclass(frozen=True)
class NmoRequest:
    gather: GatherRequest
    function: VelocityFunction
    stretch: float | None


@dataclass(frozen=True, eq=False)
class Corrected:
    """Its section has the level of the gather that it came from."""

    gather: Gather
    section: Section


def corrected(cache: GatherCache, request: NmoRequest, monitor: Monitor) -> Corrected:
    loaded = cache.gather(request.gather, monitor)
    gather = nmo(loaded.gather, request.function, request.stretch)
    return Corrected(gather, gather_section(gather, loaded.section.level))


class NmoModel:
    """The gather corrected with the location's function, or else the cursor's velocity."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.live: AsyncResult[NmoRequest, Corrected] = AsyncResult(
            bench.jobs, "cursor", partial(corrected, bench.cache), keep_running=True
        )
        self.velocity: float | None = None
        """The constant velocity in use, if there is no function."""

    def ask(self) -> None:
        bench, function = self._bench, self._bench.function
        held = bench.focus.held.value
        at = held.trajectory if held else bench.focus.pointer
        if function:
            self.velocity = None
        else:
            middle = (bench.velocities.vmin * bench.velocities.vmax) ** 0.5
            self.velocity = at.velocity if at else self.velocity or middle
            function = VelocityFunction([0.0], [self.velocity])
        stretch = bench.project.analysis.options.stretch
        self.live.ask(NmoRequest(bench.gather_request(), function, stretch))
