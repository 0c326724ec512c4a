"""Horizons and wells on a section, and the mouse tool that draws a horizon."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.arrays import FloatArray
from velpick.document.line.horizons import TOOL, HorizonEditor
from velpick.document.line.model import LineModel
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.mode_hint import draw_mode_hint
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.views.line_overlays import horizon_colour
from velpick.gui.widgets.theme import OverlayColour

_HINT = (
    "Click along a reflector. Shift+click runs straight, right-click cuts an end off. Esc leaves."
)
_MULTIPLES = (1, 2, 3)
_WELL_TAG_PIXELS = 26


def draw_horizons_and_wells(
    model: LineModel, canvas: Canvas, down: Callable[[FloatArray], FloatArray] = np.asarray
) -> None:
    """Draw them on the model's cut. `down` turns a time at each of its gathers into the axis's."""
    bench, cut, frame = model.bench, model.cut, canvas.frame
    for horizon in bench.project.horizons:
        times, colour = horizon.along(cut.locations), horizon_colour(bench, horizon)
        if horizon.sea_floor and bench.preferences.value.show_multiples:
            for order in _MULTIPLES:
                _draw_named(canvas, cut.xs, down((order + 1) * times), f"M{order}", colour, 0.0)
        width = 2.0 if horizon is model.horizon else 1.2
        _draw_named(canvas, cut.xs, down(times), horizon.name, colour, width)
    members, xs = model.members
    for well in bench.project.wells:
        if well.location in model.geometry:
            for x in xs[members == model.geometry.position(well.location)].tolist():
                base = down(np.full(len(cut.xs), well.times[-1]))[np.abs(cut.xs - x).argmin()]
                canvas.line(x, (0.0, base), OverlayColour.WELL, 2.0, outlined=True)
                top = (
                    frame.top + (frame.bottom - frame.top) * _WELL_TAG_PIXELS / frame.rect.height()
                )
                if frame.left <= x <= frame.right:
                    canvas.text(x, top, well.name, OverlayColour.WELL)


def _draw_named(
    canvas: Canvas, xs: np.ndarray, ys: FloatArray, name: str, colour: str, width: float
) -> None:
    """Draw a line with its name at its right end. One of no width is dashed."""
    frame = canvas.frame
    seen = np.flatnonzero(
        (xs >= frame.left) & (xs <= frame.right) & (ys >= frame.top) & (ys <= frame.bottom)
    )
    canvas.line(xs, ys, colour, width or 1.0, "solid" if width else "dashed", outlined=bool(width))
    if len(seen) == 1:
        canvas.markers(xs[seen], ys[seen], colour, 7)
    if len(seen):
        canvas.text(xs[seen[-1]], ys[seen[-1]], name, colour)


class HorizonTool(Tool):
    """While its mode is on, each click puts the chosen horizon through that point."""

    def __init__(self, editor: HorizonEditor, model: LineModel) -> None:
        self._editor, self._bench = editor, model.bench

    @property
    def _is_on(self) -> bool:
        return self._bench.focus.tool.value == TOOL

    def claims(self, press: Pointer) -> bool:
        return self._is_on and (press.left or press.right) and not press.alt

    def click(self, press: Pointer) -> None:
        with self._bench.notices.refusing():
            if press.right:
                self._editor.trim(press.x)
            else:
                self._editor.click(press.x, press.y, tracked=not press.shift)

    def drop(self, press: Pointer, now: Pointer) -> None:
        # A hand that is on its way to the next point drags a little.
        self.click(press)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.CrossCursor if self._is_on else None

    def draw(self, canvas: Canvas) -> None:
        if self._is_on:
            draw_mode_hint(canvas, f"{TOOL}: {_HINT}")
