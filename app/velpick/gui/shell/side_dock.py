"""The dock at the right of the window, with the settings and the table of picks."""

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
from velpick.gui.widgets.form import Collapsible

_WIDTH = 272


@dataclass(frozen=True)
class DockState:
    """The dock's tab, scroll position and half-typed text, kept while it is rebuilt.

    `field` is the accessible name of the one that has the focus, and `typed` its edit.
    """

    tab: int
    scrolled: int
    field: str
    typed: str | None


class SideDock(QDockWidget):
    """The dock with the Settings and Picks tabs."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__("Settings and picks")
        self.setObjectName("side")
        self.setTitleBarWidget(QWidget())
        self.setFeatures(self.DockWidgetFeature.DockWidgetClosable)
        self.collapsibles = [
            Collapsible(each.title, each.build(bench), folded=each.folded) for each in SECTIONS
        ]
        self._own: dict[Workspace, list[Collapsible]] = {}

        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(6, 0, 6, 6)
        self._column.setSpacing(4)
        for collapsible in self.collapsibles:
            self._column.addWidget(collapsible)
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

    def leave(self) -> DockState:
        """The dock's state, for the one that replaces it. Half-typed text is taken, uncommitted."""
        bar, field = self.settings.verticalScrollBar(), QApplication.focusWidget()
        name, typed = "", None
        if isinstance(field, QLineEdit) and field in self.findChildren(QLineEdit):
            name, typed = field.accessibleName(), field.text() if field.isModified() else None
            field.setModified(False)
        return DockState(self.tabs.currentIndex(), bar.value() if bar else 0, name, typed)

    def resume(self, place: DockState) -> None:
        """Restore the state that `leave` returned."""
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
        """Show a workspace's own sections, and the shared ones that apply to it."""
        for section, collapsible in zip(SECTIONS, self.collapsibles, strict=True):
            collapsible.setHidden(section.workspaces is not None and name not in section.workspaces)
        if current not in self._own:
            self._own[current] = [
                Collapsible(title, body) for title, body in current.sections.items()
            ]
            for place, collapsible in enumerate(self._own[current]):
                self._column.insertWidget(place, collapsible)
        for workspace, collapsibles in self._own.items():
            for collapsible in collapsibles:
                collapsible.setHidden(workspace is not current)
