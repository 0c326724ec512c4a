"""The model of the Line workspace: its settings, the stacks and the velocity field."""

from dataclasses import dataclass, replace
from typing import Any

from velpick.compute.conditioning.chain import for_output
from velpick.compute.nmo.stack import find_stack_method
from velpick.compute.velocity.field_sections import FieldKind, impossible_layers_note
from velpick.core.analysis import MeasureChoice
from velpick.core.checks import finite
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.time_axis import TimeAxis
from velpick.core.units import TIME
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Signal
from velpick.document.base.view_state import as_view, from_view
from velpick.document.base.zoom import Zoom
from velpick.document.line import slices
from velpick.document.line.images import FieldRequest, SpectraRequest, field_image, spectrum_images
from velpick.document.line.slices import Cut, CutKind, SectionImage
from velpick.document.line.stacks import StacksModel, StacksRequest
from velpick.document.workbench import Workbench
from velpick.workflows.line_jobs import StackRecipe

# A screen has no more columns, and a map's traces must all be held to slice them at any time.
_MOST_TRACES = 2048
_MAP_SAMPLES = 12_000_000


@dataclass(frozen=True)
class StackSettings:
    """The settings of one stack: its method, and its pick set, which None makes the active one."""

    picks: str | None = None
    method: MeasureChoice = MeasureChoice("mean")  # noqa: RUF009 (it is immutable)

    def __post_init__(self) -> None:
        find_stack_method(self.method.name).resolve(self.method.parameters)


@dataclass(frozen=True)
class LineSettings:
    """What the Line workspace shows.

    That is the field of `kind` over the `left` stack of the active picks, or else `two` stacks.

    `cut` and the slice's `time` (s; None for the middle of the record) matter only in 3-D.
    """

    two: bool = False
    kind: FieldKind | None = "rms"
    opacity: float = 0.9
    agc: bool = True
    left: StackSettings = StackSettings()
    right: StackSettings = StackSettings(None, MeasureChoice("trimmed"))
    cut: CutKind = "inline"
    time: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.opacity <= 1:
            raise SettingError("The opacity lies between 0 and 1.")
        if self.time is not None:
            finite(self.time, "The time of the slice")


