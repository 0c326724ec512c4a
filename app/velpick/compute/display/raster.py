"""Variable-density and wiggle images of traces, resampled to the pixels of a view.

Wiggles drawn as painter paths take over 100 ms a frame; as coverage of pixels, a few.
"""

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import Float32Array, FloatArray, IntArray, SampleArray, read_only
from velpick.core.time_axis import TimeAxis

_Number = TypeVar("_Number", bound=np.generic)

# Traces further apart than this many usual spacings have a gap between them.
_GAP_SPACINGS = 2.6


@dataclass(frozen=True)
class Viewport:
    """A view of `width` by `height` pixels, from `left` to `right` and from `top` to `bottom`."""

    left: float
    right: float
    top: float
    bottom: float
    width: int
    height: int

    @property
    def xs(self) -> FloatArray:
        """The x of each column's centre."""
        return self.left + (np.arange(self.width) + 0.5) * (self.right - self.left) / self.width

    @property
    def edges(self) -> FloatArray:
        """The y of each row's top, and of the last row's bottom."""
        return np.linspace(self.top, self.bottom, self.height + 1)

    @property
    def ys(self) -> FloatArray:
        """The y of each row's centre."""
        edges = self.edges
        return (edges[1:] + edges[:-1]) / 2


def usual_spacing(positions: FloatArray) -> float:
    """The distance between neighbours that covers most of the spread, not counting its gaps."""
    gaps = np.diff(np.sort(positions))
    gaps = np.sort(gaps[gaps > 0])
    # The upper quartile. It is needed at each repaint, and np.percentile takes ten times as long.
    return float(np.interp(0.75 * (len(gaps) - 1), range(len(gaps)), gaps)) if len(gaps) else 1.0


def nearest_columns(positions: FloatArray, xs: FloatArray) -> IntArray:
    """For each x, the index of the nearest of some rising positions."""
    return np.searchsorted((positions[1:] + positions[:-1]) / 2, xs).astype(np.int64)


def density(
    traces: SampleArray,
    positions: FloatArray,
    axis: TimeAxis,
    view: Viewport,
    reach: float | None = None,
) -> Float32Array:
    """The variable-density image `[y, x]` of traces at rising positions; NaN where there is none.

    It is linear between traces, except across gaps: those are spans wider than a few times
    `reach`, which is by default the usual spacing. Rows average the samples that they cover.
    """
    from velpick.compute.display import kernels

    xs, reach = view.xs, reach or usual_spacing(positions)
    right = np.searchsorted(positions, xs).clip(0, len(positions) - 1)
    left = np.maximum(right - 1, 0)
    span = positions[right] - positions[left]
    share = np.clip((xs - positions[left]) / np.where(span > 0, span, 1), 0, 1)
    in_gap = span > _GAP_SPACINGS * reach
    share[in_gap] = np.round(share[in_gap])
    distance = np.abs(xs - positions[np.where(share < 0.5, left, right)])
    blank = (in_gap | (xs < positions[0]) | (xs > positions[-1])) & (distance > reach / 2)

    used, columns = np.unique(np.concatenate([left, right]), return_inverse=True)
    shares = np.where(blank, np.nan, share).astype(np.float32)
    picture = np.empty((view.height, view.width), np.float32)
    rows = _rows(traces, used, axis, view)
    kernels.blend_columns(rows, columns[: view.width], columns[view.width :], shares, picture)
    return picture


def colours(
    values: SampleArray, low: float, high: float, table: NDArray[np.uint32]
) -> NDArray[np.uint32]:
    """`values` through a table of 256 that runs from `low` to `high`. NaN gives zero."""
    from velpick.compute.display import kernels

    pixels, scale = np.empty(values.shape, np.uint32), np.float32(256 / ((high - low) or 1))
    flat, entries = for_kernel(values, np.float32).ravel(), for_kernel(table, np.uint32)
    kernels.look_up(flat, np.float32(low), scale, entries, pixels.ravel())
    return pixels


def for_kernel(array: NDArray[Any], dtype: type[_Number]) -> NDArray[_Number]:
    """The array as contiguous and read-only, so that painting never meets a new type to compile."""
    return read_only(np.ascontiguousarray(array, dtype).view())


def wiggles(
    traces: SampleArray, positions: FloatArray, axis: TimeAxis, view: Viewport, line: float = 1.0
) -> Float32Array:
    """The wiggle image `[y, x]`, as coverage from 0 to 1, with filled peaks and `line` pixels wide.

    The traces' amplitudes are their excursions, in the unit of the positions.
    """
    scale = view.width / (view.right - view.left)
    base = ((positions - view.left) * scale)[:, None]
    at_edges = _sample(traces, (view.edges - axis.t_first) / axis.dt)
    mean = _rows(traces, np.arange(len(traces)), axis, view).T
    low = np.minimum(np.minimum(at_edges[:, 1:], at_edges[:, :-1]), mean) * scale
    high = np.maximum(np.maximum(at_edges[:, 1:], at_edges[:, :-1]), mean) * scale
    drawn = np.isfinite(mean)
    starts = base + np.where(mean > 0, np.minimum(low, 0), low) - line / 2
    ends = base + high + line / 2
    rows = np.broadcast_to(np.arange(view.height), drawn.shape)[drawn]
    steps = _steps(starts[drawn], rows, view) - _steps(ends[drawn], rows, view)
    ink = np.cumsum(steps.reshape(view.height, -1)[:, : view.width], axis=1, dtype=np.float32)
    return np.clip(ink, 0, 1)


def _steps(xs: FloatArray, rows: IntArray, view: Viewport) -> FloatArray:
    """Unit steps at fractional x, which a running sum along each row turns into coverage."""
    xs = np.clip(xs, 0, view.width)
    whole = xs.astype(np.int64)
    part, pitch = xs - whole, view.width + 2
    cells, size = rows * pitch + whole, view.height * pitch
    steps = np.bincount(cells, 1 - part, size) + np.bincount(cells + 1, part, size)
    return steps.astype(np.float64, copy=False)


def _rows(traces: SampleArray, used: IntArray, axis: TimeAxis, view: Viewport) -> Float32Array:
    """The `used` traces at the view's rows, as `[y, trace]`; NaN beyond the record."""
    from velpick.compute.display import kernels

    edges = (view.edges - axis.t_first) / axis.dt
    centres = (edges[1:] + edges[:-1]) / 2
    # A few points across each row stand for its mean, and keep the cost that of the picture.
    per_row = abs(edges[1] - edges[0])
    points = int(np.clip(np.ceil(per_row / 1.5), 1, 6))
    shifts = ((np.arange(points) + 0.5) / points - 0.5) * per_row
    at = np.clip(centres[:, None] + shifts, 0, traces.shape[1] - 1)
    before, rows = at.astype(np.int64), np.empty((view.height, len(used)), np.float32)
    shares = (at - before).astype(np.float32)
    kernels.mean_rows(for_kernel(traces, np.float32), used, before, shares, rows)
    rows[(centres < -0.5) | (centres > axis.count - 0.5)] = np.nan
    return rows


def _sample(traces: SampleArray, at: FloatArray) -> Float32Array:
    last = traces.shape[1] - 1
    at = np.clip(at, 0, last)
    before = at.astype(np.int64)
    first = traces.take(before, axis=1).astype(np.float32, copy=False)
    second = traces.take(np.minimum(before + 1, last), axis=1).astype(np.float32, copy=False)
    first += (second - first) * (at - before).astype(np.float32)
    return first
