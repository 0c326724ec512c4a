"""The settings of the CRS stack. An empty field shows what the data suggests."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.core.errors import SettingError
from velpick.core.units import METRES_PER
from velpick.document.crs.model import CrsModel
from velpick.document.crs.view_state import CrsViewState
from velpick.gui.crs.status_text import FIELDS, in_fields
from velpick.gui.widgets.basics import push_button
from velpick.gui.widgets.form import Form, Get, Set

_AUTO = "auto"


class _PartForm(Form):
    """Rows for one `part` of the settings. `found` gives the values that fill its gaps."""

    def __init__(self, model: CrsModel, part: str, found: Callable[[], object]) -> None:
        super().__init__(model.bench.notices, model.changed)
        self._model, self._part, self._found = model, part, found

    def bound(self, name: str) -> tuple[Get, Set]:
        def change(value: Any) -> None:
            try:
                self._model.change(f"Change the CRS {self._part}", self._part, **{name: value})
            except SettingError as error:
                raise SettingError(in_fields(str(error))) from error

        return lambda: attrgetter(f"{self._part}.{name}")(self._model.settings), change

    def setting(self, label: str, name: str, unit: str, tip: str, found: Get | None = None) -> None:
        """`unit` has {} for the length unit."""
        units, (get, change) = self._model.bench.units, self.bound(name)
        scale = 1 / METRES_PER[units] if "{}" in unit else {"ms": 1000, "%": 100}.get(unit, 1)
        optional = getattr(type(getattr(self._model.settings, self._part)), name) is None
        field = self.number(
            label,
            get,
            change,
            unit.format(units),
            scale,
            integer=name in ("inline", "half_window"),
            blank=_AUTO if optional else "",
            tip=tip,
        )
        if optional:
            usual = found or (lambda: getattr(self._found(), name, None))
            self.on_refresh(lambda: field.suggest(usual()))


def _search_form(model: CrsModel) -> _PartForm:
    return _PartForm(model, "search", lambda: model.ready and model.ready.plan.parameters)


def line_form(showing: CrsViewState) -> QWidget:
    model, geometry, axis = showing.model, showing.bench.survey.geometry, showing.bench.survey.axis
    form, label = _search_form(model), "Change the CRS range"
    form.setting(
        FIELDS["--v0"],
        "v0",
        "{}/s",
        "That of the water or of the top layer. It turns dips into angles and curvatures into "
        "radii. The proposal is the stacking velocity of the shallowest reflections, which is "
        "too high under a slow layer.",
    )
    form.setting(
        FIELDS["--cmp-spacing"],
        "cmp_spacing",
        "{}",
        "The distance between neighbouring CMPs. Left empty, their coordinates are used.",
        lambda: model.ready and model.ready.plan.spacing,
    )
    if geometry.is_3d:
        tip = "A 3-D survey is searched along one inline."
        form.setting(FIELDS["--inline"], "inline", "", tip, lambda: model.usual_inline)
    numbers = geometry.cdp if geometry.crossline is None else geometry.crossline
    ends = int(numbers.min()), int(numbers.max())
    form.span(
        FIELDS["--cmps"],
        lambda: model.settings.cmps,
        lambda cmps: model.change(label, cmps=cmps),
        whole=lambda: ends,
        integer=True,
        tip=f"The {'crosslines' if geometry.is_3d else 'CDPs'} to search, within "
        f"{ends[0]} to {ends[1]}.",
    )
    form.span(
        "Times",
        lambda: model.settings.times,
        lambda times: model.change(label, times=times),
        "ms",
        1000,
        whole=lambda: (axis.t_first, axis.t_last),
        tip="The times to search.",
    )
    row = QHBoxLayout(form.wide(QWidget()))
    row.setContentsMargins(0, 0, 0, 0)
    notices = model.bench.notices
    zoom = push_button("Use the zoom", notices, showing.use_zoom, "Search only the part on show.")
    everything = push_button(
        "Whole line",
        notices,
        lambda: model.change(label, cmps=None, times=None),
        "Search all CMPs and times.",
    )
    row.addWidget(zoom)
    row.addWidget(everything)
    form.on_refresh(lambda: zoom.setEnabled(model.found is not None))
    form.on_refresh(
        lambda: everything.setEnabled(bool(model.settings.cmps or model.settings.times))
    )
    return form


def smoothing_form(model: CrsModel) -> QWidget:
    def smoother() -> Any:
        return model.smoothed and model.smoothed.sections.smoother

    form, dt = _PartForm(model, "smoothing", smoother), model.bench.survey.axis.dt
    form.setting(
        "Along events", "half_width", "{}", "The window's reach either side, along its dip."
    )
    form.setting(
        "Across events",
        "half_time",
        "ms",
        "The window's reach above and below.",
        lambda: smoother() and smoother().half_samples * dt,
    )
    form.setting(
        "Threshold", "threshold", "", "Samples of a lower raw coherence are not used, and masked."
    )
    form.setting(
        "Angle tolerance",
        "angle_tolerance",
        "°",
        "Samples whose emergence angle differs by more belong to another event.",
    )
    form.setting("Middle part", "fraction", "%", "What is averaged: 0 is the median, 100 the mean.")
    return form


def search_form(model: CrsModel) -> QWidget:
    form = _search_form(model)
    for row in (
        (FIELDS["--vmin"], "vmin", "{}/s", "The lowest stacking velocity that is tried."),
        (FIELDS["--vmax"], "vmax", "{}/s", "The highest stacking velocity that is tried."),
        (
            "Midpoint aperture",
            "midpoint_aperture",
            "{}",
            "The stack's reach either side. Less keeps faults sharper and removes less noise.",
        ),
        ("Offset aperture", "offset_aperture", "{}", "The largest offset used at time zero."),
        ("Offset growth", "offset_growth", "{}/s", "How much that offset grows per second."),
        ("Largest angle", "max_angle", "°", "The largest emergence angle that is tried."),
        ("Curvature range", "curvature_range", "", "In multiples of a diffractor's curvature."),
        ("Dominant period", "period", "ms", "It scales the apertures and the steps of the search."),
        ("Half window", "half_window", "", "Samples either side in the coherence."),
    ):
        form.setting(*row)
    form.check(
        "Optimise on the prestack data",
        *form.bound("optimise"),
        "Refine the three attributes together. It doubles the time.",
    )
    return form
