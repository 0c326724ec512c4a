"""Profiles through one point of a velocity panel, and the peak nearest to that point."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.scan.peaks import Peak, cell_heights, find_peak, within
from velpick.compute.scan.reflections import MOST_PEAKS, Reflections, discounted_weights
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather
from velpick.core.moveout import traveltimes
from velpick.core.panel import Panel

# The climb to a peak steps over dips narrower than this share of the velocity.
_CLIMB_STEP_FRACTION = 0.04
_LAST_ROW_WEIGHT = 0.2
_NEAR_TRACES = 12


@dataclass(frozen=True, eq=False)
class Cuts:
    """Two profiles of a panel: `across` the `velocities` (m/s), and `down` the time `lags` (s).

    A height is largest where the measure is best, and NaN in an empty cell.
    """

    velocities: FloatArray
    across: FloatArray
    lags: FloatArray
    down: FloatArray


def cuts_through(panel: Panel, time: float, velocity: float, reach: float) -> Cuts:
    """The profiles along the nearest row, and the nearest column for `reach` (s) either way."""
    row, column = _nearest(panel.times, time), _nearest(panel.velocities, velocity)
    rows = within(panel.times, time, reach)
    return Cuts(
        panel.velocities,
        np.where(panel.fold[row] > 0, cell_heights(panel, row, slice(None)), np.nan),
        panel.times[rows] - time,
        np.where(panel.fold[rows, column] > 0, cell_heights(panel, rows, column), np.nan),
    )


def nearest_peak(panel: Panel, time: float, velocity: float, time_reach: float) -> Peak | None:
    """The peak reached by climbing in velocity, within `time_reach` (s); None if all is empty."""
    rows, velocities = within(panel.times, time, time_reach), panel.velocities
    heights = cell_heights(panel, rows, slice(None))
    profile = heights.max(axis=0, where=panel.fold[rows] > 0, initial=-np.inf)
    column = _nearest(velocities, velocity)
    while True:
        near = within(velocities, velocities[column], _CLIMB_STEP_FRACTION * velocities[column])
        first = max(min(near.start, column - 1), 0)
        best = first + int(profile[first : max(near.stop, column + 2)].argmax())
        if profile[best] <= profile[column]:
            return find_peak(panel, time, float(velocities[column]), time_reach, 0.0)
        column = best


def strongest_point(panel: Panel, gather: Gather | None = None) -> tuple[float, float]:
    """The time (s) and velocity (m/s) of the peak that is most surely on the trend.

    A cell counts by how far it stands above both ends of its row, since what is as coherent at
    the panel's edge has no velocity of its own; by its fold; and by how early it is, since
    multiples come later. One that repeats an earlier peak counts far less. Given the panel's
    `gather`, faint arrivals count less too.
    """
    heights = np.where(panel.fold > 0, cell_heights(panel, slice(None), slice(None)), 0)
    heights -= np.maximum(heights[:, [0, -1]].max(axis=1, keepdims=True), 0)
    scores = heights * panel.fold * np.linspace(1, _LAST_ROW_WEIGHT, len(heights))[:, None]
    velocities, best = panel.velocities[scores.argmax(axis=1)], scores.max(axis=1)
    if gather is not None and gather.fold:
        best *= _loudness(gather, panel.times, velocities)
    rows = np.sort(best.argsort(kind="stable")[-MOST_PEAKS:])
    peaks = Reflections(panel.times[rows], velocities[rows], best[rows])
    surest = discounted_weights(peaks).argmax()
    return float(peaks.times[surest]), float(peaks.velocities[surest])


def _loudness(gather: Gather, times: FloatArray, velocities: FloatArray) -> FloatArray:
    """From 0 to 1, the size of the nearest traces' stack along each trajectory."""
    alive = np.flatnonzero(gather.alive)
    near = alive[np.abs(gather.offsets[alive]).argsort()[:_NEAR_TRACES]]
    arrivals = traveltimes(times[:, None], velocities[:, None], gather.offsets[near])
    samples = np.clip((arrivals - gather.t_first) / gather.dt + 0.5, 0, gather.axis.count - 1)
    sizes = np.abs(gather.data[near, samples.astype(np.int64)].mean(axis=1, dtype=np.float64))
    return np.asarray(np.minimum(sizes / (np.quantile(sizes, 0.9) or sizes.max() or 1), 1))


def _nearest(axis: FloatArray, value: float) -> int:
    return int(np.abs(axis - value).argmin())
