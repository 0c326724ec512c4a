"""Compiled kernels of the CRS search: semblance along operators, and the best of the trials."""

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import HALF_LANES, window_sums
from velpick.core.arrays import Float32Array, FloatArray

# Output samples whose positions on all traces are worked out together, and stay in the cache.
_SAMPLES_PER_BLOCK = 64
_SMALLEST_FOLD = 4
# Fast maths may divide by way of a reciprocal, which has to stay within single precision.
_LEAST_ENERGY = 1e-30


@kernel
def padding(half_window: int) -> int:
    """How many zeros each trace needs at either end, since windows are read in whole vectors."""
    return 2 * half_window + HALF_LANES + 1


@kernel
def follow_operators(
    samples: Float32Array,
    traces: Float32Array,
    t_first: float,
    dt: float,
    half_window: int,
    times: Float32Array,
    aperture: Float32Array,
    operators: Float32Array,
    results: Float32Array,
) -> None:
    """Fill `results[:, trial, time]` with the semblance, the mean and the fold of each operator.

    `samples` holds padded traces, and `traces` their rows: midpoint displacement m, offset x,
    the aperture that admits them, and first and last live time. `operators[:, trial, time]` is
    (slope, bend, sloth) in t² = (t0 + slope·m)² + bend·m² + sloth·x².
    """
    flat = samples.ravel()
    pad = padding(half_window)
    length = 2 * half_window + 1
    index = np.zeros((len(traces), _SAMPLES_PER_BLOCK), np.int32)
    fraction = np.zeros((len(traces), _SAMPLES_PER_BLOCK), np.float32)
    fold = np.zeros(_SAMPLES_PER_BLOCK, np.int32)
    admitted = np.zeros(_SAMPLES_PER_BLOCK, np.int32)
    for top in range(0, len(times), _SAMPLES_PER_BLOCK):
        bottom = min(top + _SAMPLES_PER_BLOCK, len(times))
        t0, limit = times[top:bottom], aperture[top:bottom]
        used = np.flatnonzero(traces[:, 2] <= limit.max())
        admitted[:] = 0
        for trace in used:
            for k in range(len(t0)):
                admitted[k] += traces[trace, 2] <= limit[k]
        for trial in range(operators.shape[1]):
            slope = operators[0, trial, top:bottom]
            bend = operators[1, trial, top:bottom]
            sloth = operators[2, trial, top:bottom]
            fold[:] = 0
            for row, trace in enumerate(used):
                m, x, needs = traces[trace, 0], traces[trace, 1], traces[trace, 2]
                start, end = traces[trace, 3], traces[trace, 4]
                base = np.int32(trace * samples.shape[1] + pad - half_window)
                origin, rate = np.float32(t_first), np.float32(1 / dt)
                for k in range(len(t0)):
                    linear = t0[k] + slope[k] * m
                    square = linear * linear + bend[k] * (m * m) + sloth[k] * (x * x)
                    t = np.sqrt(max(square, np.float32(0)))
                    live = (needs <= limit[k]) & (linear > 0) & (square > 0)
                    live &= (t >= start) & (t <= end)
                    position = (t - origin) * rate if live else np.float32(0)
                    whole = np.int32(position)
                    # What is not live reads the first trace's padding, which saves a branch.
                    index[row, k] = np.int32(base + whole) if live else np.int32(0)
                    fraction[row, k] = position - np.float32(whole)
                    fold[k] += np.int32(live)
            for k in range(len(t0)):
                power = energy = stack = np.float32(0)
                for shift in range(0, length, HALF_LANES):
                    middle = half_window - shift
                    width, lane = length - shift, middle % HALF_LANES
                    sums = window_sums(
                        flat, index, fraction, _SAMPLES_PER_BLOCK, len(used), k, shift, width, lane
                    )
                    power += sums[0]
                    energy += sums[1]
                    if 0 <= middle < HALF_LANES:
                        stack = sums[2]
                # A few traces agree by chance, so an operator gains nothing by losing most.
                count = max(fold[k], min(admitted[k], _SMALLEST_FOLD), admitted[k] // 4)
                usable = fold[k] > 1 and energy > _LEAST_ENERGY
                results[0, trial, top + k] = power / (np.float32(count) * energy) if usable else 0
                results[1, trial, top + k] = stack / np.float32(max(fold[k], 1))
                results[2, trial, top + k] = fold[k]


@kernel
def peak_positions(semblance: Float32Array, default: float) -> FloatArray:
    """Per time, the trial of highest `semblance[trial, time]`, refined by a parabola.

    Where no trial is better than another, it is `default`.
    """
    trials, count = semblance.shape
    best: NDArray[np.int32] = np.zeros(count, np.int32)
    highest, lowest = semblance[0].copy(), semblance[0].copy()
    for trial in range(1, trials):
        for k in range(count):
            value = semblance[trial, k]
            best[k] = trial if value > highest[k] else best[k]
            highest[k], lowest[k] = max(highest[k], value), min(lowest[k], value)
    positions = np.empty(count)
    for k in range(count):
        positions[k] = best[k] if highest[k] > lowest[k] else default
        if 0 < best[k] < trials - 1:
            # In double precision, because the reciprocal of a subnormal difference overflows.
            before = np.float64(highest[k]) - semblance[best[k] - 1, k]
            after = np.float64(highest[k]) - semblance[best[k] + 1, k]
            positions[k] += 0.5 * (before - after) / (before + after)
    return positions
