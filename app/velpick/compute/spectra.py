"""Spectra of gathers and sections."""

import numpy as np
from scipy import fft

from velpick.compute.live import live_mask, peaks
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather

# With no signal to measure, a period that is usual for the sampling.
_USUAL_PERIOD_SAMPLES = 10


def dominant_period(gather: Gather) -> float:
    """One over the power-weighted mean frequency of the trace-balanced gather, in seconds."""
    frequencies, power = _balanced_power(gather)
    moment = float(power @ frequencies)
    return float(power.sum()) / moment if moment > 0 else _USUAL_PERIOD_SAMPLES * gather.dt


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
    length = fft.next_fast_len(gather.axis.count, real=True)
    power = np.abs(fft.rfft(data, length)) ** 2
    totals = power.sum(axis=1, keepdims=True)
    power /= np.where(totals > 0, totals, 1)
    return np.fft.rfftfreq(length, gather.dt), power.sum(axis=0, dtype=np.float64)
