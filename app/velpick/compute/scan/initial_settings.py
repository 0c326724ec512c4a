"""Estimates of the velocity range and dominant period from a few gathers, before any picking.

Each gather is scanned over every plausible velocity, and each time votes for its best one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.gain import agc
from velpick.compute.conditioning.spectra import dominant_period
from velpick.compute.scan.scan import scan
from velpick.core.analysis import VelocityRange
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.gather import Gather
from velpick.core.progress import Monitor
from velpick.core.units import VELOCITY, DisplayUnits, LengthUnit, without_residue

LOW_CUT_CYCLES = 0.4
"""The low cut, as a fraction of the dominant frequency."""
AGC_PERIODS = 10
"""The AGC window, in dominant periods."""

# From shear waves in mud to hard rock whose feet were taken for metres, and last a velocity that
# leaves no moveout.
_TRIAL_VELOCITIES = np.append(np.geomspace(40, 25_000, 255), 1e7)
_MAX_VELOCITY_STEPS = 300
_MAX_TRACES = 128
_MAX_SAMPLES = 3000
_MIN_SAMPLES = 16
_SAMPLES_PER_PERIOD = 6
_LONGER_PERIOD_FACTORS = (2, 4)
# In a window of 1.5 periods, noise gives −(n − 1)·ln(1 − S) much the same spread at any fold n.
# Its best velocity at a time seldom passes the first level, and its best cell of all the second.
_NOISE_LEVEL = 5.0
_SIGNAL_LEVEL = 11.0
# In a corrected gather, more than this share of what lines up does so without moveout.
_FLAT_SHARE = 0.4


@dataclass(frozen=True)
class Trend:
    """The dominant period (s) and velocity range (m/s) of some gathers; None where unknown.

    Nine tenths of the evidence for a velocity comes before `late_time`. `shallow_velocity` is
    that of the earliest few per cent. `corrected` gathers seem to have had NMO applied.
    """

    period: float | None = None
    velocities: tuple[float, float] | None = None
    late_time: float | None = None
    corrected: bool = False
    shallow_velocity: float | None = None


@dataclass(frozen=True)
class _Votes:
    """One gather's best velocity (m/s) at each time (s), and the weight of its evidence.

    `flatness` is the share of the coherent energy that lines up without moveout.
    """

    times: FloatArray
    velocities: FloatArray
    weights: FloatArray
    flatness: float


def find_trend(gathers: Sequence[Gather], monitor: Monitor | None = None) -> Trend:
    """The period and velocities of the gathers' reflections, and whether NMO is already applied."""
    samples = [thinned(g) for g in gathers if g.fold and g.axis.count >= _MIN_SAMPLES]
    if not samples:
        return Trend()
    period = float(np.median([dominant_period(gather) for gather in samples]))
    trend = _trend(samples, period, monitor)
    # Broad-band noise makes the period seem short, and can hide reflections of a longer one.
    for factor in _LONGER_PERIOD_FACTORS:
        long_enough = samples[0].axis.count * samples[0].dt > 2 * AGC_PERIODS * factor * period
        if long_enough and not (trend.velocities or trend.corrected):
            other = _trend(samples, factor * period, monitor)
            trend = other if other.velocities else trend
    return trend


def _trend(samples: Sequence[Gather], period: float, monitor: Monitor | None) -> Trend:
    all_votes = []
    for gather in filter(has_moveout, samples):
        if monitor is not None:
            monitor.check()
        if votes := _vote(_conditioned(gather, period), period):
            all_votes.append(votes)
    corrected = bool(all_votes and np.median([votes.flatness for votes in all_votes]) > _FLAT_SHARE)
    if corrected or not any(votes.weights.any() for votes in all_votes):
        return Trend(period, corrected=corrected)
    weights = np.concatenate([votes.weights for votes in all_votes])
    velocities = np.concatenate([votes.velocities for votes in all_votes])
    slow, usual, fast = _quantiles(velocities, weights, 0.1, 0.5, 0.9)
    times = np.concatenate([votes.times for votes in all_votes])
    early, late = _quantiles(times, weights, 0.03, 0.9)
    (shallow,) = _quantiles(velocities, weights * (times <= early), 0.5)
    # Both ends of a trend get few votes: the top has little fold, and the weak primaries at the
    # bottom are outvoted by multiples at half their velocity.
    return Trend(period, (0.55 * slow, max(1.4 * fast, 1.9 * usual)), late, False, shallow)


