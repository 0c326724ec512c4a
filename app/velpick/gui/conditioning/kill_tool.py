"""The mouse tool that kills and revives traces on a gather."""

import numpy as np
from PyQt6.QtCore import Qt

from velpick.document.base.async_result import AsyncResult
from velpick.document.conditioning.kill_editor import (
    killed_positions,
    toggle_traces,
    traces_between,
)
from velpick.document.gather_cache import GatherRequest, LoadedGather
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import KILL
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.widgets.theme import OverlayColour

_MARK_PIXELS = 8


class KillTool(Tool):
    """Marks a gather's killed traces and, while the Kill tool is on, kills or revives them."""

    def __init__(self, bench: Workbench, result: AsyncResult[GatherRequest, LoadedGather]) -> None:
        self._bench, self._result = bench, result
        self._pointed: tuple[float, float] | None = None

    @property
    def _target(self) -> LoadedGather | None:
        """The gather that a click would edit, if any.

        It is never that of another location, which stays on show until this one's comes.
        """
        bench, shown = self._bench, self._result.answered
        ready = bench.focus.tool.value == KILL.name and shown and shown.location == bench.location
        return self._result.value if ready else None

    def claims(self, press: Pointer) -> bool:
        return self._bench.focus.tool.value == KILL.name and press.left and not press.alt

    def click(self, press: Pointer) -> None:
        self.drop(press, press)

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._pointed = (press.x, now.x)

    def drop(self, press: Pointer, now: Pointer) -> None:
        self._pointed = None
        if (loaded := self._target) is not None:
            with self._bench.notices.refusing():
                toggle_traces(self._bench, loaded, press.x, now.x)

    def hover(self, now: Pointer | None) -> None:
        self._pointed = (now.x, now.x) if now else None

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.PointingHandCursor if self._target else None

    def draw(self, canvas: Canvas) -> None:
        frame, kills = canvas.frame, self._bench.project.conditioning.kills
        if self._pointed is not None and (target := self._target) is not None:
            for position in np.unique(traces_between(target, *self._pointed)[0]):
                canvas.vertical(position, OverlayColour.SELECTED)
        if kills and (loaded := self._result.value) is not None:
            killed = np.unique(killed_positions(loaded, kills))
            for position in killed:
                canvas.vertical(position, tint(OverlayColour.MUTE, 0.55))
            top = frame.top + _MARK_PIXELS * (frame.bottom - frame.top) / frame.rect.height()
            if len(killed):
                canvas.markers(killed, top, None, 7, "cross", OverlayColour.MUTE)
