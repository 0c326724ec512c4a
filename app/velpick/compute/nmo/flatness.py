"""How flat a corrected gather is: the coherence that a velocity function achieves."""

import numpy as np

from velpick.compute.kernels.live_samples import live_fold, live_rows
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather

_LEAST_FOLD = 3
# In a window of about a period, the correlation of noise has a standard error near 1 / fold.
_NOISE_ERRORS = 2


def flatness(corrected: Gather, half_window: int) -> FloatArray:
    """The semblance at each sample, less what noise of that fold would give: from 0 to 1.

    That is the energy-normalised correlation of Neidell and Taner (1971), counted from the level
    that noise seldom passes, so the low-fold edges of a section do not look coherent. It is 0 where
    under three traces are live.
    """
    data, count = corrected.data.astype(np.float64), corrected.axis.count
    fold = live_fold(*live_rows(corrected), count)
    energy, window = np.einsum("ij,ij->j", data, data), np.ones(2 * half_window + 1)
    above, below = (
        np.convolve(each, window)[half_window : half_window + count]
        for each in (data.sum(axis=0) ** 2 - energy, (fold - 1) * energy)
    )
    usable = (below > 0) & (fold >= _LEAST_FOLD)
    ratios: FloatArray = np.divide(above, below, out=np.zeros(count), where=usable)
    noise = _NOISE_ERRORS / np.maximum(fold, _LEAST_FOLD)
    return np.asarray((ratios - noise) / (1 - noise)).clip(0, 1)
