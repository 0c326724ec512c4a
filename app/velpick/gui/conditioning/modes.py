"""The mouse modes for conditioning a gather (mutes, kill and dip), and their hint on the plot."""

from dataclasses import dataclass

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPen

from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.tool import Tool
from velpick.gui.widgets.theme import OverlayColour


@dataclass(frozen=True)
class MouseMode:
    """A mouse mode that the user can switch on, with its menu text, key and help.

    `name` is what `focus.tool` holds, and `workspaces` have gathers that it works on.
    """

    name: str
    action: str
    key: str
    help: str
    workspaces: tuple[str, ...] = ("Pick", "Filter")


_NODES = "Click to add a node, or drag a line. Drag a node to move it, right-click to remove it."
TOP_MUTE = MouseMode("Top mute", "Draw the top mute", "M", _NODES)
INNER_MUTE = MouseMode("Inner mute", "Draw the inner mute", "Shift+M", _NODES)
KILL = MouseMode(
    "Kill", "Kill or revive traces", "K", "Click a trace to kill or revive it; drag over several."
)
DIP = MouseMode(
    "Dip", "Draw a dip", "D", "Drag a line along the noise, then the edges of its fan.", ("Filter",)
)
TOOLS = {tool.name: tool for tool in (TOP_MUTE, INNER_MUTE, KILL, DIP)}


def toggle_tool(bench: Workbench, tool: MouseMode) -> None:
    """Switch a mouse mode on, or off if it is on."""
    bench.focus.tool.set(None if bench.focus.tool.value == tool.name else tool.name)


class ToolHint(Tool):
    """Writes on the gather which mouse mode is on, and how to use it."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    def draw(self, canvas: Canvas) -> None:
        if (tool := TOOLS.get(self._bench.focus.tool.value or "")) is None:
            return
        painter, text = canvas.painter, f"{tool.name}: {tool.help} Esc leaves."
        flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
        style = flags | Qt.TextFlag.TextWordWrap
        room = canvas.frame.rect.adjusted(12, 0, -12, -10)
        words: QRectF = painter.boundingRect(room, style, text)
        painter.setBrush(tint(OverlayColour.OUTLINE, 0.78))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawRoundedRect(words.adjusted(-6, -3, 6, 3), 4, 4)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(OverlayColour.SELECTED), 3))
        painter.drawRect(canvas.frame.rect)
        painter.drawText(room, style, text)
