"""Where the Line workspace stands: in its tab, beside Pick, or in a window of its own."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QStackedWidget

from velpick.gui.plot.workspace import Workspace
from velpick.gui.widgets.menus import Menus

Place: TypeAlias = Literal["tab", "beside", "window"]


class _OwnWindow(QStackedWidget):
    """A window that has the main one's keys. Closing it calls `closed`."""

    def __init__(self, tabs: QStackedWidget, menus: Menus, closed: Callable[[], None]) -> None:
        QStackedWidget.__init__(self, tabs)
        self._closed = closed
        self.setWindowFlag(Qt.WindowType.Window)
        self.setWindowTitle("Line – velpick")
        self.addActions(list(menus.actions.values()))
        self.resize(tabs.size())

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._closed()


class LinkedLine:
    """Moves Line between the stack of `tabs`, the room beside Pick and a window of its own.

    `closed` is called when the user closes that window.
    """

    def __init__(self, tabs: QStackedWidget, menus: Menus, closed: Callable[[], None]) -> None:
        self.place: Place = "tab"
        self.own_window: QStackedWidget | None = None
        self._tabs, self._menus, self._closed = tabs, menus, closed

    def shows_line_with(self, name: str) -> bool:
        """Whether Line is on show besides the workspace of this name."""
        return self.place == "window" or (self.place, name) == ("beside", "Pick")

    def arrange(self, line: Workspace, current: Workspace, name: str) -> None:
        """Put Line where it belongs while the `current` workspace, of this name, is on show."""
        home = self._tabs
        if self.place == "window":
            home = self.own_window = self.own_window or _OwnWindow(home, self._menus, self._closed)
        elif self.shows_line_with(name) and current.room_for_line is not None:
            home = current.room_for_line
        if home.indexOf(line) < 0:
            for each in (line, current):
                each.maximised.restore()
            if isinstance(old := line.parentWidget(), QStackedWidget):
                old.removeWidget(line)
                old.setVisible(old is self._tabs)
            home.addWidget(line)
            line.set_beside(home is current.room_for_line)
            home.show()
            current.request_results()
        if self.place != "window":
            self.close_window()

    def close_window(self) -> None:
        """Remove Line's own window, if there is one."""
        if self.own_window is not None:
            self.own_window.hide()
            self.own_window.deleteLater()
            self.own_window = None
