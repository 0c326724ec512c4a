"""The caches of conditioned gathers and panels, and the requests that are their keys."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from velpick.compute.display.section import Section, gather_section
from velpick.compute.kernels.cache import LruCache
from velpick.compute.measures.engine.prepared import PreparedGather, prepare
from velpick.compute.measures.radon import RADON
from velpick.compute.radon.solver import solve
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.trial_velocities import Corridor, trial_velocities
from velpick.core.analysis import MeasureChoice, ScanOptions, VelocityRange
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.moveout import EtaProfile
from velpick.core.panel import Panel
from velpick.core.progress import Monitor
from velpick.document.base.plugins import PLUGINS
from velpick.workflows.survey import Survey

# The budgets of the four caches, 304 MiB in all. A cache fills only if its workspace is used.
_GATHER_BYTES = 64 << 20
_PANEL_BYTES = 48 << 20
_TIMED_PANEL_BYTES = 96 << 20
CMP_BYTES = 96 << 20
"""The budget for single CMPs, which the nearby stack and the strips of stacks share."""


@dataclass(frozen=True)
class GatherRequest:
    """Identifies a conditioned gather.

    With `alternate`, only every second trace by offset is kept.
    """

    location: Location
    conditioning: Conditioning
    alternate: bool = False


@dataclass(frozen=True)
class PanelRequest:
    """Identifies a velocity panel: its gather, trial velocities, measure and scan options."""

    gather: GatherRequest
    velocities: VelocityRange
    choice: MeasureChoice
    options: ScanOptions
    corridor: Corridor | None = None
    revision: int = field(default_factory=lambda: PLUGINS.revision)
    eta: EtaProfile | None = None

    def differs_only_in_eta(self, other: "PanelRequest | None") -> bool:
        """Whether the other is the same panel with another eta, as it is during a drag."""
        return other is not None and self.eta != other.eta and replace(other, eta=self.eta) == self


@dataclass(frozen=True, eq=False)
class LoadedGather:
    """A conditioned gather, ready both to scan and to show."""

    gather: Gather
    prepared: PreparedGather
    section: Section


class GatherCache:
    """Computes each gather and panel of a survey once, for all models. Worker threads call it."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        # The samples, their picture, and the packed copy of two words a sample.
        self._gathers: LruCache[LoadedGather] = LruCache(
            _GATHER_BYTES, lambda x: 4 * x.gather.data.nbytes
        )
        self._cmps: LruCache[Gather] = LruCache(CMP_BYTES, lambda x: x.data.nbytes)
        self._panels: LruCache[Panel] = LruCache(_PANEL_BYTES, _panel_bytes)
        self._timed_panels: LruCache[tuple[Panel, float]] = LruCache(
            _TIMED_PANEL_BYTES, lambda x: _panel_bytes(x[0])
        )

    def gather(self, request: GatherRequest, monitor: Monitor) -> LoadedGather:
        """A conditioned gather, with the copies that a scan and a view need."""

        def load() -> LoadedGather:
            gather = self._survey.conditioned(request.location, request.conditioning, monitor)
            if request.alternate:
                gather = gather.select(np.sort(np.argsort(gather.offsets, kind="stable")[::2]))
            return LoadedGather(gather, prepare(gather), gather_section(gather))

        return self._gathers.get(request, load)

    def cmp(self, location: Location, conditioning: Conditioning, monitor: Monitor) -> Gather:
        """A conditioned gather for stacking, without the copies that a scan and a view need."""
        return self._cmps.get(
            (location, conditioning),
            lambda: self._survey.conditioned(location, conditioning, monitor),
        )

    def panel(self, request: PanelRequest, monitor: Monitor) -> Panel:
        """A velocity panel, scanned if it is not in the cache."""
        return self._panels.get(request, lambda: self._scan(request, monitor))

    def timed_panel(self, request: PanelRequest, monitor: Monitor) -> tuple[Panel, float]:
        """A panel, with the time (s) that its scan took on every core."""

        def timed() -> tuple[Panel, float]:
            # One row first, or the first run of a measure would count the loading of its kernels.
            prepared = self.gather(request.gather, monitor).prepared
            middle = prepared.gather.axis.count // 2
            self._scan(request, monitor, 1, range(middle, middle + 1))
            start = time.perf_counter()
            if request.choice.name == RADON.name and prepared.traces.any():
                # That row has left the solution in its cache, and it is most of the work.
                solve(prepared, monitor=monitor)
            return self._scan(request, monitor), time.perf_counter() - start

        return self._timed_panels.get(request, timed)

    def clear(self) -> None:
        for cache in (self._gathers, self._cmps, self._panels, self._timed_panels):
            cache.clear()

    def _scan(
        self,
        request: PanelRequest,
        monitor: Monitor,
        threads: int | None = None,
        rows: range | None = None,
    ) -> Panel:
        """The panel, or some of its rows, computed afresh."""
        loaded = self.gather(request.gather, monitor)
        return scan_panels(
            loaded.prepared,
            trial_velocities(request.velocities, loaded.gather),
            [request.choice],
            request.options,
            eta=request.eta,
            rows=rows,
            corridor=request.corridor,
            threads=threads,
            monitor=monitor,
        )[0]


def _panel_bytes(panel: Panel) -> int:
    return panel.values.nbytes + panel.fold.nbytes
