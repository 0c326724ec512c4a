"""The automatic picker's actions."""

from functools import partial

from PyQt6.QtWidgets import QWidget

from velpick.document.pick.autopick import accept_automatic, pick_automatically, remove_automatic
from velpick.document.workbench import Workbench
from velpick.gui.widgets.menus import Menus


def add_autopick_menu(menus: Menus, bench: Workbench, parent: QWidget) -> None:
    def pick_many() -> None:
        from velpick.gui.pick.autopick_dialog import AutopickDialog

        dialog = AutopickDialog(bench, parent)
        dialog.exec()
        dialog.deleteLater()

    menus.separate("Pick")
    menus.add(
        "Pick",
        "Auto-pick this location",
        lambda: pick_automatically(bench, [bench.location]),
        "A",
        hint="Pick this location automatically, around your own picks. Shift+A picks many",
    )
    menus.add("Pick", "Auto-pick many locations…", pick_many, "Shift+A")
    menus.add(
        "Pick",
        "Accept the automatic picks here",
        partial(accept_automatic, bench),
        "Ctrl+Return",
        enabled=lambda: any(pick.origin == "automatic" for pick in bench.picks),
    )
    menus.add("Pick", "Remove all automatic picks", partial(remove_automatic, bench))
