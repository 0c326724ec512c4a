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
from velpick.compute.measures.engine.tile import Needs, Tile, with_eta
from velpick.compute.measures.engine.trimmed_sums import trimmed_count
from velpick.compute.measures.spectral import spatial_spectrum
from velpick.compute.measures.trimmed import TRIM
from velpick.compute.scan.peaks import cell_heights, summit
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.trial_velocities import checked_velocities, resolving_step
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.gather import Gather
from velpick.core.moveout import EtaProfile, Trajectory
from velpick.core.panel import Panel

_STATISTICS = (MeasureChoice("kurtosis"), MeasureChoice("skewness"))
_CURVE_STEPS = 20
# Three times the rms of Gaussian noise, and near the peak of a lone wavelet.
_LEVEL_PERCENTILE = 99.7
_LEVEL_SAMPLES = 50_000


@dataclass(frozen=True, eq=False)
class Inspection:
    """The statistics along the hyperbola of `time` (s) and `velocity` (m/s), in the data's units.

    `offsets` (signed, m), `amplitudes` and `trimmed` have an entry for each of the `fold` live
    traces, nearest first; none below the minimum fold. They are read `lobe` seconds from the
    window's centre, where its stack is strongest. `window[trace, lag]` is the whole flattened
    window at `window_offsets` and `lags` (s), NaN where it is not live. Few of the gather's
    amplitudes exceed `level`. `gaussian` holds the counts that a normal distribution of the same
    mean and variance would put in the histogram's bins.

    `curves` run over `velocities`, by the name of the measure. `best` holds the velocity of each
    one's best value, NaN if it has none, and `values` its value on the trajectory itself.
    `wavenumbers` are in cycles per trace.
    """

    time: float
    velocity: float
    fold: int
    offsets: FloatArray
    amplitudes: FloatArray
    trimmed: BoolArray
    lobe: float
    lags: FloatArray
    window_offsets: FloatArray
    window: FloatArray
    level: float
    histogram_edges: FloatArray
    histogram_counts: IntArray
    gaussian: FloatArray
    velocities: FloatArray
    curves: dict[str, FloatArray]
    best: dict[str, float]
    values: dict[str, float]
    wavenumbers: FloatArray
    spectrum: FloatArray

    def __repr__(self) -> str:
        return f"<Inspection at {self.time:g} s and {self.velocity:g} m/s, fold {self.fold}>"


def curve_velocities(
    gather: Gather, centre: Trajectory, options: ScanOptions, period: float
) -> FloatArray:
    """41 velocities (m/s) around a trajectory, over five periods of moveout at the far offset."""
    step = resolving_step(gather, centre, options.stretch, period)
    return centre.velocity + step * np.arange(-_CURVE_STEPS, _CURVE_STEPS + 1, dtype=np.float64)


def inspect_trajectory(
    prepared: PreparedGather,
    at: Trajectory,
    velocities: ArrayLike,
    choices: Sequence[MeasureChoice],
    options: ScanOptions,
    eta: EtaProfile | None = None,
) -> Inspection:
    """The statistics at the panel's row nearest to `at`, computed on the calling thread.

    They are for the trajectory's eta, unless the panel's `eta` is given.
    """
    eta = EtaProfile.constant(at.eta) if eta is None else eta
    axis, scale = prepared.gather.axis, prepared.scale
    row = axis.nearest(at.time)
    rows, velocities = range(row, row + 1), checked_velocities(velocities)
    trials = np.union1d(velocities, [at.velocity])
    every = list(dict.fromkeys([*choices, *_STATISTICS]))
    panels = scan_panels(prepared, trials, every, options, eta=eta, rows=rows, threads=1)
    columns, own = trials.searchsorted(velocities), trials.searchsorted(at.velocity)

    window, spectrum = _flattened(prepared, rows, at.velocity, options, eta)
    lags = axis.dt * np.arange(-options.half_window, options.half_window + 1, dtype=np.float64)
    stack = np.abs(np.nansum(window, axis=0))
    lobe = int(stack.argmax()) if stack.any() else options.half_window
    live = ~np.isnan(window[:, lobe])
    amplitudes, level = window[live, lobe], prepared.cached(_level)
    edges, counts, gaussian = _histogram(amplitudes, level, prepared.count)
    return Inspection(
        time=at.time,
        velocity=at.velocity,
        fold=len(amplitudes),
        offsets=prepared.offsets[live],
        amplitudes=amplitudes * scale,
        trimmed=_trimmed(amplitudes, choices),
        lobe=float(lags[lobe]),
        lags=lags,
        window_offsets=prepared.offsets,
        window=window * scale,
        level=level * scale,
        histogram_edges=edges * scale,
        histogram_counts=counts,
        gaussian=gaussian,
        velocities=velocities,
        curves={p.measure: p.values[0, columns].astype(np.float64) for p in panels},
        best={p.measure: _best_velocity(p, columns) for p in panels},
        values={p.measure: float(p.values[0, own]) for p in panels},
        wavenumbers=np.arange(len(spectrum), dtype=np.float64) / max(prepared.count, 1),
        spectrum=spectrum * scale,
    )


