"""The settings of the velocity scan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.compute.measures import Measure, find_measure
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.checks import positive
from velpick.core.settings import Setting
from velpick.core.units import METRES_PER
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal
from velpick.document.workbench import Workbench
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.form import Form

if TYPE_CHECKING:
    from velpick.compute.nmo.stack import StackMethod

_NO_LIMITS = (0.0, 1e9)


class ParameterForm(QWidget):
    """The parameters of whichever measure or stacking method is chosen, from its declaration."""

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
        self._forms: dict[str, Form] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        listen(self, changed, self._show_current)
        self._show_current()

    def _show_current(self) -> None:
        measure = self._find(self._get().name)
        if measure.name not in self._forms:
            form = self._forms[measure.name] = Form(self._notices, self._changed)
            for each in measure.parameters:
                get, set = partial(self._value, each), partial(self._change, each)
                form.setting(each, get, set)
            self._column.addWidget(form)
        for name, form in self._forms.items():
            form.setHidden(name != measure.name)

    def _value(self, parameter: Setting) -> float:
        return dict(self._get().parameters).get(parameter.name, parameter.default)

    def _change(self, parameter: Setting, value: float) -> None:
        choice = self._get().with_parameters(**{parameter.name: value})
        self._find(choice.name).resolve(choice.parameters)
        self._set(choice)


def scan_form(bench: Workbench) -> QWidget:
    form = Form(bench.notices, bench.changed)
    form.wide(
        ParameterForm(
            bench.notices,
            bench.changed,
            lambda: bench.project.analysis.measure,
            lambda choice: bench.analyse("Change a parameter of the measure", measure=choice),
        )
    )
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
        f"{bench.units}/s",
        1 / METRES_PER[bench.units],
        tip="The lowest and the highest velocity of the panel.",
    )
    form.number(
        "Steps",
        lambda: bench.velocities.count,
        lambda count: change(count=count),
        integer=True,
        tip="How many velocities are tried. Picks are not tied to them.",
    )
    form.choice(
        "Equal steps of",
        {"velocity": "velocity", "moveout": "far moveout"},
        lambda: bench.velocities.spacing,
        lambda spacing: change(spacing=spacing),
        "Equal steps of moveout at the far offset put the trials where peaks are narrow, so "
        "fewer will do.",
    )
    form.switched(
        "Corridor",
        lambda: bench.project.analysis.corridor,
        lambda width: bench.analyse("Change the corridor", corridor=width),
        lambda: 0.2,
        "± %",
        100,
        tip="Scan only this close to the guide or, without one, to the location's function.",
    )


def _add_window(form: Form, bench: Workbench) -> None:
    dt = bench.survey.axis.dt

    def options() -> ScanOptions:
        return bench.project.analysis.options

    def change(label: str, **changes: Any) -> None:
        bench.analyse(f"Change the {label}", options=replace(options(), **changes))

    def set_window(length: float) -> None:
        half, samples = options().half_window, positive(length * 1000, "The window") / 1000 / dt
        wanted = max(round((samples - 1) / 2), 0)
        # A small step must not round back to where it started.
        if wanted == half and abs(samples - 2 * half - 1) > 1e-3:
            wanted = max(half + (1 if samples > 2 * half + 1 else -1), 0)
        change("window", half_window=wanted)

    form.number(
        "Window",
        lambda: (2 * options().half_window + 1) * dt,
        set_window,
        "ms",
        1000,
        tip="The time over which coherence is summed: an odd number of samples. About one "
        "dominant period is usual.",
    )
    form.note(
        lambda: (
            f"Dominant period {formatting.milliseconds(bench.period)}"
            if bench.project.analysis.period
            else ""
        )
    )
    form.choice(
        "Window shape",
        {"nmo": "hyperbolas", "parallel": "parallel"},
        lambda: options().window_shape,
        lambda shape: change("window's shape", window_shape=shape),
        "Each sample of the window follows its own hyperbola, or runs parallel to the central one.",
    )
    add_stretch_mute(form, bench)
    form.number(
        "Minimum fold",
        lambda: options().min_fold,
        lambda fold: change("minimum fold", min_fold=fold),
        integer=True,
        blank="automatic",
        tip="Cells with fewer live traces are hatched. By default a quarter of the fold, from 2 "
        "to 8.",
    )


def add_stretch_mute(form: Form, bench: Workbench) -> None:
    """The one setting of the scan that strips and stacks follow too."""

    def change(stretch: float | None) -> None:
        options = replace(bench.project.analysis.options, stretch=stretch)
        bench.analyse("Change the stretch mute", options=options)

    form.switched(
        "Stretch mute",
        lambda: bench.project.analysis.options.stretch,
        change,
        lambda: ScanOptions.stretch,
        "×",
        tip="Samples recorded later than this many times their zero-offset time do not count.",
    )


def limits_form(bench: Workbench) -> QWidget:
    form = Form(bench.notices, bench.changed)
    form.span(
        "Interval velocity",
        lambda: bench.project.analysis.interval_limits,
        lambda limits: bench.analyse("Change the limits", interval_limits=limits),
        f"{bench.units}/s",
        1 / METRES_PER[bench.units],
        whole=lambda: _NO_LIMITS,
        tip="Dix intervals outside these are marked in red, as impossible ones always are.",
    )
    return form
