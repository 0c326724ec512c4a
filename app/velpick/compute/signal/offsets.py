"""The distinct signed offsets of a gather, and the mean trace at each."""

import numpy as np

from velpick.core.arrays import FloatArray, IntArray, SampleArray
from velpick.core.gather import Gather


def distinct_offsets(offsets: FloatArray) -> tuple[FloatArray, IntArray]:
    """The different offsets (m) to the centimetre, rising, and which of them each trace has."""
    positions, members = np.unique(np.round(offsets, 2), return_inverse=True)
    return positions, members.astype(np.int64)


def live_offsets(gather: Gather) -> FloatArray:
    """The `distinct_offsets` of the traces that are alive."""
    return distinct_offsets(gather.offsets[gather.alive])[0]


def mean_traces(data: SampleArray, members: IntArray) -> SampleArray:
    """The mean of the traces at each of the `distinct_offsets`."""
    sizes = np.bincount(members)
    means = np.zeros((len(sizes), data.shape[1]), data.dtype)
    for trace, member in zip(data, members, strict=True):
        means[member] += trace
    means /= sizes[:, None]
    return means
