"""The menu that exports the workspace, or one view, as a picture."""

from collections.abc import Callable

from PyQt6.QtWidgets import QWidget

from velpick.core.errors import SettingError
from velpick.document.workbench import Workbench
from velpick.gui.plot.image_export import save_picture
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.questions import beside, file_to_save

_KINDS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF document (*.pdf)"


def add_picture_exports(menus: Menus, bench: Workbench, workspace: Callable[[], QWidget]) -> None:
    """Add the “Export a picture” submenu to the File menu."""

    def export(widget: QWidget) -> None:
        path = file_to_save(widget, "Export a picture", beside(bench.document, ".png"), _KINDS)
        if path is not None:
            bench.focus.cursor.set(None)
            save_picture(widget, path)
            bench.notices.say(f"Saved {path.name}.")

    def export_view() -> None:
        view = workspace().focusWidget()
        if not isinstance(view, Plot):
            raise SettingError("Point at the view that you want a picture of, then try again.")
        export(view)

    path = "File/Export a picture"
    menus.separate("File")
    menus.add(path, "Picture of the workspace…", lambda: export(workspace()), "Ctrl+P")
    menus.add(path, "Picture of the view last pointed at…", export_view, "Ctrl+Shift+P")
