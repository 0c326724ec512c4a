"""The dock's form for the Scans workspace."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QPushButton, QWidget

from velpick.compute.nmo.stack import STACK_METHODS
from velpick.core.units import COUNT, VELOCITY
from velpick.document.workbench import Workbench
from velpick.gui.widgets.basics import tip
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.scan_form import add_stretch_mute

if TYPE_CHECKING:
    from velpick.document.scans.model import StripsModel

NARROW = "Narrow the strips to the function"


def strips_form(bench: Workbench, model: "StripsModel") -> QWidget:
    """The form that chooses what the strips show, and at which velocities."""
    settings = model.settings

    def new_form() -> Form:
        return Form(bench.notices, bench.display_units, settings.changed, bench.changed)

    def bound(name: str) -> tuple[Get, Set]:
        return lambda: getattr(settings.value, name), lambda value: model.change(**{name: value})

    def narrow() -> None:
        with bench.notices.refusing():
            model.narrow()

    form, of_stacks, constant, relative = (new_form() for _ in range(4))
    form.choice("Show", {False: "gathers", True: "stacks"}, *bound("stacks"))
    form.wide(of_stacks)
    of_stacks.number(
        capitalised(f"{bench.survey.geometry.gather_name}s in a strip"),
        *bound("cmps"),
        COUNT,
        tip="Neighbours along the line, each stacked by itself. Picks belong to the middle one.",
    )
    methods = {name: method.label for name, method in STACK_METHODS.items()}
    of_stacks.choice("Stack", methods, *bound("method"))
    trials = {False: "constant velocities", True: "percentages"}
    form.choice("Try", trials, *bound("percentages"), "Percentages are of the current function.")
    form.number("Strips", *bound("count"), COUNT)
    form.wide(constant).span(
        "Range",
        *bound("velocities"),
        VELOCITY,
        whole=lambda: (bench.velocities.vmin, bench.velocities.vmax),
        tip="The first and the last strip. An empty end is that of the panel.",
    )
    spacings = {"velocity": "velocity", "ratio": "per cent", "moveout": "moveout"}
    constant.choice("Strips step by", spacings, *bound("spacing"))
    button = constant.wide(QPushButton(NARROW))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setToolTip(tip("Covers only the function's velocities at the times on show."))
    button.clicked.connect(narrow)
    form.wide(relative).span("Percentages", *bound("percents"), unit="%")
    add_stretch_mute(form, bench)

    def show_what_applies() -> None:
        of_stacks.setVisible(settings.value.stacks)
        constant.setHidden(settings.value.percentages)
        relative.setVisible(settings.value.percentages)

    form.on_refresh(show_what_applies)
    return form