def _flattened(
    prepared: PreparedGather,
    rows: range,
    velocity: float,
    options: ScanOptions,
    eta: EtaProfile | None,
) -> tuple[FloatArray, FloatArray]:
    """The window's scaled amplitudes [trace, lag], NaN where not live, and their spectrum."""
    width = 2 * options.half_window + 1
    if prepared.count:
        trial = np.array([float(velocity)])
        tile = Tile(prepared, trial, rows, options, Needs(amplitudes=True), with_eta(eta))
        if tile.fold[0, 0]:
            lags = np.arange(width)
            segments, columns = (lags, 0 * lags) if tile.parallel else (0 * lags, lags)
            first, stop = tile.spans[segments].T
            live = (first <= columns) & (columns < stop) & (tile.counts[segments, columns] > 0)
            amplitudes = tile.amplitudes[segments, :, columns].T.astype(np.float64)
            return np.where(live, amplitudes, np.nan), spatial_spectrum(tile)
    return np.full((prepared.count, width), np.nan), np.zeros(prepared.count // 2 + 1)


def _best_velocity(panel: Panel, columns: IntArray) -> float:
    """The velocity (m/s) of the best of some columns of a one-row panel, refined between them."""
    heights, live = cell_heights(panel, 0, slice(None))[columns], panel.fold[0, columns] > 0
    if not live.any() or not np.ptp(heights[live]):
        return math.nan
    heights = np.where(live, heights, -np.inf)
    return summit(panel.velocities[columns], heights, int(heights.argmax()))


def _level(prepared: PreparedGather) -> float:
    """The scaled amplitude that all but a few of the gather's live samples stay within."""
    some = np.abs(prepared.traces.reshape(-1)[:: prepared.traces.size // _LEVEL_SAMPLES | 1])
    return float(np.percentile(some[some > 0], _LEVEL_PERCENTILE)) if some.any() else 1.0


def _trimmed(amplitudes: FloatArray, choices: Sequence[MeasureChoice]) -> BoolArray:
    """Which amplitudes the first trimmed measure drops, or else the default trim would."""
    settings = (find_measure(choice.name).resolve(choice.parameters) for choice in choices)
    trim = next((values[TRIM.name] for values in settings if TRIM.name in values), TRIM.default)
    dropped = trimmed_count(len(amplitudes), trim)
    trimmed = np.ones(len(amplitudes), bool)
    trimmed[amplitudes.argsort(kind="stable")[dropped : len(amplitudes) - dropped]] = False
    return trimmed


def _histogram(
    amplitudes: FloatArray, limit: float, traces: int
) -> tuple[FloatArray, IntArray, FloatArray]:
    """Edges, counts and Gaussian counts.

    The bins are centred on zero, so an aligned event shows as a shift. They depend only on the
    gather, so they hold still as the cursor moves. The outer two take what lies beyond `limit`.
    """
    bins = min(max(2 * round(math.sqrt(traces)) + 1, 9), 41)
    step = 2 * limit / bins
    edges = step * np.arange(bins + 1, dtype=np.float64) - limit
    places = np.clip((amplitudes + limit) / step, 0, bins - 1).astype(np.int64)
    counts = np.bincount(places, minlength=bins)
    if not len(amplitudes):
        return edges, counts, np.zeros(bins)
    # Integrated over each bin, because a tight cluster would slip between the bins' centres.
    scores = (edges - amplitudes.mean()) / (math.sqrt(2) * max(amplitudes.std(), 1e-6 * step))
    below = np.array([-1.0, *map(math.erf, scores[1:-1].tolist()), 1.0])
    return edges, counts, 0.5 * len(amplitudes) * (below[1:] - below[:-1])
