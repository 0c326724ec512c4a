"""The one narrow dock: settings, and the table of picks."""

from dataclasses import dataclass

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QApplication,
    QDockWidget,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from velpick.document.workbench import Workbench
from velpick.gui.pick.pick_table import PickTable
from velpick.gui.plot.workspace import Workspace
from velpick.gui.shell.dock_sections import SECTIONS
from velpick.gui.widgets.form import Fold

_WIDTH = 272


@dataclass(frozen=True)
class Place:
    """`field` is the accessible name of the one that has the keys, and `typed` its edit."""

    tab: int
    scrolled: int
    field: str
    typed: str | None


class SideDock(QDockWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__("Settings and picks")
        self.setObjectName("side")
        self.setTitleBarWidget(QWidget())
        self.setFeatures(self.DockWidgetFeature.DockWidgetClosable)
        self.folds = [Fold(each.title, each.build(bench), folded=each.folded) for each in SECTIONS]
        self._own: dict[Workspace, list[Fold]] = {}

        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(6, 0, 6, 6)
        self._column.setSpacing(4)
        for fold in self.folds:
            self._column.addWidget(fold)
        self._column.addStretch()
        self.settings = QScrollArea()
        self.settings.setWidgetResizable(True)
        self.settings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.settings.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.settings.setWidget(page)

        self.table = PickTable(bench)
        self.tabs = QTabWidget()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.addTab(self.settings, "Settings")
        self.tabs.addTab(self.table, "Picks")
        self.tabs.setMinimumWidth(max(_WIDTH, 37 * self.fontMetrics().horizontalAdvance("0")))
        self.setWidget(self.tabs)

    def leave(self) -> Place:
        """Where the user is, for the dock that replaces this one. It takes what is half typed."""
        bar, field = self.settings.verticalScrollBar(), QApplication.focusWidget()
        name, typed = "", None
        if isinstance(field, QLineEdit) and field in self.findChildren(QLineEdit):
            name, typed = field.accessibleName(), field.text() if field.isModified() else None
            field.setModified(False)
        return Place(self.tabs.currentIndex(), bar.value() if bar else 0, name, typed)

    def resume(self, place: Place) -> None:
        self.tabs.setCurrentIndex(place.tab)
        if (bar := self.settings.verticalScrollBar()) is not None:
            # Later, because the page has no height yet, and so the bar no range.
            later = QTimer(self)
            later.setSingleShot(True)
            later.timeout.connect(lambda: bar.setValue(place.scrolled))
            later.start()
        for field in self.findChildren(QLineEdit) if place.field else ():
            if field.accessibleName() == place.field and field.isVisible():
                field.setFocus(Qt.FocusReason.TabFocusReason)
                if place.typed is not None:
                    field.setText(place.typed)
                    field.setModified(True)
                return

    def show_sections_of(self, name: str, current: Workspace) -> None:
        for section, fold in zip(SECTIONS, self.folds, strict=True):
            fold.setHidden(section.workspaces is not None and name not in section.workspaces)
        if current not in self._own:
            self._own[current] = [Fold(title, body) for title, body in current.sections.items()]
            for place, fold in enumerate(self._own[current]):
                self._column.insertWidget(place, fold)
        for workspace, folds in self._own.items():
            for fold in folds:
                fold.setHidden(workspace is not current)
