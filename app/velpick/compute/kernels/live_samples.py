"""Which samples of a gather are live (recorded, not muted, not killed), and sums over them."""

from collections.abc import Callable

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray, IntArray, SampleArray, read_only
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

# A time within this fraction of a sample counts as on it.
ON_SAMPLE_TOLERANCE = 1e-6


def check_gather(gather: object) -> None:
    """Raise a `SettingError` unless the argument is a `Gather`."""
    if not isinstance(gather, Gather):
        raise SettingError(
            f"A Gather is needed here, not {type(gather).__name__}. "
            "Make one with Gather(data, offsets, dt)."
        )


def live_rows(gather: Gather) -> tuple[IntArray, IntArray]:
    """Each trace's first live sample, and the one after its last. Both are 0 for a dead trace."""
    count = gather.axis.count
    start, end = ((t - gather.t_first) / gather.dt for t in (gather.live_start, gather.live_end))
    first = np.ceil(start - ON_SAMPLE_TOLERANCE).clip(0, count)
    last = np.floor(end + ON_SAMPLE_TOLERANCE).clip(-1, count - 1)
    some = gather.alive & (first <= last)
    return np.where(some, first, 0).astype(np.int64), np.where(some, last + 1, 0).astype(np.int64)


def live_mask(gather: Gather) -> BoolArray:
    """Whether each `[trace, sample]` is live."""
    first, stop = (rows.astype(np.int32)[:, None] for rows in live_rows(gather))
    samples = np.arange(gather.axis.count, dtype=np.int32)
    mask: BoolArray = (samples >= first) & (samples < stop)
    return mask


def live_samples(gather: Gather) -> SampleArray:
    """A copy of the samples, with zeros in place of those that are not live."""
    return np.where(live_mask(gather), gather.data, 0)


def live_fold(first: IntArray, stop: IntArray, count: int) -> IntArray:
    """How many traces are live at each of `count` samples, from their `live_rows`."""
    return live_sum(first, stop, count, np.ones(len(first))).astype(np.int64)


def live_sum(first: IntArray, stop: IntArray, count: int, weights: FloatArray) -> FloatArray:
    """The sum of the weights of the traces that are live at each sample."""
    marks = np.bincount(first, weights, count + 1) - np.bincount(stop, weights, count + 1)
    return np.cumsum(marks[:count], dtype=np.float64)


def peaks(data: SampleArray) -> SampleArray:
    """Each row's largest magnitude as a column that is safe to divide by: 1 for a row of zeros."""
    peak = np.maximum(data.max(axis=1, keepdims=True), -data.min(axis=1, keepdims=True))
    return np.where(peak > 0, peak, 1)


def map_alive(gather: Gather, change: Callable[[Gather], SampleArray]) -> Gather:
    """The gather with new samples in its live traces. `change` never sees the dead ones.

    A trace that is not finite comes out as zeros, and so stays dead.
    """
    if gather.alive.all():
        data = change(gather) if len(gather.data) else gather.data
    else:
        data = gather.data.copy()
        data[~np.isfinite(data).all(axis=1)] = 0
        if gather.fold:
            data[gather.alive] = change(gather.select(gather.alive))
    return gather.replace(data=read_only(data))
