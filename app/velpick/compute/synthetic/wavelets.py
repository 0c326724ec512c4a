"""Ricker wavelets, placed at any time between the samples."""

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.synthetic.arrivals import Arrivals
from velpick.compute.synthetic.recipe import WAVELET_REACH, Wavelet
from velpick.core.arrays import Float32Array, FloatArray

# Linear interpolation in a table this fine is good to 1e-6.
_STEPS_PER_PERIOD = 4000
_CENTRE = round(WAVELET_REACH * _STEPS_PER_PERIOD)


def _ricker_table() -> Float32Array:
    square = (np.pi * np.arange(-_CENTRE, _CENTRE + 2) / _STEPS_PER_PERIOD) ** 2
    return np.asarray((1 - 2 * square) * np.exp(-square), dtype=np.float32)


_TABLE = _ricker_table()


def add_wavelets(
    data: Float32Array, dt: float, arrivals: Arrivals, wavelet: Wavelet, shifts: FloatArray
) -> None:
    """Add a wavelet to `data[trace, sample]` for each arrival, later by its trace's shift (s)."""
    age = np.clip(arrivals.times, 0, dt * data.shape[1])
    frequencies = wavelet.frequency / (1 + wavelet.frequency_decay * age)
    amplitudes = arrivals.amplitudes * np.exp(-wavelet.amplitude_decay * age)
    _add(data, (arrivals.times + shifts) / dt, frequencies * dt, amplitudes, _TABLE)


@kernel
def _add(
    data: Float32Array,
    centres: FloatArray,
    frequencies: FloatArray,
    amplitudes: FloatArray,
    table: Float32Array,
) -> None:
    """Add the wavelets: `centres` are in samples, and `frequencies` in cycles per sample."""
    for trace in range(data.shape[0]):
        for event in range(centres.shape[0]):
            centre, amplitude = centres[event, trace], amplitudes[event, trace]
            step = frequencies[event, trace] * _STEPS_PER_PERIOD
            reach = (_CENTRE - 1) / step
            if centre + reach < 0 or centre - reach > data.shape[1]:
                continue
            first = int(np.ceil(max(centre - reach, 0.0)))
            for sample in range(first, int(min(centre + reach, data.shape[1] - 1.0)) + 1):
                position = _CENTRE + (sample - centre) * step
                index = np.uint32(position)
                low, high = table[index], table[index + np.uint32(1)]
                data[trace, sample] += amplitude * (low + (position - index) * (high - low))
