"""The window's contents while a survey is open: toolbar, workspaces and dock."""

from functools import partial
from typing import TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMainWindow, QStackedWidget

from velpick.core.dix import interval_velocities
from velpick.core.units import LENGTH, TIME, VELOCITY
from velpick.document.pick.notice_causes import NoticeCauses
from velpick.document.workbench import Workbench
from velpick.gui.plot.workspace import Workspace
from velpick.gui.shell.edit_menu import add_edit_menu
from velpick.gui.shell.linked_line import LinkedLine, Place
from velpick.gui.shell.picture_menu import add_picture_exports
from velpick.gui.shell.saved_layout import as_state, as_text, remember
from velpick.gui.shell.side_dock import SideDock
from velpick.gui.shell.toolbar import Toolbar
from velpick.gui.shell.view_menu import add_overlay_switches, add_trace_keys
from velpick.gui.shell.workspaces import WORKSPACES, add_workspace_menus, workspace_class
from velpick.gui.shell.zoom_menu import add_zooms
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.measure_button import fill_measure_menu
from velpick.gui.widgets.menus import Menus

_Kind = TypeVar("_Kind", bound=Workspace)
# Stored preferences hold the dock's state under this key.
_DOCK_KEY = "desk"
_TABLE_KEY = "pick table"
_LINE_KEY = "line place"


