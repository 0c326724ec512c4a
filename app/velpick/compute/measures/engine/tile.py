"""A tile: a rectangle of a velocity panel, corrected for moveout once for all measures.

docs/scan-engine.md draws one.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velpick.compute.kernels.simd import LANES, aligned, padded
from velpick.compute.measures.engine import eta_kernels, moveout_kernels, windows
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.core.analysis import ScanOptions
from velpick.core.arrays import Float32Array, FloatArray, SampleArray
from velpick.core.moveout import EtaProfile

_Value = TypeVar("_Value")
_Array = TypeVar("_Array", bound=NDArray[Any])

Curves: TypeAlias = Callable[[FloatArray, FloatArray], tuple[ArrayLike, ArrayLike]]
"""Gives the velocity (m/s) and eta for a column of trials and a row of zero-offset times (s)."""

# Beyond this many samples from time zero, single precision places a sample too coarsely.
_SINGLE_PRECISION_SAMPLES = 2**15
_FARTHEST_SAMPLE = 1e15


class TraceSum(NamedTuple):
    """A request for Σ w·a^`power` across the live traces; `power` is 1, 2, 4 or `ABSOLUTE`.

    w is `weights(prepared, *arguments)`, or 1. Fourth powers take no weights.
    """

    power: int
    weights: Callable[..., FloatArray] | None = None
    arguments: tuple[float, ...] = ()


@dataclass(frozen=True)
class Needs:
    """What a measure reads from a tile beyond Σa, Σa² and the fold.

    `reach` is the half-length of its window, if not the usual one. `radon` asks the scan to solve
    for the gather's Radon spectrum first.
    """

    sums: tuple[TraceSum, ...] = ()
    amplitudes: bool = False
    reach: int | None = None
    radon: bool = False

    @staticmethod
    def combined(needs: Iterable["Needs"], half_window: int) -> "Needs":
        """The needs that cover those of several measures."""
        each = list(needs)
        return Needs(
            tuple(dict.fromkeys(item for need in each for item in need.sums)),
            any(need.amplitudes for need in each),
            max(half_window if need.reach is None else need.reach for need in each),
            any(need.radon for need in each),
        )


def minimum_fold(options: ScanOptions, traces: int) -> int:
    """The fewest live traces with which a lag counts."""
    if options.min_fold is None:
        return max(2, min(8, math.ceil(traces / 4)))
    return int(min(options.min_fold, traces + 1))


class Tile:
    """The corrected data of some `velocities` and `rows`, at every lag that their windows reach.

    Per-lag terms are single-precision arrays [velocity, lag], in which the lag k of row i lies at
    i + (k + reach)·stride. NMO windows share lags between rows, so their stride is 1; parallel
    windows share none, so theirs is the number of rows. That is all a measure need know of the
    window's shape. Results are arrays [velocity, row] of `shape`, whose rows are padded to whole
    vectors with values of no meaning.

    Kernels see the same lags cut into segments, one per velocity and time shift:
    `amplitudes[segment, trace, column]`, live within `spans[segment, trace]`.

    With `curves` the moveout is not hyperbolic, and `velocities` are whatever trials that takes.
    """

    def __init__(
        self,
        prepared: PreparedGather,
        velocities: FloatArray,
        rows: range,
        options: ScanOptions,
        needs: Needs,
        curves: Curves | None = None,
    ) -> None:
        self.prepared = prepared
        self.half_window = int(options.half_window)
        self.width = 2 * self.half_window + 1
        self.reach = self.half_window if needs.reach is None else needs.reach
        self.shape = (len(velocities), padded(len(rows)))
        self.parallel = options.window_shape == "parallel"
        self.stride = self.shape[1] if self.parallel else 1
        halo = 0 if self.parallel else self.reach
        self._shifts = np.arange(halo - self.reach, self.reach - halo + 1, dtype=np.float64)
        self.radon: Float32Array | None = None
        """The tile's part of the Radon spectrum, which the scan fills in if it is needed."""
        self._needs = needs
        self._values: dict[Hashable, Any] = {}

        last = prepared.origin + prepared.gather.axis.count - 1
        columns = padded(self.shape[1] + 2 * halo)
        times = prepared.origin + (rows.start - halo) + np.arange(columns + 2.0 * LANES)
        single = max(abs(prepared.origin), last) < _SINGLE_PRECISION_SAMPLES
        precision = np.float32 if single else np.float64
        self.squares: SampleArray = np.asarray(np.maximum(times, 0) ** 2, precision)
        self.bends: SampleArray | None = None
        """With eta, the tables that `eta_kernels` describes. `moveouts` then holds x² alone."""
        if curves is None:
            with np.errstate(over="ignore"):
                delays = prepared.distances / velocities[:, None] / prepared.gather.dt
            moveouts = np.minimum(delays, _FARTHEST_SAMPLE) ** 2
            find_live = partial(moveout_kernels.find_live, moveouts)
        else:
            bends = _bends(prepared, velocities, times, curves)
            moveouts = np.tile(prepared.relative_distances**2, (len(velocities), 1))
            find_live = partial(eta_kernels.find_live, bends, moveouts[0])
            self.bends = bends.astype(self.squares.dtype, copy=False)
        self.moveouts = moveouts.astype(self.squares.dtype)

        segments = (len(velocities) * len(self._shifts), columns)
        self.spans = np.empty((segments[0], prepared.count, 2), np.int32)
        self.ranked, self.counts = np.empty(segments, np.int32), np.empty(segments, np.float32)
        find_live(
            self._shifts,
            prepared.mute_start,
            prepared.mute_end,
            times[0],
            (prepared.origin, last),
            min(float(options.stretch or 0), _FARTHEST_SAMPLE),
            len(rows) + 2 * halo,
            minimum_fold(options, prepared.count),
            np.zeros((2, columns + 1), np.int32),
            self.spans,
            self.ranked,
            self.counts,
        )
        self._sums, self.amplitudes = self.correct(prepared.traces, needs.sums)

        self.n = self.lags(self.counts)
        self.s, self.e = self.lags(self._sums[0]), self.lags(self._sums[1])
        self.fold = self.centre(self.n)

    def correct(
        self, traces: Float32Array, sums: tuple[TraceSum, ...] = ()
    ) -> tuple[Float32Array, Float32Array]:
        """The sums across traces and the corrected amplitudes, for `traces` padded as usual."""
        prepared, (segments, columns) = self.prepared, self.counts.shape
        weights = np.ones((len(sums), prepared.count), np.float32)
        for row, item in zip(weights, sums, strict=True):
            if item.weights is not None:
                row[:] = prepared.cached(item.weights, *item.arguments)
        totals, keep = aligned(2 + len(sums), segments, columns), self._needs.amplitudes
        block = aligned(segments, prepared.count, columns) if keep else aligned(1, 1, columns)
        if self.bends is None:
            correct = partial(moveout_kernels.correct, traces, self.moveouts)
        else:
            correct = partial(eta_kernels.correct, traces, self.bends, self.moveouts[0])
        correct(
            self.squares,
            (prepared.origin - LANES - self._shifts).astype(self.squares.dtype),
            self.spans,
            self.counts,
            np.array([item.power for item in sums], np.int64),
            weights,
            totals,
            block,
            keep,
        )
        return totals, block

    def lags(self, by_segment: _Array) -> _Array:
        """An array [segment, column] as per-lag terms."""
        return cast(_Array, by_segment.reshape(self.shape[0], -1))

    def total(self, item: TraceSum) -> Float32Array:
        """Per lag, one of the sums that the measure asked for."""
        total: Float32Array = self._sums[2 + self._needs.sums.index(item)]
        return self.lags(total)

    def live_total(self, weights: FloatArray) -> FloatArray:
        """Per lag, the sum of the live traces' `weights`, in double precision."""
        out = np.zeros(self.counts.shape)
        moveout_kernels.add_live(self.spans, self.counts, weights, out)
        return self.lags(out)

    def centre(self, terms: Float32Array, half: int = 0) -> Float32Array:
        """The terms of the lags from −`half` to `half`."""
        start = (self.reach - half) * self.stride
        return terms[:, start : start + self.shape[1] + 2 * half * self.stride]

    def window(self, terms: Float32Array, scale: float = 1.0) -> FloatArray:
        """`scale` × the sums of the terms over the window."""
        out = np.empty(self.shape)
        start = (self.reach - self.half_window) * self.stride
        windows.add(terms, start, self.width, self.stride, scale, out)
        return out

    def ratio(
        self,
        numerator: Float32Array,
        denominator: Float32Array,
        floor: Float32Array,
        half: int | None = None,
        spread: int = 0,
    ) -> FloatArray:
        """Σ`numerator` / max(Σ`denominator`, F·Σ`floor`), with 0/0 as 0.

        The sums run over ±`half` lags, by default the window. With a `spread`, the result holds
        the windows centred on the lags from −`spread` to `spread`, laid out like terms.
        """
        half = self.half_window if half is None else half
        out = np.empty((self.shape[0], self.shape[1] + 2 * spread * self.stride))
        start = (self.reach - half - spread) * self.stride
        windows.divide(numerator, denominator, floor, start, 2 * half + 1, self.stride, out)
        return out

    def shared(self, make: Callable[..., _Value], *arguments: float) -> _Value:
        """The result of `make(self, *arguments)`, cached for all the measures of this tile."""
        key = (make, arguments)
        if key not in self._values:
            self._values[key] = make(self, *arguments)
        return cast(_Value, self._values[key])


def with_eta(eta: EtaProfile | None) -> Curves | None:
    """The curves of trial velocities that all have this eta; None for hyperbolas."""
    return None if eta is None else lambda velocities, times: (velocities, eta(times))


def _bends(
    prepared: PreparedGather, trials: FloatArray, times: FloatArray, curves: Curves
) -> FloatArray:
    """The tables of `eta_kernels` at `times` in samples, for distances that reach 1."""
    dt, bends = prepared.gather.dt, np.empty((2, len(trials), len(times)))
    velocities, eta = curves(trials[:, None], np.maximum(times, 0) * dt)
    with np.errstate(over="ignore"):
        delays = np.divide(prepared.distances[-1] / dt, velocities)
    bends[0], bends[1] = np.minimum(delays, _FARTHEST_SAMPLE) ** 2, 1 + np.multiply(2, eta)
    return bends


def mean_size(total: Float32Array, count: Float32Array) -> Float32Array:
    """Per lag, |total| / count, where the total is zero wherever the count is."""
    out: Float32Array = np.abs(total)
    out /= np.maximum(count, np.float32(1e-30))
    return out
