"""Message boxes and file dialogs, and the file names that they propose."""

from collections.abc import Mapping
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from velpick.core.source import DataFile
from velpick.document.project.document import Document
from velpick.gui.widgets.formatting import with_labels

Role = QMessageBox.ButtonRole


def ask(parent: QWidget, title: str, text: str, answers: Mapping[str, Role]) -> str | None:
    """Show a message box with a button for each answer, and return the one chosen.

    The first is the default, and Esc gives the one that rejects.
    """
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(with_labels(text))
    buttons = {box.addButton(answer, role): answer for answer, role in answers.items()}
    box.setDefaultButton(next(iter(buttons)))
    box.exec()
    box.deleteLater()
    return next((answer for each, answer in buttons.items() if each is box.clickedButton()), None)


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    """Ask for an existing file. None if the user cancels."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def files_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> list[Path]:
    """Ask for any number of existing files. There are none if the user cancels."""
    return list(map(Path, QFileDialog.getOpenFileNames(parent, title, str(folder), kinds)[0]))


def file_to_save(parent: QWidget, title: str, proposal: Path, kinds: str) -> Path | None:
    """Ask where to save. None if the user cancels.

    A name without an extension gets that of the chosen kind, or else of the proposal.
    """
    name, kind = QFileDialog.getSaveFileName(parent, title, str(proposal), kinds)
    if not name:
        return None
    path = Path(name)
    if path.suffix:
        return path
    pattern = kind.partition("(*")[2].rstrip(")").split(" ")[0]
    path = path.with_suffix(pattern if pattern.startswith(".") else proposal.suffix)
    # The dialog asked about another name than this one.
    answers = {"Cancel": Role.RejectRole, "Replace": Role.DestructiveRole}
    if path.exists() and ask(parent, title, f"{path} exists. Replace it?", answers) != "Replace":
        return None
    return path


def beside(document: Document, ending: str) -> Path:
    """A path for an output: the project's, or else the data's, with `ending` for its extension."""
    data = document.project.data
    own = document.autosave.path or (Path(data.path) if isinstance(data, DataFile) else None)
    return own.with_name(own.stem + ending) if own else Path.cwd() / (data.name + ending)
