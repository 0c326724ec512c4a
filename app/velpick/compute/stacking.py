"""One trace from a corrected gather."""

import numpy as np

from velpick.compute.jit import kernel
from velpick.compute.live import check_gather, live_fold, live_rows
from velpick.core.arrays import FloatArray, IntArray, SampleArray
from velpick.core.checks import one_of
from velpick.core.gather import Gather


def stack(corrected: Gather, method: str = "mean") -> SampleArray:
    """The stack of the live samples at each time; zero where there are none."""
    check_gather(corrected)
    one_of(method, "The stacking method", ("mean",))
    first, stop = live_rows(corrected)
    total = _sum(corrected.data, first, stop)
    return (total / np.maximum(live_fold(first, stop, len(total)), 1)).astype(corrected.data.dtype)


@kernel
def _sum(data: SampleArray, first: IntArray, stop: IntArray) -> FloatArray:
    total = np.zeros(data.shape[1])
    for j in range(len(data)):
        source, target = data[j, first[j] : stop[j]], total[first[j] :]
        for i in range(len(source)):
            target[i] += source[i]
    return total
