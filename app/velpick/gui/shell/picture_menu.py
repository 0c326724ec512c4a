"""The menu that exports the workspace, or one view, as a picture."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QPushButton, QVBoxLayout, QWidget

from velpick.core.errors import SettingError
from velpick.document.base.notices import Notices
from velpick.document.base.preferences import LIMITS
from velpick.document.workbench import Workbench
from velpick.gui.plot.image_export import save_figure
from velpick.gui.plot.workspace import Workspace
from velpick.gui.shell.display_form import bind_preference
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.questions import beside, file_to_save

_KINDS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF document (*.pdf)"


def add_picture_exports(menus: Menus, bench: Workbench, workspace: Callable[[], Workspace]) -> None:
    """Add the “Export a picture” submenu to the File menu."""

    def export(widget: QWidget) -> None:
        path = file_to_save(widget, "Export a picture", beside(bench.document, ".png"), _KINDS)
        if path is None:
            return
        focus, maximised = bench.focus, workspace().maximised
        selection, large = focus.selection.value, maximised.plot
        focus.cursor.set(None)
        focus.tool.set(None)
        focus.selection.set(frozenset())
        maximised.restore()
        try:
            # A maximised view is saved at the size that it had.
            size = workspace().size() if large else None
            save_figure(large or widget, path, bench.preferences, size)
        finally:
            focus.selection.set(selection)
            if large is not None:
                maximised.show(large)
        bench.notices.say(f"Saved {path.name}.")

    path = "File/Export a picture"
    menus.separate("File")
    menus.add(path, "Picture of the workspace…", lambda: export(workspace()), "Ctrl+P")
    menus.add(
        path,
        "Picture of the view last pointed at…",
        lambda: export(workspace().pointed_view()),
        "Ctrl+Shift+P",
    )
    menus.add(path, "Picture settings…", lambda: _show_settings(bench, workspace()))


def _show_settings(bench: Workbench, parent: QWidget) -> None:
    preferences, notices = bench.preferences, Notices()
    form = Form(notices, bench.display_units, preferences.changed, notices.changed)

    def number(label: str, name: str, unit: str, blank: str = "") -> None:
        (get, store), (low, high) = bind_preference(preferences, name), LIMITS[name]

        def change(value: float | None) -> None:
            if value is not None and not low <= value <= high:
                raise SettingError(f"Give a {label.lower()} from {low:g} to {high:g} {unit}.")
            notices.reset()
            store(value)

        form.number(label, get, change, unit=unit, blank=blank)

    number("Width", "figure_width", "mm", "as on screen")
    number("Height", "figure_height", "mm", "in proportion")
    number("Resolution", "figure_resolution", "dpi")
    form.check("Light background", *bind_preference(preferences, "light_figures"))
    form.note(lambda: "\n".join(notice.text for notice in notices.shown), "error")
    dialog, close = QDialog(parent), QPushButton("Close")
    dialog.setWindowTitle("Picture settings")
    dialog.setMinimumWidth(320)
    # Enter applies a field, and must not close the dialog.
    close.setAutoDefault(False)
    close.clicked.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(form)
    column.addWidget(close, 0, Qt.AlignmentFlag.AlignRight)
    dialog.exec()
    dialog.deleteLater()
