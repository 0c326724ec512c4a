"""A velocity panel: the result of scanning one gather with one measure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import FloatArray, SampleArray


@dataclass(frozen=True, eq=False)
class Panel:
    """One measure's `values[time, velocity]`, at `times` (s) and rising `velocities` (m/s).

    `fold[time, velocity]` counts the live traces. It is zero where the cell is empty: below the
    minimum fold, or outside the corridor. The window's panels of eta have that in place of the
    velocities.
    """

    measure: str
    values: SampleArray
    times: FloatArray
    velocities: FloatArray
    fold: NDArray[np.int16]
