"""The mouse tool for the cursor that all time plots share."""

from typing import Literal, TypeAlias

from PyQt6.QtCore import Qt

from velpick.document.cursor_state import Cursor, CursorState
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.widgets.theme import OverlayColour

Sideways: TypeAlias = Literal["velocity", "offset"] | None


class CursorTool(Tool):
    """Moves the shared cursor with the mouse, and draws its lines."""

    def __init__(self, focus: CursorState, sideways: Sideways) -> None:
        self._focus, self._sideways = focus, sideways

    def hover(self, now: Pointer | None) -> None:
        if now is None:
            self._focus.cursor.set(None)
        else:
            across = {} if self._sideways is None else {str(self._sideways): now.x}
            self._focus.cursor.set(Cursor(now.y, **across))

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.CrossCursor if self._sideways else None

    def draw(self, canvas: Canvas) -> None:
        if (cursor := self._focus.cursor.value) is None:
            return
        canvas.horizontal(cursor.time, tint(OverlayColour.A, 0.75))
        if self._sideways == "velocity" and cursor.velocity is not None:
            canvas.vertical(cursor.velocity, tint(OverlayColour.A, 0.45))
