"""The actions of the CRS stack."""

from typing import TYPE_CHECKING, cast

from velpick.gui.menus.menus import Menus
from velpick.gui.menus.view_menu import add_switch
from velpick.gui.widgets.basics import listen

if TYPE_CHECKING:
    from velpick.gui.desk import Desk
    from velpick.gui.workspaces.crs import CrsWorkspace

_PATH = "Tools/CRS stack"


def add_crs_menu(menus: Menus, desk: "Desk") -> None:
    bench = desk.bench

    def workspace() -> "CrsWorkspace":
        return cast("CrsWorkspace", desk.workspaces["CRS"])

    def search() -> None:
        desk.switch_to("CRS")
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
