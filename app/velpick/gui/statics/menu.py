"""The menu actions that find, review, switch, import and export residual statics."""

from PyQt6.QtWidgets import QDialog

from velpick.document.statics import edits
from velpick.gui.conditioning.forms import bound
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.statics.form import FIND_STATICS, SETTINGS, ask_for_search
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.questions import beside, file_to_open, file_to_save

_TABLES = "Tables of statics (*.csv *.xlsx);;All files (*)"


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the submenu of statics to the Tools menu, and show each search's result as it comes."""
    bench, path = host.bench, "Tools/Statics"
    is_used, use = bound(bench, "use_statics")

    def has_statics() -> bool:
        return bench.project.conditioning.statics is not None

    def review() -> None:
        from velpick.gui.statics.review_dialog import ReviewDialog

        parent = host.workspace
        for shown in (parent.window() or parent).findChildren(ReviewDialog):
            shown.done(QDialog.DialogCode.Rejected)
        if bench.found_statics.value is not None:
            ReviewDialog(parent, bench, *bench.found_statics.value).show_beside()
        menus.refresh()

    def import_table() -> None:
        folder = beside(bench.document, "").parent
        if chosen := file_to_open(host.workspace, "Import statics", folder, _TABLES):
            edits.import_table(bench, chosen)

    def export_table() -> None:
        proposal = beside(bench.document, "_statics.csv")
        if chosen := file_to_save(host.workspace, "Export statics", proposal, _TABLES):
            edits.export_table(bench, chosen)

    listen(menus, bench.found_statics.changed, review)
    menus.add(path, FIND_STATICS, lambda: ask_for_search(bench, host.workspace))
    menus.add(path, "Review the statics found…", review, enabled=lambda: bench.found_statics.value)
    menus.add(
        path,
        SETTINGS["use_statics"].label,
        lambda: use(not is_used()),
        "Shift+T",
        enabled=has_statics,
        checked=lambda: bench.project.conditioning.active_statics,
    )
    menus.separate(path)
    menus.add(path, "Import statics…", import_table)
    menus.add(path, "Export statics…", export_table, enabled=has_statics)
    remove = "Remove the residual statics"
    menus.add(
        path,
        remove,
        lambda: bench.condition(remove, statics=None, use_statics=True),
        enabled=has_statics,
    )
