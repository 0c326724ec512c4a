"""The peaks of a velocity panel: their position, width and contrast."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from velpick.compute.measures import find_measure
from velpick.core.arrays import BoolArray, FloatArray, SampleArray
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction

# An event is sought within this share of its true velocity.
EVENT_REACH = 0.1
# A peak stands out from this share of the way between the background and the highest peak.
_PROMINENCE = 0.2


@dataclass(frozen=True)
class Peak:
    """A panel's local best `value`, at `time` (s) and `velocity` (m/s).

    The widths are full widths at half maximum, NaN where the peak does not fall that far before
    the panel or its live cells end. `contrast` is the peak's height over the background, the
    mean size of the values at the same times; infinite if those are all zero.
    """

    time: float
    velocity: float
    value: float
    time_width: float
    velocity_width: float
    contrast: float


@dataclass(frozen=True)
class EventPeak:
    """The `peak` that a panel shows for an event of known `time` (s) and `velocity` (m/s)."""

    time: float
    velocity: float
    peak: Peak | None

    @property
    def time_error(self) -> float:
        """How late the peak is (s); NaN without one."""
        return self.peak.time - self.time if self.peak else math.nan

    @property
    def velocity_error(self) -> float:
        """How fast the peak is, as a fraction of the true velocity; NaN without one."""
        return self.peak.velocity / self.velocity - 1 if self.peak else math.nan


def event_peaks(
    panel: Panel, times: Iterable[float], velocities: Iterable[float], period: float
) -> list[EventPeak]:
    """The peak of each known event, within half a `period` (s) and 10 % of its velocity.

    Events that share a time are each sought only halfway to the other.
    """
    events = [(float(t), float(v)) for t, v in zip(times, velocities, strict=True)]
    found = []
    for time, velocity in events:
        gaps = (
            abs(v / velocity - 1) for t, v in events if abs(t - time) < period and v != velocity
        )
        fraction = min(EVENT_REACH, min(gaps, default=math.inf) / 2)
        found.append(
            EventPeak(time, velocity, find_peak(panel, time, velocity, period / 2, fraction))
        )
    return found


def best_velocities(panel: Panel) -> tuple[FloatArray, FloatArray]:
    """At each time, the best trial velocity (m/s) and its height; NaN and 0 where none is."""
    heights = np.where(panel.fold > 0, cell_heights(panel, slice(None), slice(None)), 0)
    best = heights.max(axis=1, initial=0)
    return np.where(best > 0, panel.velocities[heights.argmax(axis=1)], np.nan), best


def best_function(panel: Panel, period: float) -> VelocityFunction:
    """The panel's own best velocities, as a function with which to correct the gather.

    Between events the best velocity is noise, so it is taken only at the times that are the best
    within a `period` (s) and that stand out. It is empty if none does. No other judgement is
    made: where the measure prefers a multiple, so does the function.
    """
    velocities, heights = best_velocities(panel)
    rows = np.flatnonzero((heights > 0) & (panel.times >= 0))
    if not len(rows):
        return VelocityFunction()
    background = np.quantile(heights[rows], 0.25)
    rows = rows[heights[rows] >= background + _PROMINENCE * (heights[rows].max() - background)]
    picks = []
    for row in rows.tolist():
        near = within(panel.times, panel.times[row], period)
        if near.start + heights[near].argmax() == row:
            column = int(panel.velocities.searchsorted(velocities[row]))
            picks.append((float(panel.times[row]), refine(panel, row, column)[1]))
    return VelocityFunction([time for time, _ in picks], [velocity for _, velocity in picks])


def find_peak(
    panel: Panel, time: float, velocity: float, time_reach: float, fraction: float
) -> Peak | None:
    """The peak within `time_reach` (s) and `fraction` of the velocity; None if all is empty.

    Heights count from the value of an empty cell, so from 0, or downwards from 3 for kurtosis.
    """
    rows = within(panel.times, time, time_reach)
    cell = best_cell(panel, rows, within(panel.velocities, velocity, fraction * velocity))
    if cell is None:
        return None
    row, column = cell
    across, down = cell_heights(panel, row, slice(None)), cell_heights(panel, slice(None), column)
    background = float(np.abs(cell_heights(panel, rows, slice(None)))[panel.fold[rows] > 0].mean())
    height = float(across[column])
    return Peak(
        *refine(panel, row, column),
        value=float(panel.values[row, column]),
        time_width=peak_width(panel.times, down, row, live=panel.fold[:, column] > 0),
        velocity_width=peak_width(panel.velocities, across, column, live=panel.fold[row] > 0),
        contrast=height / background if background else math.inf if height else 0.0,
    )


def local_maxima(values: SampleArray) -> BoolArray:
    """Where no neighbour, diagonals included, is higher. Values must not be negative."""
    padded = np.pad(values, 1)
    down = np.maximum(np.maximum(padded[:-2], padded[2:]), padded[1:-1])
    return values >= np.maximum(np.maximum(down[:, :-2], down[:, 2:]), down[:, 1:-1])


def best_cell(panel: Panel, rows: slice, columns: slice) -> tuple[int, int] | None:
    """The (row, column) of the best live cell in a box; None if there is none to prefer."""
    live = panel.fold[rows, columns] > 0
    heights = cell_heights(panel, rows, columns)
    if not (live & (heights != 0)).any():
        return None
    row, column = np.unravel_index(np.where(live, heights, -np.inf).argmax(), heights.shape)
    return int(rows.start + row), int(columns.start + column)


def refine(panel: Panel, row: int, column: int) -> tuple[float, float]:
    """The time (s) and velocity (m/s) of a peak, interpolated around its best cell."""
    rows, columns = slice(max(row - 1, 0), row + 2), slice(max(column - 1, 0), column + 2)
    down, across = cell_heights(panel, rows, column), cell_heights(panel, row, columns)
    time = _vertex(panel.times[rows], down, panel.fold[rows, column] > 0)
    velocity = _vertex(panel.velocities[columns], across, panel.fold[row, columns] > 0)
    return (
        float(panel.times[row]) if time is None else time,
        float(panel.velocities[column]) if velocity is None else velocity,
    )


def peak_width(
    axis: FloatArray,
    heights: FloatArray,
    index: int,
    level: float = 0.5,
    live: BoolArray | None = None,
) -> float:
    """The width along `axis` of the peak at `index`, at `level` times its height, interpolated."""
    threshold = level * heights[index]
    if threshold <= 0:
        return math.nan
    live = np.ones(len(axis), bool) if live is None else live
    ends = np.flatnonzero((heights < threshold) | ~live)
    before, after = ends[ends < index], ends[ends > index]
    if not (len(before) and len(after) and live[before[-1]] and live[after[0]]):
        return math.nan
    rising, falling = [before[-1], before[-1] + 1], [after[0], after[0] - 1]
    start = np.interp(threshold, heights[rising], axis[rising])
    return float(np.interp(threshold, heights[falling], axis[falling]) - start)


def cell_heights(panel: Panel, rows: slice | int, columns: slice | int) -> FloatArray:
    """A panel's values measured from that of an empty cell, signed so that the best is largest."""
    measure = find_measure(panel.measure)
    return measure.sign * (panel.values[rows, columns].astype(np.float64) - measure.empty)


