"""A gather prepared for scanning: its live traces sorted by offset, scaled and padded."""

import math
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.live_samples import ON_SAMPLE_TOLERANCE, check_gather
from velpick.compute.kernels.simd import LANES
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray, read_only
from velpick.core.gather import Gather

_Value = TypeVar("_Value")

# Samples this far below the rms are dropped, because their squares would be slow denormals.
_NEGLIGIBLE = 1e-18
_CACHED_VALUES = 16


class PreparedGather:
    """The live traces of `gather`, sorted by absolute offset and divided by their rms `scale`.

    `order` holds their positions in the gather, `offsets` their signed offsets and `distances`
    the absolute ones (m); `relative_distances` reach 1. `mute_start` and `mute_end` are the first
    and last live times in samples from time zero, far outside the record where there is no mute.
    `traces` have `LANES` zeros at each end, and are zero where they are muted. Any number of
    threads may share one.
    """

    def __init__(self, gather: Gather) -> None:
        alive = np.flatnonzero(gather.alive)
        offsets = gather.offsets[alive]
        self.gather = gather
        self.order: IntArray = read_only(alive[np.lexsort((offsets, np.abs(offsets)))])
        self.offsets: FloatArray = read_only(gather.offsets[self.order])
        self.distances: FloatArray = read_only(np.abs(self.offsets))
        self.relative_distances: FloatArray = self.distances / (self.distances.max(initial=0) or 1)
        self.count = len(self.order)
        self.origin = gather.t_first / gather.dt

        last = self.origin + gather.axis.count - 1
        start = np.clip(gather.live_start[self.order], gather.t_first, gather.axis.t_last + 1)
        end = np.clip(gather.live_end[self.order], gather.t_first - 1, gather.axis.t_last)
        start, end = start / gather.dt, end / gather.dt
        self.mute_start: FloatArray = np.where(
            start > self.origin + ON_SAMPLE_TOLERANCE, start, -1e18
        )
        self.mute_end: FloatArray = np.where(end < last - ON_SAMPLE_TOLERANCE, end, 1e18)

        first = np.ceil(start - self.origin - ON_SAMPLE_TOLERANCE).astype(np.int64)
        stop = np.floor(end - self.origin + ON_SAMPLE_TOLERANCE).astype(np.int64) + 1
        self.traces = np.zeros((self.count, gather.axis.count + 2 * LANES), np.float32)
        self.scale = _rms(gather.data, self.order, first, stop)
        _copy_scaled(gather.data, self.order, first, stop, 1 / self.scale, self.traces)

        self._values: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def cached(self, make: Callable[..., _Value], *arguments: Hashable) -> _Value:
        """The result of `make(self, *arguments)`, from a cache of the most recently used."""
        key = (make, arguments)
        with self._lock:
            value = self._values.pop(key) if key in self._values else make(self, *arguments)
            self._values[key] = value
            if len(self._values) > _CACHED_VALUES:
                del self._values[next(iter(self._values))]
        return cast(_Value, value)


def prepare(gather: Gather) -> PreparedGather:
    """The gather in the form that scans read. One serves any number of scans."""
    check_gather(gather)
    return PreparedGather(gather)


def quadrature(prepared: PreparedGather) -> Float32Array:
    """The imaginary parts of the analytic traces, padded like the real ones."""
    from scipy.fft import irfft, rfft

    count = prepared.gather.axis.count
    length = 1 << (2 * count - 1).bit_length()
    out = np.zeros_like(prepared.traces)
    batch = max(2**17 // length, 1)
    for j in range(0, prepared.count, batch):
        # The inverse ignores what this makes of zero frequency and Nyquist, as it should.
        spectra = -1j * rfft(prepared.traces[j : j + batch, LANES:-LANES], length)
        out[j : j + batch, LANES:-LANES] = irfft(spectra, length)[:, :count]
    return out


@kernel
def _copy_scaled(
    data: SampleArray,
    order: IntArray,
    first: IntArray,
    stop: IntArray,
    gain: float,
    out: Float32Array,
) -> None:
    for j in range(len(order)):
        for i in range(max(first[j], 0), min(stop[j], data.shape[1])):
            value = data[order[j], np.uint64(i)] * gain
            out[j, np.uint64(i + LANES)] = value if abs(value) > _NEGLIGIBLE else 0.0


def _rms(data: SampleArray, order: IntArray, first: IntArray, stop: IntArray) -> float:
    unit = 1.0
    if data.dtype == np.float64:
        # Squares of doubles can leave the range of doubles; those of singles cannot.
        spans = zip(order, first, stop, strict=True)
        peaks = (np.abs(data[j, a : max(a, b)]).max(initial=0) for j, a, b in spans)
        unit = max(float(max(peaks, default=0)), 1e-290)
    energy = _energy(data, order, first, stop, 1 / unit)
    return max(unit * math.sqrt(energy / (len(order) * data.shape[1])), 1e-300) if energy else 1.0


@kernel
def _energy(
    data: SampleArray, order: IntArray, first: IntArray, stop: IntArray, gain: float
) -> float:
    energy = 0.0
    for j in range(len(order)):
        trace = data[order[j]]
        for i in range(max(first[j], 0), min(stop[j], len(trace))):
            value = trace[np.uint64(i)] * gain
            energy += value * value
    return energy
