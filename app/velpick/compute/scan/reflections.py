"""The reflections of a gather that has no picks yet: their velocities and their band.

Peaks of semblance are joined into the strongest chain that layers could explain, which leaves out
refractions, ground roll and dipping noise.
"""

import math
from dataclasses import dataclass

import numpy as np

from velpick.compute.scan.peaks import local_maxima
from velpick.compute.scan.scan import scan
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.gather import Gather
from velpick.core.moveout import traveltimes
from velpick.core.panel import Panel

_TRIALS = 200
MOST_PEAKS = 300
# In a window of 1.5 periods, noise gives −(n − 1)·ln(1 − S) much the same spread at any fold n.
NOISE_LEVEL = 5.0
"""The level that noise seldom passes, at its best velocity for a time."""
# A peak counts by how far it stands above the same time at this factor of its velocity.
_RESOLUTION = 1.35
_APEX_STRETCH, _FLANK_WEIGHT = 1.1, 0.1
# The interval velocity between two peaks, in times the RMS velocity above it.
_SLOWEST_LAYER, _FASTEST_LAYER = 0.7, 3.0
# Peaks scatter about the trend by this fraction of their velocity.
_SCATTER = 0.03
# What a rise of velocity by a factor of e costs, in times the weight of a strong peak, less if it
# takes long. A fall costs more, and never ends more than a fraction below the highest so far.
_RISE_COST, _FALL_COST, _LARGEST_FALL = 1.4, 4.0, 0.1
# Multiples and guided waves come late, so late peaks count less.
_REPEAT_WEIGHT, _LAST_ROW_WEIGHT = 0.15, 0.2
# Periods in the window of a spectrum, and the groups of offsets that are each stacked in it.
_SPECTRUM_PERIODS = 6
_OFFSET_GROUPS = 4
_MOST_SPECTRA = 10


@dataclass(frozen=True, eq=False)
class Reflections:
    """The `times` (s) and `velocities` (m/s) of a gather's reflections, and their `weights`."""

    times: FloatArray
    velocities: FloatArray
    weights: FloatArray


def find_reflections(gather: Gather, period: float, low: float, high: float) -> Reflections:
    """The reflections of a filtered and gained gather, between two velocities (m/s)."""
    trials = np.geomspace(low / _RESOLUTION, high * _RESOLUTION, _TRIALS)
    panel = scan(gather, trials, half_window=max(1, round(0.75 * period / gather.dt)))
    weights = _peak_weights(panel, period)
    rows, columns = np.nonzero(weights)
    # With less than a period of moveout, a peak says little about its velocity.
    times, distances = panel.times[rows], np.abs(gather.offsets[gather.alive])
    resolved = traveltimes(times, trials[columns], distances.max()) > times + period
    # Without traces near its apex, a hyperbola fits the direct wave too.
    is_flank = traveltimes(times, trials[columns], distances.min()) > _APEX_STRETCH * times
    weights[rows[is_flank], columns[is_flank]] *= _FLANK_WEIGHT
    rows, columns = rows[resolved], columns[resolved]
    strongest = np.sort(weights[rows, columns].argsort()[-MOST_PEAKS:])
    rows, columns = rows[strongest], columns[strongest]
    peaks = Reflections(panel.times[rows], trials[columns], weights[rows, columns])
    chain = _strongest_chain(peaks, period)
    return Reflections(peaks.times[chain], peaks.velocities[chain], peaks.weights[chain])


def _peak_weights(panel: Panel, period: float) -> FloatArray:
    """The evidence for a reflection at each peak of a semblance panel, and zero elsewhere."""
    fold = panel.fold.astype(np.float32)
    noise = 1 - np.exp(-NOISE_LEVEL / np.maximum(fold - 1, 1))
    scores = np.maximum(panel.values - noise, 0) * np.sqrt(fold / max(fold.max(), 1))
    shift = max(round(math.log(_RESOLUTION, panel.velocities[1] / panel.velocities[0])), 1)
    beside = np.maximum(scores[:, : -2 * shift], scores[:, 2 * shift :])
    weights = np.zeros(scores.shape)
    weights[:, shift:-shift] = np.maximum(scores[:, shift:-shift] - beside, 0)
    weights *= np.geomspace(1, _LAST_ROW_WEIGHT, len(weights))[:, None]
    return np.where(local_maxima(scores) & (panel.times[:, None] > period), weights, 0)