def within(axis: FloatArray, centre: float, reach: float) -> slice:
    """The slice of `axis` within `reach` of `centre`; or the nearest, if between two points."""
    reach *= 1 + 1e-9
    first = int(np.searchsorted(axis, centre - reach))
    stop = int(np.searchsorted(axis, centre + reach, "right"))
    if first == stop and 0 < first < len(axis):
        first = int(np.abs(axis - centre).argmin())
        stop = first + 1
    return slice(first, stop)


def summit(axis: FloatArray, heights: FloatArray, index: int) -> float:
    """The place on `axis` of the top of the peak at `index`. Empty cells hold −∞."""
    near = slice(max(index - 1, 0), index + 2)
    top = _vertex(axis[near], heights[near], np.isfinite(heights[near]))
    return float(axis[index]) if top is None else top


def _vertex(axis: FloatArray, heights: FloatArray, live: BoolArray) -> float | None:
    """The top of the parabola through three live points, if the middle one is the highest."""
    if len(axis) < 3 or not live.all():
        return None
    (x0, x1, x2), (y0, y1, y2) = axis.tolist(), heights.tolist()
    rise, fall = (y1 - y0) / (x1 - x0), (y1 - y2) / (x2 - x1)
    if rise < 0 or fall < 0 or rise + fall == 0:
        return None
    return float(0.5 * (x0 + x1) + 0.5 * (x2 - x0) * rise / (rise + fall))
