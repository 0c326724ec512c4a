"""The dock's forms for the CRS stack. An empty field shows the value that the data suggests."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import Any

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.core.project.crs import CrsSettings
from velpick.core.settings import declared
from velpick.document.crs.model import CrsModel
from velpick.document.crs.view_state import CrsViewState
from velpick.gui.widgets.basics import push_button
from velpick.gui.widgets.fields import NumberField
from velpick.gui.widgets.form import Form, Get, Set

_AUTO = "auto"


class _PartForm(Form):
    """A form for one `part` of the CRS settings. `found` gives the values of empty fields."""

    def __init__(self, model: CrsModel, part: str, found: Callable[[], object]) -> None:
        super().__init__(model.bench.notices, model.bench.display_units, model.changed)
        self._model, self._part, self._found = model, part, found

    def bound(self, name: str) -> tuple[Get, Set]:
        def change(value: Any) -> None:
            self._model.change(f"Change the CRS {self._part}", self._part, **{name: value})

        return lambda: attrgetter(f"{self._part}.{name}")(self._model.settings), change

    def add(self, name: str, found: Get | None = None) -> None:
        """The row of a setting. While it is empty, it shows what `found` gives."""
        kind: type = type(getattr(self._model.settings, self._part))
        setting = declared(kind)[name]
        field = self.setting(setting, *self.bound(name), blank=_AUTO)
        if setting.default is None and isinstance(field, NumberField):
            usual = found or (lambda: getattr(self._found(), name, None))
            self.on_refresh(lambda: field.suggest(usual()))


def _search_form(model: CrsModel) -> _PartForm:
    return _PartForm(model, "search", lambda: model.ready and model.ready.plan.parameters)


def line_form(view_state: CrsViewState) -> QWidget:
    """The form for the surface velocity, the CMP spacing and the range to search."""
    model, geometry, axis = (
        view_state.model,
        view_state.bench.survey.geometry,
        view_state.bench.survey.axis,
    )
    form, label = _search_form(model), "Change the CRS range"
    form.add("v0")
    form.add("cmp_spacing", lambda: model.ready and model.ready.plan.spacing)
    if geometry.is_3d:
        form.add("inline", lambda: model.usual_inline)
    numbers = geometry.cdp if geometry.crossline is None else geometry.crossline
    ends = int(numbers.min()), int(numbers.max())
    cmps = declared(CrsSettings)["cmps"]
    form.range_setting(
        replace(cmps, help=f"{cmps.help} The data runs from {ends[0]} to {ends[1]}."),
        lambda: model.settings.cmps,
        lambda cmps: model.change(label, cmps=cmps),
        lambda: ends,
    )
    form.range_setting(
        declared(CrsSettings)["times"],
        lambda: model.settings.times,
        lambda times: model.change(label, times=times),
        lambda: (axis.t_first, axis.t_last),
    )
    row = QHBoxLayout(form.wide(QWidget()))
    row.setContentsMargins(0, 0, 0, 0)
    notices = model.bench.notices
    zoom = push_button(
        "Use the zoom", notices, view_state.use_zoom, "Search only the part on show."
    )
    everything = push_button(
        "Whole line",
        notices,
        lambda: model.change(label, cmps=None, times=None),
        "Search all CMPs and times.",
    )
    row.addWidget(zoom)
    row.addWidget(everything)
    form.on_refresh(lambda: zoom.setEnabled(model.last_search is not None))
    form.on_refresh(
        lambda: everything.setEnabled(bool(model.settings.cmps or model.settings.times))
    )
    return form


def smoothing_form(model: CrsModel) -> QWidget:
    """The form for the smoothing of the attributes."""

    def smoother() -> Any:
        return model.smoothed and model.smoothed.sections.smoother

    form, dt = _PartForm(model, "smoothing", smoother), model.bench.survey.axis.dt
    form.add("half_width")
    form.add("half_time", lambda: smoother() and smoother().half_samples * dt)
    for name in ("threshold", "angle_tolerance", "fraction"):
        form.add(name)
    return form


def search_form(model: CrsModel) -> QWidget:
    """The form for the search's velocities and apertures."""
    form = _search_form(model)
    for name in (
        "vmin",
        "vmax",
        "midpoint_aperture",
        "offset_aperture",
        "offset_growth",
        "max_angle",
        "curvature_range",
        "period",
        "half_window",
        "optimise",
    ):
        form.add(name)
    return form
