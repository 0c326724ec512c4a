"""The mouse tool that draws the fence on a velocity panel."""

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.picks import VelocityFunction
from velpick.document.conditioning.fence_editor import FenceEditor, Nodes
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import FENCE, LineTool, ToolHint
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.fence_line import draw_fence_line
from velpick.gui.plot.tool import REACH_PIXELS, Pointer
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets.theme import OverlayColour


def add_fence_tool(view: PanelView) -> None:
    """Give a panel's plot the fence tool."""
    view.tools.insert(0, FenceTool(view.bench))
    view.tools.append(ToolHint(view.bench, on_panel=True))
    view.listen(view.bench.focus.tool.changed)


class FenceTool(LineTool):
    """Edits the fence while its tool is on. The panel itself draws the stored one.

    A drag is stored when it ends, so that the panel stays in sight under it.
    """

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, FENCE)
        self._fence_editor = FenceEditor(bench)

    def claims(self, press: Pointer) -> bool:
        if not self._chosen or press.alt:
            return False
        self._taken, self._location = self._node_at(press), self._bench.location
        # A right click beside a node must not reach the pick that may lie there.
        return press.left or press.right

    def click(self, press: Pointer) -> None:
        if self._taken is None and press.left:
            self._store(self._fence_editor.with_line(_node(press), _node(press)))
        elif self._taken is not None and press.right:
            self._store(self._fence_editor.without(self._taken))

    def drag(self, press: Pointer, now: Pointer) -> None:
        if not press.left:
            return
        editor, (time, velocity) = self._fence_editor, _node(now)
        if self._taken is not None:
            self._draft = editor.without(self._taken) | {time: velocity}
        elif self._is_on_line(press):
            self._draft = editor.scaled(velocity / press.x)
        else:
            self._draft = editor.with_line(_node(press), (time, velocity))

    def drop(self, press: Pointer, now: Pointer) -> None:
        draft, self._draft = self._draft, None
        if draft is not None:
            self._store(draft)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        if not self._chosen:
            return None
        if self._node_at(now) is not None:
            return Qt.CursorShape.SizeAllCursor
        return Qt.CursorShape.SizeHorCursor if self._is_on_line(now) else Qt.CursorShape.CrossCursor

    def draw(self, canvas: Canvas) -> None:
        draft = self._draft if self._under_way else None
        if not self._chosen or not (nodes := draft or self._fence_editor.nodes):
            return
        fence, frame = VelocityFunction(*zip(*sorted(nodes.items()), strict=True)), canvas.frame
        if draft:
            times = np.union1d(fence.times, [frame.top, frame.bottom])
            closed = np.pad(fence(times), 1, constant_values=frame.left), np.pad(times, 1, "edge")
            canvas.area(*closed, tint(OverlayColour.MUTE, 0.22), smooth=False)
            draw_fence_line(canvas, fence)
        fill, edge = OverlayColour.OUTLINE, OverlayColour.MUTE
        if draft or self._fence_editor.is_drawn_here:
            fill, edge = OverlayColour.MUTE, OverlayColour.PICK
        canvas.markers(fence.velocities, fence.times, fill, 8, "square", edge)

    def _store(self, nodes: Nodes) -> None:
        if self._under_way:
            with self._bench.notices.refusing():
                self._fence_editor.store(nodes)

    def _node_at(self, at: Pointer) -> float | None:
        def distance(time: float) -> float:
            away = at.frame.point(nodes[time], time) - at.pixel
            return float(np.hypot(away.x(), away.y()))

        nodes = self._fence_editor.nodes
        nearest = min(nodes, key=distance, default=None)
        return nearest if nearest is not None and distance(nearest) <= REACH_PIXELS else None

    def _is_on_line(self, at: Pointer) -> bool:
        fence = self._bench.fence
        return bool(fence and abs(at.frame.px(fence(at.y)) - at.pixel.x()) <= REACH_PIXELS)


def _node(at: Pointer) -> tuple[float, float]:
    """The time (s) and the velocity (m/s) under the mouse, within the plot."""
    velocity, time = at.clamped
    return max(time, 0.0), velocity