def _strongest_chain(peaks: Reflections, period: float) -> IntArray:
    """The indices of the peaks, in order of time, of the heaviest chain that obeys Dix (1955)."""
    t, v, weights = peaks.times, peaks.velocities, peaks.weights
    if not len(t):
        return np.empty(0, np.int64)
    strong = np.sort(weights)[-10:].mean()
    weights = discounted_weights(peaks)
    totals, above, fastest = weights.copy(), np.full(len(t), -1), v.copy()
    for i in range(1, len(t)):
        share, ratios = 1 - t[:i] / t[i], v[i] / v[:i]
        least, most = (np.sqrt(1 + share * (k * k - 1)) for k in (_SLOWEST_LAYER, _FASTEST_LAYER))
        fits = (ratios > least - _SCATTER) & (ratios < most + _SCATTER) & (t[i] - t[:i] >= period)
        fits &= v[i] > (1 - _LARGEST_FALL) * fastest[:i]
        changes = np.log(ratios)
        costs = strong * np.maximum(_RISE_COST * (1 - share) ** 2 * changes, -_FALL_COST * changes)
        gains = np.where(fits, totals[:i] - costs, 0)
        if gains.max() > 0:
            above[i] = gains.argmax()
            totals[i] += gains.max()
            fastest[i] = max(v[i], fastest[above[i]])
    chain = [int(totals.argmax())]
    while above[chain[-1]] >= 0:
        chain.append(int(above[chain[-1]]))
    return np.array(chain[::-1])


def discounted_weights(peaks: Reflections) -> FloatArray:
    """The peaks' weights, lowered for those that look like multiples.

    Those have the velocity of a strong peak at about half their time.
    """
    t, v, weights = peaks.times, peaks.velocities, peaks.weights
    is_alike = np.abs(v / v[:, None] - 1) < _SCATTER
    is_source = is_alike & (t < 0.6 * t[:, None]) & (weights > 0.5 * weights[:, None])
    return np.where(is_source.any(axis=1), _REPEAT_WEIGHT * weights, weights)


def reflection_spectra(gather: Gather, reflections: Reflections, period: float) -> FloatArray:
    """Rows of frequencies (Hz), the reflections' coherent power, its standard error and all power.

    Coherent power is the mean cross-spectrum of traces along a reflection, to which noise adds
    nothing. Only traces of similar offsets are paired, so statics and small errors of velocity do
    not take the high frequencies away.
    """
    half = max(round(_SPECTRUM_PERIODS * period / gather.dt / 2), 8)
    frequencies = np.fft.rfftfreq(4 * half, gather.dt)
    lags, taper = np.arange(-half, half + 1), np.hanning(2 * half + 1)
    order = np.abs(gather.offsets).argsort(kind="stable")
    coherent, variance, total = np.zeros((3, len(frequencies)))
    for index in reflections.weights.argsort()[-_MOST_SPECTRA:]:
        time, velocity = reflections.times[index], reflections.velocities[index]
        arrivals = traveltimes(time, velocity, gather.offsets[order])
        live = (arrivals < min(1.5 * time, gather.axis.t_last)) & gather.alive[order]
        places = (arrivals[live] - gather.t_first) / gather.dt
        samples = np.clip(places.astype(np.int64)[:, None] + lags, 0, gather.axis.count - 1)
        windows = gather.data[order[live, None], samples].astype(np.float64)
        windows = (windows - windows.mean(axis=1, keepdims=True)) * taper
        windows /= np.maximum(np.linalg.norm(windows, axis=1, keepdims=True), 1e-300)
        shifts = np.exp(2j * np.pi * gather.dt * np.outer(places % 1, frequencies))
        spectra = np.fft.rfft(windows, 4 * half) * shifts
        for group in np.array_split(spectra, np.clip(len(spectra) // 8, 1, _OFFSET_GROUPS)):
            if (pairs := len(group) - 1) > 0:
                power = (np.abs(group) ** 2).sum(axis=0)
                coherent += (np.abs(group.sum(axis=0)) ** 2 - power) / pairs
                variance += (power / pairs) ** 2
                total += power
    return np.array([frequencies, coherent, np.sqrt(variance), total])
