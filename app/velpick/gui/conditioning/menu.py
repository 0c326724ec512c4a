"""The Tools menu's actions for mutes, kills, dip filters, the fence and an earlier NMO."""

from functools import partial

from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.gui.conditioning.fence_form import MULTIPLES, add_fence_actions
from velpick.gui.conditioning.modes import (
    DIP,
    FENCE,
    INNER_MUTE,
    KILL,
    TOOLS,
    TOP_MUTE,
    toggle_tool,
)
from velpick.gui.conditioning.nmo_form import KEEP_NMO, REMOVE_NMO, ask_nmo_removal, keep_nmo
from velpick.gui.conditioning.tool_form import clear_actions
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.menus import Menus

_MUTES, _DIPS, _NMO = "Tools/Mutes and kills", "Tools/Dip filters", "Tools/Earlier NMO"
_PATHS = {TOP_MUTE: _MUTES, INNER_MUTE: _MUTES, KILL: _MUTES, DIP: _DIPS, FENCE: MULTIPLES}


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the mute, kill, dip and fence tools and the NMO removal to the Tools menu."""
    bench = host.bench
    chosen, dip_editor = bench.focus.tool, DipFilterEditor(bench)

    def is_chosen(name: str) -> bool:
        return chosen.value == name

    def show_a_gather() -> None:
        tool = TOOLS.get(chosen.value or "")
        if tool is not None and host.workspace_name not in tool.workspaces:
            host.switch_to(tool.workspaces[0])
            chosen.set(tool.name)

    listen(menus, chosen.changed, show_a_gather)
    for tool, path in _PATHS.items():
        toggle, checked = partial(toggle_tool, bench, tool), partial(is_chosen, tool.name)
        menus.add(path, tool.action, toggle, tool.key, checked=checked)
    add_fence_actions(menus, bench)
    menus.separate(_MUTES)
    for text, slot, enabled in clear_actions(bench):
        menus.add(_MUTES, text, slot, enabled=enabled)
    menus.add(
        _DIPS,
        "Use the dip filters",
        lambda: dip_editor.use(not bench.project.conditioning.use_dips),
        "Shift+D",
        enabled=lambda: dip_editor.filters,
        checked=lambda: bench.project.conditioning.use_dips,
    )
    menus.add(
        _DIPS, "Remove all dip filters", dip_editor.remove_all, enabled=lambda: dip_editor.filters
    )
    menus.add(
        _NMO, REMOVE_NMO, lambda: ask_nmo_removal(bench, host.workspace), remedy_for="corrected"
    )
    removing = partial(keep_nmo, bench)
    menus.add(_NMO, KEEP_NMO, removing, enabled=lambda: bench.project.conditioning.nmo_removal)