class LineModel:
    """Holds the Line workspace's settings, and computes its stacks, field and spectra.

    `span` is the zoom across a section; `map_x` and `map_y` are those of every map.
    """

    def __init__(self, bench: Workbench) -> None:
        self.bench, self.geometry = bench, bench.survey.geometry
        self.settings = from_view(LineSettings, bench.document.view.get("line")) or LineSettings()
        self.changed = Signal()
        xs, ys = slices.numbers(self.geometry, "time")
        self.map_x, self.map_y = Zoom(slices.extent(xs)), Zoom(slices.extent(ys))
        self.span = Zoom(self._extent())
        self.stacks = StacksModel(bench.survey, bench.jobs)
        self.field: AsyncResult[FieldRequest, SectionImage] = AsyncResult(
            bench.jobs, "side", field_image, keep_running=True
        )
        self.spectra: AsyncResult[SpectraRequest, tuple[SectionImage | None, ...]] = AsyncResult(
            bench.jobs, "side", spectrum_images, keep_running=True
        )
        self._cut: tuple[object, Cut] | None = None
        self._warning: AsyncResult[VelocityField, str | None] = AsyncResult(
            bench.jobs, "side", lambda picks, _: impossible_layers_note(picks)
        )
        self._warning.changed.connect(self._show_warning)
        for signal in (self.stacks.changed, bench.focus.time.changed, self.span.changed):
            signal.connect(self._ask_for_spectra)

    @property
    def kind(self) -> CutKind:
        return self.settings.cut if self.geometry.is_3d else "inline"

    @property
    def row(self) -> int:
        """The sample that a time slice shows."""
        axis, time = self.bench.survey.axis, self.settings.time
        if time is None:
            return axis.count // 2
        return axis.nearest(min(max(time, axis.t_first), axis.t_last))

    @property
    def time(self) -> float:
        """The time (s) of the time slice."""
        return self.bench.survey.axis.t_first + self.row * self.bench.survey.axis.dt

    @property
    def sides(self) -> tuple[StackSettings, ...]:
        """The settings of the stacks on show, each with the name of a set that exists."""
        settings, project = self.settings, self.bench.project
        sides = (
            (settings.left, settings.right)
            if settings.two
            else (StackSettings(None, settings.left.method),)
        )
        return tuple(
            side if side.picks in project.names else replace(side, picks=project.active)
            for side in sides
        )

    @property
    def cut(self) -> Cut:
        """The gathers on show. Cached, because finding them takes a pass over the survey."""
        geometry, kind, here = self.geometry, self.kind, self.bench.location
        row = int(slices.numbers(geometry, kind)[1][geometry.position(here)])
        key = (
            (self.map_x.value, self.map_y.value) if kind == "time" else (kind, row, self.span.value)
        )
        if self._cut is None or self._cut[0] != key:
            if kind == "time":
                most = max(_MAP_SAMPLES // self.bench.survey.axis.count, 4)
                found = slices.map_cut(geometry, self.map_x.value, self.map_y.value, most)
            else:
                found = slices.section_cut(geometry, kind, here, self.span.value, _MOST_TRACES)
            self._cut = key, found
        return self._cut[1]

    def change(self, **changes: Any) -> None:
        """Change fields of the settings, and store them in the project's view."""
        old, self.settings = self.kind, replace(self.settings, **changes)
        self.bench.document.view["line"] = as_view(self.settings)
        if self.kind != old:
            self.span.set_extent(self._extent())
            self.span.show_all()
        self.changed.emit()

    def slice_at(self, time: float) -> None:
        """Move the time slice to `time` (s), which must lie within the record."""
        axis = self.bench.survey.axis
        if not axis.t_first - axis.dt <= time <= axis.t_last + axis.dt:
            record = self.bench.display_units.format_range(axis.t_first, axis.t_last, TIME)
            raise SettingError(f"Slice at a time within the record, from {record}.")
        self.change(time=time)

    def ask(self) -> None:
        """Request the stacks and the field for the current picks, settings and zoom."""
        bench, settings, cut = self.bench, self.settings, self.cut
        self.stacks.ask(StacksRequest(cut, tuple(map(self._recipe, self.sides)), bench.location))
        picks, axis, request = bench.field, bench.survey.axis, None
        if settings.kind and picks and cut.locations and not settings.two:
            axis = TimeAxis(1, axis.dt, self.time) if cut.kind == "time" else axis
            request = FieldRequest(cut, picks, settings.kind, axis)
        self.field.ask(request)
        self._warning.ask(picks if request is not None and request.kind != "rms" else None)

    def stop_work(self) -> None:
        """Stop stacking, while the workspace is hidden."""
        self.stacks.ask(None)
        self._warning.ask(None)

    def _show_warning(self) -> None:
        if self._warning.fresh:
            self.bench.notices.warn("field", filter(None, [self._warning.value]))

    def _extent(self) -> tuple[float, float]:
        return slices.extent(slices.numbers(self.geometry, self.kind)[0])

    def _recipe(self, side: StackSettings) -> StackRecipe | None:
        project = self.bench.project
        if not (picks := project.field_of(side.picks)):
            return None
        agc = project.conditioning.agc if self.settings.agc else None
        conditioning = replace(for_output(project.conditioning), agc=agc)
        stretch = project.analysis.options.stretch
        return StackRecipe(picks, conditioning, stretch, side.method.name, side.method.parameters)

    def _ask_for_spectra(self) -> None:
        stacks, request = self.stacks, None
        if stacks.complete and len(stacks.value) == 2 and stacks.value[0].cut.kind != "time":
            request = SpectraRequest(stacks.value, self.span.value, self.bench.focus.time.value)
        self.spectra.ask(request)
