"""Snapping a pick to the highest coherence near it."""

import numpy as np

from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.scan.peaks import best_cell, refine
from velpick.compute.scan.scan import scan_panels
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.checks import finite, positive
from velpick.core.moveout import Trajectory, traveltimes

_VELOCITY_FRACTION = 0.05
_FEWEST_STEPS, _MOST_STEPS = 20, 80


def snap(
    prepared: PreparedGather,
    at: Trajectory,
    choice: MeasureChoice,
    options: ScanOptions,
    period: float,
    bounds: tuple[float, float],
) -> Trajectory:
    """The trajectory of the best value within half a `period` (s) and 5 % of the velocity.

    The result is not tied to any grid, and its velocity stays within `bounds`. Where every cell
    is empty, the input comes back unchanged.
    """
    time, velocity = finite(at.time, "The time"), positive(at.velocity, "The velocity")
    axis = prepared.gather.axis
    reach = max(positive(period, "The dominant period"), axis.dt) / 2
    rows = axis.rows(max(time - reach, 0.0), time + reach)
    low = max(velocity * (1 - _VELOCITY_FRACTION), bounds[0])
    high = min(velocity * (1 + _VELOCITY_FRACTION), bounds[1])
    if not rows or not prepared.count or high - low < 1e-9 * velocity:
        return at

    # A peak is about a period of far-offset moveout wide, and the grid must not step over it.
    arrivals = traveltimes(time, [low, high], prepared.distances[-1])
    steps = int(np.clip(8 * (arrivals[0] - arrivals[1]) / period, _FEWEST_STEPS, _MOST_STEPS))
    velocities = np.linspace(low, high, steps + 1)
    (panel,) = scan_panels(prepared, velocities, [choice], options, rows=rows, threads=1)
    cell = best_cell(panel, slice(0, None), slice(0, None))
    if cell is None:
        return at
    best_time, best_velocity = refine(panel, *cell)
    return Trajectory(max(best_time, 0.0), best_velocity)
