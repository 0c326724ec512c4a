"""A gather: the traces of one location, with their offsets and live time ranges."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    SampleArray,
    float_vector,
    read_only,
    real_array,
)
from velpick.core.cached import cached_property
from velpick.core.checks import MAX_GATHER_TRACES
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.time_axis import TimeAxis
from velpick.core.units import METRIC, TIME


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Gather:
    """Samples `data[trace, sample]` at signed `offsets` (m), every `dt` seconds from `t_first`.

    A gather is immutable and keeps the order of its traces. Double-precision data stays double;
    anything else becomes single.

    Samples count from each trace's `live_start` to its `live_end` (s, both included; by default
    the whole record). Mutes and padding narrow that range, and a killed trace has an empty one.
    `trace_numbers` are the traces' positions in their file, -1 for a sum of several.
    """

    data: SampleArray
    offsets: FloatArray
    axis: TimeAxis
    live_start: FloatArray
    live_end: FloatArray
    trace_numbers: IntArray
    location: Location | None

    def __init__(
        self,
        data: ArrayLike,
        offsets: ArrayLike,
        dt: float,
        t_first: float = 0.0,
        *,
        live_start: ArrayLike | None = None,
        live_end: ArrayLike | None = None,
        trace_numbers: ArrayLike | None = None,
        location: Location | None = None,
    ) -> None:
        samples = _samples(data)
        count = len(samples)
        axis = TimeAxis(samples.shape[1], dt, t_first)

        def per_trace(values: ArrayLike | None, default: ArrayLike, name: str) -> FloatArray:
            vector = float_vector(default if values is None else values, name)
            if len(vector) != count:
                raise SettingError(
                    f"There are {count} traces but {len(vector)} {name}. "
                    "Give one per trace, and the samples as data[trace, sample]."
                )
            return vector

        numbers = per_trace(trace_numbers, np.arange(count), "trace numbers")
        vars(self).update(
            data=samples,
            offsets=per_trace(offsets, (), "offsets"),
            axis=axis,
            live_start=per_trace(live_start, np.full(count, axis.t_first), "first live times"),
            live_end=per_trace(live_end, np.full(count, axis.t_last), "last live times"),
            trace_numbers=read_only(numbers.astype(np.int64)),
            location=location,
        )

    def __repr__(self) -> str:
        traces, samples = self.data.shape
        return f"<Gather of {traces} traces, {samples} samples at {METRIC.format(self.dt, TIME)}>"

    @property
    def dt(self) -> float:
        """The sample interval (s)."""
        return self.axis.dt

    @property
    def t_first(self) -> float:
        """The time (s) of the first sample."""
        return self.axis.t_first

    @property
    def times(self) -> FloatArray:
        """The time (s) of each sample."""
        return self.axis.times

    @cached_property
    def alive(self) -> BoolArray:
        """Which traces count: not all zero, finite in samples and offset, and not wholly muted."""
        peak = np.maximum(self.data.max(axis=1), -self.data.min(axis=1))
        usable: BoolArray = np.isfinite(peak) & (peak > 0) & np.isfinite(self.offsets)
        return read_only(usable & (self.live_start <= self.live_end))

    @property
    def fold(self) -> int:
        """The number of live traces."""
        return int(np.count_nonzero(self.alive))

    def replace(self, **changes: Any) -> Self:
        """A gather like this one, with some of the constructor's arguments changed."""
        names = ("data", "offsets", "dt", "t_first", "live_start", "live_end", "trace_numbers")
        kept = {name: getattr(self, name) for name in (*names, "location")}
        return type(self)(**(kept | changes))

    def select(self, traces: IntArray | BoolArray | slice) -> Self:
        """The gather of some of the traces."""
        names = ("data", "offsets", "live_start", "live_end", "trace_numbers")
        return self.replace(**{name: getattr(self, name)[traces] for name in names})

    def part(self, traces: slice, location: Location) -> Self:
        """Consecutive traces as the gather of a location. Nothing is copied or checked again."""
        names = ("data", "offsets", "live_start", "live_end", "trace_numbers", "alive")
        part = object.__new__(type(self))
        vars(part).update({name: getattr(self, name)[traces] for name in names})
        vars(part).update(axis=self.axis, location=location)
        return part


def _samples(data: ArrayLike) -> SampleArray:
    array = real_array(data, "The data")
    if array.ndim != 2:
        raise SettingError(f"The data must be data[trace, sample], not of shape {array.shape}.")
    if len(array) > MAX_GATHER_TRACES:
        raise SettingError(
            f"A gather of {len(array):,} traces is beyond the limit of {MAX_GATHER_TRACES:,}. "
            "Use a smaller supergather, or check the header word that groups the traces."
        )
    dtype = np.float64 if array.dtype.kind == "f" and array.dtype.itemsize > 4 else np.float32
    # An array that is locked and owns its memory cannot change under us, so it can be shared.
    shared = not array.flags.writeable and array.flags.owndata
    return read_only(np.array(array, dtype=dtype, order="C", copy=None if shared else True))
