"""Snapping a pick to the nearest event.

A normalised measure is as high on a wavelet's side lobes as on its centre, so the time comes from
the envelope of the stack, and only the velocity from the measure.
"""

import math

import numpy as np

from velpick.compute.measures.engine.prepared import PreparedGather, quadrature
from velpick.compute.measures.engine.tile import Needs, Tile, TraceSum, with_eta
from velpick.compute.scan.peaks import cell_heights, local_maxima, summit
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.trial_velocities import resolving_step
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import FloatArray
from velpick.core.moveout import EtaProfile, Trajectory

# How far a pick can move: in dominant periods, and as a fraction of its velocity.
_TIME_REACH, _VELOCITY_REACH = 0.75, 0.05
# How far a click usually lies from the event that was meant, in the same units.
_TIME_ERROR, _VELOCITY_ERROR = 0.5, 0.02
_FEWEST_STEPS, _MOST_STEPS = 20, 80
_LEAST_OFFSET_SPREAD = 1e-6
# The stack of noise has an exponential power, which passes five times its mean in one cell of 150.
_NOISE_POWER = 5.0
_LEAST_SIGNIFICANCE = 0.05


def snap_trajectory(
    prepared: PreparedGather,
    at: Trajectory,
    choice: MeasureChoice,
    options: ScanOptions,
    period: float,
    bounds: tuple[float, float] = (0.0, math.inf),
    eta: EtaProfile | None = None,
) -> Trajectory:
    """The nearest event within ¾ of a `period` (s) and 5 % of the velocity.

    The result is not tied to any grid, and its velocity stays within `bounds`. Where every cell
    is empty, the input comes back unchanged. It keeps its eta, unless the panel's `eta` is given.
    """
    time, velocity, axis = at.time, at.velocity, prepared.gather.axis
    period = max(period, 2 * axis.dt)
    rows = axis.rows(max(time - _TIME_REACH * period, 0.0), time + _TIME_REACH * period)
    low = max(velocity * (1 - _VELOCITY_REACH), bounds[0])
    high = min(velocity * (1 + _VELOCITY_REACH), bounds[1])
    if not rows or not prepared.count or high - low < 1e-9 * velocity:
        return at

    step = resolving_step(prepared.gather, at, options.stretch, period)
    steps = int(np.clip((high - low) / step, _FEWEST_STEPS, _MOST_STEPS))
    velocities = np.linspace(low, high, steps + 1)
    eta = EtaProfile.constant(at.eta) if eta is None else eta
    (panel,) = scan_panels(prepared, velocities, [choice], options, eta=eta, rows=rows, threads=1)
    heights, live = cell_heights(panel, slice(None), slice(None)), panel.fold > 0
    if not heights[live].any():
        return at
    envelope, significance = _stack_envelope(prepared, velocities, rows, options, eta)
    strength = np.sqrt(np.where(live, heights - heights[live].min(), 0) * envelope)
    heights, envelope = np.where(live, heights, -np.inf), np.where(live, envelope, -np.inf)

    distances = np.hypot(
        (panel.times[:, None] - time) / (_TIME_ERROR * period),
        (velocities / velocity - 1) / _VELOCITY_ERROR,
    )
    # Nearness decides, but a ripple on a peak's flank, or in the noise, counts less than an event.
    scores = strength * significance * np.exp(-0.5 * distances**2)
    row, column = divmod(
        int(np.where(local_maxima(strength) & live, scores, -1).argmax()), steps + 1
    )
    column = _climb(heights[row], column)
    row = _climb(envelope[:, column], row)
    time = summit(panel.times, envelope[:, column], row)
    # Time and velocity trade off, so the velocity must be that between the rows too.
    beside = row + int(np.sign(time - panel.times[row]))
    ridge = [summit(velocities, heights[i], _climb(heights[i], column)) for i in (row, beside)]
    share = abs(time - panel.times[row]) / axis.dt
    velocity = float(ridge[0] + share * (ridge[1] - ridge[0]))
    return Trajectory(max(time, 0.0), velocity, float(eta(time)) if eta else 0.0)


def _stack_envelope(
    prepared: PreparedGather,
    velocities: FloatArray,
    rows: range,
    options: ScanOptions,
    eta: EtaProfile | None,
) -> tuple[FloatArray, FloatArray]:
    """The envelope of the mean trace after moveout, and the share of its power that is not noise.

    Both are [row, velocity]. An event that reverses with offset stacks to nothing, so the envelope
    of the amplitudes' linear trend takes its place wherever that is larger.
    """
    weighted = TraceSum(1, _relative_distances)
    tile = Tile(prepared, velocities, rows, options, Needs((weighted,), reach=0), with_eta(eta))
    imaginary, _ = tile.correct(prepared.cached(quadrature), (weighted,))
    fold, x = np.maximum(tile.n, 1), prepared.relative_distances
    middle = tile.live_total(x) / fold
    spread = np.maximum(tile.live_total(x * x) - fold * middle**2, _LEAST_OFFSET_SPREAD)
    stack = tile.s + 1j * tile.lags(imaginary[0])
    moment = tile.total(weighted) + 1j * tile.lags(imaginary[2]) - middle * stack
    envelope = np.maximum(np.abs(stack) / fold, np.abs(moment) / np.sqrt(fold * spread))
    noise = _NOISE_POWER * (tile.e + tile.lags(imaginary[1])) / fold**2
    significance = np.maximum(1 - noise / np.maximum(envelope**2, 1e-30), _LEAST_SIGNIFICANCE)
    return envelope[:, : len(rows)].T, significance[:, : len(rows)].T


def _relative_distances(prepared: PreparedGather) -> FloatArray:
    return prepared.relative_distances


def _climb(heights: FloatArray, index: int) -> int:
    """The index of the peak that is reached by going uphill."""
    while True:
        first = max(index - 1, 0)
        best = first + int(heights[first : index + 2].argmax())
        if heights[best] <= heights[index]:
            return index
        index = best
