"""Interpolation between picked locations, and its triangular smoothing across the survey."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.cached import cached_property
from velpick.core.location import Location
from velpick.core.neighbours import Neighbours

# Imported on use, because it takes a noticeable part of the launch time.
if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A wider window is summed over cells of several numbers, so that its cost stops growing.
_MOST_CELLS = 255
_NEGLIGIBLE_WEIGHT = 1e-9


class LateralWeights(Neighbours):
    """The weights of `Neighbours` for many locations at once, under a triangular window."""

    def blocks(
        self, locations: Sequence[Location], width: int
    ) -> Iterator[tuple[list[int], FloatArray | None, "csr_array"]]:
        """Rows of `locations`, with their `window[row, cell]` and `blend[cell, known location]`.

        The smoothed values of those rows are `window @ blend @ values`. The full `width` counts
        CDP or line numbers; at 1 there is no window, and the cells are the locations.
        """
        # This refuses a location of the other kind.
        self.weights(locations[0])
        points = np.array(locations, np.int64).reshape(len(locations), -1)
        if width == 1:
            rows = np.arange(len(points))
            yield rows.tolist(), None, self._blend(points, rows, np.ones(len(points)))
            return
        step, span = math.ceil(width / _MOST_CELLS), max(2 * width, _MOST_CELLS)
        groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for row, (*inline, number) in enumerate(points.tolist()):
            groups[*inline, number // span].append(row)
        for (*inline, _), members in groups.items():
            cells, window = _window(points[members, -1], width, step)
            if inline:
                nodes, shares = _across_inlines(inline[0], cells, width, step)
            else:
                nodes = np.add.outer(step * cells, np.arange(step)).reshape(-1, 1)
                shares = np.full(step, 1 / step)
            owners = np.arange(len(cells)).repeat(len(shares))
            yield members, window, self._blend(nodes, owners, np.tile(shares, len(cells)))

    def _blend(self, nodes: IntArray, cells: IntArray, shares: FloatArray) -> "csr_array":
        """Each known location's weight in each cell, of which each node makes up its share."""
        from scipy.sparse import csr_array

        points = nodes.astype(np.float64)
        known, weights = np.zeros((len(points), 3), np.int64), np.zeros((len(points), 3))
        outside = np.ones(len(points), np.bool_)
        if self._triangles is not None:
            triangles = self._triangles.find_simplex(points)
            outside = triangles < 0
            inside = np.flatnonzero(~outside)
            transforms = self._triangles.transform[triangles[inside]]
            two = np.einsum("nij,nj->ni", transforms[:, :2], points[inside] - transforms[:, 2])
            known[inside] = self._triangles.simplices[triangles[inside]]
            weights[inside] = np.column_stack([two, 1 - two[:, 0] - two[:, 1]])
        known[outside, :2], weights[outside, :2] = self._on_outline(points[outside])
        kept = weights > _NEGLIGIBLE_WEIGHT
        entries = (weights * shares[:, None])[kept], (cells.repeat(3)[kept.ravel()], known[kept])
        return csr_array(entries, shape=(cells[-1] + 1, len(self._known)))

    def _on_outline(self, points: FloatArray) -> tuple[IntArray, FloatArray]:
        """The two known locations around each point's nearest on the outline, and their weights."""
        outline, distances, corners = self._outline
        nearest, along = np.full(len(points), np.inf), np.zeros(len(points))
        coordinates = np.ascontiguousarray(points.T)
        for first, last in pairwise(corners):
            start, end = self._points[outline[[first, last]]]
            length = distances[last] - distances[first]
            direction, relative = (end - start) / length, coordinates - start[:, None]
            reach = np.clip((relative * direction[:, None]).sum(axis=0), 0, length)
            gaps = ((relative - reach * direction[:, None]) ** 2).sum(axis=0)
            along = np.where(gaps < nearest, distances[first] + reach, along)
            nearest = np.minimum(gaps, nearest)
        places = np.interp(along, distances, np.arange(len(outline)))
        before = places.astype(np.int64)
        pairs = np.column_stack([before, np.minimum(before + 1, len(outline) - 1)])
        return outline[pairs], np.column_stack([1 - (places - before), places - before])

    @cached_property
    def _outline(self) -> tuple[IntArray, FloatArray, list[int]]:
        """The known locations in order round their edge, the distance to each, and the corners.

        Locations on one straight line are their own outline, from end to end.
        """
        outline, turns = np.arange(len(self._known)), []
        if self._triangles is not None:
            ring = np.unique(self._edges)
            x, y = (self._points[ring] - self._points[ring].mean(axis=0)).T
            ring = ring[np.argsort(np.arctan2(y, x))]
            outline = np.append(ring, ring[0])
            x, y = np.diff(self._points[outline], axis=0).T
            turns = (np.flatnonzero(x[:-1] * y[1:] - y[:-1] * x[1:]) + 1).tolist()
        lengths = np.linalg.norm(np.diff(self._points[outline], axis=0), axis=1)
        return outline, np.append(0.0, lengths.cumsum()), sorted({0, *turns, len(outline) - 1})


def _window(centres: IntArray, width: int, step: int) -> tuple[IntArray, FloatArray]:
    """The cells within reach of `centres`, and `weights[centre, cell]`, each row of sum one.

    Cell n holds `step` numbers from n·step. Cells do not move with the window, since a sparse
    pattern that did would turn stripes in the field into a comb.
    """
    reach = width // 2
    cells = np.arange((centres.min() - reach) // step, (centres.max() + reach) // step + 1)
    distances = np.abs(step * cells + (step - 1) / 2 - centres[:, None])
    weights = np.maximum(1 - distances / ((width + 1) / 2), 0)
    return cells, weights / weights.sum(axis=1, keepdims=True)


def _across_inlines(
    inline: int, cells: IntArray, width: int, step: int
) -> tuple[IntArray, FloatArray]:
    """For each of the `cells` along an inline, the nodes across it; and those nodes' weights.

    One node stands for `step` by `step` numbers. Its place among them changes from cell to cell,
    so that every inline and crossline counts alike.
    """
    rows, weights = _window(np.array([inline]), width, step)
    along, across = np.meshgrid(cells, rows, indexing="ij")
    nodes = np.stack([step * across + along % step, step * along + across % step], axis=-1)
    return nodes.reshape(-1, 2), weights[0]