def has_moveout(gather: Gather) -> bool:
    """Whether the live traces have more than one absolute offset, as velocity analysis needs."""
    return len(np.unique(np.abs(gather.offsets[gather.alive]))) > 1


def thinned(gather: Gather) -> Gather:
    """The gather with at most 128 of its live traces, spread over its offsets."""
    live = np.flatnonzero(gather.alive)
    if len(live) == len(gather.data) <= _MAX_TRACES or not len(live):
        return gather
    ordered = live[np.argsort(np.abs(gather.offsets[live]), kind="stable")]
    chosen = np.linspace(0, len(live) - 1, min(len(live), _MAX_TRACES)).round().astype(np.int64)
    return gather.select(ordered[chosen])


def rounded_range(low: float, high: float, units: LengthUnit) -> VelocityRange:
    """About 200 velocities that cover `low` to `high` (m/s), between round numbers in `units`."""
    display = DisplayUnits(units)
    coarsest = display.from_si(min((high - low) / 10, low), VELOCITY)
    power = 10.0 ** math.floor(math.log10(coarsest))
    grain = 5 * power if coarsest >= 5 * power else power
    first = math.floor(without_residue(display.from_si(low, VELOCITY) / grain))
    last = math.ceil(without_residue(display.from_si(high, VELOCITY) / grain))
    counts = ((last - first) * parts for parts in (1, 2, 4, 5, 10, 20))
    steps = min(min(counts, key=lambda count: abs(count - 200)), _MAX_VELOCITY_STEPS)
    vmin, vmax = (without_residue(display.to_si(end * grain, VELOCITY)) for end in (first, last))
    return VelocityRange(vmin, vmax, steps + 1)


def _conditioned(gather: Gather, period: float) -> Gather:
    """Filtered and gained as the window will show it, with no more samples than that needs."""
    step = max(1, int(period / gather.dt / _SAMPLES_PER_PERIOD))
    kept = gather.replace(data=gather.data[:, : _MAX_SAMPLES * step])
    filtered = bandpass(
        kept, LOW_CUT_CYCLES / period, 0.4 / (step * gather.dt) if step > 1 else None
    )
    coarse = filtered.replace(data=filtered.data[:, ::step], dt=gather.dt * step)
    return agc(coarse, AGC_PERIODS * period)


def _vote(gather: Gather, period: float) -> _Votes | None:
    """Each time's best velocity and its weight; None if nothing lines up better than noise."""
    half_window = max(1, round(0.75 * period / gather.dt))
    panel = scan(gather, _TRIAL_VELOCITIES, "semblance", half_window=half_window)
    fold = panel.fold.astype(np.float32)
    if not np.any(panel.values > _semblance_at(_SIGNAL_LEVEL, fold)):
        return None
    scores = np.maximum(panel.values - _semblance_at(_NOISE_LEVEL, fold), 0) * fold / fold.max()
    best, flat = scores[:, :-1].max(axis=1).astype(np.float64), scores[:, -1]
    # What lines up as well without moveout says nothing about velocity.
    weights = np.maximum(best - 2 * flat, 0) ** 2
    recorded = np.flatnonzero(gather.data.any(axis=0))
    # Lower down, multiples keep their moveout in a corrected gather, and primaries have little.
    upper = slice(recorded[0], (recorded[0] + recorded[-1]) // 2)
    energy = float(np.sum(np.maximum(best, flat)[upper] ** 2))
    flatness = float(np.sum(flat[upper] ** 2)) / energy if energy else 0.0
    return _Votes(panel.times, _TRIAL_VELOCITIES[scores[:, :-1].argmax(axis=1)], weights, flatness)


def _semblance_at(level: float, fold: Float32Array) -> Float32Array:
    return np.asarray(1 - np.exp(-level / np.maximum(fold - 1, 1)))


def _quantiles(values: FloatArray, weights: FloatArray, *shares: float) -> list[float]:
    return list(np.quantile(values, shares, weights=weights, method="inverted_cdf").tolist())
