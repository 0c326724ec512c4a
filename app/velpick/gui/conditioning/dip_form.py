"""The dock's form for the dip filters."""

from functools import partial
from typing import Any

from PyQt6.QtGui import QColor, QIcon, QPixmap
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from velpick.core.conditioning import DipFilter
from velpick.core.units import COUNT, SLOPE, VELOCITY, DisplayUnits
from velpick.document.base.signals import Observable
from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.dip_tool import fan_colour
from velpick.gui.conditioning.modes import DIP
from velpick.gui.conditioning.tool_form import tool_switch
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen, tool_button
from velpick.gui.widgets.fields import Binding, CheckField
from velpick.gui.widgets.form import Form, Get, Set

_DATA = {False: "raw", True: "filtered"}


def dip_form(bench: Workbench, fk_filtered: Observable[bool]) -> QWidget:
    """The form that lists the dip filters, and chooses where they apply."""
    form = Form(bench.notices, bench.display_units, bench.changed, fk_filtered.changed)
    form.choice(
        "Panels use",
        _DATA,
        lambda: bench.project.conditioning.use_dips,
        DipFilterEditor(bench).use,
        "Which data feeds every panel, stack and command.",
    )
    form.choice("f-k shows", _DATA, lambda: fk_filtered.value, fk_filtered.set)
    form.wide(tool_switch(bench, DIP, DIP.action))
    form.wide(_DipList(bench))
    return form


class _DipList(QWidget):
    """A form for each filter. Those of filters that are gone are hidden until needed again."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._dip_editor = bench, DipFilterEditor(bench)
        self._forms: list[Form] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        # Before its forms listen, so that one is hidden by the time its filter would be read.
        listen(self, bench.changed, self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        count = len(self._dip_editor.filters)
        for index in range(len(self._forms), count):
            self._forms.append(self._form(index))
            self._column.addWidget(self._forms[-1])
        for index, form in enumerate(self._forms):
            form.setHidden(index >= count)

    def _form(self, index: int) -> Form:
        bench, dip_editor = self._bench, self._dip_editor
        form, name = Form(bench.notices, bench.display_units, bench.changed), f"Dip {index + 1}"

        def change(what: str, **changes: Any) -> None:
            if index < len(dip_editor.filters):
                dip_editor.change(index, what, **changes)

        def bound(field: str, what: str) -> tuple[Get, Set]:
            return (
                lambda: getattr(dip_editor.filters[index], field),
                lambda value: change(what, **{field: value}),
            )

        def slopes() -> tuple[float, float]:
            return dip_editor.filters[index].p_low, dip_editor.filters[index].p_high

        switch = CheckField(Binding(bench.notices, *bound("enabled", "Switch a dip filter")), name)
        swatch = QPixmap(10, 10)
        swatch.fill(QColor(fan_colour(index)))
        switch.setIcon(QIcon(swatch))
        form.on_refresh(switch.refresh)
        heading = QHBoxLayout(form.wide(QWidget()))
        heading.setContentsMargins(0, 0, 0, 0)
        heading.addWidget(switch, 1)
        remove = partial(self._remove, index)
        heading.addWidget(tool_button(f"Remove {name}", remove, "Remove this filter", "close"))
        form.span(
            "Slopes",
            slopes,
            lambda ends: change("Change the range of dips", p_low=ends[0], p_high=ends[1]),
            SLOPE,
            tip="Amplitudes are halved at these slopes, which run along signed offset.",
        )
        form.note(lambda: _velocities(dip_editor.filters[index], bench.display_units))
        modes = {"reject": "reject", "pass": "pass only"}
        form.choice("Mode", modes, *bound("mode", "Change a dip filter's mode"))
        form.number(
            "Order",
            *bound("order", "Change a dip filter's order"),
            COUNT,
            tip="From 1 to 12. A higher order has steeper edges, and rings more.",
        )
        return form

    def _remove(self, index: int) -> None:
        with self._bench.notices.refusing():
            self._dip_editor.remove(index)


def _velocities(dips: DipFilter, units: DisplayUnits) -> str:
    slowest = 1 / dips.steepest
    if dips.p_low <= 0 <= dips.p_high:
        return "Flat events lie within this range"
    fastest = formatting.amount(1 / min(abs(dips.p_low), abs(dips.p_high)), VELOCITY, units)
    return f"Apparent velocity {formatting.number(units.from_si(slowest, VELOCITY))} to {fastest}"
