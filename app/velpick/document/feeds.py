"""The panel and the corrected gather, kept in step with the workbench."""

from dataclasses import dataclass
from functools import partial

from velpick.compute.moveout import nmo
from velpick.compute.panel_notes import panel_notes
from velpick.compute.section import Section, gather_section
from velpick.core.gather import Gather
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.live import Live
from velpick.document.stores import GatherRequest, PanelRequest, Stores
from velpick.document.workbench import Workbench


class PanelFeed:
    """The project's own panel. Once it is there, the next location's is computed ahead."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        stores = bench.stores
        self.live: Live[PanelRequest, Panel] = Live(
            bench.jobs, "panel", stores.panel, label="Scanning"
        )
        # One thread, so that the mouse keeps a core.
        self._ahead: Live[PanelRequest, Panel] = Live(
            bench.jobs, "ahead", partial(stores.panel, threads=1)
        )
        self._notes: Live[PanelRequest, list[str]] = Live(bench.jobs, "ahead", self._explain)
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
        stores = self._bench.stores
        gather = stores.gather(request.gather, monitor).gather
        return panel_notes(gather, stores.panel(request, monitor), self._bench.period)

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


def corrected(stores: Stores, request: NmoRequest, monitor: Monitor) -> Corrected:
    loaded = stores.gather(request.gather, monitor)
    gather = nmo(loaded.gather, request.function, request.stretch)
    return Corrected(gather, gather_section(gather, loaded.section.level))


class NmoFeed:
    """The gather corrected with the location's function, or else the cursor's velocity."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.live: Live[NmoRequest, Corrected] = Live(
            bench.jobs, "cursor", partial(corrected, bench.stores), follow=True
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
