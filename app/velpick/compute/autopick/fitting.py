"""Kernels that fit one hyperbolic event to analytic traces.

Times are in steps (samples of the working copy) since time zero, and `origin` is the time of each
trace's first step. `squares` are rising squared offsets, and `slowness2` is the squared slowness
1/v², so that t² = t0² + slowness2·squares. `members` index the traces that count.

An event is plain (`model` 0), with one complex amplitude, as in the semblance of Taner and Koehler
(1969). Or it has amplitudes A + Bx² of one phase (`model` 1), which may reverse its polarity, as in
the AB semblance of Sarkar, Castagna and Lamb (2001).
"""

import math

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick.tuning import TUNING
from velpick.compute.kernels.jit import kernel
from velpick.core.arrays import Float32Array, FloatArray, IntArray

_Traces = NDArray[np.complex64]

STEPS_PER_PERIOD = TUNING.working_copy.steps_per_period
# Kernels can read plain numbers only.
_NEAR_TRACES, _NEAR_STRETCH = TUNING.working_copy.near_traces, TUNING.working_copy.near_stretch
_MAX_MOVES, _LAST_MOVE = TUNING.events.max_moves, TUNING.events.last_move
_POWER_FLOOR = TUNING.seeds.power_floor
_CHORD_LOSS = (2 * math.pi / STEPS_PER_PERIOD) ** 2 / 2


@kernel
def _stretch_limit(stretch: float, i: int) -> float:
    return stretch * _NEAR_STRETCH if i < _NEAR_TRACES else stretch


@kernel
def live_traces(
    squares: FloatArray,
    live: FloatArray,
    t0: float,
    slowness2: float,
    stretch: float,
    out: IntArray,
) -> int:
    """Put the numbers of the traces that count along the hyperbola in `out`; return how many."""
    count = 0
    for i in range(len(squares)):
        time = t0 * t0 + slowness2 * squares[i]
        if time > (_stretch_limit(stretch, i) * t0) ** 2:
            break
        if live[i, 0] ** 2 <= time <= live[i, 1] ** 2:
            out[count] = i
            count += 1
    return count


@kernel
def _sample(traces: _Traces, i: int, position: float) -> complex:
    position = min(max(position, 0.0), traces.shape[1] - 1.001)
    k = int(position)
    part = position - k
    above, below = traces[i, k], traces[i, k + 1]
    # A chord of the turning phasor is short, which would pull fits towards whole steps.
    arc = 1 + _CHORD_LOSS * part * (1 - part)
    upper, lower = arc * (1 - part), arc * part
    return complex(upper * above.real + lower * below.real, upper * above.imag + lower * below.imag)


@kernel
def powers(
    traces: _Traces,
    origin: float,
    squares: FloatArray,
    members: IntArray,
    t0: float,
    slowness2: float,
) -> tuple[float, float, float]:
    """The power that a plain event explains, that which A + Bx² explains, and all there is."""
    total, moment = 0j, 0j
    energy = first = second = 0.0
    count = len(members)
    for m in range(count):
        square = squares[members[m]]
        value = _sample(traces, members[m], math.sqrt(t0 * t0 + slowness2 * square) - origin)
        total += value
        moment += complex(value.real * square, value.imag * square)
        energy += value.real**2 + value.imag**2
        first += square
        second += square * square
    plain, free = _explained(total, moment, first, second, count)
    return plain, free, energy


@kernel
def _explained(
    total: complex, moment: complex, first: float, second: float, count: float
) -> tuple[float, float]:
    """The two powers, from the sums of the values, of values·x², of x² and of x⁴."""
    mean = first / count
    level = total * (1 / math.sqrt(count))
    slope = (moment - mean * total) * (1 / math.sqrt(second - mean * first + 1e-9 * second + 1e-30))
    plain = level.real**2 + level.imag**2
    both = level * level + slope * slope
    shared = math.sqrt(both.real**2 + both.imag**2)
    return plain, (plain + slope.real**2 + slope.imag**2 + shared) / 2


