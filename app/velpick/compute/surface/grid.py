"""The nodes of a surface, interpolation between them, and the penalties on its roughness."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.cached import cached_property

TIME_NODES = 36
# In CMP spacings. Velocity is measured over a whole spread, so closer nodes resolve nothing more.
_LEAST_NODE_SPACING = 2.0
# On a map. With the nodes in time, this bounds the time and the memory of a solve.
_MOST_MAP_NODES = 1600


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes `[across, along, time]`, between which a surface is linear.

    The first two axes are in CMP spacings. The third is even in √t, since shallow velocities
    change fastest.
    """

    across: FloatArray
    along: FloatArray
    times: FloatArray

    @staticmethod
    def around(places: FloatArray, first_time: float, last_time: float) -> "Grid":
        """A grid that covers `places[location, (across, along)]` between two times (s)."""
        spacing = _LEAST_NODE_SPACING
        while True:
            across, along = (_thinned(np.unique(axis), spacing) for axis in places.T)
            if min(len(across), len(along)) == 1 or len(across) * len(along) <= _MOST_MAP_NODES:
                break
            spacing *= 1.2
        last_time = max(last_time, 1e-6)
        first_time = min(max(first_time, 1e-3 * last_time), 0.9 * last_time)
        roots = np.linspace(math.sqrt(first_time), math.sqrt(last_time), TIME_NODES)
        return Grid(across, along, roots**2)

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.across), len(self.along), len(self.times)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def areas(self) -> FloatArray:
        """The length of line, or the area of map, that each lateral node stands for."""
        return np.outer(cell_widths(self.across), cell_widths(self.along)).ravel()

    def down(self, column: FloatArray, times: FloatArray) -> FloatArray:
        """A column of values at the grid's times, interpolated at other `times` (s)."""
        return np.interp(np.sqrt(times), np.sqrt(self.times), column)

    def lateral_weights(self, places: FloatArray) -> sparse.csr_array:
        """The matrix that takes values at the lateral nodes to values at `places`."""
        return _interpolation([(self.across, places[:, 0]), (self.along, places[:, 1])])

    def weights(self, places: FloatArray, times: FloatArray) -> sparse.csr_array:
        """The matrix that takes values at all nodes to values at pairs of place and time."""
        axes = [(self.across, places[:, 0]), (self.along, places[:, 1])]
        return _interpolation([*axes, (np.sqrt(self.times), np.sqrt(times))])


def cell_widths(nodes: FloatArray) -> FloatArray:
    """The part of an axis that is nearest to each node; 1 for a lone node."""
    if len(nodes) == 1:
        return np.ones(1)
    gaps = np.diff(nodes)
    widths: FloatArray = (np.append(gaps, gaps[-1]) + np.append(gaps[0], gaps)) / 2
    return widths


def roughness(nodes: FloatArray, order: int) -> sparse.csr_array:
    """The matrix R for which mᵀRm is the integral of m's squared derivative of that order."""
    derivative, places = sparse.eye_array(len(nodes), format="csr"), nodes
    if len(nodes) <= order:
        return 0 * derivative
    for _ in range(order):
        gaps = np.diff(places)
        derivative = sparse.csr_array(
            sparse.diags_array(1 / gaps) @ (derivative[1:] - derivative[:-1])
        )
        places = (places[1:] + places[:-1]) / 2
    return sparse.csr_array(derivative.T @ sparse.diags_array(gaps) @ derivative)


def _thinned(values: FloatArray, spacing: float) -> FloatArray:
    """Some of the rising `values`, at least about `spacing` apart, with the first and the last."""
    kept = [values[0]]
    for value in values[1:].tolist():
        if value - kept[-1] >= 0.9 * spacing:
            kept.append(value)
    if kept[-1] < values[-1] and len(kept) > 1:
        kept.pop()
    return np.unique([*kept, values[-1]] if values[-1] - values[0] > 0.1 else kept)


def _interpolation(axes: list[tuple[FloatArray, FloatArray]]) -> sparse.csr_array:
    """Multilinear weights for points given on each axis as (nodes, values); constant outside."""
    count = len(axes[0][1])
    columns: IntArray = np.zeros((count, 1), np.int64)
    weights = np.ones((count, 1))
    for nodes, values in axes:
        if len(nodes) > 1:
            place = np.interp(values, nodes, np.arange(len(nodes)))
            below = np.minimum(place.astype(np.int64), len(nodes) - 2)[:, None]
            share = place[:, None] - below
            columns = np.hstack([columns * len(nodes) + below + side for side in (0, 1)])
            weights = np.hstack([weights * (1 - share), weights * share])
    starts = columns.shape[1] * np.arange(count + 1)
    size = math.prod(len(nodes) for nodes, _ in axes)
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape=(count, size))
