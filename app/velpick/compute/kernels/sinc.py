"""Eight-point sinc interpolation, within 1 % up to 60 % of the Nyquist frequency.

Positions are in samples. Only a trace's live samples, `first` up to `stop`, are read: the value
at either edge stands in for what lies beyond it, so nothing muted leaks in.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.live_samples import ON_SAMPLE_TOLERANCE
from velpick.compute.kernels.simd import HALF_LANES, dot
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray, read_only

_TAPS = HALF_LANES
_STEPS_PER_SAMPLE = 512
_BAND_OVER_NYQUIST = 0.617
# Room on either side of a padded trace for the taps of its first and last positions.
_MARGIN = _TAPS


@cache
def weights() -> Float32Array:
    """The interpolation weights `[step, tap]`, flattened.

    They are the least-squares fit to a pure shift over the accurate band.
    """
    taps = np.arange(_TAPS) - (_TAPS // 2 - 1)
    shifts = np.arange(_STEPS_PER_SAMPLE) / _STEPS_PER_SAMPLE
    table = np.linalg.solve(
        np.sinc(_BAND_OVER_NYQUIST * (taps[:, None] - taps)),
        np.sinc(_BAND_OVER_NYQUIST * (taps[:, None] - shifts)),
    )
    table[:, 0] = taps == 0
    return read_only(np.asarray(table / table.sum(axis=0), np.float32).T.ravel())


@kernel
def _pad(trace: SampleArray, first: int, stop: int, padded: SampleArray) -> None:
    """Copy a trace's live samples into `padded`, and repeat the first and last beyond them."""
    source, target = trace[first:stop], padded[_MARGIN + first :]
    for i in range(len(source)):
        target[i] = source[i]
    for i in range(_MARGIN):
        padded[first + i] = trace[first]
        padded[_MARGIN + stop + i] = trace[stop - 1]


@kernel
def _add_interpolated(
    padded: SampleArray, steps: NDArray[np.int32], table: Float32Array, out: SampleArray
) -> None:
    """Add to `out` the values at positions counted in table steps; negative ones add nothing."""
    for i in range(len(steps)):
        if steps[i] >= 0:
            step = np.uint64(steps[i])
            sample = step // np.uint64(_STEPS_PER_SAMPLE) + np.uint64(_MARGIN - _TAPS // 2 + 1)
            row = step % np.uint64(_STEPS_PER_SAMPLE) * np.uint64(_TAPS)
            out[i] += dot(padded, sample, table, row)


@kernel
def _longest_run(steps: NDArray[np.int32]) -> tuple[int, int]:
    """The first and last index of the longest run that is not negative; the latest of equals."""
    top, bottom, start = 0, -1, 0
    for i in range(len(steps)):
        if steps[i] < 0:
            start = i + 1
        elif i - start >= bottom - top:
            top, bottom = start, i
    return top, bottom


@kernel
def read_positions(
    data: SampleArray,
    first: IntArray,
    stop: IntArray,
    positions: FloatArray,
    table: Float32Array,
    out: SampleArray,
) -> None:
    """Fill the zeros of `out` with each trace at its own `positions`, where those are live."""
    padded = np.empty(data.shape[1] + 2 * _MARGIN, data.dtype)
    steps = np.empty(positions.shape[1], np.int32)
    for j in range(len(data)):
        if first[j] < stop[j]:
            low, high = first[j] - ON_SAMPLE_TOLERANCE, stop[j] - 1 + ON_SAMPLE_TOLERANCE
            for i in range(len(steps)):
                position = positions[j, i]
                steps[i] = (
                    int(position * _STEPS_PER_SAMPLE + 0.5) if low <= position <= high else -1
                )
            _pad(data[j], first[j], stop[j], padded)
            _add_interpolated(padded, steps, table, out[j])


@kernel
def read_hyperbolas(
    data: SampleArray,
    first: IntArray,
    stop: IntArray,
    offsets: FloatArray,
    times: FloatArray,
    sloths: FloatArray,
    eta: FloatArray | None,
    latest: FloatArray,
    origin: float,
    table: Float32Array,
    out: SampleArray,
    spans: IntArray,
) -> None:
    """Fill the zeros of `out` with each trace at √(time² + offset²·sloth), up to `latest`.

    Times are in samples from time zero, and `origin` is that of the first sample. `sloths` are
    1/v². An `eta` bends the hyperbolas; without one, numba compiles no code for it. Only each
    trace's longest run of live output samples is filled. `spans` gets the run's first and last
    sample; the last is lower if none was live. An `out` of one row gets the sum of the traces.
    """
    padded = np.empty(data.shape[1] + 2 * _MARGIN, data.dtype)
    count = len(times)
    steps = np.empty(count, np.int32)
    for j in range(len(data)):
        top, bottom = count, count - 1
        if first[j] < stop[j]:
            low = origin + first[j] - ON_SAMPLE_TOLERANCE
            high = origin + stop[j] - 1 + ON_SAMPLE_TOLERANCE
            square, live_count = offsets[j] * offsets[j], 0
            for i in range(count):
                s, h = times[i] * times[i], square * sloths[i]
                if eta is not None:
                    h *= (s + h) / (s + (1 + 2 * eta[i]) * h + 1e-30)
                time = math.sqrt(s + h)
                live = (time >= low) & (time <= min(high, latest[i]))
                steps[i] = np.int32((time - origin) * _STEPS_PER_SAMPLE + 0.5 if live else -1.0)
                live_count += live
            top = 0
            while top < count and steps[top] < 0:
                top += 1
            while bottom > top and steps[bottom] < 0:
                bottom -= 1
            if live_count < bottom + 1 - top:
                top, bottom = _longest_run(steps)
            _pad(data[j], first[j], stop[j], padded)
            _add_interpolated(padded, steps[top : bottom + 1], table, out[j % len(out), top:])
        spans[j, 0], spans[j, 1] = top, bottom
