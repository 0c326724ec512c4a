"""The picker's working copy of a gather: filtered, balanced, analytic and finely sampled."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.kernels.live_samples import live_mask, peaks
from velpick.core.arrays import BoolArray, Float32Array, FloatArray, IntArray, SampleArray
from velpick.core.gather import Gather

_TUNING = TUNING.working_copy


@dataclass(frozen=True)
class WorkingCopy:
    """A gather as the picker sees it: analytic `traces[trace, step]` of even amplitude.

    `squares` are the squared offsets (m²), which rise. A step is one sample of the traces.
    Times are in steps of `step` seconds since time zero. The traces begin at `origin`, and
    `live[trace]` holds the first and last time that counts. `stretch` is the stretch mute.
    `log_gains[trace, period]` is the ln of the gain that was applied, from `origin` on.
    """

    traces: NDArray[np.complex64]
    log_gains: FloatArray
    squares: FloatArray
    live: FloatArray
    origin: float
    step: float
    stretch: float

    @property
    def period(self) -> float:
        """The dominant period, in seconds."""
        return self.step * STEPS_PER_PERIOD

    def members(self, t0: float, slowness2: float) -> IntArray:
        """The traces that count along a hyperbola."""
        out = np.empty(len(self.squares), np.int64)
        return out[: fitting.live_traces(self.squares, self.live, t0, slowness2, self.stretch, out)]

    def gain_at(self, members: IntArray, positions: FloatArray) -> float:
        """The geometric mean of the gain at these positions (steps from `origin`) on the traces."""
        return math.exp(fitting.mean_at(self.log_gains, members, positions))


def make_working_copy(gather: Gather, stretch: float, tilt: float = 0.0) -> WorkingCopy:
    """The live traces with even amplitudes, in the band that holds their signal.

    A `tilt` weighs the band by that power of frequency, within an octave of the dominant one.
    """
    order = np.flatnonzero(gather.alive)
    order = order[np.argsort(np.abs(gather.offsets[order]), kind="stable")]
    gather = gather.select(order)
    live = _live_samples(gather)
    data = np.where(live, gather.data, 0)
    data = (data / peaks(data)).astype(np.float32)
    data -= live * (data.sum(axis=1) / np.maximum(live.sum(axis=1), 1))[:, None]

    count = data.shape[1]
    # The padding also keeps the nearest step to any live time inside the traces.
    padded = fft.next_fast_len(count + count // 8 + 16, real=True)
    frequencies = fft.rfftfreq(padded, gather.dt)
    spectra = fft.rfft(data, padded)
    # The raw spectrum is that of the loudest arrivals, which depends on any gain applied before.
    # So the band is measured again on balanced traces.
    _, period = _signal_band(spectra, frequencies)
    for _ in range(_TUNING.band_rounds):
        data = fft.irfft(spectra * _low_cut(frequencies, period), padded)[:, :count] * live
        data *= _gain(data, live, round(_TUNING.band_gain_periods * period / gather.dt))
        band, period = _signal_band(fft.rfft(data, padded), frequencies)
    band *= np.clip(frequencies * period, 0.5, 2) ** tilt
    data = fft.irfft(spectra * band, padded)[:, :count] * live
    gains = _gain(data, live, round(_TUNING.gain_periods * period / gather.dt))
    data *= gains

    spectra = fft.rfft(data, padded)
    _, period = _signal_band(spectra, frequencies)
    steps = fft.next_fast_len(math.ceil(padded * gather.dt / period * STEPS_PER_PERIOD))
    step = padded * gather.dt / steps
    traces = fft.ifft(spectra[:, : steps // 2] * np.float32(2 * steps / padded), steps)
    first, last = live.argmax(axis=1), count - 1 - live[:, ::-1].argmax(axis=1)
    last[~live.any(axis=1)] = -1
    each_period = np.arange(0, count, STEPS_PER_PERIOD * step / gather.dt).astype(int)
    return WorkingCopy(
        traces=np.ascontiguousarray(traces, dtype=np.complex64),
        log_gains=np.ascontiguousarray(np.log(gains[:, each_period])),
        squares=gather.offsets**2,
        live=np.maximum(gather.t_first + gather.dt * np.column_stack([first, last]), 0) / step,
        origin=gather.t_first / step,
        step=step,
        stretch=stretch,
    )


def _live_samples(gather: Gather) -> BoolArray:
    """The gather's live ranges, less the zeros of a mute that was applied before it was stored."""
    recorded = gather.data != 0
    begun = np.logical_or.accumulate(recorded, axis=1)
    unfinished = np.logical_or.accumulate(recorded[:, ::-1], axis=1)[:, ::-1]
    live: BoolArray = live_mask(gather) & begun & unfinished
    return live


def _signal_band(
    spectra: NDArray[np.complexfloating[Any, Any]], frequencies: FloatArray
) -> tuple[Float32Array, float]:
    """A zero-phase filter against white and low-frequency noise, and the period (s) it leaves."""
    power = np.abs(spectra).astype(np.float64) ** 2
    power = (power / np.maximum(power.sum(axis=1, keepdims=True), 1e-30)).mean(axis=0)
    power = _running_mean(power, len(power) // _TUNING.spectrum_parts) + 1e-30
    wiener = np.clip(
        1 - np.quantile(power, _TUNING.noise_quantile) / power, _TUNING.min_filter_gain, 1
    )
    signal = power * wiener**2
    period = float(signal.sum() / (signal @ frequencies))
    return wiener.astype(np.float32) * _low_cut(frequencies, period), period


def _low_cut(frequencies: FloatArray, period: float) -> Float32Array:
    ratios = frequencies * period / _TUNING.low_cut
    return (1 - 1 / (1 + ratios**_TUNING.low_cut_order)).astype(np.float32)


def _gain(data: SampleArray, live: BoolArray, window: int) -> FloatArray:
    """One over each trace's rms in a triangular window of about `window` samples."""

    def smoothed(values: FloatArray) -> FloatArray:
        return _running_mean(_running_mean(values, window // 2), window // 2)

    power = smoothed(data.astype(np.float64) ** 2) / np.maximum(
        smoothed(live.astype(np.float64)), 1e-9
    )
    floor = _TUNING.gain_floor**2 * power.max(axis=1, keepdims=True) + 1e-30
    floor = floor + _TUNING.local_gain_floor**2 * _running_mean(power, 2 * window)
    gain: FloatArray = 1 / np.sqrt(np.maximum(power, floor))
    return gain


def _running_mean(values: FloatArray, half: int) -> FloatArray:
    """The mean of the values within `half` places of each, along the last axis."""
    count = values.shape[-1]
    # Held constant past both ends, so that slices take the place of slower indexing.
    sums = np.zeros((*values.shape[:-1], count + 2 * half + 1))
    np.cumsum(values, axis=-1, out=sums[..., half + 1 : half + 1 + count])
    sums[..., half + 1 + count :] = sums[..., half + count, None]
    places = np.arange(count)
    sizes = np.minimum(places + half + 1, count) - np.maximum(places - half, 0)
    mean: FloatArray = (sums[..., 2 * half + 1 :] - sums[..., :count]) / sizes
    return mean
