"""Tells a survey's sources and receivers apart, and finds them in a table of statics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import FloatArray, IntArray

# Coordinates that agree to this length (m) are those of one station.
_RESOLUTION = 0.01
# A table's coordinates may be rounded: by this share of the station spacing, up to this length (m).
_TOLERANCE, _LARGEST_TOLERANCE = 0.2, 1.0


@dataclass(frozen=True, eq=False)
class Stations:
    """The sources, or the receivers, at `places[station, (x, y)]`, with the `fold` of each.

    `of_trace` is each trace's station, and -1 where it has none.
    """

    places: FloatArray
    fold: IntArray
    of_trace: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.places)


def find_stations(places: FloatArray) -> Stations:
    """The stations of traces at `places[trace, (x, y)]`, in rising order. NaN is no place."""
    known = np.isfinite(places).all(axis=1)
    # Complex numbers sort by x and then by y, far faster than rows do.
    keys = np.round(places[known] / _RESOLUTION).view(np.complex128).ravel()
    _, first, members, fold = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    of_trace = np.full(len(places), -1, np.int32)
    of_trace[known] = members
    return Stations(places[known][first], fold.astype(np.int64), of_trace)


def rows_at(places: FloatArray, table: FloatArray) -> IntArray:
    """For each of the `places`, the row of `table[row, (x, y, …)]` that lies there; -1 if none."""
    # Imported here, since every survey loads this module and few need it.
    from scipy.spatial import KDTree

    if not len(table) or not len(places):
        return np.full(len(places), -1)
    gaps = KDTree(places).query(places, [2])[0]
    tolerance = min(_TOLERANCE * float(np.median(gaps)), _LARGEST_TOLERANCE)
    distances, rows = KDTree(table[:, :2]).query(places)
    return np.where(distances <= tolerance, rows, -1)
