"""The actions on one panel of a comparison, and the export of its figures."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from velpick.document.compare.arrangement import INPUTS
from velpick.gui.widgets.measure_button import fill_measure_menu
from velpick.gui.widgets.questions import beside, file_to_save

if TYPE_CHECKING:
    from velpick.document.compare.model import CompareModel

PANEL_ACTIONS: "dict[str, Callable[[CompareModel], object]]" = {
    "Add a panel": lambda each: each.add_panel(),
    "Duplicate the panel": lambda each: each.add_panel(copy=True),
    "Remove the panel": lambda each: each.remove_panel(),
    "Move the panel left": lambda each: each.move_panel(-1),
    "Move the panel right": lambda each: each.move_panel(1),
    "Use the panel's measure in Pick": lambda each: each.adopt_measure(),
    "Take the panel's function as picks": lambda each: each.adopt_function(),
}


def panel_menu(comparison: "CompareModel", parent: QWidget) -> QMenu:
    """The context menu of the current panel."""

    def act(action: "Callable[[CompareModel], object]") -> None:
        with comparison.bench.notices.refusing():
            action(comparison)

    menu = QMenu(parent)
    fill_measure_menu(menu, lambda: comparison.spec.choice.name, comparison.choose_measure)
    menu.addSeparator()
    for kind, words in INPUTS.items():
        choice = QAction(words.capitalize(), menu)
        choice.setCheckable(True)
        choice.setChecked(comparison.spec.input == kind)
        choice.triggered.connect(lambda _, kind=kind: comparison.change_panel(input=kind))
        menu.addAction(choice)
    menu.addSeparator()
    for text, action in PANEL_ACTIONS.items():
        menu.addAction(text, partial(act, action))
    return menu


def export_table(comparison: "CompareModel", parent: QWidget) -> None:
    """Ask for a file, and save the comparison's figures in it as CSV."""
    from velpick.document.compare.table import figures_csv, write_figures

    # Before the dialog, because the mouse, and so the figures, will move meanwhile.
    text, bench = figures_csv(comparison), comparison.bench
    proposal = beside(bench.document, "-comparison.csv")
    if path := file_to_save(parent, "Export the comparison", proposal, "CSV table (*.csv)"):
        write_figures(bench, text, path)
        bench.notices.say(f"Saved {path.name}.")
