"""The hyperbolic Radon operator L, which makes a gather from a model, and its adjoint.

L spreads each sample of the model along its hyperbola onto a fine time axis, filters by √f within
the signal's band, and keeps the gather's live samples. The filter undoes the 1/f with which
stacking and spreading together colour the data, so that few iterations are needed.
"""

import math

import numpy as np
import scipy  # Its fft takes 0.3 s to load, which this puts off until it is used.
from numpy.typing import NDArray

from velpick.compute.kernels.jit import exact_kernel
from velpick.compute.kernels.live_samples import live_mask, live_rows
from velpick.compute.kernels.pool import run_chunks
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray
from velpick.core.gather import Gather
from velpick.core.moveout import EtaProfile
from velpick.core.progress import Monitor
from velpick.core.time_axis import TimeAxis

# Samples of the fine axis to one of the model. The nearest is taken, which costs half of what
# interpolation does, and errs by a hundredth of the shortest period.
_OVERSAMPLING = 12
# The filter falls to zero between this share of the model's Nyquist frequency and all of it.
_PASSBAND = 0.8
# Model samples by which a hyperbola runs beyond a trace's live part, and twice which pad the FFT.
_MARGIN = 12
# Beyond this many fine samples from time zero, single precision places one too coarsely.
_SINGLE_PRECISION_SAMPLES = 2**20
_TRACES_PER_CHUNK, _VELOCITIES_PER_CHUNK = 8, 16
# The adjoint holds this many at a time, however large the gather.
_FINE_SAMPLES = 4_000_000


