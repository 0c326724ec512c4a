"""The Pick menu: moving between locations, picking with the keys, and the automatic picker."""

from functools import partial

from velpick.core.errors import SettingError
from velpick.document.cursor_state import HeldTrajectory
from velpick.document.pick.autopick import (
    accept_automatic,
    pick_automatically,
    refit_automatic,
    remove_automatic,
)
from velpick.document.pick.inspector import trajectory_a
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.menus import GO_TO, Menus, add_switch


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the Pick menu's actions: paging, trajectories and the automatic picker."""
    _add_picking(menus, host.bench)
    _add_autopicking(menus, host)


def _add_picking(menus: Menus, bench: Workbench) -> None:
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

    menus.add(GO_TO, "Previous location", partial(bench.step, -1), ("PgUp", ","))
    menus.add(GO_TO, "Next location", partial(bench.step, 1), ("PgDown", "."))
    menus.separate("Pick")
    hint = "Snap a click to the best value nearby. Shift does the opposite for one click"
    add_switch(menus, "Pick", "Snap", bench.preferences, "snap", "S", hint)
    hint = "Show the panels of eta, which flattens events at long offsets"
    add_switch(menus, "Pick", "Pick eta as well", bench.preferences, "show_eta", "E", hint)
    menus.add("Pick", "Snap the function", pick_editor.snap_all, "Shift+S")
    menus.add("Pick", "Copy the nearest function", pick_editor.copy_nearest, "C")
    path = "Pick/Trajectories"
    menus.add(path, "Hold or release trajectory A", hold, "Space")
    menus.add(path, "Pick the held trajectory", pick_editor.add_held, ("Return", "Enter"))
    menus.add(path, "Pin A as B", lambda: focus.pinned.set(_trajectory(bench).trajectory), "B")
    menus.add(path, "Unpin B", lambda: focus.pinned.set(None), "Shift+B")
    menus.add(path, "Leave the tool, release A or deselect", leave, "Esc")


def _trajectory(bench: Workbench) -> HeldTrajectory:
    if (held := trajectory_a(bench)) is None:
        raise SettingError("There is no trajectory. Point at a panel, or select a pick, first.")
    return held


def _add_autopicking(menus: Menus, host: WorkspaceHost) -> None:
    bench = host.bench

    def pick_many() -> None:
        from velpick.gui.pick.autopick_dialog import AutopickDialog

        AutopickDialog(host.workspace, bench).run()

    menus.separate("Pick")
    menus.add(
        "Pick",
        "Auto-pick this location",
        lambda: pick_automatically(bench, [bench.location]),
        "A",
        hint="Pick this location automatically, around your own picks. Shift+A picks many",
    )
    menus.add("Pick", "Auto-pick many locations…", pick_many, "Shift+A")
    hint = "Bend the automatic picks to follow your own, without scanning again"
    menus.add("Pick", "Refit around my picks", partial(refit_automatic, bench), "R", hint=hint)
    menus.add(
        "Pick",
        "Accept the automatic picks here",
        partial(accept_automatic, bench),
        "Ctrl+Return",
        enabled=lambda: any(pick.origin == "automatic" for pick in bench.picks),
    )
    menus.add("Pick", "Remove all automatic picks", partial(remove_automatic, bench))
