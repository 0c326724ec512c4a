"""A zero-phase Butterworth band-pass filter."""

import math

import numpy as np
import scipy  # Its fft takes 0.3 s to load, which this puts off until it is used.

from velpick.compute.kernels.live_samples import check_gather, map_alive, peaks
from velpick.core.arrays import FloatArray, SampleArray
from velpick.core.conditioning import check_band
from velpick.core.gather import Gather

_ORDER = 4
# The filter's ringing falls by 100 dB within this many periods of its lowest corner.
_RINGING_PERIODS = 5
_LEAST_PADDING = 64
# Traces filtered at a time, so that the work stays in the processor's cache.
_TRACES_PER_BLOCK = 24


def bandpass(gather: Gather, low: float | None, high: float | None) -> Gather:
    """The gather within the band from `low` to `high` (Hz), with no shift in time.

    The filter is a fourth-order Butterworth run both ways: amplitudes are halved at the corners
    and fall by 48 dB an octave beyond. A corner of None, or a `low` of 0, leaves that side open.
    """
    check_gather(gather)
    low = None if isinstance(low, int | float) and low == 0 else low
    check_band(low, high, gather.axis.nyquist)
    corner = low or high
    if corner is None:
        return gather
    count = gather.axis.count
    ringing = math.ceil(min(_RINGING_PERIODS / corner / gather.dt, 3 * count))
    length = scipy.fft.next_fast_len(count + max(ringing, _LEAST_PADDING), real=True)
    response = band_response(scipy.fft.rfftfreq(length, gather.dt), low, high)
    # Smaller factors change nothing, and would make slow denormal numbers.
    response[response < 1e-20] = 0

    def filtered(live: Gather) -> SampleArray:
        dtype = live.data.dtype
        data, scale = np.empty(live.data.shape, dtype), peaks(live.data)
        padded = np.zeros((_TRACES_PER_BLOCK, length), dtype)
        # One factor each for the real and the imaginary part.
        factors = np.repeat(response, 2).astype(dtype)
        for start in range(0, len(data), _TRACES_PER_BLOCK):
            block, size = (
                slice(start, start + _TRACES_PER_BLOCK),
                min(_TRACES_PER_BLOCK, len(data) - start),
            )
            np.divide(live.data[block], scale[block], out=padded[:size, :count])
            spectrum = scipy.fft.rfft(padded[:size])
            parts = spectrum.view(dtype)
            parts *= factors
            traces = scipy.fft.irfft(spectrum, length, overwrite_x=True)
            np.multiply(traces[:, :count], scale[block], out=data[block])
        return data

    return map_alive(gather, filtered)


def band_response(frequencies: FloatArray, low: float | None, high: float | None) -> FloatArray:
    """The factor by which `bandpass` scales each of the `frequencies` (Hz)."""
    response = np.ones(len(frequencies))
    with np.errstate(divide="ignore", over="ignore"):
        if low:
            response /= 1 + (low / frequencies) ** (2 * _ORDER)
        if high:
            response /= 1 + (frequencies / high) ** (2 * _ORDER)
    return response
