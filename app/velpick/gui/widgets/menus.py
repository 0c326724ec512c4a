"""The menu bar, to which each part of the window adds its actions."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMenu, QMenuBar

from velpick.document.base.notices import Notices
from velpick.document.base.preferences import Preferences, prefer
from velpick.document.base.signals import Observable
from velpick.gui.widgets.basics import literal, tip

TITLES = ("File", "Edit", "View", "Pick", "Tools", "Help")
TABLES = "File/Mutes, horizons and wells"
"""The path of the menu for the tables that are not of picks."""
GO_TO = "Pick/Go to"
"""The path of the menu for the actions that change the location."""


class Menus(QObject):
    """The menu bar's contents. A menu is named by its path, such as "File/Recent".

    An action's slot may raise a VelpickError, which becomes a notice. `actions` are by text.
    """

    def __init__(self, bar: QMenuBar, notices: Notices) -> None:
        super().__init__()
        QObject.setParent(self, bar)
        self.actions: dict[str, QAction] = {}
        self.remedies: dict[str, tuple[str, Callable[[], object]]] = {}
        self._bar, self._notices = bar, notices
        self._menus: dict[str, QMenu] = {}
        self._refreshers: list[Callable[[], object]] = []
        for title in TITLES:
            menu = self._menus[title] = QMenu(f"&{title}", bar)
            menu.aboutToShow.connect(self.refresh)
            bar.addMenu(menu)

    def add(
        self,
        path: str,
        text: str,
        slot: Callable[[], object],
        keys: str | Sequence[str] = (),
        *,
        enabled: Callable[[], object] | None = None,
        checked: Callable[[], object] | None = None,
        hint: str = "",
        remedy_for: str | None = None,
    ) -> QAction:
        """Add an action. Notices of the topic `remedy_for` offer it as a button."""
        action = self.actions[text] = QAction(literal(text), self)
        action.setShortcuts([QKeySequence(k) for k in ([keys] if isinstance(keys, str) else keys)])
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tip(f"{hint or text.rstrip('…')}{f' ({key})' if key else ''}"))
        action.triggered.connect(lambda: self._run(slot))
        if enabled is not None:
            self._refreshers.append(lambda: action.setEnabled(bool(enabled())))
        if checked is not None:
            action.setCheckable(True)
            self._refreshers.append(lambda: action.setChecked(bool(checked())))
        if remedy_for is not None:
            self.remedies[remedy_for] = text, action.trigger
        self.menu(path).addAction(action)
        return action

    def separate(self, path: str) -> None:
        """Add a separator to a menu."""
        self.menu(path).addSeparator()

    def menu(self, path: str) -> QMenu:
        """The menu at `path`, which is created if need be."""
        if path not in self._menus:
            above, _, title = path.rpartition("/")
            self._menus[path] = QMenu(literal(title), self.menu(above))
            self.menu(above).addMenu(self._menus[path])
        return self._menus[path]

    def on_refresh(self, refresher: Callable[[], object]) -> None:
        self._refreshers.append(refresher)

    def refresh(self) -> None:
        """Update which actions are enabled and checked."""
        for refresher in self._refreshers:
            refresher()
        # An action can outlast the menus, if other data opens while its dialog is up.
        for title in self._menus.keys() & TITLES:
            if (action := self._menus[title].menuAction()) is not None:
                action.setVisible(not self._menus[title].isEmpty())

    def dispose(self) -> None:
        """Empty the menu bar, and release the shortcuts."""
        self._refreshers.clear()
        self._bar.clear()
        for action in self.actions.values():
            action.setShortcuts([])
        for title in TITLES:
            self._menus.pop(title).deleteLater()
        self.deleteLater()

    def _run(self, slot: Callable[[], object]) -> None:
        with self._notices.refusing():
            slot()
        self.refresh()


def add_switch(
    menus: Menus,
    path: str,
    text: str,
    preferences: Observable[Preferences],
    name: str,
    key: str | tuple[()] = (),
    hint: str = "",
) -> None:
    """Add an action that turns the preference `name` on and off."""

    def is_on() -> bool:
        return bool(getattr(preferences.value, name))

    def switch() -> None:
        prefer(preferences, **{name: not is_on()})

    menus.add(path, text, switch, key, checked=is_on, hint=hint)
