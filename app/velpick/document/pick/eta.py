"""The model of picking eta: its panel against time, its map at one pick, and the edits."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from velpick.compute.scan.eta_scans import (
    eta_map,
    eta_panel,
    farthest_offsets,
    pivot_offset,
    snap_eta,
)
from velpick.compute.scan.snapping import snap_trajectory
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import FloatArray
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.moveout import RESOLVING_DEPTHS, Trajectory
from velpick.core.panel import Panel
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.units import TIME
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.plugins import PLUGINS
from velpick.document.base.zoom import Span, Zoom
from velpick.document.gather_cache import GatherRequest
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench

NEEDS_OFFSETS = (
    f"It takes live offsets of {RESOLVING_DEPTHS:g} times the depth, within the mutes and the "
    "stretch mute."
)
_USUAL_ETA = (-0.1, 0.4)
# Room is left around a pick's eta, but not so much that snapping could make it impossible.
_LEAST_ETA, _MOST_ETA = -0.45, 1.95
_ETA_TRIALS, _MAP_VELOCITIES = 51, 45
# The map reaches this fraction of velocity beyond the ends of the valley.
_MAP_MARGIN = 0.04


@dataclass(frozen=True)
class EtaScan:
    """What both scans of eta depend on: the gather, the span of `eta`, the measure and options."""

    gather: GatherRequest
    eta: Span
    choice: MeasureChoice
    options: ScanOptions
    revision: int = field(default_factory=lambda: PLUGINS.revision)

    @property
    def trials(self) -> FloatArray:
        return np.linspace(*self.eta, _ETA_TRIALS)


@dataclass(frozen=True)
class EtaPanelRequest:
    """A scan of eta along a velocity function."""

    scan: EtaScan
    function: VelocityFunction


@dataclass(frozen=True)
class EtaMapRequest:
    """A scan of eta and of a span of `velocities` (m/s), at one `time` (s)."""

    scan: EtaScan
    time: float
    velocities: Span


class EtaModel:
    """Computes the panel of eta and the map at the selected pick, and edits a pick's eta.

    `eta` and `velocity` are the visible spans of their axes.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench, self._editor = bench, PickEditor(bench)
        self.eta, self.velocity = Zoom(_USUAL_ETA), Zoom(bench.velocity.extent)
        self.panel: AsyncResult[EtaPanelRequest, Panel] = AsyncResult(
            bench.jobs, "panel", self._scan_panel, keep_running=True
        )
        self.map: AsyncResult[EtaMapRequest, Panel] = AsyncResult(
            bench.jobs, "panel", self._scan_map, keep_running=True
        )
        self._mapped: tuple[Location, float] | None = None

    @property
    def selected(self) -> Pick | None:
        """The first selected pick."""
        return next(iter(self._editor.selected), None)

    @property
    def scan(self) -> EtaScan:
        """The scan that the current location and settings ask for."""
        bench, options = self._bench, self._bench.project.analysis.options
        return EtaScan(bench.gather_request(), self.eta.extent, bench.measure, options)

    def ask(self) -> None:
        """Request both scans for the current location, picks and selection."""
        function, pick = self._bench.function, self.selected
        asked = self.panel.request
        if self._bench.focus.dragging.value and asked is not None and asked.scan == self.scan:
            return
        self.eta.set_extent(_eta_span(function))
        self.panel.ask(EtaPanelRequest(self.scan, function) if function else None)
        if pick is None or (pivot := self.pivot(pick.trajectory)) is None:
            self.map.ask(None)
            return
        slow, fast = self.velocity.extent
        # The axis holds still while the pick moves on it.
        if self._mapped != (self._bench.location, pick.time) or not slow <= pick.velocity <= fast:
            self._mapped = self._bench.location, pick.time
            fast, slow = (pick.trajectory.bent(eta, pivot).velocity for eta in self.eta.extent)
            self.velocity.set_extent(((1 - _MAP_MARGIN) * slow, (1 + _MAP_MARGIN) * fast))
            self.velocity.show_all()
        self.map.ask(EtaMapRequest(self.scan, pick.time, self.velocity.extent))

    def stop_work(self) -> None:
        self.panel.ask(None)
        self.map.ask(None)

    def pivot(self, at: Trajectory) -> float | None:
        """The offset (m) that a change of eta turns a curve about; None if it is not resolved."""
        bench = self._bench
        if bench.gather.value is None or not bench.gather.fresh:
            return None
        return pivot_offset(bench.gather.value.gather, at, bench.project.analysis.options.stretch)

    def farthest(self, at: Trajectory) -> float:
        """The farthest live offset (m) along a curve; zero while there is no gather."""
        loaded, stretch = self._bench.gather.value, self._bench.project.analysis.options.stretch
        if loaded is None:
            return 0.0
        return float(farthest_offsets(loaded.gather, at.time, at.velocity, at.eta, stretch))

    def resolving_pivot(self, at: Trajectory) -> float:
        """The pivot (m), or raise a VelpickError if eta is not resolved along this curve."""
        if (pivot := self.pivot(at)) is None:
            time = self._bench.display_units.format(at.time, TIME, ".0f")
            raise SettingError(
                f"Eta cannot be resolved at {time}, and is left as it is. {NEEDS_OFFSETS}"
            )
        return pivot

    def bent(self, at: Trajectory, eta: float) -> Trajectory:
        """The curve with another eta, and the same arrival at a middle offset."""
        return at.bent(self.on_axis(eta), self.resolving_pivot(at))

    def on_axis(self, eta: float) -> float:
        """The nearest eta that the panels show."""
        low, high = self.eta.extent
        return round(min(max(eta, low), high), 3)

    def through(self, at: Trajectory, offset: float, arrival: float) -> Trajectory:
        """The bent curve that is nearest to an `arrival` (s) at an offset (m) beyond the pivot."""
        pivot, trials = self.resolving_pivot(at), np.linspace(*self.eta.extent[::-1], 21)
        arrivals = [float(at.bent(eta, pivot).arrivals(offset)) for eta in trials.tolist()]
        return self.bent(at, float(np.interp(arrival, arrivals, trials)))

    def place(self, at: Trajectory, *, snap: bool, gesture: object = None) -> None:
        """Give the pick at a curve's time its velocity and eta, or those of the peak nearby.

        Where there is no pick one is added, which snaps to the event's time too.
        """
        bench, pivot = self._bench, self.resolving_pivot(at)
        if not snap:
            self._editor.bend(at, gesture=gesture)
            return
        scan, period, asked = self.scan, bench.period, (bench.location, bench.project.picks)
        is_new = all(pick.time != at.time or pick.is_support for pick in bench.picks)

        def work(monitor: Monitor) -> Trajectory:
            prepared, how = (
                bench.cache.gather(scan.gather, monitor).prepared,
                (scan.choice, scan.options),
            )
            start = snap_trajectory(prepared, at, *how, period) if is_new else at
            return snap_eta(prepared, start, pivot, *how, period)

        def arrived(peak: Trajectory) -> None:
            if asked != (bench.location, bench.project.picks):
                bench.notices.say("Eta was not set, because the function changed meanwhile.")
                return
            with bench.notices.refusing():
                self._editor.bend(replace(peak, eta=self.on_axis(peak.eta)), gesture=gesture)

        bench.jobs.run("cursor", work, arrived)

    def _scan_panel(self, request: EtaPanelRequest, monitor: Monitor) -> Panel:
        scan = request.scan
        prepared = self._bench.cache.gather(scan.gather, monitor).prepared
        return eta_panel(
            prepared, request.function, scan.trials, scan.choice, scan.options, monitor
        )

    def _scan_map(self, request: EtaMapRequest, monitor: Monitor) -> Panel:
        scan, velocities = request.scan, np.linspace(*request.velocities, _MAP_VELOCITIES)
        prepared = self._bench.cache.gather(scan.gather, monitor).prepared
        how = scan.choice, scan.options, monitor
        return eta_map(prepared, request.time, velocities, scan.trials, *how)


def _eta_span(function: VelocityFunction) -> Span:
    """The usual span of eta, widened in tenths to hold the function's."""
    if not function.has_eta:
        return _USUAL_ETA
    low = min(math.floor(10 * function.eta.min()) / 10, _USUAL_ETA[0])
    high = max(math.ceil(10 * function.eta.max()) / 10, _USUAL_ETA[1])
    return max(low, _LEAST_ETA), min(high, _MOST_ETA)
