"""The File menu's entries, in three groups. `file_actions` carries them out."""

from functools import partial
from pathlib import Path

from velpick.gui.shell.examples_menu import fill_examples_menu
from velpick.gui.shell.file_actions import FileActions
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.menus import TABLES, Menus


def add_opening(menus: Menus, files: FileActions) -> None:
    """Add the entries that open data, which are there at all times."""
    menus.add("File", "Open…", files.choose, "Ctrl+O", hint="Open gathers or a project")
    menus.add(
        "File", "Open many files as one…", files.choose_several, hint="Such as a shot in each"
    )
    recent = menus.menu("File/Open recent")

    def list_recent() -> None:
        recent.clear()
        for path in files.session.preferences.value.recent:
            recent.addAction(literal(path), partial(files.open, Path(path)))

    recent.aboutToShow.connect(list_recent)
    menus.on_refresh(lambda: recent.setEnabled(bool(files.session.preferences.value.recent)))
    menus.add("File", "Open the demo", partial(files.open_model, "demo"))
    menus.add("File", "Recover unsaved work…", partial(files.offer_unsaved_work, asked=True))
    fill_examples_menu(menus.menu("File/Examples"), files)


def add_saving(menus: Menus, files: FileActions) -> None:
    """Add the entries that save, import and export, which need open data."""
    menus.separate("File")
    menus.add("File", "Save", files.save, "Ctrl+S")
    menus.add("File", "Save as…", files.save_as, "Ctrl+Shift+S")
    menus.separate("File")
    menus.add("File", "Import settings…", files.import_settings, enabled=lambda: files.data_file)
    menus.add("File", "Locate the data file…", files.locate, enabled=lambda: files.data_file)
    menus.separate("File")
    menus.add("File", "Import picks…", files.import_picks, "Ctrl+I")
    menus.add("File", "Export picks…", files.export_picks, "Ctrl+E")
    menus.add(TABLES, "Export mutes…", files.export_mutes)


def add_closing(menus: Menus, files: FileActions) -> None:
    """Add Close and Quit."""
    menus.separate("File")
    menus.add("File", "Close", files.close, "Ctrl+W", enabled=lambda: files.session.document)
    menus.add("File", "Quit", files.window.close, "Ctrl+Q")
