"""Linear interpolation weights between scattered locations, on a line or on a map."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.errors import LocationError
from velpick.core.location import Location, describe_location

_NEGLIGIBLE_WEIGHT = 1e-9


class Neighbours:
    """Finds which known locations a value is interpolated from, and their weights.

    On a line these are the two on either side; on a map, the corners of the Delaunay triangle.
    Outside them all, the value is that of the nearest point on their edge.
    """

    def __init__(self, known: Sequence[Location]) -> None:
        self._known = sorted(known)
        self._is_3d = isinstance(self._known[0], tuple)
        self._points = np.array(self._known, dtype=np.float64).reshape(len(known), -1)
        self._triangles = None
        # Sorted points on one straight line are in their order along it.
        self._edges = np.array(list(pairwise(range(len(known)))) or [(0, 0)])
        if self._is_3d and np.linalg.matrix_rank(self._points - self._points[0]) == 2:
            # Imported here because it takes a noticeable part of the launch time.
            from scipy.spatial import Delaunay

            self._triangles = Delaunay(self._points)
            self._edges = self._triangles.convex_hull

    def weights(self, location: Location) -> list[tuple[Location, float]]:
        """Known locations with positive weights that sum to one."""
        if isinstance(location, tuple) != self._is_3d:
            kind = "inline and crossline" if self._is_3d else "CDP number"
            raise LocationError(
                f"These values are located by {kind}, so they cannot be interpolated at "
                f"{describe_location(location)}. Give the location by {kind}."
            )
        if isinstance(location, tuple):
            point = np.array(location, dtype=np.float64)
            pairs = self._in_triangle(point) or self._on_nearest_edge(point)
        else:
            pairs = self._on_line(location)
        kept = [(index, weight) for index, weight in pairs if weight > _NEGLIGIBLE_WEIGHT]
        total = sum(weight for _, weight in kept)
        return [(self._known[index], weight / total) for index, weight in kept]

    def _on_line(self, cdp: int) -> list[tuple[int, float]]:
        cdps = self._points[:, 0]
        after = bisect(cdps, cdp)
        if after in (0, len(cdps)):
            return [(max(after - 1, 0), 1.0)]
        along = float((cdp - cdps[after - 1]) / (cdps[after] - cdps[after - 1]))
        return [(after - 1, 1 - along), (after, along)]

    def _in_triangle(self, point: FloatArray) -> list[tuple[int, float]]:
        if self._triangles is None or (triangle := int(self._triangles.find_simplex(point))) < 0:
            return []
        transform = self._triangles.transform[triangle]
        first, second = (transform[:2] @ (point - transform[2])).tolist()
        corners = self._triangles.simplices[triangle].tolist()
        return list(zip(corners, (first, second, 1 - first - second), strict=True))

    def _on_nearest_edge(self, point: FloatArray) -> list[tuple[int, float]]:
        starts = self._points[self._edges[:, 0]]
        spans = self._points[self._edges[:, 1]] - starts
        lengths = np.maximum((spans**2).sum(axis=1), 1.0)
        along = np.clip(((point - starts) * spans).sum(axis=1) / lengths, 0, 1)
        edge = int(np.argmin(((starts + along[:, None] * spans - point) ** 2).sum(axis=1)))
        start, end = self._edges[edge].tolist()
        return [(start, 1 - float(along[edge])), (end, float(along[edge]))]


def nearest_first(locations: Sequence[Location], centre: Location) -> list[Location]:
    """Locations of the same kind as `centre`, in order of their distance from it in numbers."""
    points = np.array(locations, dtype=np.float64).reshape(len(locations), np.size(centre))
    order = np.argsort(((points - centre) ** 2).sum(axis=1), kind="stable")
    return [locations[index] for index in order]
