"""The menu and the button with which a coherence measure is chosen."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QPushButton

from velpick.compute.measures import MEASURES, Measure, find_measure
from velpick.gui.widgets.basics import tip


def fill_measure_menu(
    menu: QMenu, current: Callable[[], str], choose: Callable[[str], object]
) -> None:
    """Fill a menu with the measures.

    The usual ones come first, and the rest in groups. Each one's tooltip says when to use it.
    """
    actions: dict[str, QAction] = {}

    def add(to: QMenu, measure: Measure) -> None:
        action = actions[measure.name] = QAction(measure.label, to)
        action.setCheckable(True)
        action.setToolTip(tip(measure.advice))
        action.triggered.connect(partial(lambda name, _: choose(name), measure.name))
        to.setToolTipsVisible(True)
        to.addAction(action)

    def tick() -> None:
        for name, action in actions.items():
            action.setChecked(name == current())

    groups: dict[str, QMenu] = {}
    for measure in MEASURES.values():
        if measure.featured:
            add(menu, measure)
    menu.addSeparator()
    for measure in MEASURES.values():
        if not measure.featured:
            if measure.group not in groups:
                groups[measure.group] = QMenu(measure.group, menu)
                menu.addMenu(groups[measure.group])
            add(groups[measure.group], measure)
    menu.aboutToShow.connect(tick)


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
        measure = find_measure(self._current())
        self.setText(measure.label)
        self.setToolTip(tip(measure.advice))
