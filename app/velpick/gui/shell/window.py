"""The main window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QEvent, QObject, QSize, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLineEdit,
    QMainWindow,
    QMenuBar,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from velpick.document.base.preference_file import save_preferences
from velpick.document.base.preferences import prefer
from velpick.document.session.session import Session
from velpick.gui.shell import file_menu
from velpick.gui.shell.file_actions import FileActions, title
from velpick.gui.shell.file_prompts import add_file_prompts
from velpick.gui.shell.help_menu import add_help_menu
from velpick.gui.shell.saved_layout import as_state, as_text, remember
from velpick.gui.shell.status_bar import StatusBar
from velpick.gui.shell.view_menu import add_themes
from velpick.gui.shell.welcome import Welcome
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.notice_bar import NoticeBar
from velpick.gui.widgets.theme import THEMES, apply_theme, icon
from velpick.workflows.allocator import give_back_memory

if TYPE_CHECKING:
    from velpick.gui.shell.project_window import ProjectWindow

# Room for the title bar and the borders that the desktop adds.
_FRAME = QSize(8, 48)

_FREE_MEMORY_MS = 15_000
_Key = Qt.Key
_ENTER = {_Key.Key_Return, _Key.Key_Enter}
_ARROWS = {_Key.Key_Up, _Key.Key_Down, _Key.Key_Left, _Key.Key_Right}
_CONTROL_KEYS = {*_ENTER, *_ARROWS, _Key.Key_Space, _Key.Key_Delete, _Key.Key_Backspace}
_CONTROLS = (QLineEdit, QComboBox, QAbstractItemView, QAbstractButton, QAbstractSlider)


class _MainThreadInvoker(QObject):
    """Carries calls from any thread to the window's."""

    posted = pyqtSignal(object, arguments=["call"])

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, call: Callable[[], None]) -> None:
        call()


class MainWindow(QMainWindow):
    """The main window: a `ProjectWindow` while data is open, and otherwise the welcome page.

    A `temporary` window, such as one for a screenshot, neither uses nor changes the stored layout.
    """

    def __init__(self, *, temporary: bool = False) -> None:
        super().__init__()
        self._invoker, self._temporary = _MainThreadInvoker(), temporary
        self.session = session = Session(self._invoker.posted.emit)
        if temporary:
            prefer(session.preferences, layout=())
        self.files = FileActions(session, self)
        self.project_window: ProjectWindow | None = None
        self._restyle()
        self.welcome, self.notice_bar = Welcome(self.files), NoticeBar(session.notices)
        self.status = StatusBar(session)
        add_file_prompts(self.files, self.notice_bar, self.status, interactive=not temporary)
        self._bar, self._pages, centre = QMenuBar(), QStackedWidget(), QWidget()
        self._pages.addWidget(self.welcome)
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._pages, 1)
        # Below the plots, so that its coming and going does not move them under the mouse.
        column.addWidget(self.notice_bar)
        self.setCentralWidget(centre)
        self.setMenuBar(self._bar)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setWindowIcon(icon("velpick"))
        if not self.restoreGeometry(as_state(session.preferences.value.places.get("window", ""))):
            room = screen.availableSize() - _FRAME if (screen := self.screen()) else self.size()
            self.resize(min(room.width(), 1760), min(room.height(), 1000))

        self.menus = Menus(self._bar, session.notices)
        self._rebuild()
        # What lies under a resting mouse changes too, as results arrive.
        self.status.poll.timeout.connect(self._show_readout)
        trim_timer = QTimer(self)
        trim_timer.timeout.connect(
            lambda: session.jobs.run("side", lambda _: give_back_memory(), lambda _: None)
        )
        trim_timer.start(_FREE_MEMORY_MS)
        listen(self, session.bench.changed, self._rebuild)
        listen(self, session.preferences.changed, self._restyle)

    def _rebuild(self) -> None:
        """Build the menus and the project window for whatever is open now."""
        bench, old = self.session.bench.value, self.project_window
        place = None
        if old is not None:
            if bench is not None and bench.document is old.bench.document:
                place = old.dock.leave()
            old.retire()
            self._pages.removeWidget(old)
            old.deleteLater()
        self.project_window = None
        self.menus.dispose()
        menus = self.menus = Menus(self._bar, self.session.notices)
        file_menu.add_opening(menus, self.files)
        if bench is not None:
            from velpick.gui.shell.project_window import ProjectWindow

            file_menu.add_saving(menus, self.files)
            project_window = self.project_window = ProjectWindow(bench, menus)
            self.notice_bar.remedies |= menus.remedies
            self._pages.addWidget(project_window)
            self._pages.setCurrentWidget(project_window)
            project_window.workspace.setFocus()
            if place is not None:
                project_window.dock.resume(place)
            focus, refresh = bench.focus, bench.throttled(menus.refresh)
            for event in (
                bench.changed,
                focus.dragging.changed,
                focus.selection.changed,
                focus.lassoed.changed,
                focus.tool.changed,
            ):
                listen(menus, event, refresh)
            for event in (bench.document.changed, bench.document.saved):
                listen(project_window, event, self._show_saved)
            listen(project_window, bench.focus.cursor.changed, self._show_readout)
        file_menu.add_closing(menus, self.files)
        add_themes(menus, self.session.preferences)
        add_help_menu(menus, self)
        listen(menus, self.session.preferences.changed, menus.refresh)
        menus.refresh()
        self._show_saved()
        self._show_readout()

    def _restyle(self) -> None:
        apply_theme(THEMES[self.session.preferences.value.theme])

    def _show_readout(self) -> None:
        self.status.readout.show_text(self.project_window.readout() if self.project_window else "")

    def _show_saved(self) -> None:
        document = self.session.document
        if document is None:
            self.setWindowTitle("velpick")
            self.status.saved.setText("")
            return
        dirty = document.dirty
        # Qt reads [*] in a title as the place of its own mark, unless it is doubled.
        name = title(document).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}{' •' if dirty else ''} – velpick")
        self.status.saved.setText("unsaved" if dirty else "saved" if document.autosave.path else "")

    def event(self, event: QEvent | None) -> bool:
        # A control that has the focus keeps the keys that it needs, though they are shortcuts too.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.key() in _CONTROL_KEYS
            and isinstance(QApplication.focusWidget(), _CONTROLS)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is not None and event.key() in _ENTER and self.project_window is not None:
            self.project_window.workspace.setFocus()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event is not None and _dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event is not None and (paths := _dropped_files(event)):
            event.acceptProposedAction()
            # Later, because the program that it came from waits while a question is open.
            self.session.jobs.post(lambda: self.files.drop(*paths))

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event is not None and not self.files.may_leave():
            event.ignore()
            return
        geometry = as_text(self.saveGeometry())
        # Closing waits for the workers, and one that is compiling cannot be hurried.
        self.hide()
        self.session.close()
        if not self._temporary:
            remember(self.session.preferences, {"window": geometry})
            save_preferences(self.session.preferences.value)


def _dropped_files(event: QDropEvent) -> list[Path]:
    content = event.mimeData()
    urls = content.urls() if content is not None else []
    return [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]
