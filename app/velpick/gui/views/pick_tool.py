"""The mouse tool that picks on a velocity panel."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.moveout import Trajectory
from velpick.core.picks import Pick
from velpick.document.base.async_result import AsyncResult
from velpick.document.cursor_state import FENCE_TOOL, Cursor
from velpick.document.gather_cache import PanelRequest
from velpick.document.pick.inspector import SnapRequest, snapped
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import REACH_PIXELS, Pointer, Tool
from velpick.gui.widgets.theme import OverlayColour


class PickTool(Tool):
    """Adds, selects, moves and removes picks.

    `panel` returns the request of the panel on show, which is what a click snaps to.
    """

    def __init__(self, bench: Workbench, panel: Callable[[], PanelRequest | None]) -> None:
        self._bench, self._panel, self._pick_editor = bench, panel, PickEditor(bench)
        self.snap_preview: AsyncResult[SnapRequest, Trajectory] = AsyncResult(
            bench.jobs, "cursor", partial(snapped, bench.cache), keep_running=True
        )
        self._taken: Pick | None = None
        self._time = 0.0
        self._location = bench.location
        self._band: tuple[Pointer, Pointer] | None = None

    def claims(self, press: Pointer) -> bool:
        self._taken, self._location = self._pick_at(press), self._bench.location
        self._time = self._taken.time if self._taken else 0.0
        return (press.left and not press.alt) or (press.right and self._taken is not None)

    def click(self, press: Pointer) -> None:
        bench, selection = self._bench, self._bench.focus.selection.value
        self.snap_preview.ask(None)
        with bench.notices.refusing():
            if self._taken is None:
                snap = bench.preferences.value.snap != press.shift
                self._pick_editor.add(Trajectory(press.y, press.x), self._panel(), snap=snap)
            elif press.right:
                self._pick_editor.remove([self._time])
            else:
                self._pick_editor.select(selection ^ {self._time} if press.shift else [self._time])

    def drag(self, press: Pointer, now: Pointer) -> None:
        bench, taken = self._bench, self._taken
        self.snap_preview.ask(None)
        if not press.left or bench.location != self._location:
            return
        if taken is not None and not press.shift:
            # The pick keeps its place under the mouse, so that taking hold does not move it.
            velocity = float(np.clip(taken.velocity + now.x - press.x, *self._bounds(taken)))
            to = Trajectory(taken.time + now.y - press.y, velocity)
            bench.focus.dragging.set(True)
            with bench.notices.refusing():
                self._time = self._pick_editor.move(self._time, to, gesture=press)
            bench.focus.cursor.set(Cursor(self._time, velocity))
        elif press.shift:
            self._band = (press, now)
            (left, right), (top, bottom) = sorted((press.x, now.x)), sorted((press.y, now.y))
            self._pick_editor.select(
                pick.time
                for pick in bench.picks
                if left <= pick.velocity <= right and top <= pick.time <= bottom
            )

    def drop(self, press: Pointer, now: Pointer) -> None:
        self._band = None
        self._bench.focus.dragging.set(False)

    def hover(self, now: Pointer | None) -> None:
        bench = self._bench
        # A click does not pick while the fence is being drawn.
        panel = None if bench.focus.tool.value == FENCE_TOOL else self._panel()
        if now and panel and bench.preferences.value.snap != now.shift and not self._pick_at(now):
            self.snap_preview.ask(SnapRequest(panel, Trajectory(now.y, now.x), bench.period))
        else:
            self.snap_preview.ask(None)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SizeAllCursor if self._pick_at(now) else None

    def draw(self, canvas: Canvas) -> None:
        if self._band is not None:
            press, now = self._band
            canvas.box((press.x, now.x), (press.y, now.y), tint(OverlayColour.SELECTED, 0.22))
        snap_preview, asked = self.snap_preview.value, self.snap_preview.answered
        if snap_preview is not None and asked is not None and asked.panel == self._panel():
            canvas.markers(
                snap_preview.velocity,
                snap_preview.time,
                None,
                13,
                edge=tint(OverlayColour.OUTLINE, 0.7),
            )
            canvas.markers(
                snap_preview.velocity,
                snap_preview.time,
                None,
                10.5,
                edge=OverlayColour.PICK,
            )

    def _bounds(self, pick: Pick) -> tuple[float, float]:
        velocities = self._bench.velocities
        return min(velocities.vmin, pick.velocity), max(velocities.vmax, pick.velocity)

    def _pick_at(self, at: Pointer) -> Pick | None:
        picks = self._bench.picks
        if not picks:
            return None
        across = at.frame.px(picks.velocities) - at.pixel.x()
        distances = np.hypot(across, at.frame.py(picks.times) - at.pixel.y())
        nearest = int(distances.argmin())
        return picks.picks[nearest] if distances[nearest] <= REACH_PIXELS else None
