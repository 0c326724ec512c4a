"""The inspector's model, with the statistics along two trajectories, and snapping to a peak."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.compute.measures import MEASURES
from velpick.compute.scan.inspection import Inspection, inspect
from velpick.compute.scan.peaks import best_velocities
from velpick.compute.scan.snapping import snap
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.moveout import Trajectory
from velpick.core.panel import Panel
from velpick.core.progress import Monitor
from velpick.core.units import VELOCITY
from velpick.document.base.async_result import AsyncResult
from velpick.document.cursor_state import HeldTrajectory
from velpick.document.gather_cache import GatherCache, GatherRequest, PanelRequest
from velpick.document.workbench import Workbench

CURVE_STEPS = 10
"""The inspector's curves reach this many steps of velocity to either side."""

MOST_CURVES = 4

# About this many of the curves' steps span the panel's velocities.
_STEPS_PER_RANGE = 75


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
    return snap(prepared, at, panel.choice, panel.options, request.period, bounds)


@dataclass(frozen=True)
class InspectionRequest:
    """A trajectory to inspect on a gather, and the measures to draw curves of.

    The curves lie at `spacing` (m/s) around the centre of `along`.
    """

    gather: GatherRequest
    along: HeldTrajectory
    spacing: float
    choices: tuple[MeasureChoice, ...]
    options: ScanOptions


def inspected(cache: GatherCache, request: InspectionRequest, monitor: Monitor) -> Inspection:
    """The amplitudes and statistics along the requested trajectory."""
    at, steps = request.along.trajectory, np.arange(-CURVE_STEPS, CURVE_STEPS + 1)
    velocities = request.along.centre + request.spacing * steps
    prepared = cache.gather(request.gather, monitor).prepared
    return inspect(prepared, at, velocities[velocities > 0], request.choices, request.options)


def trajectory_a(bench: Workbench) -> HeldTrajectory | None:
    """The held trajectory, else the one under the mouse, else the selected pick's."""
    focus = bench.focus
    if focus.held.value is not None:
        return focus.held.value
    at = focus.pointer
    if at is None and focus.selection.value and bench.picks:
        time = min(focus.selection.value)
        at = Trajectory(time, bench.picks(time))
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
    def spacing(self) -> float:
        """A round step of velocity (m/s): 50 m/s for an ordinary scan range."""
        velocities, units = self._bench.velocities, self._bench.display_units
        wanted = units.from_si(velocities.vmax - velocities.vmin, VELOCITY) / _STEPS_PER_RANGE
        decade = 10.0 ** math.floor(math.log10(wanted))
        steps = (decade * each for each in (1, 2, 5, 10))
        return units.to_si(min(steps, key=lambda step: abs(math.log(step / wanted))), VELOCITY)

    @property
    def choices(self) -> tuple[MeasureChoice, ...]:
        """The panel's measure, then the others that the user wants curves of."""
        own = self._bench.project.analysis.measure
        names = self._bench.preferences.value.curve_measures
        others = [MeasureChoice(name) for name in names if name in MEASURES and name != own.name]
        return (own, *others)[:MOST_CURVES]

    def start_at(self, panel: Panel) -> None:
        """Put A on the panel's best cell, unless it already has a place."""
        if self._last_a is None:
            velocities, heights = best_velocities(panel)
            # Where few traces are live, noise is the most coherent thing there is.
            row = int((heights * panel.fold.mean(axis=1)).argmax())
            if heights[row] > 0:
                at = Trajectory(float(panel.times[row]), float(velocities[row]))
                self._last_a = HeldTrajectory(at, at.velocity)

    def ask(self, a: GatherRequest | None = None, b: GatherRequest | None = None) -> None:
        """Request both inspections, on the conditioned gather unless others are given.

        Given a gather of its own, B follows A until it is pinned.
        """
        bench = self._bench
        along = self._last_a = trajectory_a(bench) or self._last_a
        pinned = bench.focus.pinned.value
        second = HeldTrajectory(pinned, pinned.velocity) if pinned else (along if b else None)
        shared = (self.spacing, self.choices, bench.project.analysis.options)
        for result, gather, held in ((self.a, a, along), (self.b, b, second)):
            source = gather or bench.gather_request()
            result.ask(InspectionRequest(source, held, *shared) if held else None)
