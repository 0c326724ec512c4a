"""A seeded user who does anything at all, and never waits for a result."""

import random
import time

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QSlider

from tests.gui.driver import ALT, CONTROL, LEFT, MIDDLE, PLAIN, RIGHT, SHIFT
from velpick.gui.line.section_view import SectionView
from velpick.gui.pick.eta_views import EtaPanelView
from velpick.gui.plot.plot import Plot
from velpick.gui.shell.workspaces import WORKSPACES
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets.fields import ChoiceField

KEYS = (
    "Space Return B Shift+B PgUp PgDown Up Down Left Right Delete Esc C A Home Ctrl+Z Ctrl+Y "
    "N O R Ctrl+Return Shift+S Shift+T E L P U F Z"
)
NONSENSE = ("", "0", "-1", "1e30", "1e-30", "x", "nan")
# These open something else, or wait for an answer.
SPARED_MENUS = ("&File", "&Help")


class Monkey:
    def __init__(self, user, seed):
        self.user, self.random, self.log = user, random.Random(seed), []
        self._acts = {
            self.point: 10,
            self.click: 20,
            self.drag: 10,
            self.edit_line: 5,
            self.draw_horizon: 2,
            self.move_fence: 2,
            self.bend: 3,
            self.wheel: 4,
            self.key: 22,
            self.menu: 8,
            self.type: 8,
            self.press: 5,
            self.choose: 4,
            self.slide: 1,
            self.jump: 3,
            self.switch: 5,
        }

    def act(self):
        [act] = self.random.choices(list(self._acts), list(self._acts.values()))
        self.log.append(act.__name__)
        act()
        time.sleep(self.random.choice((0, 0, 0.002, 0.02)))
        QApplication.processEvents()

    def point(self):
        if plot := self._any(Plot, self.user.workspace):
            QTest.mouseMove(self._handle, self._place(plot))

    def click(self):
        self.drag(moves=0)

    def drag(self, moves=3):
        if not (plot := self._any(Plot, self.user.workspace)):
            return
        at = self._place(plot)
        if plot.across is self.user.bench.velocity and self.random.random() < 0.4:
            at = self._on_pick(plot, self.user.bench.picks, lambda pick: pick.velocity)
        self._drag_from(at, moves)

    def edit_line(self):
        """Drag a pick on the section, or draw a lasso round some."""
        if not self._any(SectionView, self.user.workspace):
            self.user.project_window.switch_to("Line")
        if view := self._any(SectionView, self.user.workspace):
            at = self._on_pick(view, self.user.bench.picks, lambda _: view.model.here)
            self._drag_from(at, self.random.choice((0, 2, 5)))

    def draw_horizon(self):
        self._strike(self.random.choice(("H", "H", "Shift+H")))
        for _ in range(3):
            if view := self._any(SectionView, self.user.workspace):
                self._drag_from(self._place(view), 0)
        self._strike("Esc")

    def move_fence(self):
        self._strike("X")
        if view := self._any(PanelView, self.user.workspace):
            at = self._on_pick(view, self.user.bench.fence, lambda node: node.velocity)
            self._drag_from(at, self.random.choice((0, 3)))
        self._strike("Esc")

    def bend(self):
        """Drag a pick on the panel of eta."""
        self.user.project_window.switch_to("Pick")
        if not self.user.session.preferences.value.show_eta:
            self._strike("E")
        if view := self._any(EtaPanelView, self.user.workspace):
            at = self._on_pick(view, self.user.bench.picks, lambda pick: pick.eta or 0.0)
            self._drag_from(at, self.random.choice((0, 3)))

    def wheel(self):
        if not (plot := self._any(Plot, self.user.workspace)):
            return
        x, y = plot.frame.values(plot.frame.rect.center())
        steps = self.random.choice((-6, -2, 1, 3, 12))
        fingers = self.random.choice((None, None, (5 * steps, -20 * steps)))
        self.user.wheel(plot, x, y, steps, self.random.choice((PLAIN, CONTROL)), fingers)

    def key(self):
        self._strike(self.random.choice(KEYS.split()))

    def menu(self):
        def leaves(menu):
            for action in menu.actions():
                if action.menu() is None:
                    yield action
                elif action.text() not in SPARED_MENUS:
                    yield from leaves(action.menu())

        actions = [each for each in leaves(self.user.window.menuBar()) if _acts_at_once(each)]
        # A change of theme restyles every widget, which would take most of the run.
        action = self.random.choice([each for each in actions if "theme" not in each.text()])
        self.log.append(action.text())
        action.trigger()

    def type(self):
        field = self._any(QLineEdit)
        try:
            value = float(field.text() or 10) * self.random.choice((0.5, 0.9, 1.1, 2))
            text = f"{value:.{0 if value > 3 else 2}f}"
        except ValueError:
            text = ""
        if self.random.random() < 0.25:
            text = self.random.choice(NONSENSE)
        self.log.append(f"{field.accessibleName()} = {text}")
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def press(self):
        button = self._any(QAbstractButton)
        action = getattr(button, "defaultAction", lambda: None)() or button
        if _acts_at_once(action) and not getattr(button, "menu", lambda: None)():
            self.log.append(button.text())
            QTest.mouseClick(button, LEFT, PLAIN, QPoint(8, button.height() // 2))

    def choose(self):
        if box := self._any(ChoiceField):
            self.log.append(box.accessibleName())
            QTest.keyClick(box, self.random.choice((Qt.Key.Key_Up, Qt.Key.Key_Down)))

    def slide(self):
        if slider := self._any(QSlider):
            QTest.keyClick(slider, self.random.choice((Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)))

    def jump(self):
        self.user.bench.go_to(self.random.choice(self.user.bench.survey.locations))

    def switch(self):
        self.log.append(name := self.random.choice([*WORKSPACES, "Pick"]))
        self.user.project_window.switch_to(name)

    @property
    def _handle(self):
        return self.user.window.windowHandle()

    def _on_pick(self, plot, function, across):
        """The place of one of a function's picks, if that is on show; else any place."""
        if function:
            pick = self.random.choice(function.picks)
            if plot.frame.rect.contains(point := plot.frame.point(across(pick), pick.time)):
                return plot.viewport().mapTo(self.user.window, point.toPoint())
        return self._place(plot)

    def _drag_from(self, at, moves):
        button = self.random.choice((LEFT,) * 6 + (RIGHT, MIDDLE))
        modifier = self.random.choice((PLAIN,) * 5 + (SHIFT, ALT, CONTROL))
        QTest.mouseMove(self._handle, at)
        QTest.mousePress(self._handle, button, modifier, at)
        for _ in range(moves):
            at += QPoint(self.random.randint(-70, 70), self.random.randint(-70, 70))
            QTest.mouseMove(self._handle, at)
            if self.random.random() < 0.05:
                self.key()
        QTest.mouseRelease(self._handle, button, modifier, at)

    def _strike(self, key):
        self.log.append(key)
        self.user.workspace.setFocus()
        stroke = QKeySequence(key)[0]
        QTest.keyClick(self._handle, stroke.key(), stroke.keyboardModifiers())

    def _any(self, kind, within=None):
        widgets = (within or self.user.project_window).findChildren(kind)
        shown = [each for each in widgets if each.isVisible() and each.isEnabled()]
        return self.random.choice(shown) if shown else None

    def _place(self, plot):
        area = plot.frame.rect
        x = self.random.uniform(area.left(), area.right())
        y = self.random.uniform(area.top(), area.bottom())
        return plot.viewport().mapTo(self.user.window, QPoint(int(x), int(y)))


def _acts_at_once(control):
    return control.isEnabled() and control.text() and not control.text().endswith(("…", "Rename"))
