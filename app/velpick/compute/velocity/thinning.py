"""The few points of a velocity function that give it to within a tolerance."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from velpick.core.arrays import FloatArray


def needed_points(
    times: FloatArray,
    velocities: FloatArray,
    tolerance: float,
    kept: Iterable[int] = (),
    eta: FloatArray | None = None,
) -> list[int]:
    """Rising indices of points between which straight lines miss none by over that fraction.

    They include both ends and those that are `kept`. An error of `eta` counts as that fraction,
    which is about what it does to the horizontal velocity. Douglas and Peucker (1973).
    """
    needed = {0, len(times) - 1, *kept}
    spans = list(pairwise(sorted(needed)))
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        inside, ends = slice(first + 1, last), [first, last]
        chord = np.interp(times[inside], times[ends], velocities[ends])
        errors = np.abs(chord / velocities[inside] - 1)
        if eta is not None:
            errors += np.abs(np.interp(times[inside], times[ends], eta[ends]) - eta[inside])
        if errors.max() > tolerance:
            worst = first + 1 + int(errors.argmax())
            needed.add(worst)
            spans += [(first, worst), (worst, last)]
    return sorted(needed)
