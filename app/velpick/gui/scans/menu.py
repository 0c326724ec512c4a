"""The displays of the Scans workspace."""

from functools import partial
from typing import TYPE_CHECKING

from velpick.gui.widgets.menus import Menus

if TYPE_CHECKING:
    from velpick.document.scans.model import StripsModel
    from velpick.gui.shell.project_window import ProjectWindow

_PATH = "Tools/Scans"
NARROW = "Narrow the strips to the function"


def add_scans_menu(menus: Menus, project_window: "ProjectWindow") -> None:
    def scanning() -> "StripsModel":
        project_window.switch_to("Scans")
        found: StripsModel = vars(project_window.workspace)["scanning"]
        return found

    def show(*, stacks: bool, percentages: bool) -> None:
        scanning().change(stacks=stacks, percentages=percentages)

    for trials, percentages in (("Constant-velocity", False), ("Percentage", True)):
        for data, stacks in (("gathers", False), ("stacks", True)):
            display = partial(show, stacks=stacks, percentages=percentages)
            menus.add(_PATH, f"{trials} {data}", display)
    menus.separate(_PATH)
    menus.add(_PATH, NARROW, lambda: scanning().narrow())
