"""The inspector's statistics along one hyperbola: amplitudes, histogram and spectrum.

After Dulac, *Interactive velocity analysis exercises*.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from velpick.compute.measures import find_measure
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.compute.measures.engine.trimmed_sums import trimmed_count
from velpick.compute.measures.spectral import spatial_spectrum
from velpick.compute.measures.trimmed import TRIM
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.trial_velocities import checked_velocities
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.checks import finite, positive
from velpick.core.moveout import Trajectory

_STATISTICS = (MeasureChoice("kurtosis"), MeasureChoice("skewness"))


@dataclass(frozen=True, eq=False)
class Inspection:
    """The statistics along the hyperbola of `time` (s) and `velocity` (m/s), in the data's units.

    `offsets` (signed, m), `amplitudes` and `trimmed` have an entry for each of the `fold` live
    traces, nearest first; none below the minimum fold. `gaussian` holds the counts that a normal
    distribution of the same mean and variance would put in the histogram's bins. `curves` (one
    per choice), `kurtosis` and `skewness` run over `velocities`; `values`, `kurtosis_value` and
    `skewness_value` belong to the trajectory itself. `wavenumbers` are in cycles per trace.
    """

    time: float
    velocity: float
    fold: int
    offsets: FloatArray
    amplitudes: FloatArray
    trimmed: BoolArray
    histogram_edges: FloatArray
    histogram_counts: IntArray
    gaussian: FloatArray
    velocities: FloatArray
    curves: tuple[FloatArray, ...]
    values: tuple[float, ...]
    kurtosis: FloatArray
    skewness: FloatArray
    kurtosis_value: float
    skewness_value: float
    wavenumbers: FloatArray
    spectrum: FloatArray


def inspect(
    prepared: PreparedGather,
    at: Trajectory,
    curve_velocities: ArrayLike,
    choices: Sequence[MeasureChoice],
    options: ScanOptions,
) -> Inspection:
    """The statistics at the panel's row nearest to `at`, computed on the calling thread."""
    time, velocity = at.time, at.velocity
    row = prepared.gather.axis.nearest(finite(time, "The time"))
    rows = range(row, row + 1)
    velocities = checked_velocities(curve_velocities)
    trials = np.union1d(velocities, [positive(velocity, "The velocity")])
    panels = scan_panels(prepared, trials, [*choices, *_STATISTICS], options, rows=rows, threads=1)
    columns, own = trials.searchsorted(velocities), trials.searchsorted(velocity)
    *curves, kurtosis, skewness = (p.values[0, columns].astype(np.float64) for p in panels)
    *values, kurtosis_value, skewness_value = (float(p.values[0, own]) for p in panels)

    offsets, amplitudes, spectrum = _trajectory(prepared, rows, velocity, options)
    edges, counts, gaussian = _histogram(amplitudes, prepared)
    return Inspection(
        time=time,
        velocity=velocity,
        fold=len(offsets),
        offsets=offsets,
        amplitudes=amplitudes * prepared.scale,
        trimmed=_trimmed(amplitudes, choices),
        histogram_edges=edges * prepared.scale,
        histogram_counts=counts,
        gaussian=gaussian,
        velocities=velocities,
        curves=tuple(curves),
        values=tuple(values),
        kurtosis=kurtosis,
        skewness=skewness,
        kurtosis_value=kurtosis_value,
        skewness_value=skewness_value,
        wavenumbers=np.arange(len(spectrum), dtype=np.float64) / max(prepared.count, 1),
        spectrum=spectrum * prepared.scale,
    )


def _trajectory(
    prepared: PreparedGather, rows: range, velocity: float, options: ScanOptions
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The live offsets, their scaled amplitudes at the window's centre, and the spectrum."""
    if prepared.count:
        tile = Tile(prepared, np.array([float(velocity)]), rows, options, Needs(amplitudes=True))
        if tile.fold[0, 0]:
            segment, column = (tile.reach, 0) if tile.parallel else (0, tile.reach)
            first, stop = tile.spans[segment].T
            live = (first <= column) & (column < stop)
            amplitudes = tile.amplitudes[segment, live, column].astype(np.float64)
            return prepared.offsets[live], amplitudes, spatial_spectrum(tile)
    return np.empty(0), np.empty(0), np.zeros(prepared.count // 2 + 1)


def _trimmed(amplitudes: FloatArray, choices: Sequence[MeasureChoice]) -> BoolArray:
    """Which amplitudes the first trimmed measure drops, or else the default trim would."""
    settings = (find_measure(choice.name).resolve(choice.parameters) for choice in choices)
    trim = next((values[TRIM.name] for values in settings if TRIM.name in values), TRIM.default)
    dropped = trimmed_count(len(amplitudes), trim)
    trimmed = np.ones(len(amplitudes), bool)
    trimmed[amplitudes.argsort(kind="stable")[dropped : len(amplitudes) - dropped]] = False
    return trimmed


def _histogram(
    amplitudes: FloatArray, prepared: PreparedGather
) -> tuple[FloatArray, IntArray, FloatArray]:
    """Edges, counts and Gaussian counts.

    The bins are centred on zero, so an aligned event shows as a shift. Their number follows the
    gather's fold, so it holds still as the cursor moves.
    """
    bins = min(max(2 * round(0.75 * math.sqrt(prepared.count)) + 1, 7), 41)
    limit = float(np.abs(amplitudes).max(initial=0.0)) or 1.0
    step = 2 * limit / bins
    edges = step * np.arange(bins + 1, dtype=np.float64) - limit
    places = np.minimum(((amplitudes + limit) / step).astype(np.int64), bins - 1)
    counts = np.bincount(places, minlength=bins)
    if not len(amplitudes):
        return edges, counts, np.zeros(bins)
    # Integrated over each bin, because a tight cluster would slip between the bins' centres.
    scores = (edges - amplitudes.mean()) / (math.sqrt(2) * max(amplitudes.std(), 1e-6 * step))
    below = np.array([math.erf(score) for score in scores.tolist()])
    return edges, counts, 0.5 * len(amplitudes) * (below[1:] - below[:-1])
