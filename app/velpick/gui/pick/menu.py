"""Moving between locations, and picking with the keys."""

from functools import partial

from velpick.core.errors import SettingError
from velpick.document.cursor_state import Held
from velpick.document.pick.inspector import trajectory_a
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.shell.view_menu import add_switch
from velpick.gui.widgets.menus import Menus


def add_pick_menu(menus: Menus, bench: Workbench) -> None:
    focus, pick_editor = bench.focus, PickEditor(bench)

    def hold() -> None:
        focus.hold(None if focus.held.value else _trajectory(bench).trajectory)

    def leave() -> None:
        """One thing at a time, from the most recent kind."""
        if focus.tool.value is not None:
            focus.tool.set(None)
        elif focus.held.value is not None:
            focus.hold(None)
        else:
            pick_editor.select(())

    menus.add("Pick", "Previous location", partial(bench.step, -1), "PgUp")
    menus.add("Pick", "Next location", partial(bench.step, 1), "PgDown")
    menus.separate("Pick")
    hint = "Snap a click to the best value nearby. Shift does the opposite for one click"
    add_switch(menus, "Pick", "Snap", bench.preferences, "snap", "S", hint)
    menus.add("Pick", "Hold or release trajectory A", hold, "Space")
    menus.add("Pick", "Pick the held trajectory", pick_editor.add_held, ("Return", "Enter"))
    menus.add("Pick", "Pin A as B", lambda: focus.pinned.set(_trajectory(bench).trajectory), "B")
    menus.add("Pick", "Unpin B", lambda: focus.pinned.set(None), "Shift+B")
    menus.add("Pick", "Leave the tool, release A or deselect", leave, "Esc")
    menus.separate("Pick")
    menus.add("Pick", "Copy the nearest function", pick_editor.copy_nearest, "C")


def _trajectory(bench: Workbench) -> Held:
    if (held := trajectory_a(bench)) is None:
        raise SettingError("There is no trajectory. Point at a panel, or select a pick, first.")
    return held
