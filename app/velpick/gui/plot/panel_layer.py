"""The plot layer that draws a velocity panel in colour, as contours, or as wiggles."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtGui import QColor, QImage

from velpick.compute.display import raster
from velpick.compute.display.panel_picture import Heights, contours, heights
from velpick.compute.display.raster import Viewport
from velpick.compute.measures import find_measure
from velpick.core.panel import Panel
from velpick.document.base.colour_limits import ColourLimits
from velpick.document.base.zoom import Span
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.colour_maps import Pixels, coloured, darkened, peak_table, to_image
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot

_HATCH_PIXELS = 7
_WIGGLE_PIXELS = 9


class PanelLayer:
    """Draws the panel that `source` returns, and keeps the plot's colour bar in step with it.

    `levels`, if set, can overrule the values between which the colours run, low then high.
    Locked `limits` overrule those too.
    """

    def __init__(
        self, plot: Plot, source: Callable[[], Panel | None], limits: ColourLimits | None = None
    ) -> None:
        self._limits = limits or ColourLimits()
        self.levels: Callable[[], Span | None] = lambda: None
        self._plot, self._source = plot, source
        self._heights: Heights | None = None
        self._per_time = False
        self._own: tuple[object, Span] = (None, (0.0, 1.0))
        self._drawn: object = None
        self._image = QImage()

    def own_levels(self) -> Span | None:
        """The values, low then high, that suit the visible part of this panel."""
        if (shown := self._current()) is None:
            return None
        view, percentile = self._plot.frame.viewport(1), self._plot.preferences.value.percentile
        if self._own[0] != (shown, view, percentile):
            low, high = sorted(level * shown.unit for level in shown.levels(view, percentile))
            self._own = ((shown, view, percentile), (low, high))
        return self._own[1]

    def __call__(self, canvas: Canvas) -> None:
        shown, levels = self._current(), self.levels() or self.own_levels()
        if shown is None or levels is None:
            self._plot.colour_bar = None
            return
        preferences, kind = self._plot.preferences.value, (shown.panel.measure, self._per_time)
        levels = self._limits.locked(kind) or levels
        self._limits.note_drawn(kind, levels)
        wanted = (
            shown,
            canvas.viewport,
            levels,
            preferences.panel_style,
            preferences.panel_colours,
        )
        if (wanted, preferences.theme) != self._drawn:
            self._drawn = (wanted, preferences.theme)
            ratio = canvas.viewport.width / canvas.frame.rect.width()
            self._image = to_image(self._pixels(shown, canvas.viewport, levels, ratio))
            table = peak_table(preferences.panel_colours)[:: 1 if shown.unit > 0 else -1]
            name = find_measure(shown.panel.measure).label + ", normalised" * self._per_time
            self._plot.colour_bar = ColourBar(table, *levels, name)
        canvas.picture(self._image)

    def _current(self) -> Heights | None:
        panel, per_time = self._source(), self._plot.preferences.value.normalise_times
        if panel is None or not panel.values.size:
            self._heights = self._drawn = None
        elif not self._heights or self._heights.panel is not panel or per_time != self._per_time:
            self._heights, self._per_time = heights(panel, per_time=per_time), per_time
        return self._heights

    def _pixels(self, shown: Heights, view: Viewport, levels: Span, ratio: float) -> Pixels:
        preferences, theme = self._plot.preferences.value, self._plot.theme
        low, high = sorted(level / shown.unit for level in levels)
        values, table = shown.picture(view), peak_table(preferences.panel_colours)
        if preferences.panel_style == "contours":
            bands, edges = contours((values - low) / (high - low))
            pixels = darkened(coloured(bands, 0, 1, table), edges * np.float32(0.55))
        else:
            pixels = coloured(values, low, high, table)
        if preferences.panel_style == "wiggles":
            pale = (pixels >> 2 & 0x003F3F3F) + np.uint32(0xFFBFBFBF)
            pixels = darkened(pale, _wiggles(shown, view, (low, high), ratio))
        pitch = round(_HATCH_PIXELS * ratio)
        stripe = np.full(pitch, QColor(theme.base).rgba(), np.uint32)
        stripe[: round(ratio)] = QColor(theme.border).rgba()
        stripes = np.resize(stripe, view.width + view.height)
        hatch = np.lib.stride_tricks.sliding_window_view(stripes, view.width)[: view.height]
        np.copyto(pixels, hatch, where=shown.empty(view))
        return pixels


def _wiggles(shown: Heights, view: Viewport, levels: Span, ratio: float) -> np.ndarray:
    count = max(2, round(view.width / (_WIGGLE_PIXELS * ratio)))
    positions, spacing = np.linspace(view.left, view.right, count, retstep=True)
    columns = shown.columns[raster.nearest_columns(shown.panel.velocities, positions)]
    shares = np.clip((columns - levels[0]) / (levels[1] - levels[0]), 0, 1.2)
    return raster.wiggles(shares * (1.3 * spacing), positions, shown.axis, view, 0.6 * ratio)
