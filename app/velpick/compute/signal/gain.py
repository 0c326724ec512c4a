"""Amplitude scaling: a power of time, automatic gain control and trace balance."""

import math

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.live_samples import (
    check_gather,
    live_rows,
    live_samples,
    map_alive,
    peaks,
)
from velpick.core.arrays import BoolArray, IntArray, SampleArray
from velpick.core.conditioning import check_agc
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

# AGC lifts nothing by more than 80 dB against the trace's loudest window.
_LEAST_RMS = 1e-4
# Keeps that floor above zero in single precision where a trace's live part is silent.
_LEAST_POWER = 1e-28
# Below this fraction of its trace's peak, a sample is no more than rounding.
_SILENCE_FRACTION = 1e-6


def agc(gather: Gather, window: float) -> Gather:
    """The gather divided by the rms of its live samples in a sliding `window` (s).

    Zones more than 80 dB below a trace's loudest window get no further gain, so silence stays
    silent. Samples that are not live become zero.
    """
    check_gather(gather)
    half = _half_window(gather, window)

    def gained(live: Gather) -> SampleArray:
        data = np.zeros(live.data.shape, live.data.dtype)
        _divide_by_rms(live.data, *live_rows(live), peaks(live.data)[:, 0], half, data)
        return data

    return map_alive(gather, gained)


@kernel
def _divide_by_rms(
    data: SampleArray,
    first: IntArray,
    stop: IntArray,
    peak: SampleArray,
    half: int,
    out: SampleArray,
) -> None:
    """Fill the live part of `out`. Dividing by each trace's `peak` first keeps squares in range."""
    running = np.empty(data.shape[1] + 2 * half + 1)
    power = np.empty(data.shape[1], data.dtype)
    for j in range(len(data)):
        source, target = data[j, first[j] : stop[j]], out[j, first[j] :]
        count, body, ahead = len(source), running[half + 1 :], running[2 * half + 1 :]
        unit = 1 / np.float64(peak[j])
        for i in range(count):
            target[i] = source[i] * unit
        for i in range(half + 1):
            running[i] = 0
        total = 0.0
        for i in range(count):
            total += np.float64(target[i]) ** 2
            body[i] = total
        for i in range(half):
            body[count + i] = total
        for i in range(count):
            place = float(i)
            width = min(place + (half + 1), count) - max(place - half, 0.0)
            power[i] = (ahead[i] - running[i]) / width
        loudest = _LEAST_POWER
        for i in range(count):
            if power[i] > loudest:
                loudest = power[i]
        floor = np.float32(_LEAST_RMS**2 * loudest)
        for i in range(count):
            target[i] /= math.sqrt(max(power[i], floor))


def silent_zones(gather: Gather, window: float) -> BoolArray:
    """A mask `[trace, sample]` of the samples whose AGC `window` (s) holds only silence.

    A filter rings into such zones, and AGC would take the ringing for signal.
    """
    half = _half_window(gather, window)
    has_signal = np.abs(gather.data) > _SILENCE_FRACTION * peaks(gather.data)
    silent = np.zeros(has_signal.shape, np.bool_)
    quiet = np.count_nonzero(has_signal, axis=1) < gather.axis.count - half
    traces = np.flatnonzero(quiet & gather.alive)
    running = np.cumsum(
        np.pad(has_signal[traces], ((0, 0), (half + 1, half))), axis=1, dtype=np.int32
    )
    silent[traces] = running[:, 2 * half + 1 :] == running[:, : gather.axis.count]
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
