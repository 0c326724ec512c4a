"""The page that the window shows while nothing is open."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from velpick.compute.kernels.compile_status import COMPILER
from velpick.gui.shell.examples_menu import fill_examples_menu
from velpick.gui.shell.file_actions import FileActions
from velpick.gui.shell.status_bar import COMPILING
from velpick.gui.widgets.basics import label, listen, literal, tip
from velpick.gui.widgets.theme import icon

_CENTRED = Qt.AlignmentFlag.AlignHCenter
_HINT = "Open CMP gathers in SEG-Y or SU, or a project. Dropping a file here opens it too."


class Welcome(QWidget):
    """The start page, with buttons for files, examples and recent projects."""

    def __init__(self, files: FileActions) -> None:
        super().__init__()
        self._files = files
        logo = QLabel()
        logo.setPixmap(icon("velpick").pixmap(96, 96))
        self.hint = label(_HINT, "muted")
        self.open, self.demo = QPushButton("Open…"), QPushButton("Demo")
        self.open.setDefault(True)
        self.open.clicked.connect(lambda: files.choose())
        self.demo.clicked.connect(lambda: files.open_model("demo"))
        self.examples, menu = QPushButton("Examples"), QMenu(self)
        fill_examples_menu(menu, files)
        self.examples.setMenu(menu)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for button in (self.open, self.demo, self.examples):
            button.setMinimumSize(140, 34)
            buttons.addWidget(button)
        buttons.addStretch()
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        self.recent: list[QPushButton] = []

        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addStretch(2)
        for widget in (logo, label("velpick", "title"), self.hint):
            column.addWidget(widget, 0, _CENTRED)
        column.addSpacing(6)
        column.addLayout(buttons)
        column.addSpacing(6)
        column.addLayout(self._recent)
        column.addStretch(3)

        self._poll = QTimer(self)
        self._poll.timeout.connect(self._show_work)
        self._poll.start(200)
        listen(self, files.session.jobs.changed, self._show_work)

    def showEvent(self, event: object) -> None:
        for button in self.recent:
            button.hide()
            button.deleteLater()
        self.recent = [self._link(Path(p)) for p in self._files.session.preferences.value.recent]

    def _link(self, path: Path) -> QPushButton:
        folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideLeft, 240)
        button = QPushButton(literal(f"{path.name}  —  {folder}"))
        button.setObjectName("recent")
        button.setToolTip(tip(str(path)))
        button.setFixedWidth(500)
        button.clicked.connect(partial(lambda path, _: self._files.open(path), path))
        self._recent.addWidget(button, 0, _CENTRED)
        return button

    def _show_work(self) -> None:
        running = self._files.session.jobs.running
        labels = [job.label for job in running if job.label and not job.superseded]
        if not labels:
            self.hint.setText(_HINT)
        else:
            self.hint.setText(f"{labels[-1]}. {COMPILING}…" if COMPILER.busy else f"{labels[-1]}…")