class ProjectWindow(QMainWindow):
    """The toolbar, workspaces and dock of one workbench. It is the menus' `WorkspaceHost`.

    Lives as long as its workbench. It opens at the workspace that the project's view names.
    """

    def __init__(self, bench: Workbench, menus: Menus) -> None:
        super().__init__(flags=Qt.WindowType.Widget)
        self.bench = bench
        self.workspaces: dict[str, Workspace] = {}
        self.workspace_name = ""
        self._stack = QStackedWidget()
        self.linked = LinkedLine(self._stack, menus, partial(self.link_line, "tab"))
        self.setCentralWidget(self._stack)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.dock = SideDock(bench)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self._add_actions(menus)
        self._causes = NoticeCauses(bench)
        self._causes.review()
        for event in (bench.changed, bench.notices.changed):
            listen(self, event, self._causes.review)
        self.toolbar = Toolbar(bench, menus)
        self.addToolBar(self.toolbar)

        places = bench.preferences.value.places
        if not self.restoreState(as_state(places.get(_DOCK_KEY, ""))):
            self.resizeDocks([self.dock], [1], Qt.Orientation.Horizontal)
        self.dock.splitter.restoreState(as_state(places.get(_TABLE_KEY, "")))
        for collapsible in self.dock.collapsibles:
            collapsible.set_folded(
                places.get(f"folded {collapsible.title}", str(collapsible.folded)) == "True"
            )
        name = str(bench.document.view.get("workspace"))
        if bench.document.view.get(_LINE_KEY) == "beside":
            self.linked.place = "beside"
        self.switch_to(name if name in WORKSPACES else next(iter(WORKSPACES)))
        self.toolbar.tabs.currentChanged.connect(lambda i: self.switch_to(list(WORKSPACES)[i]))
        self.toolbar.tabs.currentChanged.connect(lambda _: menus.refresh())

    @property
    def workspace(self) -> Workspace:
        """The workspace on show."""
        return self.workspaces[self.workspace_name]

    def workspace_of(self, kind: type[_Kind]) -> _Kind:
        """The workspace of this class, which must have been shown before."""
        return next(each for each in self.workspaces.values() if isinstance(each, kind))

    @property
    def on_show(self) -> list[Workspace]:
        """The workspace on show, and Line if it stands beside that or in its own window."""
        is_linked = self.linked.shows_line_with(self.workspace_name)
        return [self.workspace, *([self.workspaces["Line"]] if is_linked else [])]

    def switch_to(self, name: str) -> None:
        """Show the workspace of this name, building it if need be."""
        if name == "Line" and (window := self.linked.own_window) and self.linked.place == "window":
            window.raise_()
            window.activateWindow()
            name = self.workspace_name
        self._build(name)
        self.workspace_name = self.bench.document.view["workspace"] = name
        self.bench.focus.tool.set(None)
        if self.linked.shows_line_with(name) or "Line" in self.workspaces:
            self.linked.arrange(self._build("Line"), self.workspace, name)
        self._stack.setCurrentWidget(self.workspace)
        self.dock.show_sections_of(name, *self.on_show)
        self.toolbar.tabs.setCurrentIndex(list(WORKSPACES).index(name))
        self.toolbar.measure.setEnabled(self.workspace.uses_measure)
        self.workspace.setFocus()

    def link_line(self, place: Place) -> None:
        """Put Line in this place, or back in its tab if it is there already."""
        name, is_there = self.workspace_name, self._is_line_at(place)
        self.linked.place = self.bench.document.view[_LINE_KEY] = "tab" if is_there else place
        self.switch_to("Pick" if self.linked.place == "beside" or name == "Line" else name)

    def _is_line_at(self, place: Place) -> bool:
        return self.linked.place == place and self.linked.shows_line_with(self.workspace_name)

    def _build(self, name: str) -> Workspace:
        if name not in self.workspaces:
            workspace = self.workspaces[name] = workspace_class(name)(self.bench)
            places = self.bench.preferences.value.places
            for key, splitter in workspace.splitters.items():
                splitter.restoreState(as_state(places.get(key, "")))
            self._stack.addWidget(workspace)
            workspace.switch_requested.connect(self.switch_to)
        return self.workspaces[name]

    def retire(self) -> None:
        """Store the layout, and leave the notices to the window that comes next."""
        self.bench.notices.changed.disconnect(self._causes.review)
        self.bench.notices.set_outdated(set())
        self._remember_layout()
        self.linked.close_window()

    def _remember_layout(self) -> None:
        """Store the sizes of the dock and the splitters in the preferences."""
        places = {
            _DOCK_KEY: as_text(self.saveState()),
            _TABLE_KEY: as_text(self.dock.splitter.saveState()),
        }
        places |= {
            f"folded {collapsible.title}": str(collapsible.folded)
            for collapsible in self.dock.collapsibles
        }
        for workspace in self.workspaces.values():
            places |= {key: as_text(each.saveState()) for key, each in workspace.splitters.items()}
        remember(self.bench.preferences, places)

    def readout(self) -> str:
        """The status bar's text for what lies under the mouse."""
        bench, cursor = self.bench, self.bench.focus.cursor.value
        parts = []
        if cursor is not None:
            parts.append(formatting.amount(cursor.time, TIME, bench.display_units))
            if cursor.velocity is not None:
                parts.append(formatting.amount(cursor.velocity, VELOCITY, bench.display_units))
            if cursor.offset is not None:
                parts.append(
                    f"offset {formatting.amount(cursor.offset, LENGTH, bench.display_units)}"
                )
        parts += [each.readout() for each in self.on_show]
        picks = bench.picks
        # Over a section the mouse is at another location than these picks.
        if cursor is not None and cursor.velocity is None and cursor.offset is None:
            cursor = None
        if cursor is not None and (layer := picks.times.searchsorted(cursor.time)) < len(picks):
            velocity = float(interval_velocities(picks.times, picks.velocities)[layer])
            shown = (
                formatting.amount(velocity, VELOCITY, bench.display_units)
                if velocity > 0
                else "impossible"
            )
            parts.append(f"interval {shown}")
        return formatting.GAP.join(filter(None, parts))

    def _add_actions(self, menus: Menus) -> None:
        bench = self.bench

        def is_current(name: str) -> bool:
            return self.workspace_name == name

        def choose(name: str) -> None:
            with bench.notices.refusing():
                bench.choose_measure(name)

        add_picture_exports(menus, bench, lambda: self.workspace)
        add_edit_menu(menus, bench, self)
        for number, name in enumerate(WORKSPACES, 1):
            switch, checked = partial(self.switch_to, name), partial(is_current, name)
            menus.add(
                "View/Workspace", f"{name} workspace", switch, f"Ctrl+{number}", checked=checked
            )
        linkings: dict[Place, tuple[str, str]] = {
            "beside": ("Line beside Pick", "L"),
            "window": ("Line in its own window", "Shift+L"),
        }
        for place, (text, key) in linkings.items():
            link, is_there = partial(self.link_line, place), partial(self._is_line_at, place)
            menus.add("View", text, link, key, checked=is_there)
        menus.separate("View")
        add_zooms(menus, self)
        menus.add("View", "Compute again what was cancelled", bench.jobs.retried.emit, "F5")
        menus.separate("View")
        menus.add(
            "View",
            "Settings and picks",
            lambda: self.dock.setVisible(self.dock.isHidden()),
            "F9",
            checked=lambda: not self.dock.isHidden(),
        )
        add_overlay_switches(menus, bench.preferences)
        add_trace_keys(menus, bench.preferences, bench.notices)
        add_workspace_menus(menus, self)
        fill_measure_menu(
            menus.menu("Tools/Measure"), lambda: bench.project.analysis.measure.name, choose
        )
