"""The mouse modes for conditioning (mutes, kill, dip and fence), and their hint on the plot."""

from dataclasses import dataclass

from velpick.document.cursor_state import FENCE_TOOL
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.mode_hint import draw_mode_hint
from velpick.gui.plot.tool import Tool


@dataclass(frozen=True)
class MouseMode:
    """A mouse mode that the user can switch on, with its menu text, key and help.

    `name` is what `focus.tool` holds, and `workspaces` have gathers that it works on, or
    a panel if it works `on_panel`.
    """

    name: str
    action: str
    key: str
    help: str
    workspaces: tuple[str, ...] = ("Pick", "Filter")
    on_panel: bool = False


_NODES = "Click to add a node, or drag a line. Drag a node to move it, right-click to remove it."
TOP_MUTE = MouseMode("Top mute", "Draw the top mute", "M", _NODES)
INNER_MUTE = MouseMode("Inner mute", "Draw the inner mute", "Shift+M", _NODES)
KILL = MouseMode(
    "Kill", "Kill or revive traces", "K", "Click a trace to kill or revive it; drag over several."
)
DIP = MouseMode(
    "Dip", "Draw a dip", "D", "Drag a line along the noise, then the edges of its fan.", ("Filter",)
)
FENCE = MouseMode(
    FENCE_TOOL,
    "Draw the fence for multiples",
    "X",
    "What is slower is removed. Drag the line or a node; click to add one. U shows the raw data.",
    on_panel=True,
)
TOOLS = {tool.name: tool for tool in (TOP_MUTE, INNER_MUTE, KILL, DIP, FENCE)}


def toggle_tool(bench: Workbench, tool: MouseMode) -> None:
    """Switch a mouse mode on, or off if it is on."""
    bench.focus.tool.set(None if bench.focus.tool.value == tool.name else tool.name)


class LineTool(Tool):
    """The base of the tools that draw a line of nodes while their mouse mode is on."""

    def __init__(self, bench: Workbench, mode: MouseMode) -> None:
        self._bench, self._mode = bench, mode
        self._taken: float | None = None
        self._draft: dict[float, float] | None = None
        self._location = bench.location

    @property
    def _chosen(self) -> bool:
        return self._bench.focus.tool.value == self._mode.name

    @property
    def _under_way(self) -> bool:
        """Esc, or another location, abandons a drag."""
        return self._chosen and self._bench.location == self._location


class ToolHint(Tool):
    """Writes on a gather, or `on_panel`, which mouse mode is on, and how to use it."""

    def __init__(self, bench: Workbench, *, on_panel: bool = False) -> None:
        self._bench, self._on_panel = bench, on_panel

    def draw(self, canvas: Canvas) -> None:
        tool = TOOLS.get(self._bench.focus.tool.value or "")
        if tool is not None and tool.on_panel == self._on_panel:
            draw_mode_hint(canvas, f"{tool.name}: {tool.help} Esc leaves.")
