"""The plot layer that draws traces as variable density, as wiggles, or both."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtGui import QImage

from velpick.compute.display import raster
from velpick.compute.display.raster import Viewport
from velpick.compute.display.section import Section
from velpick.document.base.preferences import Preferences
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.colour_maps import colour_table, coloured, darkened, to_image
from velpick.gui.plot.plot import Plot

# Wiggles closer than this merge into a black mass, so some are left out.
_WIGGLE_PIXELS = 3.5
_WIGGLE_CLIP = 1.6
_LONE_SHARE = 0.05
_PAPER = np.uint32(0xFFFFFFFF)


class TraceLayer:
    """Draws whatever section `source` returns, in the user's style and display gain."""

    def __init__(self, plot: Plot, source: Callable[[], Section | None]) -> None:
        self._plot, self._source = plot, source
        self._drawn: object = None
        self._image = QImage()

    def __call__(self, canvas: Canvas) -> None:
        section, preferences = self._source(), self._plot.preferences.value
        if section is None or not len(section.positions):
            return
        look = (preferences.gather_style, preferences.gather_colours, preferences.gain)
        wanted = (section, canvas.viewport, canvas.is_vector, look)
        if wanted != self._drawn:
            self._drawn, self._image = wanted, _picture(section, canvas, preferences)
        canvas.picture(self._image)
        if canvas.is_vector and preferences.gather_style != "density":
            _draw_paths(canvas, section, _gain(preferences))


def _gain(preferences: Preferences) -> float:
    return float(10 ** (preferences.gain / 20))


def _picture(section: Section, canvas: Canvas, preferences: Preferences) -> QImage:
    view, gain = canvas.viewport, _gain(preferences)
    if preferences.gather_style == "wiggle":
        pixels = np.full((view.height, view.width), _PAPER)
    else:
        # A lone trace, as at the end of a line, has no spacing to give it a width.
        reach = (view.right - view.left) * _LONE_SHARE if len(section.positions) == 1 else None
        values = raster.density(section.traces, section.positions, section.axis, view, reach)
        # Under wiggles the colours are paler, or the black ink would be lost in them.
        full = (1.0 if preferences.gather_style == "density" else 1.8) / gain
        pixels = coloured(values, -full, full, colour_table(preferences.gather_colours))
    if preferences.gather_style != "density" and not canvas.is_vector:
        ratio = view.width / canvas.frame.rect.width()
        shown = _excursions(section, view, gain, _WIGGLE_PIXELS * ratio)
        ink = raster.wiggles(shown.traces, shown.positions, section.axis, view, 0.7 * ratio)
        pixels = darkened(pixels, ink)
    return to_image(pixels)


def _excursions(section: Section, view: Viewport, gain: float, apart: float) -> Section:
    """The visible traces, at least `apart` pixels apart, in the unit of their positions."""
    positions = section.positions
    least = apart * (view.right - view.left) / view.width
    usual = raster.usual_spacing(positions)
    spacing = usual * max(1, int(np.ceil(least / usual)))
    _, kept = np.unique(np.floor((positions - positions[0]) / spacing + 0.01), return_index=True)
    kept = kept[(positions[kept] > view.left - spacing) & (positions[kept] < view.right + spacing)]
    traces = np.clip(section.traces[kept] * gain, -_WIGGLE_CLIP, _WIGGLE_CLIP) * spacing
    return Section(traces, positions[kept], section.axis, section.level, section.order[kept])


def _draw_paths(canvas: Canvas, section: Section, gain: float) -> None:
    view = canvas.viewport
    shown = _excursions(section, view, gain, _WIGGLE_PIXELS)
    rows = section.axis.rows(view.top - section.axis.dt, view.bottom + section.axis.dt)
    times = section.axis.times[rows.start : rows.stop]
    closed = np.concatenate([times[:1], times, times[-1:]])
    for position, trace in zip(shown.positions, shown.traces[:, rows], strict=True):
        canvas.area(position + np.pad(np.maximum(trace, 0), 1), closed, "black")
        canvas.line(position + trace, times, "black", 0.4)
