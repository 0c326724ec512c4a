"""The inspector's model, with the statistics along two trajectories, and snapping to a peak."""

from dataclasses import dataclass, field, replace
from functools import partial

from velpick.compute.measures import MEASURES
from velpick.compute.scan.inspection import Inspection, curve_velocities, inspect_trajectory
from velpick.compute.scan.panel_cuts import strongest_point
from velpick.compute.scan.snapping import snap_trajectory
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.moveout import Trajectory
from velpick.core.panel import Panel
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.plugins import PLUGINS
from velpick.document.cursor_state import HeldTrajectory
from velpick.document.gather_cache import GatherCache, GatherRequest, PanelRequest
from velpick.document.workbench import Workbench

MOST_CURVES = 4


@dataclass(frozen=True)
class SnapRequest:
    """A point of a panel to snap to a peak, with the dominant `period` (s)."""

    panel: PanelRequest
    at: Trajectory
    period: float


def snapped(cache: GatherCache, request: SnapRequest, monitor: Monitor) -> Trajectory:
    """The trajectory of the peak near the requested point."""
    panel, at = request.panel, request.at
    prepared = cache.gather(panel.gather, monitor).prepared
    bounds = (panel.velocities.vmin, panel.velocities.vmax)
    return snap_trajectory(
        prepared, at, panel.choice, panel.options, request.period, bounds, panel.eta
    )


@dataclass(frozen=True)
class InspectionRequest:
    """A trajectory to inspect on a gather, and the measures to draw curves of.

    The curves lie around the centre of `along`, in steps that follow the dominant `period` (s).
    """

    gather: GatherRequest
    along: HeldTrajectory
    period: float
    choices: tuple[MeasureChoice, ...]
    options: ScanOptions
    revision: int = field(default_factory=lambda: PLUGINS.revision)


def inspected(cache: GatherCache, request: InspectionRequest, monitor: Monitor) -> Inspection:
    """The amplitudes and statistics along the requested trajectory."""
    at, options = request.along.trajectory, request.options
    loaded = cache.gather(request.gather, monitor)
    centre = replace(at, velocity=request.along.centre)
    velocities = curve_velocities(loaded.gather, centre, options, request.period)
    return inspect_trajectory(loaded.prepared, at, velocities, request.choices, options)


def trajectory_a(bench: Workbench) -> HeldTrajectory | None:
    """The held trajectory, else the one under the mouse, else the selected pick's."""
    focus = bench.focus
    if focus.held.value is not None:
        return focus.held.value
    at = focus.pointer
    if at is None and focus.selection.value and bench.picks:
        time = min(focus.selection.value)
        at = bench.picks.trajectory(time)
    return HeldTrajectory(at, at.velocity) if at else None


class InspectorModel:
    """Computes the inspections of trajectory A and of the pinned trajectory B.

    When nothing is pointed at, A stays where it last was, so that the mouse can leave the panel for
    the inspector.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._last_a: HeldTrajectory | None = None
        work = partial(inspected, bench.cache)
        self.a: AsyncResult[InspectionRequest, Inspection] = AsyncResult(
            bench.jobs, "cursor", work, keep_running=True
        )
        self.b: AsyncResult[InspectionRequest, Inspection] = AsyncResult(
            bench.jobs, "cursor", work, keep_running=True
        )

    @property
    def choices(self) -> tuple[MeasureChoice, ...]:
        """The panel's measure, then the others that the user wants curves of."""
        own = self._bench.measure
        names = self._bench.preferences.value.curve_measures
        others = [MeasureChoice(name) for name in names if name in MEASURES and name != own.name]
        return (own, *others)[:MOST_CURVES]

    def start_at(self, panel: Panel) -> Trajectory | None:
        """Put A on the panel's surest peak and return that, unless it already has a place."""
        loaded = self._bench.gather.value
        if self._last_a is not None or loaded is None or not panel.fold.any():
            return None
        at = Trajectory(*strongest_point(panel, loaded.gather))
        at = replace(at, eta=float(self._bench.function.eta_at(at.time)))
        self._last_a = HeldTrajectory(at, at.velocity)
        return at

    def ask(self, a: GatherRequest | None = None, b: GatherRequest | None = None) -> None:
        """Request both inspections, on the conditioned gather unless others are given.

        Given a gather of its own, B follows A until it is pinned.
        """
        bench = self._bench
        along = self._last_a = trajectory_a(bench) or self._last_a
        pinned = bench.focus.pinned.value
        second = HeldTrajectory(pinned, pinned.velocity) if pinned else (along if b else None)
        shared = (bench.period, self.choices, bench.project.analysis.options)
        for result, gather, held in ((self.a, a, along), (self.b, b, second)):
            source = bench.scanned(gather or bench.gather_request(), *self.choices)
            result.ask(InspectionRequest(source, held, *shared) if held else None)
