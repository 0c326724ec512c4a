"""Scans over eta: against time along a velocity function, and against velocity at one time.

Eta alone would move an event at all offsets. So each trial comes with the velocity that keeps the
arrival at a middle offset, the pivot, where a hyperbolic pick is already right.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from velpick.compute.measures import find_measure
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.scan.peaks import cell_heights
from velpick.compute.scan.scan import scan_trials
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather
from velpick.core.moveout import (
    Trajectory,
    largest_offsets,
    resolves_eta,
    traveltimes,
    velocities_through,
)
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor

# The pivot's share of the farthest live offset, or of twice the depth if that is less.
_PIVOT = 0.6
# The farthest live offset is found at this many times, and interpolated between them.
_REACH_TIMES = 200
# How far snapping moves eta, and the arrival at the pivot in periods, and in how many steps.
_ETA_REACH, _PIVOT_REACH, _SNAP_STEPS = 0.03, 0.35, 25


def farthest_offsets(
    gather: Gather, times: ArrayLike, velocities: ArrayLike, eta: ArrayLike, stretch: float | None
) -> FloatArray:
    """The farthest live offset (m) along each curve; zero if there is none."""
    t0, v, bend = (np.asarray(each, np.float64)[..., None] for each in (times, velocities, eta))
    distances = np.where(gather.alive, np.abs(gather.offsets), 0)
    arrivals = traveltimes(t0, v, distances, bend)
    live = (gather.live_start <= arrivals) & (arrivals <= gather.live_end)
    live &= (arrivals <= gather.axis.t_last) & (distances <= largest_offsets(t0, v, stretch, bend))
    return np.asarray((distances * live).max(axis=-1, initial=0))


def pivot_offset(gather: Gather, at: Trajectory, stretch: float | None) -> float | None:
    """The offset (m) whose arrival stays while eta changes; None where eta is not resolved."""
    far = farthest_offsets(gather, at.time, at.velocity, at.eta, stretch)
    resolved = resolves_eta(at.time, at.velocity, far)
    return float(_pivots(at.time, at.velocity, far)) if resolved else None


def eta_panel(
    prepared: PreparedGather,
    function: VelocityFunction,
    eta: FloatArray,
    choice: MeasureChoice,
    options: ScanOptions,
    monitor: Monitor | None = None,
) -> Panel:
    """`values[time, eta]` along a function. Times at which eta is not resolved are empty."""
    gather = prepared.gather
    nodes = np.linspace(max(gather.t_first, 0), max(gather.axis.t_last, 0), _REACH_TIMES)
    reach = farthest_offsets(
        gather, nodes, function(nodes), function.eta_at(nodes), options.stretch
    )

    def curves(trials: FloatArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        own = function(times)
        pivots = _pivots(times, own, np.interp(times, nodes, reach))
        arrivals = traveltimes(times, own, pivots, function.eta_at(times))
        return np.where(
            pivots > 0, velocities_through(times, pivots, arrivals, trials), own
        ), trials

    (panel,) = scan_trials(prepared, eta, curves, [_windowed(choice)], options, monitor=monitor)
    times = panel.times
    resolved = resolves_eta(times, function(times), np.interp(times, nodes, reach))[:, None]
    values = np.where(resolved, panel.values, find_measure(panel.measure).empty)
    return replace(panel, values=values, fold=panel.fold * resolved)


def eta_map(
    prepared: PreparedGather,
    time: float,
    velocities: FloatArray,
    eta: FloatArray,
    choice: MeasureChoice,
    options: ScanOptions,
    monitor: Monitor | None = None,
) -> Panel:
    """`values[velocity, eta]` at one time (s), as a panel whose rows are the `velocities` (m/s)."""
    grid = np.meshgrid(velocities, eta, indexing="ij")
    cells = _scan_pairs(prepared, time, *grid, choice, options, monitor)
    shape = grid[0].shape
    return Panel(
        cells.measure, cells.values.reshape(shape), velocities, eta, cells.fold.reshape(shape)
    )


def snap_eta(
    prepared: PreparedGather,
    at: Trajectory,
    pivot: float,
    choice: MeasureChoice,
    options: ScanOptions,
    period: float,
) -> Trajectory:
    """The best curve of the same time whose eta, and whose arrival at the `pivot` (m), are near."""
    steps = np.linspace(-1, 1, _SNAP_STEPS)
    arrivals = at.arrivals(pivot) + _PIVOT_REACH * period * steps[:, None]
    eta = np.broadcast_to(at.eta + _ETA_REACH * steps, (_SNAP_STEPS, _SNAP_STEPS))
    velocities = velocities_through(at.time, pivot, arrivals, eta)
    cells = _scan_pairs(prepared, at.time, velocities, eta, choice, options, None)
    heights = np.where(cells.fold[0] > 0, cell_heights(cells, 0, slice(None)), -np.inf)
    best = int(heights.argmax())
    if heights[best] <= heights[len(heights) // 2]:
        return at
    return Trajectory(at.time, float(velocities.flat[best]), float(eta.flat[best]))


def _pivots(times: ArrayLike, velocities: ArrayLike, farthest: FloatArray) -> FloatArray:
    return np.asarray(_PIVOT * np.minimum(farthest, np.multiply(times, velocities)))


def _scan_pairs(
    prepared: PreparedGather,
    time: float,
    velocities: FloatArray,
    eta: FloatArray,
    choice: MeasureChoice,
    options: ScanOptions,
    monitor: Monitor | None,
) -> Panel:
    """A panel of one row, with a column for each pair of a velocity and an eta."""
    row, numbers = prepared.gather.axis.nearest(time), np.arange(eta.size, dtype=np.float64)

    def curves(trials: FloatArray, _: FloatArray) -> tuple[FloatArray, FloatArray]:
        pairs = trials.astype(np.int64)
        return velocities.ravel()[pairs], eta.ravel()[pairs]

    rows, choices = range(row, row + 1), [_windowed(choice)]
    return scan_trials(prepared, numbers, curves, choices, options, rows=rows, monitor=monitor)[0]


def _windowed(choice: MeasureChoice) -> MeasureChoice:
    """The measure, or semblance in place of one that solves for the whole gather at one eta."""
    measure = find_measure(choice.name)
    return MeasureChoice() if measure.needs(**measure.resolve(choice.parameters)).radon else choice
