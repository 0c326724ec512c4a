"""The one narrow dock: settings, and the table of picks."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDockWidget, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from velpick.document.workbench import Workbench
from velpick.gui.docks.pick_table import PickTable
from velpick.gui.docks.sections import SECTIONS
from velpick.gui.widgets.form import Fold
from velpick.gui.workspaces.workspace import Workspace

_WIDTH = 272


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

    def show_sections_of(self, current: Workspace) -> None:
        if current not in self._own:
            self._own[current] = [Fold(title, body) for title, body in current.sections.items()]
            for place, fold in enumerate(self._own[current]):
                self._column.insertWidget(place, fold)
        for workspace, folds in self._own.items():
            for fold in folds:
                fold.setHidden(workspace is not current)
