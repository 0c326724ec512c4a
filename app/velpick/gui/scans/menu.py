"""The Scans submenu of the Tools menu."""

from functools import partial
from typing import TYPE_CHECKING

from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.scans.form import NARROW
from velpick.gui.widgets.menus import Menus

if TYPE_CHECKING:
    from velpick.document.scans.model import StripsModel

_PATH = "Tools/Scans"


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the Scans submenu, whose actions all switch to the workspace."""

    def model() -> "StripsModel":
        from velpick.gui.scans.workspace import ScansWorkspace

        host.switch_to("Scans")
        return host.workspace_of(ScansWorkspace).model

    def show(*, stacks: bool, percentages: bool) -> None:
        model().change(stacks=stacks, percentages=percentages)

    for trials, percentages in (("Constant-velocity", False), ("Percentage", True)):
        for data, stacks in (("gathers", False), ("stacks", True)):
            display = partial(show, stacks=stacks, percentages=percentages)
            menus.add(_PATH, f"{trials} {data}", display)
    menus.separate(_PATH)
    menus.add(_PATH, NARROW, lambda: model().narrow())
