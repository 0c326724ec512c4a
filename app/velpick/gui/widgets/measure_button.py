"""The menu and the button with which a coherence measure is chosen."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QPushButton

from velpick.compute.measures import BUILT_IN, MEASURES, Measure, find_measure, usable
from velpick.core.analysis import MeasureChoice
from velpick.gui.widgets.basics import literal, tip
from velpick.gui.widgets.plugins import watch_plugin
from velpick.gui.widgets.questions import file_to_open


def fill_measure_menu(
    menu: QMenu, current: Callable[[], str], choose: Callable[[str], object]
) -> None:
    """Fill a menu with the measures.

    The usual ones come first, then the rest in groups, then the user's own and the item that loads
    them. Each one's tooltip says when to use it.
    """
    actions: dict[str, QAction] = {}

    def add(to: QMenu, measure: Measure, before: QAction | None = None) -> None:
        action = actions[measure.name] = QAction(measure.label, to)
        action.setCheckable(True)
        action.triggered.connect(partial(lambda name, _: choose(name), measure.name))
        to.setToolTipsVisible(True)
        to.insertAction(before, action)

    def refresh() -> None:
        for name, measure in MEASURES.items():
            if name not in actions:
                add(menu, measure, loader)
            actions[name].setText(literal(measure.label))
            actions[name].setToolTip(tip(measure.advice))
            actions[name].setChecked(name == _shown(current()))

    def load() -> None:
        path = file_to_open(menu, "Load measures", Path.cwd(), "Python files (*.py)")
        if path is not None and (names := watch_plugin(path)) and current() not in names:
            choose(names[0])

    groups: dict[str, QMenu] = {}
    for measure in MEASURES.values():
        if measure.featured:
            add(menu, measure)
    menu.addSeparator()
    for measure in MEASURES.values():
        if not measure.featured and measure.name in BUILT_IN:
            if measure.group not in groups:
                groups[measure.group] = QMenu(measure.group, menu)
                menu.addMenu(groups[measure.group])
            add(groups[measure.group], measure)
    menu.addSeparator()
    loader = QAction("Load measures from a file…", menu)
    loader.setToolTip(tip("Runs a Python file that declares measures, again whenever it is saved."))
    loader.triggered.connect(load)
    menu.addAction(loader)
    menu.aboutToShow.connect(refresh)
    refresh()


def _shown(name: str) -> str:
    """The name of the measure that panels show when this one is chosen."""
    return usable(MeasureChoice(name)).name


class MeasureButton(QPushButton):
    """A button that names the `current` measure, and opens the menu of measures."""

    def __init__(self, current: Callable[[], str], choose: Callable[[str], object]) -> None:
        super().__init__()
        self._current = current
        self.setObjectName("measure")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        menu = QMenu(self)
        fill_measure_menu(menu, current, choose)
        self.setMenu(menu)
        self.refresh()

    def refresh(self) -> None:
        measure = find_measure(_shown(self._current()))
        self.setText(literal(measure.label))
        self.setToolTip(tip(measure.advice))
