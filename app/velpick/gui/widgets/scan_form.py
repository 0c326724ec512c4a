"""The dock's forms for the velocity scan, and the form for a measure's parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.compute.measures import Measure, find_measure
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions, VelocityRange
from velpick.core.checks import positive
from velpick.core.settings import Setting, declared
from velpick.core.units import METRIC, TIME, VELOCITY
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal
from velpick.document.workbench import Workbench
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.form import Form, Get, Set

if TYPE_CHECKING:
    from velpick.compute.nmo.stack import StackMethod

_OPTIONS = declared(ScanOptions)
_NO_LIMITS = (0.0, 1e9)


class ParameterForm(QWidget):
    """A form for the declared parameters of the chosen measure or stacking method."""

    def __init__(
        self,
        notices: Notices,
        changed: Signal,
        get: Callable[[], MeasureChoice],
        set: Callable[[MeasureChoice], object],
        find: "Callable[[str], Measure | StackMethod]" = find_measure,
    ) -> None:
        super().__init__()
        self._find = find
        self._notices, self._changed, self._get, self._set = notices, changed, get, set
        self._forms: dict[tuple[Setting, ...], Form] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        listen(self, changed, self._show_current)
        self._show_current()

    def _show_current(self) -> None:
        measure = self._find(self._get().name)
        if measure.parameters not in self._forms:
            form = self._forms[measure.parameters] = Form(self._notices, METRIC, self._changed)
            for each in measure.parameters:
                get, set = partial(self._value, each), partial(self._change, each)
                form.setting(each, get, set)
            self._column.addWidget(form)
        for parameters, form in self._forms.items():
            form.setHidden(parameters != measure.parameters)

    def _value(self, parameter: Setting) -> float:
        return dict(self._get().parameters).get(parameter.name, parameter.default)

    def _change(self, parameter: Setting, value: float) -> None:
        choice = self._get().with_parameters(**{parameter.name: value})
        self._find(choice.name).resolve(choice.parameters)
        self._set(choice)


def measure_form(bench: Workbench) -> QWidget:
    """The dock's form for the parameters of the toolbar's measure."""
    return ParameterForm(
        bench.notices,
        bench.changed,
        lambda: bench.measure,
        lambda choice: bench.analyse("Change a parameter of the measure", measure=choice),
    )


def scan_form(bench: Workbench) -> QWidget:
    """The dock's form for the scan: the velocities and the window."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    _add_velocities(form, bench)
    _add_window(form, bench)
    return form


def _add_velocities(form: Form, bench: Workbench) -> None:
    def change(**changes: Any) -> None:
        bench.analyse("Change the velocities", velocities=replace(bench.velocities, **changes))

    form.span(
        "Velocities",
        lambda: (bench.velocities.vmin, bench.velocities.vmax),
        lambda span: change(vmin=span[0], vmax=span[1]),
        VELOCITY,
        tip="The lowest and the highest velocity of the panel.",
    )
    ranges = declared(VelocityRange)
    form.setting(ranges["count"], lambda: bench.velocities.count, lambda n: change(count=n))
    form.setting(ranges["spacing"], lambda: bench.velocities.spacing, lambda s: change(spacing=s))
    form.setting(
        declared(Analysis)["corridor"],
        lambda: bench.project.analysis.corridor,
        lambda width: bench.analyse("Change the corridor", corridor=width),
    )


def _bind_option(bench: Workbench, name: str, what: str) -> tuple[Get, Set]:
    """How to read and to change one of the `ScanOptions`. The undo step calls it `what`."""

    def change(value: Any) -> None:
        options = replace(bench.project.analysis.options, **{name: value})
        bench.analyse(f"Change the {what}", options=options)

    return lambda: getattr(bench.project.analysis.options, name), change


def _add_window(form: Form, bench: Workbench) -> None:
    dt = bench.survey.axis.dt
    half_window, set_half_window = _bind_option(bench, "half_window", "window")

    def set_window(length: float) -> None:
        positive(form.units.from_si(length, TIME), "The window")
        half, samples = half_window(), length / dt
        wanted = max(round((samples - 1) / 2), 0)
        # A small step must not round back to where it started.
        if wanted == half and abs(samples - 2 * half - 1) > 1e-3:
            wanted = max(half + (1 if samples > 2 * half + 1 else -1), 0)
        set_half_window(wanted)

    form.number(
        "Window",
        lambda: (2 * half_window() + 1) * dt,
        set_window,
        TIME,
        tip="The time over which coherence is summed: an odd number of samples. About one "
        "dominant period is usual.",
    )
    form.note(
        lambda: (
            f"Dominant period {formatting.amount(bench.period, TIME, bench.display_units)}"
            if bench.project.analysis.period
            else ""
        )
    )
    form.setting(_OPTIONS["window_shape"], *_bind_option(bench, "window_shape", "window's shape"))
    add_stretch_mute(form, bench)
    form.setting(
        _OPTIONS["min_fold"], *_bind_option(bench, "min_fold", "minimum fold"), blank="automatic"
    )


def add_stretch_mute(form: Form, bench: Workbench) -> None:
    """Add the row of the stretch mute, the one scan option that strips and stacks follow too."""
    form.setting(_OPTIONS["stretch"], *_bind_option(bench, "stretch", "stretch mute"))


def limits_form(bench: Workbench) -> QWidget:
    """The dock's form for the limits of a plausible interval velocity."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    form.range_setting(
        declared(Analysis)["interval_limits"],
        lambda: bench.project.analysis.interval_limits,
        lambda limits: bench.analyse("Change the limits", interval_limits=limits),
        lambda: _NO_LIMITS,
    )
    return form