@kernel
def scan(
    traces: _Traces,
    origin: float,
    squares: FloatArray,
    live: FloatArray,
    stretch: float,
    times: FloatArray,
    slowness2: float,
    out: Float32Array,
) -> None:
    """Fill `out[:, time]` with the three `powers` and the fold, at one velocity.

    It takes the nearest step, and at least two evenly spaced `times`.
    """
    count, spacing = len(times), times[1] - times[0]
    sums, marks = np.zeros((count, 5), np.float32), np.zeros((count + 1, 3))
    steps = np.empty(count, np.uint32)
    for i in range(len(squares)):
        moveout = slowness2 * squares[i]
        earliest = max(moveout / (_stretch_limit(stretch, i) ** 2 - 1), live[i, 0] ** 2 - moveout)
        latest = live[i, 1] ** 2 - moveout
        start = max(math.ceil((math.sqrt(earliest) - times[0]) / spacing), 0)
        stop = min(math.floor((math.sqrt(max(latest, 0.0)) - times[0]) / spacing) + 1, count)
        if start >= stop:
            continue
        for k in range(3):
            marks[start, k] += squares[i] ** k
            marks[stop, k] -= squares[i] ** k
        # Unsigned indices spare the checks for negative ones, which lets the first loop vectorise.
        rows = range(np.uint32(start), np.uint32(stop))
        for row in rows:
            steps[row] = math.sqrt(times[row] ** 2 + moveout) - origin + 0.5
        trace, square = traces[i], np.float32(squares[i])
        for row in rows:
            value = trace[steps[row]]
            sums[row, 0] += value.real
            sums[row, 1] += value.imag
            sums[row, 2] += value.real * square
            sums[row, 3] += value.imag * square
            sums[row, 4] += value.real * value.real + value.imag * value.imag
    fold = first = second = 0.0
    for row in range(count):
        fold, first, second = fold + marks[row, 0], first + marks[row, 1], second + marks[row, 2]
        if fold > 1 and second * fold > 1.001 * first * first:
            total = complex(1.0 * sums[row, 0], 1.0 * sums[row, 1])
            moment = complex(1.0 * sums[row, 2], 1.0 * sums[row, 3])
            out[0, row], out[1, row] = _explained(total, moment, first, second, fold)
            out[2, row], out[3, row] = sums[row, 4], fold


@kernel
def refine(
    traces: _Traces,
    origin: float,
    squares: FloatArray,
    members: IntArray,
    t0: float,
    slowness2: float,
    model: int,
    move: float,
) -> tuple[float, float]:
    """The nearby (t0, slowness2) of greatest power.

    A pattern search, whose first `move` is in steps, shifts the hyperbola and tilts it about its
    mean time. Power is broad along the first and sharp along the second, and they hardly interact.
    """
    count = len(members)
    far = squares[members[count - 1]]
    pivot = 0.0
    for i in members:
        pivot += squares[i] / (far * count)
    t_far = math.sqrt(t0 * t0 + slowness2 * far)
    best = powers(traces, origin, squares, members, t0, slowness2)[model]
    for _ in range(_MAX_MOVES):
        improved = False
        for way in range(4):
            sign = move if way % 2 else -move
            near = t0 + (sign if way < 2 else -pivot * sign)
            outer = t_far + (sign if way < 2 else (1 - pivot) * sign)
            if 0 < near < outer:
                trial = (outer * outer - near * near) / far
                power = powers(traces, origin, squares, members, near, trial)[model]
                if power > best:
                    best, t0, t_far, slowness2, improved = power, near, outer, trial, True
        if not improved:
            move /= 2
            if move < _LAST_MOVE:
                break
    return t0, slowness2


@kernel
def describe(
    traces: _Traces,
    origin: float,
    squares: FloatArray,
    members: IntArray,
    t0: float,
    slowness2: float,
    model: int,
    out: FloatArray,
    values: NDArray[np.complex128],
) -> tuple[float, float]:
    """An event's evenness and its leverage.

    Per member, it fills `values` with the sample, and the rows of `out` with the position on the
    trace and with A + Bx² scaled to unit norm.

    Evenness is the least part of its amplitude that it keeps without any one third of its traces:
    low where the hyperbola only grazes another event. Leverage is the standard deviation of the
    arrivals' change with ln v.
    """
    count = len(members)
    mean = norm = lever = lever_squared = 0.0
    for i in members:
        mean += squares[i] / count
    level, slope = 0j, 0j
    for m in range(count):
        square = squares[members[m]]
        arrival = math.sqrt(t0 * t0 + slowness2 * square)
        out[0, m] = arrival - origin
        values[m] = _sample(traces, members[m], out[0, m])
        level += values[m]
        slope += values[m] * (square - mean)
        norm += (square - mean) ** 2
        lever += slowness2 * square / arrival / count
        lever_squared += (slowness2 * square / arrival) ** 2 / count
    both = level * level * (1 / count) + slope * slope * (1 / norm)
    angle = -0.5 * math.atan2(both.imag, both.real)
    turn = complex(math.cos(angle), math.sin(angle))
    a, b = (level * turn).real / count, (slope * turn).real / norm
    size = math.sqrt(a * a * count + b * b * norm) + 1e-30
    found, expected = np.empty(count + 1), np.empty(count + 1)
    found[0] = expected[0] = 0.0
    for m in range(count):
        out[1, m] = (a + b * (squares[members[m]] - mean)) / size
        own = (out[1, m] * size if model else a) + 1e-30
        found[m + 1] = found[m] + own * (values[m] * turn).real
        expected[m + 1] = expected[m] + own * own
    evenness, third = 1.0, count // 3
    for m in range(count - third + 1):
        rest = expected[count] - expected[m + third] + expected[m]
        evenness = min(evenness, (found[count] - found[m + third] + found[m]) / rest)
    return evenness, math.sqrt(max(lever_squared - lever * lever, 1e-12))


