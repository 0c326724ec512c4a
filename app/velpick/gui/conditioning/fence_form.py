"""The dock's rows and the menu's actions for the removal of multiples."""

from functools import partial

from PyQt6.QtWidgets import QWidget

from velpick.compute.radon.removal import close_to_fence
from velpick.core.conditioning import Conditioning
from velpick.core.messages import counted
from velpick.core.settings import declared
from velpick.document.conditioning.fence_editor import FenceEditor
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import FENCE
from velpick.gui.conditioning.tool_form import tool_switch
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.menus import Menus

MULTIPLES = "Tools/Multiples"
_SHOW_RAW = "Show the raw data"
_RAW_HELP = "Shows the panels and gathers with their multiples. Results do not change"


def fence_form(bench: Workbench) -> QWidget:
    """The form for the place of the fence, with a summary of it."""
    raw, fence_editor = bench.focus.raw, FenceEditor(bench)
    form = Form(bench.notices, bench.display_units, bench.changed)
    form.setting(
        declared(Conditioning)["demultiple"],
        lambda: bench.project.conditioning.demultiple,
        lambda percent: bench.condition("Change the removal of multiples", demultiple=percent),
    )
    peek = form.check(_SHOW_RAW, lambda: raw.value, raw.set, f"{_RAW_HELP} (U).")
    form.on_refresh(lambda: peek.setEnabled(fence_editor.is_on))
    form.wide(tool_switch(bench, FENCE, FENCE.action))
    form.note(partial(_summary, bench))
    return form


def add_fence_actions(menus: Menus, bench: Workbench) -> None:
    """Add the submenu Tools > Multiples, and start the fence when its tool is first chosen."""
    path, raw, fence_editor = MULTIPLES, bench.focus.raw, FenceEditor(bench)

    def begin() -> None:
        if bench.focus.tool.value == FENCE.name:
            with bench.notices.refusing():
                fence_editor.begin()

    listen(menus, bench.focus.tool.changed, begin)
    menus.add(
        path,
        _SHOW_RAW,
        lambda: raw.set(not raw.value),
        "U",
        enabled=lambda: fence_editor.is_on,
        checked=lambda: raw.value,
        hint=_RAW_HELP,
    )
    menus.add(
        path,
        "Remove the multiples",
        lambda: fence_editor.switch(not fence_editor.is_on),
        enabled=lambda: fence_editor.field,
        checked=lambda: fence_editor.is_on,
    )
    for name, slot, enabled in (
        ("picks", fence_editor.start_from_picks, lambda: bench.project.picks),
        ("guide", fence_editor.start_from_guide, lambda: bench.project.guide_picks),
    ):
        menus.add(path, f"Start the fence from the {name}", slot, enabled=enabled)
    menus.separate(path)
    clear_here, clear_all = fence_editor.clear_here, fence_editor.clear_all
    menus.add(path, "Clear the fence here", clear_here, enabled=lambda: fence_editor.is_drawn_here)
    menus.add(path, "Clear the whole fence", clear_all, enabled=lambda: fence_editor.field)


def _summary(bench: Workbench) -> str:
    fence_editor = FenceEditor(bench)
    here = "drawn" if fence_editor.is_drawn_here else "interpolated"
    text = f"Fence at {counted(len(fence_editor.field), 'location')}, {here} here"
    if close := int(close_to_fence(bench.fence, bench.picks).sum()):
        text += f"\n{counted(close, 'pick')} near it or behind it"
    return text
