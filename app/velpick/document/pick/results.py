"""The models of the current location's velocity panel and NMO-corrected gather."""

from dataclasses import dataclass
from functools import partial

from velpick.compute.display.section import Section, gather_section
from velpick.compute.kernels.pool import one_thread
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
    """Computes the current location's panel, then its warnings and the next location's panel."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        cache = bench.cache
        self.result: AsyncResult[PanelRequest, Panel] = AsyncResult(
            bench.jobs, "panel", cache.panel, label="Scanning"
        )
        self._next_panel: AsyncResult[PanelRequest, Panel] = AsyncResult(
            bench.jobs, "ahead", self._scan_ahead
        )
        self._warnings: AsyncResult[PanelRequest, list[str]] = AsyncResult(
            bench.jobs, "ahead", self._find_warnings
        )
        self.result.changed.connect(self._on_panel)
        self._warnings.changed.connect(self._show_warnings)

    def ask(self) -> None:
        """Request the panel for the current location and settings."""
        request, is_dragging = self._bench.panel_request(), self._bench.focus.dragging.value
        if is_dragging and request.differs_only_in_eta(self.result.request):
            return
        if request != self.result.request:
            # If it is this very panel, starting again on every core is the quicker way.
            self._next_panel.ask(None)
            if not is_dragging:
                self._bench.jobs.put_urgent_first()
        self.result.ask(request)
        if self.result.fresh:
            self._warnings.ask(request)

    def stop_work(self) -> None:
        """Withdraw the warnings, which would not follow the location while the panel is hidden."""
        self._warnings.ask(None)

    def _on_panel(self) -> None:
        bench = self._bench
        if self.result.fresh:
            self._warnings.ask(self.result.request)
            upcoming = bench.next_among(bench.planned, 1)
            self._next_panel.ask(None if upcoming is None else bench.panel_request(upcoming))

    def _scan_ahead(self, request: PanelRequest, monitor: Monitor) -> Panel:
        # So that the mouse keeps a core.
        with one_thread():
            return self._bench.cache.panel(request, monitor)

    def _find_warnings(self, request: PanelRequest, monitor: Monitor) -> list[str]:
        cache = self._bench.cache
        gather = cache.gather(request.gather, monitor).gather
        return panel_warnings(gather, cache.panel(request, monitor), self._bench.period)

    def _show_warnings(self) -> None:
        if self._warnings.fresh or self._warnings.problem:
            self._bench.notices.warn("panel", self._warnings.value or ())


@dataclass(frozen=True)
class NmoRequest:
    """A gather to correct, with the velocity function and the stretch mute."""

    gather: GatherRequest
    function: VelocityFunction
    stretch: float | None


@dataclass(frozen=True, eq=False)
class Corrected:
    """An NMO-corrected gather, and its section at the clip level of the uncorrected one."""

    gather: Gather
    section: Section


def corrected(cache: GatherCache, request: NmoRequest, monitor: Monitor) -> Corrected:
    """The requested gather after NMO."""
    loaded = cache.gather(request.gather, monitor)
    gather = nmo(loaded.gather, request.function, request.stretch)
    return Corrected(gather, gather_section(gather, loaded.section.level))


class NmoModel:
    """Computes the gather after NMO with the location's function, or else the cursor's velocity."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.result: AsyncResult[NmoRequest, Corrected] = AsyncResult(
            bench.jobs, "cursor", partial(corrected, bench.cache), keep_running=True
        )
        self.velocity: float | None = None
        """The constant velocity in use, if there is no function."""

    def ask(self) -> None:
        """Request the corrected gather for the current location, picks and cursor."""
        bench, function = self._bench, self._bench.function
        held = bench.focus.held.value
        at = held.trajectory if held else bench.focus.pointer
        if function:
            self.velocity = None
        else:
            middle = (bench.velocities.vmin * bench.velocities.vmax) ** 0.5
            self.velocity = at.velocity if at else self.velocity or middle
            function = VelocityFunction([0.0], [self.velocity], at.eta if at else None)
        stretch = bench.project.analysis.options.stretch
        self.result.ask(NmoRequest(bench.gather_request(), function, stretch))
