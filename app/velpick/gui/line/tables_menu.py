"""The menu actions for horizons, wells and the tables of mutes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from velpick.document.line.horizons import TOOL
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.menus import TABLES, Menus
from velpick.gui.widgets.questions import beside, file_to_open, file_to_save


def add_horizon_tool(menus: Menus, host: WorkspaceHost) -> None:
    """Add the actions that draw a horizon to the Tools menu."""
    tool = host.bench.focus.tool

    def draw(*, new: bool) -> None:
        from velpick.gui.line.workspace import LineWorkspace

        if tool.value == TOOL and not new:
            tool.set(None)
            return
        if not any(isinstance(each, LineWorkspace) for each in host.on_show):
            host.switch_to("Line")
        model = host.workspace_of(LineWorkspace).model
        model.show_section()
        if new:
            model.change(horizon="")
        tool.set(TOOL)

    path = "Tools/Horizons"
    menus.add(
        path, "Draw a horizon", partial(draw, new=False), "H", checked=lambda: tool.value == TOOL
    )
    menus.add(path, "Start a new horizon", partial(draw, new=True), "Shift+H")


def add_tables(menus: Menus, host: WorkspaceHost) -> None:
    """Add the imports and exports to the File menu. Their readers are loaded only when used."""
    bench = host.bench

    def with_file(title: str, use: Callable[[Path], object]) -> None:
        folder = beside(bench.document, "").parent
        if (path := file_to_open(host.workspace, title, folder, "All files (*)")) is not None:
            use(path)

    def mutes(path: Path) -> None:
        from velpick.document.line.tables import import_mutes

        import_mutes(bench, path)

    def horizons(path: Path) -> None:
        from velpick.document.line.tables import import_horizons

        import_horizons(bench, path)

    def well(path: Path) -> None:
        from velpick.gui.line.well_dialog import WellDialog

        WellDialog(host.workspace, bench, path).run()

    def export() -> None:
        from velpick.document.line.tables import export_horizons

        proposal = beside(bench.document, "_horizons.csv")
        if path := file_to_save(host.workspace, "Export horizons", proposal, "CSV tables (*.csv)"):
            export_horizons(bench, path)

    def remove(name: str) -> None:
        kept = tuple(each for each in bench.project.wells if each.name != name)
        with bench.notices.refusing():
            bench.edit("Remove a well", replace(bench.project, wells=kept))

    def list_wells() -> None:
        wells.clear()
        for each in bench.project.wells:
            wells.addAction(literal(each.name), partial(remove, each.name))

    menus.add(TABLES, "Export horizons…", export, enabled=lambda: bench.project.horizons)
    menus.separate(TABLES)
    for title, use in (
        ("Import mutes", mutes),
        ("Import horizons", horizons),
        ("Import a well", well),
    ):
        menus.add(TABLES, f"{title}…", partial(with_file, title, use))
    wells = menus.menu(f"{TABLES}/Remove a well")
    wells.aboutToShow.connect(list_wells)
    menus.on_refresh(lambda: wells.setEnabled(bool(bench.project.wells)))
