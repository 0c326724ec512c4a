"""Gives a gather the tools for mutes and kills."""

from velpick.gui.tools.cleaning import ToolHint
from velpick.gui.tools.killing import KillTool
from velpick.gui.tools.muting import MuteTool
from velpick.gui.views.gather_view import GatherView


def add_cleaning_tools(view: GatherView, *, hint: bool = True) -> None:
    """Of gathers side by side, one with the `hint` is enough."""
    bench = view.bench
    view.tools[:0] = [KillTool(bench, view.live), MuteTool(bench, "top"), MuteTool(bench, "inner")]
    if hint:
        view.tools.append(ToolHint(bench))
    view.listen(bench.focus.tool.changed)
