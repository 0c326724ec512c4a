"""Amplitude scaling: a power of time, automatic gain control and trace balance."""

import numpy as np

from velpick.compute.live import check_gather, live_rows, live_samples, map_alive, peaks
from velpick.core.arrays import BoolArray, FloatArray, SampleArray
from velpick.core.conditioning import check_agc
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

# AGC lifts nothing by more than 80 dB against the trace's loudest window.
_LEAST_RMS = 1e-4
# Below this fraction of its trace's peak, a sample is no more than rounding.
_SILENCE = 1e-6
# Traces gained at a time, so that the work stays in the processor's cache.
_BLOCK = 16


def agc(gather: Gather, window: float) -> Gather:
    """The gather divided by the rms of its live samples in a sliding `window` (s).

    Zones more than 80 dB below a trace's loudest window get no further gain, so silence stays
    silent. Samples that are not live become zero.
    """
    check_gather(gather)
    half = _half_window(gather, window)

    def gained(live: Gather) -> SampleArray:
        first, stop = live_rows(live)
        data = live_samples(live)
        data /= peaks(data)
        samples = np.arange(live.axis.count, dtype=np.float32)
        for start in range(0, len(data), _BLOCK):
            block = slice(start, start + _BLOCK)
            counts = np.minimum(samples + (half + 1), stop[block, None].astype(np.float32))
            counts -= np.maximum(samples - half, first[block, None].astype(np.float32))
            power = _window_sums(np.square(data[block]), half).astype(data.dtype)
            power /= np.maximum(counts, 1, out=counts)
            np.maximum(power, _LEAST_RMS**2 * peaks(power), out=power)
            data[block] /= np.sqrt(power, out=power)
        return data

    return map_alive(gather, gained)


def silent_zones(gather: Gather, window: float) -> BoolArray:
    """The `[trace, sample]` with nothing but silence in the AGC `window` (s) around them.

    A filter rings into such zones, and AGC would take the ringing for signal.
    """
    half = _half_window(gather, window)
    audible = np.abs(gather.data) > _SILENCE * peaks(gather.data)
    silent = np.zeros(audible.shape, np.bool_)
    quiet = np.count_nonzero(audible, axis=1) < gather.axis.count - half
    traces = np.flatnonzero(quiet & gather.alive)
    silent[traces] = _window_sums(audible[traces], half) == 0
    return silent


def balance(gather: Gather) -> Gather:
    """The gather with the live samples of every trace at an rms of one."""

    def balanced(live: Gather) -> SampleArray:
        first, stop = live_rows(live)
        data = live_samples(live)
        data /= peaks(data)
        power = np.square(data).sum(axis=1) / np.maximum(stop - first, 1)
        data /= np.sqrt(np.where(power > 0, power, 1))[:, None]
        return data

    return map_alive(gather, balanced)


def time_gain(gather: Gather, power: float) -> Gather:
    """The gather times t to the `power`, for true time t in seconds, but at least one sample."""

    def gained(live: Gather) -> SampleArray:
        try:
            with np.errstate(over="raise"):
                gain = np.maximum(live.times, live.dt) ** power
                return (live.data * gain).astype(live.data.dtype)
        except FloatingPointError:
            raise SettingError(
                f"A time gain of power {power:g} makes the amplitudes overflow. "
                "Use a power nearer zero; 1 or 2 is usual.",
                "time_gain",
            ) from None

    return map_alive(gather, gained)


def _half_window(gather: Gather, window: float) -> int:
    check_agc(window, gather.dt)
    return max(1, round(min(window / gather.dt / 2, gather.axis.count)))


def _window_sums(values: SampleArray | BoolArray, half: int) -> FloatArray:
    """Sums along each row, from `half` samples before to `half` after."""
    count = values.shape[1]
    running = np.zeros((len(values), count + 2 * half + 1))
    body = running[:, half + 1 : half + 1 + count]
    body[:] = values
    np.cumsum(body, axis=1, out=body)
    running[:, half + 1 + count :] = body[:, -1:]
    return running[:, 2 * half + 1 :] - running[:, :count]
