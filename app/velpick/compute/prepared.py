"""A gather in the form that the scan reads: sorted, scaled and packed."""

import math
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from velpick.compute.jit import kernel
from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray, read_only
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

_Value = TypeVar("_Value")

# In samples: a time this close to a limit counts as inside it.
SLACK = 1e-9
# Samples this far below the rms are dropped, because their squares would be slow denormals.
_NEGLIGIBLE = 1e-18
_CACHED_VALUES = 16


class PreparedGather:
    """The traces of `gather` that are alive, by absolute offset, in units of their rms `scale`.

    `order` holds their positions in the gather, `offsets` their signed offsets and `distances`
    the absolute ones (m). `mute_start` and `mute_end` are the first and last live times in
    samples from time zero, far outside the record where there is no mute. Any number of threads
    may share one.
    """

    def __init__(self, gather: Gather) -> None:
        alive = np.flatnonzero(gather.alive)
        offsets = gather.offsets[alive]
        self.gather = gather
        self.order: IntArray = read_only(alive[np.lexsort((offsets, np.abs(offsets)))])
        self.offsets: FloatArray = read_only(gather.offsets[self.order])
        self.distances: FloatArray = read_only(np.abs(self.offsets))
        self.count = len(self.order)
        self.origin = gather.t_first / gather.dt

        last = self.origin + gather.axis.count - 1
        start = np.clip(gather.live_start[self.order], gather.t_first, gather.axis.t_last + 1)
        end = np.clip(gather.live_end[self.order], gather.t_first - 1, gather.axis.t_last)
        start, end = start / gather.dt, end / gather.dt
        self.mute_start: FloatArray = np.where(start > self.origin + 1e-6, start, -1e18)
        self.mute_end: FloatArray = np.where(end < last - 1e-6, end, 1e18)

        first = np.ceil(start - self.origin - 1e-6).astype(np.int64)
        stop = np.floor(end - self.origin + 1e-6).astype(np.int64) + 1
        self.packed = empty_packed(self.count, gather.axis.count)
        self.scale = _rms(gather.data, self.order, first, stop)
        pack(gather.data, self.order, first, stop, 1 / self.scale, self.packed)

        self._values: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    @property
    def samples(self) -> Float32Array:
        """The scaled traces, zero where they are muted."""
        return self.packed[:, 1:-1, 0]

    def cached(self, make: Callable[..., _Value], *arguments: float) -> _Value:
        """`make(self, *arguments)`, worked out once while it stays in use."""
        key = (make, arguments)
        with self._lock:
            value = self._values.pop(key) if key in self._values else make(self, *arguments)
            self._values[key] = value
            if len(self._values) > _CACHED_VALUES:
                del self._values[next(iter(self._values))]
        return cast(_Value, value)


def prepare(gather: Gather) -> PreparedGather:
    """Make a gather ready for any number of scans."""
    if not isinstance(gather, Gather):
        raise SettingError(
            f"A scan needs a Gather, not {type(gather).__name__}. "
            "Make one with velpick.Gather(data, offsets, dt)."
        )
    return PreparedGather(gather)


def empty_packed(traces: int, samples: int) -> NDArray[np.float32]:
    return np.empty((traces, samples + 2, 2), np.float32)


@kernel
def pack(
    data: SampleArray,
    order: IntArray,
    first: IntArray,
    stop: IntArray,
    gain: float,
    packed: Float32Array,
) -> None:
    """Store each sample beside its difference to the next, so interpolation takes one load.

    Samples outside `first:stop` become zero, and one zero pads each end.
    """
    length = packed.shape[1]
    line = np.empty(length + 1, np.float32)
    for j in range(len(order)):
        trace = data[order[j]]
        for i in range(length + 1):
            line[i] = 0
        for i in range(max(first[j], 0), min(stop[j], length - 2)):
            value = trace[np.uint64(i)] * gain
            line[np.uint64(i + 1)] = value if abs(value) > _NEGLIGIBLE else 0.0
        for i in range(length):
            packed[j, i, 0] = line[i]
            packed[j, i, 1] = line[i + 1] - line[i]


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
