"""Estimates of the velocity range and dominant period from a few gathers, before any picking.

Each gather is scanned over every plausible velocity, and each time votes for its best one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.scan.reflections import (
    NOISE_LEVEL,
    Reflections,
    find_reflections,
    reflection_spectra,
)
from velpick.compute.scan.scan import scan
from velpick.compute.signal.gain import agc
from velpick.compute.signal.spectra import dominant_period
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
# The best cell of all seldom passes this level in noise. See `NOISE_LEVEL`.
_SIGNAL_LEVEL = 11.0
# In a corrected gather, more than this share of what lines up does so without moveout.
_FLAT_SHARE = 0.4
# The factors by which a range reaches below and above the reflections that were found. Nothing is
# slower than water, under which multiples hide the fast primaries. In soil the velocity can double
# above the first reflection that has enough fold.
_MARINE_MARGINS, _LAND_MARGINS, _SOIL_MARGINS = (1.1, 1.58), (1.33, 1.33), (1.9, 1.33)
_WATER, _FASTEST_SOIL = (1400, 1650), 600
# The filter halves the amplitude at its corner, which must therefore lie above the band.
_HIGH_CUT_MARGIN = 1.25
_WIDEST_NOTCH = 1.25
_LONGEST_TAIL = 1.25
# The interval velocity that is allowed for below the reflections, in times their RMS velocity.
_HIDDEN_LAYER, _LEAST_MARGIN = 2.2, 1.2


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


@dataclass(frozen=True)
class Signal:
    """The velocities (m/s) to show around the reflections, and their dominant period (s).

    `high_cut` (Hz) lies above their band; None if there is no noise there to remove.
    """

    velocities: tuple[float, float]
    period: float
    high_cut: float | None


def find_signal(
    gathers: Sequence[Gather], trend: Trend, monitor: Monitor | None = None
) -> Signal | None:
    """A closer look at the gathers within the wide range of their trend; None without one."""
    if trend.velocities is None or trend.period is None:
        return None
    period, chains, spectra = trend.period, [], []
    for gather in filter(has_moveout, map(thinned, gathers)):
        if monitor is not None:
            monitor.check()
        low, high = trend.velocities
        chain = find_reflections(_conditioned(gather, period), period, low, high)
        if len(chain.times):
            chains.append(chain)
            spectra.append(reflection_spectra(gather, chain, period))
    if not chains:
        return Signal(trend.velocities, period, None)
    low_cut = LOW_CUT_CYCLES / period
    if high_cut := _high_cut(np.mean(spectra, axis=0), low_cut):
        period = max(period, dominant_period(bandpass(thinned(gathers[0]), low_cut, high_cut)))
    return Signal(_framed(chains, gathers[0].axis.t_last), period, high_cut)


def _framed(chains: Sequence[Reflections], end: float) -> tuple[float, float]:
    """The ends (m/s) of a range around the reflections, with room for those too weak to find.

    There is the more room above them, the longer before the record's `end` (s) they stop rising.
    """
    velocities = np.concatenate([chain.velocities for chain in chains])
    weights = np.concatenate([chain.weights for chain in chains])
    slow, most, fastest = _quantiles(velocities, weights, 0.01, 0.8, 0.99)
    # Fast peaks are broad, so the last few may lie far off the trend.
    fast = min(fastest, _LONGEST_TAIL * most)
    below, above = _LAND_MARGINS
    if _WATER[0] < slow < _WATER[1]:
        below, above = _MARINE_MARGINS
    elif slow < _FASTEST_SOIL:
        below, above = _SOIL_MARGINS
    times = np.concatenate([chain.times for chain in chains])
    hidden = 1 - float(times[velocities > 0.97 * fast].min()) / end
    deepest = math.sqrt(1 + hidden * (_HIDDEN_LAYER**2 - 1))
    return slow / below, fast * min(max(deepest, _LEAST_MARGIN), above)


def _high_cut(spectra: FloatArray, low_cut: float) -> float | None:
    """A corner (Hz) above the coherent band of `reflection_spectra`, if noise lies beyond it."""
    frequencies, coherent, error, total = spectra
    kept = frequencies >= low_cut
    signal = np.flatnonzero(kept & (coherent > 3 * error))
    if not len(signal):
        return None
    # A ghost's notch does not end the band, but a wider gap does.
    runs = np.split(signal, 1 + np.flatnonzero(signal[1:] > _WIDEST_NOTCH * signal[:-1] + 1))
    band = max(runs, key=lambda run: coherent[run].sum())
    corner = _HIGH_CUT_MARGIN * _quantiles(frequencies[band], coherent[band], 0.99)[0]
    return corner if total[frequencies > corner].sum() > 0.01 * total[kept].sum() else None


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
    coarsest = display.from_si(min((high - low) / 10, low / 8), VELOCITY)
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
    scores = np.maximum(panel.values - _semblance_at(NOISE_LEVEL, fold), 0) * fold / fold.max()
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