class RadonOperator:
    """L and Lᵀ, between `model[velocity, time]` and the `data[trace, sample]` of a gather.

    The model has the zero-offset times of `axis`, and the `slownesses` (s/m). An `eta` bends its
    hyperbolas. Results do not depend on the number of threads.
    """

    def __init__(
        self, gather: Gather, axis: TimeAxis, slownesses: FloatArray, eta: EtaProfile | None = None
    ) -> None:
        self.shape = len(slownesses), axis.count
        self.live = live_mask(gather)
        padding = math.ceil(2 * _MARGIN * axis.dt / gather.dt)
        self._length = scipy.fft.next_fast_len(gather.axis.count + 2 * padding, real=True)
        duration = self._length * gather.dt
        fine = max(math.ceil(_OVERSAMPLING * duration / axis.dt), 2)
        self._fine_length = scipy.fft.next_fast_len(fine, real=True)
        step = duration / self._fine_length

        # Neither axis's own Nyquist frequency is used, so that each FFT's adjoint is its inverse.
        nyquist = min(axis.nyquist, gather.axis.nyquist)
        shares = np.arange(max(math.floor(nyquist * duration), 1)) / (nyquist * duration)
        ramp = np.clip((1 - shares) / (1 - _PASSBAND), 0, 1)
        # The fine axis starts `padding` samples before the record.
        advance = np.exp(2j * np.pi * np.arange(len(shares)) * padding / self._length)
        response = np.sqrt(shares) * np.sin(np.pi / 2 * ramp) * advance
        self._response = response.astype(np.complex64)

        start = gather.t_first - padding * gather.dt
        is_short = (abs(start) + duration) / step < _SINGLE_PRECISION_SAMPLES
        precision = np.float32 if is_short else np.float64
        distances = np.where(gather.alive, np.abs(gather.offsets), 0)
        delays = np.minimum(np.outer(distances, slownesses), abs(start) + 2 * duration)
        self._squares: SampleArray = np.asarray((axis.times / step) ** 2, precision)
        self._moveouts: SampleArray = np.asarray((delays / step) ** 2, precision)
        self._origin: SampleArray = np.array([start / step - 0.5], precision)
        self._spans = _spans(gather, axis, delays)
        self._ratios: SampleArray | None = None
        if eta is not None:
            ratios = 1 + 2 * eta(axis.times)
            self._ratios = np.asarray(ratios, precision)
            # A bent curve lies between the hyperbolas of its stacking and horizontal velocities.
            for end, ratio in enumerate((min(ratios.min(), 1), max(ratios.max(), 1))):
                self._spans[..., end] = _spans(gather, axis, delays / math.sqrt(ratio))[..., end]

    def forward(
        self, model: Float32Array, threads: int | None = None, monitor: Monitor | None = None
    ) -> Float32Array:
        """L·model: the gather of these hyperbolas, zero where it is not live."""
        data: Float32Array = np.empty(self.live.shape, np.float32)
        spans = self._spans * np.any(model, axis=1).reshape(-1, 1)

        def spread(traces: slice) -> None:
            fine = np.zeros((len(data[traces]), self._fine_length), np.float32)
            curves = self._squares, self._moveouts[traces], self._ratios
            _spread(model, *curves, self._origin, spans[traces], fine)
            spectra = scipy.fft.rfft(fine)[:, : len(self._response)] * self._response
            filtered = scipy.fft.irfft(spectra, self._length)[:, : self.live.shape[1]]
            np.multiply(filtered, self.live[traces], out=data[traces])

        run_chunks(spread, _chunks(len(data), _TRACES_PER_CHUNK), threads, monitor)
        return data

    def adjoint(
        self, data: Float32Array, threads: int | None = None, monitor: Monitor | None = None
    ) -> Float32Array:
        """Lᵀ·data: the filtered live samples, summed along each hyperbola."""
        model = np.zeros(self.shape, np.float32)
        for block in _chunks(len(data), max(_FINE_SAMPLES // self._fine_length, 1)):
            self._add_adjoint(data, block, model, threads, monitor)
        return model

    def _add_adjoint(
        self,
        data: Float32Array,
        block: slice,
        model: Float32Array,
        threads: int | None,
        monitor: Monitor | None,
    ) -> None:
        """Add the share of one block of traces to the model."""
        samples = np.where(self.live[block], data[block], 0)
        fine = np.empty((len(samples), self._fine_length), np.float32)
        response = self._response.conj() * np.float32(self._fine_length / self._length)

        def refine(traces: slice) -> None:
            spectra = scipy.fft.rfft(samples[traces], self._length)[:, : len(response)] * response
            fine[traces] = scipy.fft.irfft(spectra, self._fine_length)

        def stack(rows: slice) -> None:
            curves = self._squares, self._moveouts[block], self._ratios
            _stack(fine, *curves, self._origin, self._spans[block], rows.start, model[rows])

        run_chunks(refine, _chunks(len(fine), _TRACES_PER_CHUNK), threads, monitor)
        run_chunks(stack, _chunks(len(model), _VELOCITIES_PER_CHUNK), threads, monitor)


def _chunks(count: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, count, size)]


def _spans(gather: Gather, axis: TimeAxis, delays: FloatArray) -> IntArray:
    """`[trace, velocity]`: the model's samples (first, stop) that arrive in the live part."""
    first, stop = live_rows(gather)
    margin = _MARGIN * axis.dt
    ends = gather.t_first + gather.dt * np.column_stack([first, stop - 1]) + [-margin, margin]
    squares = np.maximum(ends, 0)[:, None] ** 2 - delays[:, :, None] ** 2
    samples = np.ceil((np.sqrt(np.maximum(squares, 0)) - axis.t_first) / axis.dt)
    spans: IntArray = samples.clip(0, axis.count).astype(np.int64) * (first < stop)[:, None, None]
    return spans


@exact_kernel
def _arrivals(
    squares: SampleArray, moveout: float, origin: float, places: NDArray[np.int32]
) -> None:
    """The nearest fine sample to each √(t0² + moveout). Exact, so that L and Lᵀ round alike."""
    for i in range(len(squares)):
        places[i] = np.int32(np.sqrt(squares[i] + moveout) - origin)


@exact_kernel
def _bent_arrivals(
    squares: SampleArray,
    moveout: float,
    ratios: SampleArray,
    origin: float,
    last: int,
    places: NDArray[np.int32],
) -> None:
    """As `_arrivals`, for `ratios` 1 + 2η. Those beyond the fine axis fall in its padding."""
    for i in range(len(squares)):
        share = (squares[i] + moveout) / (squares[i] + ratios[i] * moveout + np.float32(1e-30))
        place = int(np.sqrt(squares[i] + moveout * share) - origin)
        places[i] = min(max(place, 0), last)


@exact_kernel
def _spread(
    model: Float32Array,
    squares: SampleArray,
    moveouts: SampleArray,
    ratios: SampleArray | None,
    origin: SampleArray,
    spans: IntArray,
    fine: Float32Array,
) -> None:
    places = np.empty(len(squares), np.int32)
    for j in range(len(fine)):
        trace = fine[j]
        for v in range(len(model)):
            first, stop = spans[j, v, 0], spans[j, v, 1]
            some, h = squares[first:stop], moveouts[j, v]
            if ratios is None:
                _arrivals(some, h, origin[0], places)
            else:
                _bent_arrivals(some, h, ratios[first:stop], origin[0], len(trace) - 1, places)
            values = model[v, first:stop]
            for i in range(len(values)):
                trace[np.uint32(places[i])] += values[i]


@exact_kernel
def _stack(
    fine: Float32Array,
    squares: SampleArray,
    moveouts: SampleArray,
    ratios: SampleArray | None,
    origin: SampleArray,
    spans: IntArray,
    row: int,
    model: Float32Array,
) -> None:
    """Add to `model`, which holds the velocities from `row` on."""
    places = np.empty(len(squares), np.int32)
    for j in range(len(fine)):
        trace = fine[j]
        for v in range(len(model)):
            first, stop = spans[j, row + v, 0], spans[j, row + v, 1]
            some, h = squares[first:stop], moveouts[j, row + v]
            if ratios is None:
                _arrivals(some, h, origin[0], places)
            else:
                _bent_arrivals(some, h, ratios[first:stop], origin[0], len(trace) - 1, places)
            values = model[v, first:stop]
            for i in range(len(values)):
                values[i] += trace[np.uint32(places[i])]
