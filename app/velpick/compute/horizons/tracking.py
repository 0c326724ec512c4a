"""Tracking an event between two points of a stack, and a ridge through any image."""

import math

import numpy as np

from velpick.core.arrays import FloatArray, IntArray, SampleArray
from velpick.core.time_axis import TimeAxis

# In dominant periods: how far a click is drawn to a lobe, and how far an event may stray from the
# straight line between two clicks, at least and for each trace between them.
_SNAP, _LEAST_BAND, _BAND_PER_TRACE, _WIDEST_BAND = 0.4, 1.0, 0.15, 8.0
# The band is sampled this many times a period, and an event moves by at most a third of one.
_ROWS_PER_PERIOD, _LARGEST_STEP = 24, 8
# That step costs as much as an event of usual strength gains on one trace. A stiffer path cuts
# across the bends of a folded reflector, and a looser one follows noise.
_STEP_COST = 1 / _LARGEST_STEP**2


def best_path(scores: FloatArray, largest_step: int, step_cost: float) -> IntArray:
    """A row for each column of `scores[column, row]`, with the highest sum. Viterbi (1967).

    Each change of row costs `step_cost` times its square.
    """
    steps, rows = np.arange(-largest_step, largest_step + 1), np.arange(scores.shape[1])
    totals, came = scores[0], np.zeros(scores.shape, np.int64)
    for column in range(1, len(scores)):
        padded = np.pad(totals, largest_step, constant_values=-np.inf)
        options = (
            np.lib.stride_tricks.sliding_window_view(padded, len(steps)) - step_cost * steps**2
        )
        best = options.argmax(axis=1)
        came[column], totals = rows + steps[best], options[rows, best] + scores[column]
    path = np.full(len(scores), totals.argmax())
    for column in range(len(scores) - 1, 0, -1):
        path[column - 1] = came[column, path[column]]
    return path


def nearest_lobe(
    trace: SampleArray, axis: TimeAxis, time: float, period: float, polarity: float = 0.0
) -> float:
    """The time (s) of the strongest lobe near a time: of this sign, or of either for 0."""
    rows = axis.rows(time - _SNAP * period, time + _SNAP * period)
    values = polarity * trace if polarity else np.abs(trace)
    peaks = [
        row
        for row in rows
        if 0 < row < axis.count - 1 and values[row - 1] < values[row] >= max(values[row + 1], 0)
    ]
    if not peaks:
        return time
    row = max(peaks, key=lambda each: values[each] * (1 - abs(axis.times[each] - time) / period))
    above, peak, below = values[row - 1 : row + 2].tolist()
    return float(
        axis.t_first + axis.dt * (row + (above - below) / (2 * (above - 2 * peak + below)))
    )


def track_event(
    traces: SampleArray, axis: TimeAxis, ends: tuple[float, float], period: float, polarity: float
) -> FloatArray:
    """The time (s) on each of `traces[trace, sample]` of the lobe that joins two `ends` (s).

    Where the event fades, it runs straight on.
    """
    band = min(_LEAST_BAND + _BAND_PER_TRACE * len(traces), _WIDEST_BAND)
    half = math.ceil(band * _ROWS_PER_PERIOD)
    lags = np.arange(-half, half + 1) * period / _ROWS_PER_PERIOD
    chord, times = np.linspace(*ends, len(traces)), axis.times
    pairs = zip(chord, traces, strict=True)
    scores = polarity * np.array([np.interp(at + lags, times, trace, 0, 0) for at, trace in pairs])
    # No trace may outvote the others by its gain, nor a strong neighbour draw the path away.
    levels = np.sqrt((scores**2).mean(axis=1, keepdims=True))
    scores = np.tanh(scores / np.where(levels > 0, 2 * levels, 1))
    scores[[0, -1]] = np.where(lags == 0, 0, -np.inf)
    tracked: FloatArray = chord + lags[best_path(scores, _LARGEST_STEP, _STEP_COST)]
    return tracked.clip(max(axis.t_first, 0), axis.t_last)
