"""The dock's form for the Line workspace."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.compute.nmo.stack import STACK_METHODS, find_stack_method
from velpick.core.analysis import MeasureChoice
from velpick.core.units import TIME
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal
from velpick.document.line.model import LineModel, StackSettings
from velpick.gui.line.dock_forms import pick_set_names
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.scan_form import ParameterForm, add_stretch_mute

FIELD_NAMES = {
    "rms": "RMS velocity",
    "interval": "Interval velocity",
    "average": "Average velocity",
    "depth": "Depth",
}


def add_method(
    form: Form,
    label: str,
    notices: Notices,
    changed: Signal,
    get: Callable[[], MeasureChoice],
    set: Callable[[MeasureChoice], object],
) -> None:
    """Add a list of the stacking methods, and rows for the chosen one's parameters."""
    form.choice(
        label,
        {name: method.label for name, method in STACK_METHODS.items()},
        lambda: get().name,
        lambda name: set(get() if name == get().name else MeasureChoice(name)),
        " ".join(f"{method.label}: {method.advice}" for method in STACK_METHODS.values()),
    )
    form.wide(ParameterForm(notices, changed, get, set, find_stack_method))


class LineForm(QWidget):
    """The Line workspace's settings. Rows that do not apply to the display are hidden."""

    def __init__(self, model: LineModel) -> None:
        super().__init__()
        self._model = model
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._part().choice(
            "Show", {False: "field over stack", True: "two stacks"}, *self._bound("two")
        )
        if model.geometry.is_3d:
            self._add_cut()
        one = self._part(lambda: not model.settings.two)
        one.choice("Field", {**FIELD_NAMES, None: "none"}, *self._bound("kind"))
        one.slider("Opacity", *self._bound("opacity"), (0, 1), 0.05, "Of the field's colours.")
        self._add_method(one, "Stack", "left")
        two = self._part(lambda: model.settings.two)
        for side in ("left", "right"):
            two.choice(
                f"{side.capitalize()} picks",
                lambda: {None: "those being edited", **pick_set_names(model.bench)},
                partial(self._set_name, side),
                partial(self._change_side, side, "picks"),
            )
            self._add_method(two, f"{side.capitalize()} stack", side)
        add_stretch_mute(self._part(), model.bench)
        self._part().check(
            "Stack with the AGC",
            *self._bound("agc"),
            "The AGC under Gain and filter. It makes deep events visible, but also evens out the "
            "noise bursts that the stacking methods differ on.",
        )

    def _part(self, shown: Callable[[], bool] = lambda: True) -> Form:
        model = self._model
        form = Form(
            model.bench.notices, model.bench.display_units, model.changed, model.bench.changed
        )
        self._column.addWidget(form)
        listen(form, model.changed, lambda: form.setVisible(shown()))
        form.setVisible(shown())
        return form

    def _bound(self, name: str) -> tuple[Get, Set]:
        model = self._model
        return lambda: getattr(model.settings, name), lambda value: model.change(**{name: value})

    def _add_cut(self) -> None:
        model, axis = self._model, self._model.bench.survey.axis
        cuts = {"inline": "inline", "crossline": "crossline", "time": "time slice"}
        self._part().choice(
            "Cut", cuts, *self._bound("cut"), "A section runs through the location."
        )
        timed = self._part(lambda: model.kind == "time")
        timed.number("Slice at", lambda: model.time, model.slice_at, TIME)
        slider = timed.slider(
            "", lambda: model.time, model.slice_at, (axis.t_first, axis.t_last), axis.dt
        )
        slider.setAccessibleName("Slice")

    def _add_method(self, form: Form, label: str, side: str) -> None:
        model, change = self._model, partial(self._change_side, side, "method")
        add_method(
            form, label, model.bench.notices, model.changed, lambda: self._side(side).method, change
        )

    def _side(self, side: str) -> StackSettings:
        found: StackSettings = getattr(self._model.settings, side)
        return found

    def _set_name(self, side: str) -> str | None:
        name = self._side(side).picks
        return name if name in self._model.bench.project.names else None

    def _change_side(self, side: str, name: str, value: Any) -> None:
        self._model.change(**{side: replace(self._side(side), **{name: value})})
