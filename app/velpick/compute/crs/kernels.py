"""Semblance along CRS operators, and the peak of a scan."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from velpick.compute.kernels.jit import kernel
from velpick.core.arrays import Float32Array, FloatArray

LANES = 8
# Output samples whose positions on all traces are worked out together, and stay in the cache.
_TILE = 64
_SMALLEST_FOLD = 4
# Fast maths may divide by way of a reciprocal, which has to stay within single precision.
_LEAST_ENERGY = 1e-30


@kernel
def padding(half_window: int) -> int:
    """The zeros that each trace needs at either end, since windows are read in whole vectors."""
    return 2 * half_window + LANES + 1


def _define_window_sums(
    typing: Any,
    samples: Any,
    index: Any,
    fraction: Any,
    traces: Any,
    column: Any,
    shift: Any,
    width: Any,
    middle: Any,
) -> tuple[Any, Any]:
    """The sums of a semblance window, for one `column` of a tile.

    Each of the first `traces` rows of `index` and `fraction` places a window in `samples`. Over
    `width` (at most LANES) interpolated samples from `shift` on, the result is Σ(Σa)², ΣΣa²,
    and Σa at the sample `middle`.

    A window is one machine vector. Numba vectorises only long loops, so this is written in
    LLVM's terms, which suit any processor.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        samples, index, fraction = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args[:3], values[:3], strict=True)
        )
        traces, column, shift, width, middle = values[3:]
        vector = ir.VectorType(ir.FloatType(), LANES)
        lane_numbers = ir.VectorType(ir.IntType(32), LANES)
        zero, fast = vector([0.0] * LANES), ("fast",)

        def spread(value: Any) -> Any:
            one = builder.insert_element(ir.VectorType(value.type, 1)(None), value, width.type(0))
            return builder.shuffle_vector(one, one, lane_numbers(None))

        def load(start: Any) -> Any:
            pointer = builder.bitcast(builder.gep(samples, [start]), vector.as_pointer())
            return builder.load(pointer, align=4)

        def add(left: Any, right: Any) -> Any:
            return builder.fadd(left, right, flags=fast)

        def times(left: Any, right: Any) -> Any:
            return builder.fmul(left, right, flags=fast)

        def total(lanes: Any) -> Any:
            limit = spread(builder.trunc(width, ir.IntType(32)))
            wanted = builder.icmp_signed("<", lane_numbers(list(range(LANES))), limit)
            lanes = builder.select(wanted, lanes, zero)
            for step in (4, 2, 1):
                swap = lane_numbers([lane ^ step for lane in range(LANES)])
                lanes = add(lanes, builder.shuffle_vector(lanes, lanes, swap))
            return builder.extract_element(lanes, width.type(0))

        sums, squares = (cgutils.alloca_once_value(builder, zero) for _ in range(2))
        with cgutils.for_range(builder, traces) as loop:
            cell = builder.add(builder.mul(loop.index, traces.type(_TILE)), column)
            start = builder.sext(builder.load(builder.gep(index, [cell])), shift.type)
            start = builder.add(start, shift)
            early, late = load(start), load(builder.add(start, shift.type(1)))
            weight = spread(builder.load(builder.gep(fraction, [cell])))
            window = add(early, times(weight, builder.fsub(late, early, flags=fast)))
            builder.store(add(builder.load(sums), window), sums)
            builder.store(add(builder.load(squares), times(window, window)), squares)
        stack = builder.load(sums)
        results = total(times(stack, stack)), total(builder.load(squares))
        centre = builder.extract_element(stack, middle)
        return context.make_tuple(builder, signature.return_type, (*results, centre))

    tables = types.float32[::1], types.int32[:, ::1], types.float32[:, ::1]
    return types.UniTuple(types.float32, 3)(*tables, *[types.int64] * 5), generate


_window_sums = intrinsic(_define_window_sums)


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
    index = np.zeros((len(traces), _TILE), np.int32)
    fraction = np.zeros((len(traces), _TILE), np.float32)
    fold = np.zeros(_TILE, np.int32)
    admitted = np.zeros(_TILE, np.int32)
    for top in range(0, len(times), _TILE):
        bottom = min(top + _TILE, len(times))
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
                for shift in range(0, length, LANES):
                    middle = half_window - shift
                    sums = _window_sums(
                        flat, index, fraction, len(used), k, shift, length - shift, middle % LANES
                    )
                    power += sums[0]
                    energy += sums[1]
                    if 0 <= middle < LANES:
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