@kernel
def extended_significances(
    traces: _Traces,
    origin: float,
    squares: FloatArray,
    live: FloatArray,
    members: IntArray,
    t0: float,
    slowness2: float,
) -> tuple[float, float]:
    """An event's significance as a straight line in offset, and as its hyperbola.

    Over a few traces the two differ little. So both are followed past the stretch mute, each as
    far as it gains by that.
    """
    offsets = np.sqrt(squares)
    curve = np.sqrt(t0 * t0 + slowness2 * squares)
    centre = middle = moment = norm = 0.0
    for i in members:
        centre += offsets[i] / len(members)
        middle += curve[i] / len(members)
    for i in members:
        moment += (offsets[i] - centre) * curve[i]
        norm += (offsets[i] - centre) ** 2
    # Lines stay within a quarter period of the members' chord, and part by an eighth at most.
    stride = STEPS_PER_PERIOD / 8 / max(offsets[-1] - centre, centre - offsets[0])
    half = (offsets[members[-1]] - offsets[members[0]]) / 2
    count = min(int(STEPS_PER_PERIOD / 4 / half / stride), len(squares))
    best, line = 0.0, np.empty_like(curve)
    for k in range(-count, count + 1):
        for i in range(len(line)):
            line[i] = middle + (moment / norm + k * stride) * (offsets[i] - centre)
        best = max(best, _best_significance(traces, origin, live, line, members[-1]))
    return best, _best_significance(traces, origin, live, curve, members[-1])


@kernel
def _best_significance(
    traces: _Traces, origin: float, live: FloatArray, times: FloatArray, least: int
) -> float:
    """That of a plain event at `times`, on the traces up to number `least` or any farther one."""
    total, energy, fold, best = 0j, 0.0, 0, 0.0
    for i in range(len(times)):
        if live[i, 0] <= times[i] <= live[i, 1]:
            value = _sample(traces, i, times[i] - origin)
            total += value
            energy += value.real**2 + value.imag**2 + _POWER_FLOOR
            fold += 1
        if i >= least and fold:
            share = (total.real**2 + total.imag**2) / (fold * energy)
            best = max(best, (1 - fold) * math.log(1 - share))
    return best


@kernel
def mean_at(table: FloatArray, members: IntArray, positions: FloatArray) -> float:
    """The mean of `table[trace, period]` at the members' positions."""
    total = 0.0
    for m in range(len(members)):
        period = int(max(positions[m], 0.0) / STEPS_PER_PERIOD + 0.5)
        total += table[members[m], min(period, table.shape[1] - 1)]
    return total / len(members)


@kernel
def shared_wavelet(
    traces: _Traces, members: IntArray, positions: FloatArray, shape: FloatArray, reach: int
) -> _Traces:
    """The one-trace wavelet that the members share, scaled by `shape` (of unit norm) along offset.

    It is taken whole to half of `reach` steps from the positions, and tapered beyond.
    """
    wavelet = np.zeros((1, 2 * reach + 1), np.complex64)
    for lag in range(-reach, reach + 1):
        total = 0j
        for m in range(len(members)):
            total += shape[m] * _sample(traces, members[m], positions[m] + lag)
        wavelet[0, lag + reach] = total * min(1.0, 2 - 2 * abs(lag) / reach)
    return wavelet


@kernel
def add(
    traces: _Traces, members: IntArray, positions: FloatArray, shape: FloatArray, wavelet: _Traces
) -> None:
    """Add the wavelet, times `shape`, with its middle at the members' positions."""
    length = wavelet.shape[1]
    for m in range(len(members)):
        start = positions[m] - length // 2
        for k in range(max(int(start) + 1, 0), min(int(start) + length, traces.shape[1])):
            traces[members[m], k] += shape[m] * _sample(wavelet, 0, k - start)


@kernel
def shift(traces: _Traces, delays: FloatArray, out: _Traces) -> None:
    """Fill `out` with the traces, each made earlier by its delay."""
    for i in range(len(traces)):
        for k in range(traces.shape[1]):
            out[i, k] = _sample(traces, i, k + delays[i])
