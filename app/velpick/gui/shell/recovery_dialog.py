"""The dialog that recovers work that a window left unsaved."""

from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from velpick.core.messages import counted
from velpick.document.project.autosave import UnsavedWork
from velpick.gui.widgets.basics import label, tip
from velpick.gui.widgets.questions import Role, ask

_Role = QDialogButtonBox.ButtonRole


class RecoveryDialog(QDialog):
    """Lists the unsaved work, each piece of which can be recovered or discarded."""

    def __init__(self, parent: QWidget, works: list[UnsavedWork]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recover unsaved work")
        self.resize(520, 220)
        self.works, self.entries = list(works), QListWidget()
        for row, work in enumerate(works):
            self.entries.addItem(_described(work))
            if (item := self.entries.item(row)) is not None:
                item.setToolTip(tip(str(work.path or "")))
        self.entries.setCurrentRow(0)
        self.entries.itemDoubleClicked.connect(self.accept)
        buttons, recover, discard = (
            QDialogButtonBox(),
            QPushButton("Recover"),
            QPushButton("Discard"),
        )
        buttons.addButton(recover, _Role.AcceptRole)
        buttons.addButton(discard, _Role.DestructiveRole)
        buttons.addButton("Later", _Role.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        discard.clicked.connect(self._discard)
        column = QVBoxLayout(self)
        column.addWidget(label("This work was not saved when its window ended.", "heading"))
        column.addWidget(self.entries)
        column.addWidget(label("It is kept until you recover or discard it.", "muted"))
        column.addWidget(buttons)
        recover.setDefault(True)

    def _discard(self) -> None:
        row = self.entries.currentRow()
        question = f"Delete this work for good?\n{_described(self.works[row])}"
        answers = {"Keep": Role.RejectRole, "Delete": Role.DestructiveRole}
        if ask(self, "Discard unsaved work", question, answers) == "Delete":
            self.works.pop(row).discard()
            self.entries.takeItem(row)
            if not self.works:
                self.reject()


def choose_unsaved_work(parent: QWidget, works: list[UnsavedWork]) -> UnsavedWork | None:
    """Ask which unsaved work to recover, if any. What the user discards is deleted."""
    dialog = RecoveryDialog(parent, works)
    chosen = dialog.works[dialog.entries.currentRow()] if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def _described(work: UnsavedWork) -> str:
    return f"{work.title}  —  {counted(work.pick_count, 'pick')}, {work.when:%Y-%m-%d %H:%M}"
