"""The Examples menu, of the built-in synthetic models: papers' experiments and whole surveys."""

from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu

from velpick.gui.shell.file_actions import FileActions
from velpick.gui.widgets.basics import literal, tip

if TYPE_CHECKING:
    from velpick.document.workbench import Workbench


def fill_examples_menu(menu: QMenu, files: FileActions) -> None:
    """Make `menu` list the built-in models.

    The recipes are read when the menu first opens, which keeps the launch quick.
    """
    menu.setToolTipsVisible(True)
    menu.aboutToShow.connect(lambda: _fill(menu, files))


def _fill(menu: QMenu, files: FileActions) -> None:
    from velpick.workflows.models import ModelInfo, builtin_models

    if menu.actions():
        return
    groups: dict[str, list[ModelInfo]] = {}
    for model in sorted(builtin_models(), key=lambda model: model.example is None):
        groups.setdefault(model.example.paper if model.example else "Surveys", []).append(model)
    for heading, models in groups.items():
        menu.addSeparator()
        title = QAction(literal(heading), menu)
        title.setEnabled(False)
        menu.addAction(title)
        for model in models:
            action = QAction(literal(f"   {model.title}"), menu)
            action.setToolTip(tip(model.description))
            open_it = partial(files.open_model, model.name, _compare if model.example else None)
            action.triggered.connect(lambda _, open_it=open_it: open_it())
            menu.addAction(action)


def _compare(bench: "Workbench") -> None:
    bench.document.view["workspace"] = "Compare"
