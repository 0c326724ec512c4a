"""The CRS submenu of the Tools menu."""

from typing import TYPE_CHECKING

from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.menus import Menus, add_switch

if TYPE_CHECKING:
    from velpick.gui.crs.workspace import CrsWorkspace

_PATH = "Tools/CRS stack"


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the CRS submenu: the search, and what can be done with its result."""
    bench = host.bench

    def workspace() -> "CrsWorkspace":
        from velpick.gui.crs.workspace import CrsWorkspace

        return host.workspace_of(CrsWorkspace)

    def search() -> None:
        host.switch_to("CRS")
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
