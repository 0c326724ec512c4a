"""The mouse tool that draws a mute on a gather."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.arrays import FloatArray
from velpick.document.conditioning.mute_editor import MuteEditor, MuteKind, Nodes, as_mute
from velpick.document.conditioning.mute_times import MuteTimes
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import INNER_MUTE, TOP_MUTE, LineTool
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import REACH_PIXELS, Pointer
from velpick.gui.widgets.theme import OverlayColour

_CURVE_POINTS = 40


class MuteTool(LineTool):
    """Draws a mute, dashed where it is interpolated, and edits it while its tool is on.

    A drag is stored when it ends, so one that ends in nonsense leaves the mute as it was.
    `times` returns those of the gather on show. After NMO, the mute shows only with its tool.
    """

    def __init__(
        self, bench: Workbench, kind: MuteKind, times: Callable[[], MuteTimes] = MuteTimes
    ) -> None:
        super().__init__(bench, TOP_MUTE if kind == "top" else INNER_MUTE)
        self._times, self._mute_editor = times, MuteEditor(bench, kind)

    def claims(self, press: Pointer) -> bool:
        if not self._chosen or press.alt:
            return False
        self._taken, self._location = self._node_at(press), self._bench.location
        return press.left or (press.right and self._taken is not None)

    def click(self, press: Pointer) -> None:
        if self._taken is None:
            self._store(self._mute_editor.with_line(press.clamped, press.clamped, self._times()))
        elif press.right:
            self._store(self._mute_editor.without(self._taken))

    def drag(self, press: Pointer, now: Pointer) -> None:
        if not press.left:
            return
        if self._taken is None:
            self._draft = self._mute_editor.with_line(press.clamped, now.clamped, self._times())
        else:
            self._draft = self._mute_editor.moved(self._taken, self._times().recorded(*now.clamped))

    def drop(self, press: Pointer, now: Pointer) -> None:
        draft, self._draft = self._draft, None
        if draft is not None:
            self._store(draft)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        on_node = self._chosen and self._node_at(now) is not None
        return Qt.CursorShape.SizeAllCursor if on_node else None

    def draw(self, canvas: Canvas) -> None:
        draft, times = self._draft if self._under_way else None, self._times()
        if times.function is not None and not self._chosen:
            return
        if (mute := as_mute(draft or self._mute_editor.nodes)) is None:
            return
        frame, own = canvas.frame, bool(draft) or self._mute_editor.is_drawn_here
        nodes = _mirrored(mute.offsets)
        across = np.linspace(
            frame.left, frame.right, 2 if times.function is None else _CURVE_POINTS
        )
        x = np.union1d(nodes, across).clip(frame.left, frame.right)
        y = times.shown(x, mute(x))
        if draft:
            edge = frame.top if self._mute_editor.kind == "top" else frame.bottom
            closed = np.pad(x, 1, "edge"), np.pad(y, 1, constant_values=edge)
            canvas.area(*closed, tint(OverlayColour.MUTE, 0.22), smooth=False)
        canvas.line(x, y, OverlayColour.MUTE, 1.6, "solid" if own else "dashed", outlined=True)
        if self._chosen:
            fill, edge_colour = (
                (OverlayColour.MUTE, OverlayColour.PICK)
                if own
                else (OverlayColour.OUTLINE, OverlayColour.MUTE)
            )
            canvas.markers(nodes, times.shown(nodes, mute(nodes)), fill, 8, "square", edge_colour)

    def _store(self, nodes: Nodes) -> None:
        if self._under_way:
            with self._bench.notices.refusing():
                self._mute_editor.store(nodes)

    def _node_at(self, at: Pointer) -> float | None:
        if (mute := as_mute(self._mute_editor.nodes)) is None:
            return None
        x = _mirrored(mute.offsets)
        y = self._times().shown(x, mute(x))
        distances = np.hypot(at.frame.px(x) - at.pixel.x(), at.frame.py(y) - at.pixel.y())
        nearest = int(distances.argmin())
        return abs(float(x[nearest])) if distances[nearest] <= REACH_PIXELS else None


def _mirrored(offsets: tuple[float, ...]) -> FloatArray:
    """A mute is the same on both arms of a split spread."""
    return np.union1d(offsets, np.negative(offsets))
