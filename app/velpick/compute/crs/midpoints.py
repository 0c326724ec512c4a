"""The distance of each CMP along its line, from CMP numbers or from coordinates."""

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.core.messages import Message
from velpick.core.project.crs import CrsSearch

_REMEDY = Message("Give the distance between neighbouring CMPs with {cmp_spacing}.", CrsSearch)
# The line's heading at a step is that of the chord over this many CMPs either side.
_HEADING_CMPS = 4
# In usual steps. Mean midpoints of thin bins may swap places, but not by more.
_MAX_BACKWARD_STEPS = 2.0


def distances_from_numbers(numbers: IntArray, spacing: float) -> FloatArray:
    """Distances (m) along a line whose neighbouring CMPs lie `spacing` (m) apart.

    That holds whatever the step of the `numbers`. Gaps stay gaps.
    """
    steps: FloatArray = (numbers - numbers[0]) / float(np.median(np.diff(numbers)))
    return spacing * steps


def distances_from_coordinates(numbers: IntArray, x: FloatArray, y: FloatArray) -> FloatArray:
    """Distances (m) along a line that may bend. CMPs at NaN are placed by their `numbers`.

    Only progress along the local heading counts, so scatter across the line adds no length.
    """
    known = np.isfinite(x) & np.isfinite(y)
    points = x[known] + 1j * y[known]
    steps = np.diff(points)
    if 2 * np.count_nonzero(steps) < len(numbers):
        raise SettingError(
            "The headers hold no coordinates that tell the CMPs apart. " + _REMEDY, "cmp_spacing"
        )
    places = np.arange(len(steps))
    chords = points[np.minimum(places + 1 + _HEADING_CMPS, len(steps))]
    chords -= points[np.maximum(places - _HEADING_CMPS, 0)]
    along = np.append(0, np.cumsum((steps * np.exp(-1j * np.angle(chords))).real))
    farthest = np.maximum.accumulate(along)
    usual = float(np.median(np.abs(steps[steps != 0])))
    if (farthest - along).max() > _MAX_BACKWARD_STEPS * usual:
        number = numbers[known][np.argmax(farthest - along)]
        raise SettingError(
            f"The coordinates do not advance along one line: they turn back near CMP {number}. "
            + _REMEDY,
            "cmp_spacing",
        )
    along = (farthest + np.minimum.accumulate(along[::-1])[::-1]) / 2
    # Beyond the CMPs that have coordinates, the line goes on at its mean spacing.
    inside = np.clip(numbers, numbers[known][0], numbers[known][-1])
    rate = (along[-1] - along[0]) / (inside[-1] - inside[0])
    distances: FloatArray = np.interp(numbers, numbers[known], along) + rate * (numbers - inside)
    return distances - distances[:1]


def within(distances: FloatArray, cmps: range, reach: float) -> range:
    """The CMPs within `reach` (m) of any of `cmps`."""
    # So that rounding does not decide about a neighbour that lies exactly at the reach.
    reach *= 1 + 1e-6
    first = np.searchsorted(distances, distances[cmps[0]] - reach, "left")
    stop = np.searchsorted(distances, distances[cmps[-1]] + reach, "right")
    return range(int(first), int(stop))
