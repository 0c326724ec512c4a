"""The Butterworth dip filter, worked in frequency and offset so that spacing may be irregular.

After Hale and Claerbout (1983).
"""

import math
from typing import Literal

import numpy as np
import scipy  # Its fft takes 0.3 s to load, which this puts off until it is used.
from numpy.typing import NDArray

from velpick.compute.kernels.jit import exact_kernel
from velpick.compute.kernels.live_samples import check_gather, live_samples, map_alive
from velpick.compute.signal.offsets import distinct_offsets, live_offsets, mean_traces
from velpick.compute.signal.spectra import signal_band
from velpick.core.arrays import FloatArray, SampleArray
from velpick.core.checks import MAX_GATHER_SAMPLES
from velpick.core.conditioning import DipFilter
from velpick.core.errors import SettingError, warn
from velpick.core.gather import Gather
from velpick.core.progress import Monitor

# Frequencies solved at a time, so that the work stays in the processor's cache.
_FREQUENCIES_PER_BLOCK = 64


def dip_filter(
    gather: Gather,
    p_low: float,
    p_high: float,
    mode: Literal["reject", "pass"] = "reject",
    order: int = 4,
) -> Gather:
    """The gather without ("reject") or with only ("pass") the slopes from `p_low` to `p_high`.

    Slopes are in s/m along signed offset, so the two arms of a split spread need a call each.
    The filter is zero-phase, halves amplitudes at the edges of the range, and is steeper with a
    higher `order`. Dead traces are left as they are, and so is a gather with fewer than three
    different offsets. A warning tells if the slopes are aliased within the signal's band.
    """
    check_gather(gather)
    dips = DipFilter(p_low, p_high, mode, order)
    check_dips(gather, dips)
    filtered = filter_dips(gather, dips)
    if message := aliasing_warning(gather, dips):
        warn(message)
    return filtered


def filter_dips(gather: Gather, dips: DipFilter, monitor: Monitor | None = None) -> Gather:
    """The gather filtered as by `dip_filter`, but with no warning and without `check_dips`.

    A survey's sparse gathers get the same filter as its full ones, and must not be refused.
    """

    def filtered(live: Gather) -> SampleArray:
        positions, members = distinct_offsets(live.offsets)
        if len(positions) < 3:
            return live.data
        if _too_long(live, positions, dips):
            raise _too_steep(dips)
        data = live_samples(live)
        scale = np.abs(data).max() or 1
        means = mean_traces(data / scale, members)
        passed = _passed(means, positions, live.dt, dips, monitor)[members] * scale
        return passed if dips.mode == "pass" else live.data - passed

    return map_alive(gather, filtered)


def check_dips(gather: Gather, dips: DipFilter) -> None:
    """Raise a `SettingError` for slopes too steep for anything in the gather, or to pad for."""
    positions = live_offsets(gather)
    if len(positions) < 3:
        return
    per_trace = dips.steepest * np.median(np.diff(positions))
    if per_trace > gather.axis.count * gather.dt or _too_long(gather, positions, dips):
        raise _too_steep(dips)


def _too_long(gather: Gather, positions: FloatArray, dips: DipFilter) -> bool:
    padded = _padded_length(gather.axis.count, positions, gather.dt, dips)
    return padded * len(positions) > MAX_GATHER_SAMPLES


def _too_steep(dips: DipFilter) -> SettingError:
    return SettingError(
        f"A slope of {dips.steepest:g} s/m, an apparent velocity of {1 / dips.steepest:.3g} m/s, "
        "is all but vertical on this gather. Give a gentler one, such as 0.0005 s/m for noise "
        "that travels at 2000 m/s.",
        "dip_filters",
    )


def aliasing_warning(gather: Gather, dips: DipFilter) -> str | None:
    """A warning if the filter's central slope is aliased within the signal's band; else None."""
    positions = live_offsets(gather)
    if len(positions) < 3 or dips.centre == 0:
        return None
    frequency = 1 / (abs(dips.centre) * float(np.median(np.diff(positions))))
    highest = signal_band(gather)[1]
    if frequency > highest:
        return None
    harm = "removes" if dips.mode == "reject" else "passes"
    return (
        f"At this trace spacing the dip is aliased: at {frequency:.3g} Hz it looks flat, and the "
        f"signal reaches {highest:.3g} Hz, so the filter also {harm} part of the reflections. "
        "Cut the high frequencies first, or narrow the range of dips."
    )


def _padded_length(count: int, positions: FloatArray, dt: float, dips: DipFilter) -> float:
    return 2 * count + dips.steepest * float(positions[-1] - positions[0]) / dt


def _passed(
    data: SampleArray, positions: FloatArray, dt: float, dips: DipFilter, monitor: Monitor | None
) -> SampleArray:
    """What lies within the range of dips, in traces at distinct rising `positions`."""
    count = data.shape[1]
    least = math.ceil(_padded_length(count, positions, dt, dips))
    length = scipy.fft.next_fast_len(least, real=True)
    spectrum = scipy.fft.rfft(data, length)
    gaps = np.diff(positions)
    widths = (np.append(gaps, 0) + np.append(0, gaps)) / 2
    left, right = np.append(0, 1 / gaps) / widths, np.append(1 / gaps, 0) / widths
    roots = np.exp(1j * np.pi * (2 * np.arange(dips.order) + 1) / dips.order)
    step = 2 * np.pi / (length * dt)
    delays = dips.centre * (positions - positions[0])
    # A block's phases are those of its first frequency times these, which spares the exponentials.
    advance = np.exp(1j * step * delays[:, None] * np.arange(_FREQUENCIES_PER_BLOCK))
    spectrum[:, 0] = widths @ spectrum[:, 0] / widths.sum()
    for start in range(1, spectrum.shape[1], _FREQUENCIES_PER_BLOCK):
        if monitor is not None:
            monitor.check()
        block = spectrum[:, start : start + _FREQUENCIES_PER_BLOCK]
        size = block.shape[1]
        phases = advance[:, :size] * np.exp(1j * step * start * delays)[:, None]
        flat = block * phases
        _low_pass(
            flat, left, right, (step * np.arange(start, start + size) * dips.reach) ** 2, roots
        )
        block[:] = flat * phases.conj()
    return np.asarray(scipy.fft.irfft(spectrum, length, overwrite_x=True)[:, :count])


@exact_kernel
def _low_pass(
    values: NDArray[np.complex128],
    left: FloatArray,
    right: FloatArray,
    cuts: FloatArray,
    roots: NDArray[np.complex128],
) -> None:
    """Solve (I + (L/cut)^M)·y = values in place, for each column and its squared cut wavenumber.

    L is the negated second difference with neighbour weights `left` and `right`. The operator
    is the product of the tridiagonal I − L/(cut·root), over the M `roots` of −1.
    """
    count, size = values.shape
    ratios = np.zeros((count, size), np.complex128)
    for root in roots:
        for j in range(count):
            above = max(j - 1, 0)
            for k in range(size):
                shift = cuts[k] * root
                pivot = shift - right[j] - left[j] * (1 + ratios[above, k])
                inverse = pivot.conjugate() * (1 / (pivot.real**2 + pivot.imag**2))
                ratios[j, k] = right[j] * inverse
                values[j, k] = (shift * values[j, k] - left[j] * values[above, k]) * inverse
        for j in range(count - 2, -1, -1):
            for k in range(size):
                values[j, k] -= ratios[j, k] * values[j + 1, k]
