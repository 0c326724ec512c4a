"""The dock at the right of the window, with the settings and the table of picks."""

from dataclasses import dataclass

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QApplication,
    QDockWidget,
    QLineEdit,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from velpick.document.workbench import Workbench
from velpick.gui.pick.pick_table import PickTable
from velpick.gui.plot.workspace import Workspace
from velpick.gui.shell.dock_sections import PAGES, PICKING_WORKSPACES, SECTIONS
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.form import Collapsible

_WIDTH = 272
_UNLIMITED = 1 << 20


@dataclass(frozen=True)
class _Place:
    """The page on show, and how far each page is scrolled."""

    page: int = 0
    scrolled: tuple[int, ...] = (0,) * len(PAGES)


@dataclass(frozen=True)
class DockState:
    """The dock's place in each workspace and its half-typed text, kept while it is rebuilt.

    `field` is the accessible name of the one that has the focus, and `typed` its edit.
    """

    places: dict[str, _Place]
    field: str
    typed: str | None


class _Page(QScrollArea):
    """A scrolling column of sections."""

    def __init__(self) -> None:
        super().__init__()
        body, bar = QWidget(), self.verticalScrollBar()
        assert bar is not None
        self.column, self.bar = QVBoxLayout(body), bar
        self.column.setContentsMargins(6, 0, 6, 6)
        self.column.setSpacing(4)
        self.column.addStretch()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(body)


class SideDock(QDockWidget):
    """The dock with the pages of settings, over the table of picks."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__("Settings and picks")
        self.setObjectName("side")
        self.setTitleBarWidget(QWidget())
        self.setFeatures(self.DockWidgetFeature.DockWidgetClosable)
        self.pages = {name: _Page() for name in PAGES}
        self.tabs = QTabWidget()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setMinimumWidth(max(_WIDTH, 37 * self.fontMetrics().horizontalAdvance("0")))
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)

        self._shared = {
            each: Collapsible(each.title, each.build(bench), folded=each.folded)
            for each in SECTIONS
        }
        for section, collapsible in self._shared.items():
            column = self.pages[section.page].column
            column.insertWidget(column.count() - 1, collapsible)
        self._own: dict[Workspace, list[Collapsible]] = {}
        self._places: dict[str, _Place] = {}
        self._bench, self._workspace_name = bench, ""
        listen(self, bench.changed, self._show_shared)
        self._scroll_later = QTimer(self)
        self._scroll_later.setSingleShot(True)
        self._scroll_later.timeout.connect(self._scroll)

        self.table = PickTable(bench)
        self._picks = Collapsible("Pick table", self.table)
        self._picks.setContentsMargins(6, 0, 6, 4)
        self._picks.toggled.connect(self._fit_table)
        self.collapsibles = [*self._shared.values(), self._picks]
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setChildrenCollapsible(False)
        self.splitter.addWidget(self.tabs)
        self.splitter.addWidget(self._picks)
        self.splitter.setSizes([6000, 4000])
        self.setWidget(self.splitter)

    def leave(self) -> DockState:
        """The dock's state, for the one that replaces it. Half-typed text is taken, uncommitted."""
        field = QApplication.focusWidget()
        name, typed = "", None
        if isinstance(field, QLineEdit) and field in self.findChildren(QLineEdit):
            name, typed = field.accessibleName(), field.text() if field.isModified() else None
            field.setModified(False)
        self._note_place()
        return DockState(self._places, name, typed)

    def resume(self, place: DockState) -> None:
        """Restore the state that `leave` returned."""
        self._places = place.places
        self._go_to_place()
        for field in self.findChildren(QLineEdit) if place.field else ():
            if field.accessibleName() == place.field and field.isVisible():
                field.setFocus(Qt.FocusReason.TabFocusReason)
                if place.typed is not None:
                    field.setText(place.typed)
                    field.setModified(True)
                return

    def show_sections_of(self, name: str, *shown: Workspace) -> None:
        """Show the own sections of the workspaces on show, and those that apply to `name`.

        Those of the first workspace stand at the top, and those of one linked to it at the bottom.
        """
        self._note_place()
        self._workspace_name = name
        self._picks.setVisible(name in PICKING_WORKSPACES)
        self._show_shared()
        column = self.pages[PAGES[0]].column
        for current in shown:
            if current not in self._own:
                self._own[current] = [Collapsible(*each) for each in current.sections.items()]
            for place, collapsible in enumerate(self._own[current]):
                column.removeWidget(collapsible)
                is_linked = current is not shown[0]
                column.insertWidget(column.count() - 1 if is_linked else place, collapsible)
        for workspace, collapsibles in self._own.items():
            for collapsible in collapsibles:
                collapsible.setHidden(workspace not in shown)
        self._go_to_place()

    def _show_shared(self) -> None:
        for section, collapsible in self._shared.items():
            collapsible.setHidden(not section.applies(self._workspace_name, self._bench.project))

    def _note_place(self) -> None:
        if self._workspace_name and not self._scroll_later.isActive():
            scrolled = tuple(page.bar.value() for page in self.pages.values())
            self._places[self._workspace_name] = _Place(self.tabs.currentIndex(), scrolled)

    def _go_to_place(self) -> None:
        self.tabs.setCurrentIndex(self._places.setdefault(self._workspace_name, _Place()).page)
        # Later, because the pages have not got their new heights yet, nor the bars their ranges.
        self._scroll_later.start()

    def _scroll(self) -> None:
        scrolled = self._places[self._workspace_name].scrolled
        for page, value in zip(self.pages.values(), scrolled, strict=True):
            page.bar.setValue(value)

    def _fit_table(self) -> None:
        picks = self._picks
        picks.setMaximumHeight(picks.sizeHint().height() if picks.folded else _UNLIMITED)
