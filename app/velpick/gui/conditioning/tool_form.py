"""The dock's buttons for the mute and kill tools."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from velpick.core.messages import counted
from velpick.document.conditioning import kill_editor
from velpick.document.conditioning.mute_editor import MuteEditor
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import INNER_MUTE, KILL, TOP_MUTE, MouseMode, toggle_tool
from velpick.gui.widgets.basics import listen, tip, tool_button
from velpick.gui.widgets.form import Form

ClearAction = tuple[str, Callable[[], object], Callable[[], object]]
"""An action's text, what it does, and whether there is anything to do."""


def clear_actions(bench: Workbench) -> list[ClearAction]:
    """The actions that clear mutes and kills, for the menu and for the dock."""

    def of(mute_editor: MuteEditor) -> list[ClearAction]:
        return [
            (
                f"Clear the {mute_editor.name} here",
                mute_editor.clear_here,
                lambda: mute_editor.is_drawn_here,
            ),
            (f"Clear all {mute_editor.name}s", mute_editor.clear_all, lambda: mute_editor.field),
        ]

    def all_kills() -> frozenset[int]:
        return bench.project.conditioning.kills

    return [
        *of(MuteEditor(bench, "top")),
        *of(MuteEditor(bench, "inner")),
        (
            "Revive the traces here",
            partial(kill_editor.revive_here, bench),
            partial(kill_editor.killed_here, bench),
        ),
        ("Revive all traces", partial(kill_editor.revive_all, bench), all_kills),
    ]


def tool_switch(bench: Workbench, tool: MouseMode, text: str | None = None) -> QPushButton:
    """A button that stays down while its tool is in use."""
    button = QPushButton(text or tool.name)
    button.setCheckable(True)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setStyleSheet("QPushButton { padding: 4px; }")
    button.setToolTip(tip(f"{tool.help} ({tool.key})"))
    button.clicked.connect(lambda: toggle_tool(bench, tool))
    chosen = bench.focus.tool
    listen(button, chosen.changed, lambda: button.setChecked(chosen.value == tool.name))
    return button


def tool_form(bench: Workbench) -> QWidget:
    """The form with the mute and kill buttons, and a summary of what they have done."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    row = QHBoxLayout(form.wide(QWidget()))
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(4)
    for tool, share in ((TOP_MUTE, 4), (INNER_MUTE, 5), (KILL, 2)):
        row.addWidget(tool_switch(bench, tool), share)
    clear: QWidget = tool_button("Clear…", lambda: _offer(bench, clear), "Clear mutes or kills")
    row.addWidget(clear)
    form.note(partial(_summary, bench))
    return form


def _offer(bench: Workbench, button: QWidget) -> None:
    def run(slot: Callable[[], object]) -> None:
        with bench.notices.refusing():
            slot()

    menu = QMenu(button)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for text, slot, enabled in clear_actions(bench):
        action = QAction(text, menu)
        action.setEnabled(bool(enabled()))
        action.triggered.connect(lambda _, slot=slot: run(slot))
        menu.addAction(action)
    menu.popup(button.mapToGlobal(button.rect().bottomLeft()))


def _summary(bench: Workbench) -> str:
    lines = []
    for mute_editor in (MuteEditor(bench, "top"), MuteEditor(bench, "inner")):
        if mute_editor.field:
            count = counted(len(mute_editor.field.mutes), "location")
            here = "drawn" if mute_editor.is_drawn_here else "interpolated"
            lines.append(f"{mute_editor.name.capitalize()} at {count}, {here} here")
    if killed := bench.project.conditioning.kills:
        lines.append(f"{counted(len(killed), 'trace')} killed in all")
    return "\n".join(lines)
