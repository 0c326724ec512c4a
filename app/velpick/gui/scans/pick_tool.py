"""The mouse tool that picks on constant-velocity strips."""

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.moveout import Trajectory
from velpick.core.picks import Pick
from velpick.core.units import VELOCITY
from velpick.document.cursor_state import Cursor
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.scans.model import StripsModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.tool import REACH_PIXELS, Pointer, Tool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour


class StripPickTool(Tool):
    """Picks the clicked strip's velocity, and selects, drags and removes picks."""

    def __init__(self, bench: Workbench, model: StripsModel) -> None:
        self._bench, self._model, self._pick_editor = bench, model, PickEditor(bench)
        self._taken: Pick | None = None
        self._pointed: tuple[float, float] | None = None

    def claims(self, press: Pointer) -> bool:
        self._taken = self._pick_at(press)
        return (press.left and not press.alt) or (press.right and self._taken is not None)

    def click(self, press: Pointer) -> None:
        with self._bench.notices.refusing():
            if self._taken is None:
                if (at := self._trajectory(press.x, press.y)) is not None:
                    self._model.pick(at)
            elif press.right:
                self._pick_editor.remove([self._taken.time])
            else:
                self._pick_editor.select([self._taken.time])

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._point(now.clamped)

    def drop(self, press: Pointer, now: Pointer) -> None:
        to, taken = self._trajectory(*now.clamped), self._taken
        if press.left and to is not None and taken is not None and taken in self._bench.picks:
            with self._bench.notices.refusing():
                self._pick_editor.move(taken.time, to)

    def hover(self, now: Pointer | None) -> None:
        self._point((now.x, now.y) if now else None)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SizeAllCursor if self._pick_at(now) else Qt.CursorShape.CrossCursor

    def draw(self, canvas: Canvas) -> None:
        layout, pointed = self._model.sheet, self._pointed
        if layout is not None and pointed is not None:
            strip, time = layout.strip_at(pointed[0]), pointed[1]
            for side in (strip, strip + 1):
                canvas.vertical(side, OverlayColour.A)
            canvas.markers(strip + 0.5, time, None, 11, edge=OverlayColour.A)
            velocity = formatting.amount(
                layout.velocity_at(strip, time), VELOCITY, self._bench.display_units
            )
            above = 24 * (canvas.frame.bottom - canvas.frame.top) / canvas.frame.rect.height()
            canvas.text(strip, time - above, velocity)

    def _point(self, place: tuple[float, float] | None) -> None:
        self._pointed = place
        if place is not None and (at := self._trajectory(*place)) is not None:
            self._bench.focus.cursor.set(Cursor(at.time, at.velocity))

    def _trajectory(self, x: float, time: float) -> Trajectory | None:
        layout = self._model.sheet
        return None if layout is None else Trajectory(time, layout.velocity_at(x, time))

    def _pick_at(self, at: Pointer) -> Pick | None:
        picks, layout = self._bench.picks, self._model.sheet
        if not picks or layout is None:
            return None
        across = at.frame.px(layout.places(picks.times, picks.velocities)) - at.pixel.x()
        distances = np.hypot(across, at.frame.py(picks.times) - at.pixel.y())
        nearest = int(np.nan_to_num(distances, nan=np.inf).argmin())
        return picks.picks[nearest] if distances[nearest] <= REACH_PIXELS else None
