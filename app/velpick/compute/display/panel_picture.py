"""A velocity panel as an image: its pixels, colour limits and contours."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display import kernels
from velpick.compute.display.raster import Viewport, colours, density, for_kernel, nearest_columns
from velpick.compute.measures import find_measure
from velpick.core.arrays import BoolArray, Float32Array
from velpick.core.panel import Panel
from velpick.core.time_axis import TimeAxis

_LEVEL_CELLS = 20_000
_BACKGROUND_PERCENTILE = 10
# The colours reach at most this many times as far as the chosen percentile.
_HEADROOM = 2.0
# A cell fades below this share of the panel's highest fold, or below this fold if that is lower.
# It always does below this share of the fold above it: at the record's end, the traces that are
# left have no moveout, and agree at any velocity.
_TRUSTED_SHARE, _TRUSTED_FOLD = 0.6, 24


@dataclass(frozen=True, eq=False)
class Heights:
    """A panel's values scaled for display, as `columns[velocity, time]` with the best largest.

    Multiplied by `unit` they give the panel's values. It is negative if the least value is best.
    Cells of low fold are faded towards an empty cell's value, since there noise is coherent too.
    """

    panel: Panel
    axis: TimeAxis
    columns: Float32Array
    unit: float

    def picture(self, view: Viewport) -> Float32Array:
        """The image `[y, x]` of the heights in a view; NaN beyond the panel."""
        velocities = self.panel.velocities
        widest = float(np.diff(velocities).max(initial=1e-9))
        return density(self.columns, velocities, self.axis, view, widest)

    def empty(self, view: Viewport) -> BoolArray:
        """Which pixels `[y, x]` show a cell without enough live traces."""
        rows = self.panel.fold[nearest_columns(self.panel.times, view.ys)] == 0
        return np.asarray(rows.take(nearest_columns(self.panel.velocities, view.xs), axis=1))

    def levels(self, view: Viewport, percentile: float) -> tuple[float, float]:
        """The colour limits: the heights of the background and of the highest peak in view.

        A peak far above `percentile` of the cells is clipped, or all else would be dark.
        """
        rows = self.axis.rows(view.top, view.bottom)
        first, stop = np.searchsorted(self.panel.velocities, [view.left, view.right])
        step = max(1, len(rows) * int(stop - first) // _LEVEL_CELLS)
        down, across = slice(rows.start, rows.stop, step), slice(first, stop + 1)
        cells = self.columns[across, down][self.panel.fold[down, across].T > 0]
        if not cells.size:
            return 0.0, 1.0
        low, high = np.percentile(cells, [_BACKGROUND_PERCENTILE, percentile]).tolist()
        peak = float(self.columns[across, rows.start : rows.stop].max())
        high = min(peak, low + _HEADROOM * (high - low)) if high > low else peak
        if high > 0 and abs(low) < 0.25 * high:
            low = 0.0
        return low, high if high > low else low + 1.0


def heights(panel: Panel, *, per_time: bool = False) -> Heights:
    """A panel scaled for display.

    With `per_time`, each time runs from 0 to 1, so that weak deep events show.
    """
    times, measure = panel.times, find_measure(panel.measure)
    step = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 1 else 1e-3
    axis = TimeAxis(len(times), float(step), float(times[0]))
    # Single precision cannot hold every unnormalised measure.
    unit = measure.sign * (float(max(panel.values.max(), -panel.values.min())) or 1.0)
    cells, fold = for_kernel(panel.values / unit, np.float32), for_kernel(panel.fold, np.int16)
    share, empty = np.float32(_TRUSTED_SHARE), np.float32(measure.empty / unit)
    trusted = np.float32(trusted_fold(int(fold.max())))
    columns = np.empty(cells.shape[::-1], np.float32)
    kernels.fade(cells, fold, share, trusted, empty, columns)
    if per_time:
        live = panel.fold.T > 0
        least = columns.min(axis=0, where=live, initial=1.0)
        spread = columns.max(axis=0, where=live, initial=-1.0) - least
        # A floor, or rows of nothing but rounding would look like events.
        columns = np.where(live, (columns - least) / np.maximum(spread, 0.02), np.float32(0))
        unit = 1.0
    return Heights(panel, axis, columns, unit)


def trusted_fold(highest: int) -> float:
    """The fold below which cells fade, in a picture whose highest fold is this."""
    return max(min(_TRUSTED_SHARE * highest, _TRUSTED_FOLD), 1)


def load_kernels() -> None:
    """Draw a picture of one pixel. A worker does, or the first painting would wait for numba."""
    one = np.ones((1, 1), np.float32)
    shown = heights(Panel("semblance", one, np.zeros(1), np.ones(1), one.astype(np.int16)))
    colours(shown.picture(Viewport(0, 1, 0, 1, 1, 1)), 0, 1, np.zeros(256, np.uint32))


def trend_span(panel: Panel, top: float, bottom: float) -> tuple[float, float] | None:
    """The velocities (m/s) between which the peaks of these times (s) lie; None without peaks."""
    shown = heights(panel)
    rows = shown.axis.rows(top, bottom)
    live = panel.fold[rows.start : rows.stop].T > 0
    if not live.any():
        return None
    cells = shown.columns[:, rows.start : rows.stop]
    cells = np.where(live, cells - np.median(cells[live]), 0)
    best = cells.argmax(axis=0)
    # Between events the best velocity is noise, so the higher peaks count far more.
    weights = cells.max(axis=0).clip(0).astype(np.float64) ** 4
    shares = np.bincount(best, weights, len(panel.velocities)).cumsum()
    if not shares[-1]:
        return None
    slow, fast = panel.velocities[shares.searchsorted(shares[-1] * np.array([0.02, 0.98]))]
    return float(slow), float(fast)


def contours(shares: Float32Array, count: int = 8) -> tuple[Float32Array, BoolArray]:
    """A picture of values from 0 to 1 in `count` flat bands, and the pixels on their edges."""
    bands = np.floor(np.clip(shares, 0, 1) * count).astype(np.float32)
    edges = np.zeros(bands.shape, bool)
    edges[1:] |= np.abs(bands[1:] - bands[:-1]) > 0
    edges[:, 1:] |= np.abs(bands[:, 1:] - bands[:, :-1]) > 0
    # The lowest contour follows the noise, and would fill the picture.
    return bands / np.float32(count), edges & (shares > 1.5 / count)
