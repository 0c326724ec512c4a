"""The dock's form for the Line workspace."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.compute.nmo.stack import STACK_METHODS, find_stack_method
from velpick.core.analysis import MeasureChoice
from velpick.core.messages import counted
from velpick.core.units import FRACTION, LENGTH, NUMBER, TIME, VELOCITY, Quantity
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Observable, Signal
from velpick.document.line.along_horizon import AlongHorizon
from velpick.document.line.field_editor import SelectionEdit, selected_picks
from velpick.document.line.horizons import HorizonEditor
from velpick.document.line.model import LineModel
from velpick.document.line.settings import StackSettings
from velpick.gui.line.dock_forms import pick_set_names
from velpick.gui.line.horizon_form import add_horizon_rows
from velpick.gui.widgets.basics import label, listen
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.scan_form import ParameterForm, add_stretch_mute

FIELD_NAMES = {
    "rms": "RMS velocity",
    "interval": "Interval velocity",
    "average": "Average velocity",
    "depth": "Depth",
    "eta": "Eta",
}
OVERLAY_NAMES = {**FIELD_NAMES, "difference": "Difference", "coherence": "Coherence"}
_SHOWN = {
    "both": "field over stack",
    "stack": "stack only",
    "field": "field only",
    "gathers": "NMO gathers",
    "two": "two stacks",
}


def overlay_quantity(kind: str | None) -> Quantity:
    """The quantity that an overlay shows."""
    others = {"depth": LENGTH, "eta": NUMBER, "difference": FRACTION, "coherence": NUMBER}
    return others.get(str(kind), VELOCITY)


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

    def __init__(
        self, model: LineModel, editor: HorizonEditor, along: AlongHorizon, beside: Observable[bool]
    ) -> None:
        super().__init__()
        self._model = model
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._edit = SelectionEdit(model.bench)
        self._part().choice("Show", _SHOWN, self._shown, self._show)
        if model.geometry.is_3d:
            self._add_cut()
        self._add_overlay()
        self._add_method(
            self._part(lambda: model.shows_stack and not model.settings.two), "Stack", "left"
        )
        two = self._part(lambda: model.settings.two)
        for side in ("left", "right"):
            two.choice(
                f"{side.capitalize()} picks",
                lambda: {None: "those being edited", **pick_set_names(model.bench)},
                partial(self._set_name, side),
                partial(self._change_side, side, "picks"),
            )
            self._add_method(two, f"{side.capitalize()} stack", side)
        two.check("Spectra", *self._bound("spectra"), "The 2-D spectrum of each stack.")
        # Beside Pick, the Scan section above has this row.
        add_stretch_mute(self._part(lambda: not beside.value, beside.changed), model.bench)
        self._part().check(
            "Stack with the AGC",
            *self._bound("agc"),
            "The AGC under Gain and filter. It makes deep events visible, but also evens out the "
            "noise bursts that the stacking methods differ on.",
        )
        one = self._part(lambda: not model.settings.two and model.kind != "time")
        one.check(
            "In depth",
            *self._bound("in_depth"),
            "Stretched by the Dix velocities. Picks are edited in time.",
        )
        one.check("All functions", *self._bound("functions"), "On one plot. Click one to go there.")
        one.check(
            "Refit after a drag",
            *self._bound("refit"),
            "After each drag on the section, bend the automatic picks around yours, as R does.",
        )
        add_horizon_rows(
            self._part(lambda: bool(model.bench.project.horizons)), model, editor, along
        )
        self._add_selection()

    def _shown(self) -> str:
        settings = self._model.settings
        if settings.two:
            return "two"
        return "stack" if settings.kind is None and settings.show != "gathers" else settings.show

    def _show(self, name: str) -> None:
        if name == "two":
            self._model.change(two=True)
        else:
            self._model.change(two=False, show=name, kind=self._model.settings.kind or "rms")

    def _add_selection(self) -> None:
        bench = self._model.bench
        events = (bench.changed, bench.focus.selection.changed, bench.focus.lassoed.changed)
        form = self._part(lambda: bool(selected_picks(bench)), *events)

        def edit() -> SelectionEdit:
            if not self._edit.is_current:
                self._edit = SelectionEdit(bench)
            return self._edit

        def count() -> str:
            selection = selected_picks(bench)
            picks = counted(sum(map(len, selection.values())), "pick")
            return f"{picks} at {counted(len(selection), 'location')}."

        def percent(share: float) -> str:
            return bench.display_units.format(share, FRACTION, ".4g")

        form.wide(label("Selected picks", "heading")).setContentsMargins(0, 8, 0, 0)
        form.note(count)
        scale = form.slider(
            "Scale", lambda: edit().factor, lambda f: edit().scale(f), (0.7, 1.3), 0.002
        )
        form.show_value(scale, lambda: percent(edit().factor), "100.2 %")
        hint = "How far the picks move to the surface through those around them."
        smooth = form.slider(
            "Smooth", lambda: edit().smoothing, lambda s: edit().smooth(s), (0, 1), 0.05, hint
        )
        form.show_value(smooth, lambda: percent(edit().smoothing), "100.2 %")

    def _add_overlay(self) -> None:
        model, units = self._model, self._model.bench.display_units
        self._part(lambda: bool(model.settings.overlay)).choice(
            "Field", OVERLAY_NAMES, *self._bound("kind")
        )
        self._part(lambda: model.settings.overlay == "difference").choice(
            "From",
            lambda: {n: n for n in model.bench.project.names if n != model.bench.project.active},
            lambda: model.against,
            self._bound("against")[1],
            "The pick set to compare with. Red is where the one being edited is faster.",
        )
        both = self._part(lambda: bool(model.settings.overlay) and model.shows_stack)
        both.slider("Opacity", *self._bound("opacity"), (0, 1), 0.05, "Of the field's colours.")

        def limits() -> tuple[float, float] | None:
            image, quantity = model.image, overlay_quantity(model.settings.kind)
            if model.settings.limits or image is None:
                return model.settings.limits
            return units.rounded(image.low, quantity, 3), units.rounded(image.high, quantity, 3)

        def has(quantity: Quantity) -> bool:
            return (
                bool(model.settings.overlay) and overlay_quantity(model.settings.kind) is quantity
            )

        for quantity in (VELOCITY, LENGTH, FRACTION, NUMBER):
            form = self._part(partial(has, quantity), model.field.changed, model.coherence.changed)
            hint = "The values at the ends of the colour bar. Typing one locks them."
            form.span(
                "Colours", lambda: limits() or (0, 1), self._bound("limits")[1], quantity, tip=hint
            )
        coloured = self._part(lambda: bool(model.settings.overlay))
        coloured.check(
            "Lock the colours",
            lambda: model.settings.limits is not None,
            lambda on: model.change(limits=limits() if on else None),
            "Keep these limits through every edit.",
        )
        self._part(lambda: model.settings.overlay not in (None, "coherence")).check(
            "Contours", *self._bound("contours")
        )

    def _part(self, shown: Callable[[], bool] = lambda: True, *events: Signal) -> Form:
        """A form that is there while `shown` says so, and also follows `events`."""
        model, bench = self._model, self._model.bench
        events = tuple(dict.fromkeys((model.changed, bench.changed, *events)))
        form = Form(bench.notices, bench.display_units, *events)
        self._column.addWidget(form)
        for event in events:
            listen(form, event, lambda: form.setVisible(shown()))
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
