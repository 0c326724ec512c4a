"""Attaches the mute and kill tools to a gather's plot."""

from velpick.document.conditioning.mute_times import MuteTimes
from velpick.gui.conditioning.kill_tool import KillTool
from velpick.gui.conditioning.modes import ToolHint
from velpick.gui.conditioning.mute_tool import MuteTool
from velpick.gui.views.gather_view import GatherView, NmoView


def add_mute_and_kill_tools(view: GatherView, *, hint: bool = True) -> None:
    """Give a gather's plot the mute and kill tools.

    Of gathers side by side, one with the `hint` is enough.
    """
    bench = view.bench
    view.tools[:0] = [
        KillTool(bench, view.result),
        MuteTool(bench, "top"),
        MuteTool(bench, "inner"),
    ]
    if hint:
        view.tools.append(ToolHint(bench))
    view.listen(bench.focus.tool.changed)


def add_nmo_mute_tools(view: NmoView) -> None:
    """Give the plot of a corrected gather the mute tools."""

    def times() -> MuteTimes:
        shown = view.model.result.answered or view.model.result.request
        return MuteTimes(shown.function if shown else None)

    view.tools[:0] = [MuteTool(view.bench, "top", times), MuteTool(view.bench, "inner", times)]
    view.listen(view.bench.focus.tool.changed)
