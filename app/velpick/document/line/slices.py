"""Choosing the gathers on show: the line, or an inline, a crossline or a time slice."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from velpick.compute.display.raster import nearest_columns, usual_spacing
from velpick.core.arrays import BoolArray, Float32Array, FloatArray, IntArray, SampleArray
from velpick.core.location import Geometry, Location
from velpick.document.base.zoom import Span

CutKind: TypeAlias = Literal["inline", "crossline", "time"]
"""A 2-D line counts as an inline."""


@dataclass(frozen=True, eq=False)
class SectionImage:
    """A grid of `values[x, y]` at rising `xs` and `ys`, coloured from `low` to `high`."""

    values: Float32Array
    xs: FloatArray
    ys: FloatArray
    low: float
    high: float

    def at(self, xs: FloatArray, ys: FloatArray) -> Float32Array:
        """The nearest values `[y, x]`; NaN outside the image and in its gaps."""
        (columns, off_x), (rows, off_y) = _nearest(self.xs, xs), _nearest(self.ys, ys)
        used, columns = np.unique(columns, return_inverse=True)
        picture = self.values[used].T[rows].take(columns, axis=1)
        picture[off_y], picture[:, off_x] = np.nan, np.nan
        return picture

    def smooth_at(self, xs: FloatArray, ys: FloatArray) -> Float32Array:
        """The values `[y, x]`, linear between columns and between rows."""
        picture = self.values
        for known, wanted in ((self.xs, xs), (self.ys, ys)):
            places = np.interp(wanted, known, np.arange(len(known)))
            first = places.astype(np.int64)
            before, after = picture[first], picture[np.minimum(first + 1, len(known) - 1)]
            picture = (before + (after - before) * (places - first).astype(np.float32)[:, None]).T
        return picture.T


@dataclass(frozen=True)
class Cut:
    """The gathers of a section or a map, by their `positions` in the geometry.

    Every `step`-th gather was taken.

    `xs` are their numbers across the picture, and `ys` their inlines on a map.
    """

    kind: CutKind
    locations: tuple[Location, ...]
    step: int
    positions: IntArray = field(compare=False)
    xs: IntArray = field(compare=False)
    ys: IntArray = field(compare=False)


def numbers(geometry: Geometry, kind: CutKind) -> tuple[IntArray, IntArray]:
    """Each gather's number across a picture of this kind, and the number of its row."""
    if geometry.inline is None or geometry.crossline is None:
        return geometry.cdp, np.zeros_like(geometry.cdp)
    pair = geometry.crossline, geometry.inline
    return (pair[1], pair[0]) if kind == "crossline" else pair


def extent(values: IntArray) -> Span:
    """The range of gather numbers, widened by half a spacing at each end."""
    margin = usual_spacing(values.astype(np.float64)) / 2
    return float(values.min() - margin), float(values.max() + margin)


def section_cut(geometry: Geometry, kind: CutKind, through: Location, span: Span, most: int) -> Cut:
    """The gathers in the row through a location; of over `most`, some of those within `span`."""
    xs, ys = numbers(geometry, kind)
    members, step = np.flatnonzero(ys == ys[geometry.position(through)]), 1
    if len(members) > most:
        kept, step = _thinned(xs[members], span, most)
        members = members[kept]
    return _cut(geometry, kind, members, step)


def map_cut(geometry: Geometry, across: Span, up: Span, most: int) -> Cut:
    """The gathers of a map; of over `most`, a coarser grid of those within the spans."""
    members, step = np.arange(len(geometry)), 1
    if len(members) > most:
        (xs, ys), side = numbers(geometry, "time"), math.isqrt(most)
        (columns, x_step), (rows, y_step) = _thinned(xs, across, side), _thinned(ys, up, side)
        members, step = members[columns & rows], max(x_step, y_step)
    return _cut(geometry, "time", members, step)


def map_image(
    xs: IntArray, ys: IntArray, values: SampleArray, low: float, high: float
) -> SectionImage:
    """Values at scattered crosslines and inlines, as an image."""
    (across, columns), (up, rows) = (np.unique(each, return_inverse=True) for each in (xs, ys))
    grid = np.full((len(across), len(up)), np.nan, np.float32)
    grid[columns, rows] = values
    return SectionImage(grid, across.astype(np.float64), up.astype(np.float64), low, high)


def _cut(geometry: Geometry, kind: CutKind, members: IntArray, step: int) -> Cut:
    xs, ys = numbers(geometry, kind)
    locations = tuple(geometry.locations[position] for position in members.tolist())
    return Cut(kind, locations, step, members, xs[members], ys[members])


def _thinned(values: IntArray, span: Span, most: int) -> tuple[BoolArray, int]:
    """A mask of about `most` distinct values within `span`, and the step between them.

    Steps are powers of two from a fixed start, so that a zoom reuses what is stacked.
    """
    distinct = np.unique(values)
    first, stop = np.searchsorted(distinct, span).tolist()
    step = 2 ** max(math.ceil(math.log2(max(stop - first, 1) / most)), 0)
    start = max(first - 1, 0) // step * step
    return np.isin(values, distinct[start : stop + step : step]), step


def _nearest(known: FloatArray, wanted: FloatArray) -> tuple[IntArray, BoolArray]:
    indices = nearest_columns(known, wanted)
    return indices, np.abs(known[indices] - wanted) > 0.51 * usual_spacing(known)
