"""The actions of the Compare workspace."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from velpick.document.compare.arrangement import INPUTS, OWN_FUNCTIONS, Own
from velpick.gui.shell.file_actions import beside
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.measure_button import fill_measure_menu
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.questions import file_to_save

if TYPE_CHECKING:
    from velpick.document.compare.model import CompareModel
    from velpick.gui.shell.project_window import ProjectWindow

_PATH = "Tools/Compare"
_PANEL_ACTIONS: "dict[str, Callable[[CompareModel], object]]" = {
    "Add a panel": lambda each: each.add_panel(),
    "Duplicate the panel": lambda each: each.add_panel(copy=True),
    "Remove the panel": lambda each: each.remove_panel(),
    "Move the panel left": lambda each: each.move_panel(-1),
    "Move the panel right": lambda each: each.move_panel(1),
    "Use the panel's measure in Pick": lambda each: each.adopt_measure(),
    "Take the panel's function as picks": lambda each: each.adopt_function(),
}
_SWITCHES = {
    "gather": "Show the gather",
    "shared_levels": "Share levels",
    "truth": "Show the truth",
}


def add_compare_menu(menus: Menus, project_window: "ProjectWindow") -> None:
    def shown() -> "CompareModel | None":
        is_current = project_window.bench.document.view.get("workspace") == "Compare"
        return (
            getattr(project_window.workspaces.get("Compare"), "comparison", None)
            if is_current
            else None
        )

    def act(action: "Callable[[CompareModel], object]") -> None:
        if comparison := shown():
            action(comparison)

    def setting(name: str) -> object:
        return getattr(comparison.arrangement, name) if (comparison := shown()) else None

    def switch(name: str, comparison: "CompareModel") -> None:
        comparison.arrange(None, **{name: not setting(name)})

    def correct(kind: Own, comparison: "CompareModel") -> None:
        comparison.arrange(own=kind)

    def corrects(kind: Own) -> bool:
        return setting("own") == kind

    def list_presets() -> None:
        presets.clear()
        if comparison := shown():
            for title in comparison.presets:
                presets.addAction(literal(title), partial(comparison.use_preset, title))

    presets = menus.menu(f"{_PATH}/Presets")
    presets.aboutToShow.connect(list_presets)
    menus.on_refresh(lambda: presets.setEnabled(shown() is not None))
    for text, action in _PANEL_ACTIONS.items():
        menus.add(_PATH, text, partial(act, action), enabled=shown)
    menus.separate(_PATH)
    for kind, words in OWN_FUNCTIONS.items():
        text = "No NMO gathers" if kind == "none" else f"NMO with each panel's {words}"
        slot, checked = partial(act, partial(correct, kind)), partial(corrects, kind)
        menus.add(_PATH, text, slot, enabled=shown, checked=checked)
    menus.separate(_PATH)
    for name, text in _SWITCHES.items():
        slot = partial(act, partial(switch, name))
        menus.add(_PATH, text, slot, enabled=shown, checked=partial(setting, name))
    menus.separate(_PATH)
    export = partial(act, partial(export_table, parent=project_window))
    menus.add(_PATH, "Export the comparison…", export, enabled=shown)


def panel_menu(comparison: "CompareModel", parent: QWidget) -> QMenu:
    """What can be done with the current panel."""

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
    for text, action in _PANEL_ACTIONS.items():
        menu.addAction(text, partial(act, action))
    return menu


def export_table(comparison: "CompareModel", parent: QWidget) -> None:
    from velpick.document.compare.table import figures_csv, write_figures

    # Before the dialog, because the mouse, and so the figures, will move meanwhile.
    text, bench = figures_csv(comparison), comparison.bench
    proposal = beside(bench.document, "-comparison.csv")
    if path := file_to_save(parent, "Export the comparison", proposal, "CSV table (*.csv)"):
        write_figures(bench, text, path)
        bench.notices.say(f"Saved {path.name}.")
