"""The actions of the CRS stack."""

from typing import TYPE_CHECKING, cast

from velpick.gui.shell.view_menu import add_switch
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.menus import Menus

if TYPE_CHECKING:
    from velpick.gui.crs.workspace import CrsWorkspace
    from velpick.gui.shell.project_window import ProjectWindow

_PATH = "Tools/CRS stack"


def add_crs_menu(menus: Menus, project_window: "ProjectWindow") -> None:
    bench = project_window.bench

    def workspace() -> "CrsWorkspace":
        return cast("CrsWorkspace", project_window.workspaces["CRS"])

    def search() -> None:
        project_window.switch_to("CRS")
        workspace().model.start()

    def finished() -> bool:
        return bench.crs.value is not None

    menus.add(_PATH, "Search for CRS attributes", search, "Ctrl+R")
    menus.add(
        _PATH, "Use CRS velocities as the guide", lambda: workspace().make_guide(), enabled=finished
    )
    menus.add(_PATH, "Export CRS sections…", lambda: workspace().export(), enabled=finished)
    add_switch(menus, _PATH, "CRS velocities on the panels", bench.preferences, "show_crs")
    listen(menus, bench.crs.changed, menus.refresh)
