"""The mouse tool that selects and edits picks on a section."""

import math
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QPolygonF

from velpick.core.location import Location
from velpick.core.units import FRACTION, TIME, VELOCITY
from velpick.document.cursor_state import Cursor
from velpick.document.line.field_editor import (
    SelectionEdit,
    remove_picks,
    select_picks,
    selected_picks,
)
from velpick.document.line.model import LineModel
from velpick.document.pick.autopick import can_refit, refit_automatic
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import REACH_PIXELS, Pointer, Tool
from velpick.gui.widgets.theme import OverlayColour

Columns = Iterable[tuple[float, Location]]
"""Picked locations, each after its number across the section."""

# A sideways drag changes ln v by this much for each pixel.
_PER_PIXEL = 0.0015
_MOST_RINGS = 400


class EditTool(Tool):
    """Selects picks by a click or a lasso, drags them in time or in velocity, and removes them.

    `drawn` gives the locations whose picks are on show, and `picked` all on the section. `find`
    says which location is under the mouse.
    """

    def __init__(
        self,
        model: LineModel,
        drawn: Callable[[], Columns],
        picked: Callable[[], Columns],
        find: Callable[[Pointer], Location],
    ) -> None:
        self._model, self._bench = model, model.bench
        self._drawn, self._picked, self._find = drawn, picked, find
        self._taken: tuple[Location, float] | None = None
        self._mode: Literal["lasso", "time", "velocity", "nothing"] | None = None
        self._edit: SelectionEdit | None = None
        self._lasso: list[tuple[float, float]] = []
        self._tag: tuple[float, float, str] | None = None

    def claims(self, press: Pointer) -> bool:
        if self._model.settings.two or not self._bench.project.picks or press.alt:
            return False
        self._taken, self._mode = self._pick_at(press), None
        return press.left or (press.right and self._taken is not None)

    def click(self, press: Pointer) -> None:
        bench, selection = self._bench, dict(selected_picks(self._bench))
        if self._taken is None:
            bench.go_to(self._find(press))
            select_picks(bench, {})
            return
        location, times = self._taken[0], frozenset([self._taken[1]])
        if press.right:
            with bench.notices.refusing():
                remove_picks(bench, {location: times})
        elif press.shift:
            select_picks(bench, selection | {location: times ^ selection.get(location, set())})
        else:
            bench.go_to(location)
            select_picks(bench, {location: times})

    def drag(self, press: Pointer, now: Pointer) -> None:
        bench = self._bench
        with bench.notices.refusing():
            if self._mode is None:
                self._begin(press, now)
                bench.focus.dragging.set(self._edit is not None)
            units, edit = bench.display_units, self._edit
            if self._mode == "lasso":
                self._lasso.append((now.x, now.y))
            elif self._mode == "time" and edit is not None:
                edit.shift(now.y - press.y)
                self._tag = now.x, now.y, units.format(now.y - press.y, TIME, "+.0f")
                bench.focus.cursor.set(Cursor(now.y))
            elif self._mode == "velocity" and edit is not None and self._taken is not None:
                edit.scale(math.exp(_PER_PIXEL * (now.pixel.x() - press.pixel.x())))
                velocity = bench.field.at(self._taken[0])(self._taken[1])
                change = units.format(edit.factor - 1, FRACTION, "+.1f")
                self._tag = now.x, press.y, f"{units.format(velocity, VELOCITY, '.0f')}, {change}"

    def drop(self, press: Pointer, now: Pointer) -> None:
        bench, edit = self._bench, self._edit
        if self._mode == "lasso":
            self._select_within(QPolygonF([QPointF(*point) for point in self._lasso]))
        self._mode, self._edit, self._lasso, self._tag = None, None, [], None
        bench.focus.dragging.set(False)
        if edit is not None and self._model.settings.refit and can_refit(bench):
            refit_automatic(bench)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SizeAllCursor if self._pick_at(now) else None

    def draw(self, canvas: Canvas) -> None:
        if selection := selected_picks(self._bench):
            points = [(x, time) for x, at in self._picked() for time in selection.get(at, ())]
            xs, times = np.reshape(points, (-1, 2)).T
            if len(points) <= _MOST_RINGS:
                canvas.rings(xs, times, OverlayColour.SELECTED_PICK, 11)
            else:
                canvas.markers(xs, times, OverlayColour.SELECTED_PICK, 4, "square", edge=None)
        if self._lasso:
            xs, times = np.transpose([*self._lasso, self._lasso[0]])
            canvas.area(xs, times, tint(OverlayColour.SELECTED, 0.22), smooth=False)
            canvas.line(xs, times, OverlayColour.SELECTED)
        if self._tag is not None:
            canvas.text(*self._tag)

    def _begin(self, press: Pointer, now: Pointer) -> None:
        """Decide by its first direction what the drag does, so that it changes only one thing."""
        bench, moved = self._bench, now.pixel - press.pixel
        is_sideways, self._mode = abs(moved.x()) > abs(moved.y()), "nothing"
        if not press.left:
            return
        if press.shift:
            self._mode, self._lasso = "lasso", [(press.x, press.y)]
        elif self._taken is not None:
            location, time = self._taken
            selection = selected_picks(bench)
            if time not in selection.get(location, ()):
                selection = {location: frozenset([time])}
            bench.go_to(location)
            select_picks(bench, selection)
            self._mode, self._edit = "velocity" if is_sideways else "time", SelectionEdit(bench)
        elif is_sideways:
            bench.go_to(self._find(press))
            self._edit = SelectionEdit.of_new_pick(bench, press.y)
            self._mode, self._taken = "velocity", (bench.location, min(bench.focus.selection.value))

    def _select_within(self, outline: QPolygonF) -> None:
        picks, box = self._bench.project.picks, outline.boundingRect()
        selection = {
            at: frozenset(
                pick.time
                for pick in picks[at]
                if not pick.is_support
                and outline.containsPoint(QPointF(x, pick.time), Qt.FillRule.WindingFill)
            )
            for x, at in self._picked()
            if box.left() <= x <= box.right()
        }
        select_picks(self._bench, selection)

    def _pick_at(self, at: Pointer) -> tuple[Location, float] | None:
        picks, selection = self._bench.project.picks, selected_picks(self._bench)
        drawn = {location for _, location in self._drawn()}
        near = [
            (math.hypot(across, at.frame.py(pick.time) - at.pixel.y()), location, pick.time)
            for x, location in self._picked()
            if location in drawn or location in selection
            if abs(across := float(at.frame.px(x)) - at.pixel.x()) <= REACH_PIXELS
            for pick in picks[location]
            if pick.time in selection.get(location, ())
            or (location in drawn and not pick.is_support)
        ]
        best = min(near, key=lambda each: each[0], default=None)
        return best[1:] if best is not None and best[0] <= REACH_PIXELS else None
