"""Works the window as a user does: through the window system's mouse and key events."""

from pathlib import Path

from PyQt6.QtCore import QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QWidget

from velpick.core.import_settings import ImportSettings
from velpick.core.source import DataFile
from velpick.gui.shell.launch import wait_until_idle
from velpick.gui.shell.window import MainWindow
from velpick.workflows.models import load_model

LEFT, RIGHT, MIDDLE = (
    Qt.MouseButton.LeftButton,
    Qt.MouseButton.RightButton,
    Qt.MouseButton.MiddleButton,
)
PLAIN, SHIFT, CONTROL, ALT = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
    Qt.KeyboardModifier.AltModifier,
)


class Driver:
    """Places on plots are given in the data's own units: x, then y."""

    def __init__(self, size=(1600, 900)):
        self.window = MainWindow()
        self.session = self.window.session
        self.window.resize(*size)
        self.window.show()
        self.activate()
        self._expected = 0
        self._watchdog = QTimer(self.window)
        self._watchdog.timeout.connect(self._refuse_surprises)
        self._watchdog.start(200)

    def _refuse_surprises(self):
        """A dialog that nobody answers would hang the test for ever."""
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog.parentWidget().window() is self.window:
            if self._expected:
                return
            dialog.reject()
            raise AssertionError(f"the dialog {dialog.windowTitle()!r} was left open")

    @property
    def bench(self):
        return self.session.bench.value

    @property
    def project_window(self):
        return self.window.project_window

    @property
    def workspace(self):
        return self.project_window.workspace

    @property
    def picks(self):
        return [(pick.time, pick.velocity) for pick in self.bench.picks]

    @property
    def notice(self):
        """The words in the notice bar."""
        bar = self.window.notice_bar
        return bar.text.text() if bar.isVisible() else ""

    def activate(self):
        self.window.activateWindow()
        # After a list of choices has closed, the window counts as active before it has the keys.
        QApplication.processEvents()
        assert QTest.qWaitForWindowActive(self.window)

    def settle(self):
        wait_until_idle(self.session)

    def open(self, path, **settings):
        """A project or a seismic file, the latter with any `ImportSettings`."""
        if settings:
            self.session.open_data(DataFile(str(path), ImportSettings(**settings)))
        else:
            self.window.files.open(Path(path))
        self.settle()
        return self

    def open_model(self, name="demo"):
        """A built-in model, or the path of a recipe."""
        self.session.open_data(load_model(name))
        self.settle()
        return self

    def switch_to(self, name):
        tabs = self.project_window.toolbar.tabs
        index = [tabs.tabText(i) for i in range(tabs.count())].index(name)
        self.press(tabs, tabs.tabRect(index).center())
        return self.workspace

    def pixel(self, plot, x, y):
        """Where a place on a plot lies in the window."""
        self.turn_to(plot)
        point = plot.frame.point(x, y)
        assert plot.frame.rect.contains(point), "that place is not on show"
        return plot.viewport().mapTo(self.window, point.toPoint())

    def move(self, plot, x, y):
        QTest.mouseMove(self.window.windowHandle(), self.pixel(plot, x, y))
        self.settle()

    def click(self, plot, x, y, button=LEFT, modifiers=PLAIN):
        self.drag(plot, (x, y), button=button, modifiers=modifiers)

    def drag(self, plot, start, *through, button=LEFT, modifiers=PLAIN, midway=lambda: None):
        """Press, move through some places, and release. `midway` is called at each of them."""
        handle, at = self.window.windowHandle(), self.pixel(plot, *start)
        path = [self.pixel(plot, *place) for place in through]
        QTest.mouseMove(handle, at)
        QTest.mousePress(handle, button, modifiers, at)
        for at in path:
            QTest.mouseMove(handle, at)
            self.settle()
            midway()
        QTest.mouseRelease(handle, button, modifiers, at)
        self.settle()

    def wheel(self, plot, x, y, steps, modifiers=PLAIN, fingers=None):
        """Turn the wheel, or move two `fingers` on a trackpad by so many pixels."""
        at = plot.frame.point(x, y)
        event = QWheelEvent(
            at,
            QPointF(plot.viewport().mapToGlobal(at)),
            QPoint(*fingers or ()),
            QPoint(0, 120 * steps),
            Qt.MouseButton.NoButton,
            modifiers,
            Qt.ScrollPhase.ScrollUpdate if fingers else Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(plot.viewport(), event)
        self.settle()

    def key(self, *keys):
        """Keys such as "Space" or "Ctrl+Z", sent to whatever has the focus."""
        for key in keys:
            self.activate()
            stroke = QKeySequence(key)[0]
            QTest.keyClick(self.window.windowHandle(), stroke.key(), stroke.keyboardModifiers())
            self.settle()

    def menu(self, text):
        action = self.window.menus.actions[text]
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def find(self, name, kind=QWidget, within=None):
        """The control with this accessible name or text, on show or on a page of the dock."""
        named = [
            widget
            for widget in (within or self.window).findChildren(kind)
            if widget.accessibleName() == name
            or (isinstance(widget, QAbstractButton) and widget.text() == name)
        ]
        for widget in named:
            if not any(each.isVisible() for each in named):
                self.turn_to(widget)
        found = [widget for widget in named if widget.isVisible()]
        assert found, f"no control named {name!r} is on show"
        return found[0]

    def turn_to(self, widget):
        """Show the page of the dock that holds a widget, if one does."""
        if self.project_window is None:
            return
        dock = self.project_window.dock
        for page in dock.pages.values():
            if page.isAncestorOf(widget) and dock.tabs.currentWidget() is not page:
                dock.tabs.setCurrentWidget(page)
                self.settle()

    def press(self, widget, at=None, within=None):
        """Click a widget, or the button or check box of this name."""
        if isinstance(widget, str):
            widget = self.find(widget, QAbstractButton, within)
        # A check box reacts only on its box and its text, which lie at its left.
        QTest.mouseClick(widget, LEFT, PLAIN, at or QPoint(8, widget.height() // 2))
        self.settle()

    def type(self, name, text, within=None, leave="Return"):
        """Replace the text of a field, and press Enter or another key."""
        field = self.find(name, QLineEdit, within)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, QKeySequence(leave)[0].key())
        self.settle()

    def choose(self, name, text, within=None):
        """Take an entry from a list of choices."""
        box = self.find(name, QComboBox, within)
        assert box.findText(text) >= 0, f"{name} does not offer {text!r}"
        box.showPopup()
        view = box.view()
        view.setCurrentIndex(box.model().index(box.findText(text), 0))
        QTest.keyClick(view, Qt.Key.Key_Return)
        self.settle()

    def answer(self, reply):
        """Deal with the next modal dialog: press the button named `reply`, or call it on it.

        The list that is returned gets the dialog's title once that is done.
        """
        seen, timer = [], QTimer(self.window)

        def attend():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                return
            timer.stop()
            seen.append(dialog.windowTitle())
            try:
                reply(dialog) if callable(reply) else self.press(reply, within=dialog)
                # A dialog may stay open until its work is done.
                self.settle()
            except BaseException:
                dialog.reject()
                raise
            finally:
                self._expected -= 1

        self._expected += 1
        timer.timeout.connect(attend)
        timer.start(5)
        return seen

    def close(self):
        self.session.give_up_changes()
        self.session.close_project()
        self.window.close()
        self.window.deleteLater()
