"""Amplitude and f-k spectra of gathers and sections, and the dominant period."""

from dataclasses import dataclass

import numpy as np
import scipy  # Its fft takes 0.3 s to load, which this puts off until it is used.

from velpick.compute.kernels.live_samples import live_mask, live_samples, peaks
from velpick.compute.signal.offsets import distinct_offsets, mean_traces
from velpick.core.arrays import FloatArray, SampleArray
from velpick.core.gather import Gather

# With no signal to measure, a period that is usual for the sampling.
USUAL_PERIOD_SAMPLES = 10
_WAVENUMBERS = 256
# The floor is the lower quartile of this many bands, raised to cover their scatter.
_FLOOR_BANDS, _FLOOR_MARGIN = 32, 1.25


@dataclass(frozen=True, eq=False)
class Spectrum2D:
    """An f-k spectrum: `amplitudes[frequency, wavenumber]`, at rising `frequencies` (Hz).

    Wavenumbers rise too, in cycles per unit of length. An event of slope p lies along k = p·f.
    Amplitudes follow those of the data, so two spectra can share their levels.
    """

    amplitudes: FloatArray
    frequencies: FloatArray
    wavenumbers: FloatArray


def amplitude_spectrum(gather: Gather) -> tuple[FloatArray, FloatArray]:
    """Frequencies (Hz), and the rms spectrum of the trace-balanced gather with a peak of one."""
    frequencies, power = _balanced_power(gather)
    return frequencies, np.sqrt(power / (power.max() or 1))


def fk_spectrum(gather: Gather) -> Spectrum2D | None:
    """The f-k spectrum of the live samples at their true offsets, in cycles per metre.

    It reaches the Nyquist wavenumber of the median spacing. There is none with fewer than two
    different offsets.
    """
    live = gather.select(gather.alive)
    positions, members = distinct_offsets(live.offsets)
    if len(positions) < 2:
        return None
    spacing = float(np.median(np.diff(positions)))
    return _spectrum_2d(mean_traces(live_samples(live), members), gather.dt, positions, spacing)


def section_spectrum(section: SampleArray, dt: float, spacing: float = 1.0) -> Spectrum2D | None:
    """The 2-D spectrum of `section[trace, sample]`, or of any part of one; None if it is empty.

    Wavenumbers are in cycles per trace, unless the traces' `spacing` is given. Traces that are not
    finite, such as those not stacked yet, count as zeros.
    """
    if not section.size:
        return None
    data = np.where(np.isfinite(section).all(axis=1, keepdims=True), section, 0)
    return _spectrum_2d(data, dt, spacing * np.arange(len(data), dtype=np.float64), spacing)


def _spectrum_2d(data: SampleArray, dt: float, positions: FloatArray, spacing: float) -> Spectrum2D:
    """The f-k spectrum of traces at `positions`.

    Edges are tapered, or they would draw a cross through every strong event.
    """
    scale = float(np.abs(data).max()) or 1.0
    count = data.shape[1]
    length = scipy.fft.next_fast_len(count, real=True)
    traces = (data / scale * _taper(count)).astype(np.float32)
    spectra = scipy.fft.rfft(traces, length) * _taper(len(data))[:, None]
    places = (positions - positions[0]) / spacing
    regular = np.allclose(places, np.arange(len(places)), rtol=0, atol=0.01)
    size = max(_WAVENUMBERS, len(data)) if regular else _WAVENUMBERS
    cycles = (np.arange(size) - size // 2) / size
    if regular:
        waves = scipy.fft.fftshift(scipy.fft.ifft(spectra, size, axis=0, norm="forward"), axes=0)
    else:
        waves = np.exp(2j * np.pi * np.outer(cycles, places)).astype(np.complex64) @ spectra
    amplitudes = np.abs(waves.T).astype(np.float64) * (scale / data.size)
    return Spectrum2D(amplitudes, scipy.fft.rfftfreq(length, dt), cycles / spacing)


def _taper(count: int) -> SampleArray:
    """A window of ones with a cosine ramp over the tenth at either end."""
    places = (np.arange(count) + 0.5) / count
    ramp = np.minimum(10 * np.minimum(places, 1 - places), 1)
    return np.asarray(np.sin(np.pi / 2 * ramp) ** 2, dtype=np.float32)


def dominant_period(gather: Gather) -> float:
    """The dominant period (s): one over the balanced traces' power-weighted mean frequency.

    The flat floor that white noise lays under the spectrum does not count.
    """
    frequencies, power = _balanced_power(gather)
    if len(power) >= 2 * _FLOOR_BANDS:
        bands = np.arange(len(power)) * _FLOOR_BANDS // len(power)
        means = np.bincount(bands, power) / np.bincount(bands)
        floor = _FLOOR_MARGIN * np.quantile(means, 0.25)
        if means.max() > floor:
            power = power * np.maximum(1 - floor / np.maximum(means, 1e-300), 0)[bands]
    moment = float(power @ frequencies)
    return float(power.sum()) / moment if moment > 0 else USUAL_PERIOD_SAMPLES * gather.dt


def signal_band(gather: Gather) -> tuple[float, float]:
    """The frequencies (Hz) between which all but 1 % of the power at either end lies."""
    frequencies, power = _balanced_power(gather)
    running = np.cumsum(power)
    low, high = frequencies[np.searchsorted(running, running[-1] * np.array([0.01, 0.99]))]
    return float(low), float(high)


def _balanced_power(gather: Gather) -> tuple[FloatArray, FloatArray]:
    """Frequencies, and the sum of the traces' power spectra, each without its bias and of sum 1."""
    mask = live_mask(gather)[gather.alive]
    data = np.where(mask, gather.data[gather.alive], 0)
    data /= peaks(data)
    bias = data.sum(axis=1, keepdims=True) / np.maximum(mask.sum(axis=1, keepdims=True), 1)
    data -= mask * bias.astype(data.dtype)
    length = scipy.fft.next_fast_len(gather.axis.count, real=True)
    power = np.abs(scipy.fft.rfft(data, length)) ** 2
    totals = power.sum(axis=1, keepdims=True)
    power /= np.where(totals > 0, totals, 1)
    return scipy.fft.rfftfreq(length, gather.dt), power.sum(axis=0, dtype=np.float64)
