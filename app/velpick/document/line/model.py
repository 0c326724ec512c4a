"""The model of the Line workspace: its settings, the stacks and the velocity field."""

from dataclasses import replace
from functools import partial
from typing import Any

from velpick.compute.conditioning.chain import for_output
from velpick.compute.display.section import Section
from velpick.compute.velocity.field_sections import impossible_layers_note
from velpick.core.arrays import IntArray
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.project.horizon import Horizon
from velpick.core.time_axis import TimeAxis
from velpick.core.units import TIME
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Signal
from velpick.document.base.view_state import as_view
from velpick.document.base.zoom import Zoom
from velpick.document.line import slices
from velpick.document.line.gather_row import RowRequest, gather_row, row_places
from velpick.document.line.images import (
    FieldRequest,
    SpectraRequest,
    coherence_image,
    field_image,
    spectrum_images,
)
from velpick.document.line.in_depth import DepthRequest, InDepth, in_depth
from velpick.document.line.settings import LineSettings, StackSettings
from velpick.document.line.slices import Cut, CutKind, SectionImage
from velpick.document.line.stacks import Stacked, StacksModel, StacksRequest
from velpick.document.workbench import Workbench
from velpick.workflows.runner.line_jobs import StackRecipe

# A screen has no more columns, and a map's traces must all be held to slice them at any time.
_MOST_TRACES = 2048
_MAP_SAMPLES = 12_000_000


class LineModel:
    """Holds the Line workspace's settings, and computes its stacks, field and spectra.

    `span` is the zoom across a section; `map_x` and `map_y` are those of every map.
    """

    def __init__(self, bench: Workbench) -> None:
        self.bench, self.geometry = bench, bench.survey.geometry
        self.settings = LineSettings.of(bench)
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
        self.coherence = StacksModel(bench.survey, bench.jobs)
        self.gathers: AsyncResult[RowRequest, Section] = AsyncResult(
            bench.jobs, "side", partial(gather_row, bench.cache), keep_running=True
        )
        self.depth: AsyncResult[DepthRequest, InDepth] = AsyncResult(
            bench.jobs, "side", in_depth, keep_running=True
        )
        self._image: tuple[object, SectionImage | None] = (None, None)
        self._row: tuple[object, IntArray] = (None, self.geometry.cdp[:0])
        self._cut: tuple[object, Cut] | None = None
        self._warning: AsyncResult[VelocityField, str | None] = AsyncResult(
            bench.jobs, "side", lambda picks, _: impossible_layers_note(picks, bench.location_name)
        )
        self._warning.changed.connect(self._show_warning)
        for signal in (self.stacks.changed, bench.focus.time.changed, self.span.changed):
            signal.connect(self._ask_for_spectra)
        for signal in (self.stacks.changed, self.field.changed, self.coherence.changed):
            signal.connect(self._ask_for_depth)

    @property
    def kind(self) -> CutKind:
        return self.settings.cut if self.geometry.is_3d else "inline"

    @property
    def shows_gathers(self) -> bool:
        return self.settings.show == "gathers" and not self.settings.two and self.kind != "time"

    @property
    def shows_stack(self) -> bool:
        return self.settings.two or not (self.settings.show == "field" or self.shows_gathers)

    @property
    def shows_depth(self) -> bool:
        settings = self.settings
        return settings.in_depth and not (settings.two or self.shows_gathers or self.kind == "time")

    @property
    def horizon(self) -> Horizon | None:
        """The chosen horizon, or else the last. None while a new one is to be started."""
        horizons, name = self.bench.project.horizons, self.settings.horizon
        chosen = (each for each in horizons if each.name == name)
        return next(chosen, horizons[-1] if horizons and name != "" else None)

    @property
    def shows_along(self) -> bool:
        is_section = not self.settings.two and self.kind != "time"
        return self.settings.along and is_section and self.horizon is not None

    @property
    def here(self) -> int:
        """The current location's number across the section."""
        xs = slices.numbers(self.geometry, self.kind)[0]
        return int(xs[self.geometry.position(self.bench.location)])

    @property
    def members(self) -> tuple[IntArray, IntArray]:
        """The positions and the numbers of the section's gathers, however few are stacked."""
        xs, ys = slices.numbers(self.geometry, self.kind)
        row = ys[self.geometry.position(self.bench.location)]
        if self._row[0] != (self.kind, row):
            self._row = (self.kind, row), (ys == row).nonzero()[0]
        return self._row[1], xs[self._row[1]]

    @property
    def against(self) -> str | None:
        """The pick set that a difference is taken from: the chosen one, the guide, or any other."""
        project = self.bench.project
        others = [
            name for name in project.names if name != project.active and project.pick_set(name)
        ]
        return next(
            (n for n in (self.settings.against, project.guide, *others) if n in others), None
        )

    @property
    def image(self) -> SectionImage | None:
        """What is on show in colour, with its limits. It may lag behind an edit."""
        source: object = None
        shown, wanted = self.field.answered, self.field.request
        if self.settings.overlay == "coherence":
            stacks = self.coherence.value
            source = stacks[0] if stacks and stacks[0].cut.kind == self.kind else None
        elif shown and wanted and _look(shown) == _look(wanted):
            source = self.field.value
        key = source, self.row, self.settings.limits
        if self._image[0] != key:
            image = coherence_image(source, self.row) if isinstance(source, Stacked) else source
            if isinstance(image, SectionImage) and (limits := self.settings.limits):
                image = replace(image, low=limits[0], high=limits[1])
            self._image = key, image if isinstance(image, SectionImage) else None
        return self._image[1]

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
        if changes.get("kind", self.settings.kind) != self.settings.kind:
            changes = {"limits": None} | changes
        old, self.settings = self.kind, replace(self.settings, **changes)
        self.bench.document.view["line"] = as_view(self.settings)
        if self.kind != old:
            self.span.set_extent(self._extent())
            self.span.show_all()
        self.changed.emit()

    def show_section(self) -> None:
        """Show one stack in time, on which a horizon can be drawn."""
        show = self.settings.show if self.settings.show == "stack" else "both"
        cut = "inline" if self.settings.cut == "time" else self.settings.cut
        self.change(two=False, in_depth=False, show=show, cut=cut)

    def slice_at(self, time: float) -> None:
        """Move the time slice to `time` (s), which must lie within the record."""
        axis = self.bench.survey.axis
        if not axis.t_first - axis.dt <= time <= axis.t_last + axis.dt:
            record = self.bench.display_units.format_range(axis.t_first, axis.t_last, TIME)
            raise SettingError(f"Slice at a time within the record, from {record}.")
        self.change(time=time)

    def ask(self) -> None:
        """Request what is on show, for the current picks, settings and zoom."""
        bench, cut, overlay = self.bench, self.cut, self.settings.overlay
        recipes = tuple(map(self._recipe, self.sides))
        stacks = StacksRequest(cut, recipes, bench.location)
        self.stacks.ask(stacks if self.shows_stack else None)
        recipe, window = recipes[0], bench.project.analysis.options.half_window
        coherence = recipe and replace(recipe, method="mean", parameters=(), coherence=window)
        self.coherence.ask(
            replace(stacks, recipes=(coherence,)) if overlay == "coherence" else None
        )
        self.field.ask(request := self._field_request())
        self.gathers.ask(self._row_request(recipe) if recipe and self.shows_gathers else None)
        uses_dix = self.shows_depth or (request is not None and request.kind not in ("rms", "eta"))
        self._warning.ask(bench.field if uses_dix else None)
        self._ask_for_spectra()
        self._ask_for_depth()

    def stop_work(self) -> None:
        """Stop stacking, while the workspace is hidden."""
        for result in (self.stacks, self.coherence, self._warning):
            result.ask(None)
        self.bench.focus.lassoed.set({})

    def _field_request(self) -> FieldRequest | None:
        picks, axis, cut, kind = (
            self.bench.field,
            self.bench.survey.axis,
            self.cut,
            self.settings.overlay,
        )
        if kind is None or kind == "coherence" or not picks or not cut.locations:
            return None
        axis = TimeAxis(1, axis.dt, self.time) if cut.kind == "time" else axis
        if kind != "difference":
            return FieldRequest(cut, picks, kind, axis)
        if (name := self.against) is None:
            return None
        return FieldRequest(cut, picks, "rms", axis, self.bench.project.field_of(name))

    def _row_request(self, recipe: StackRecipe) -> RowRequest | None:
        places = row_places(self.cut, self.span.value, self.here)
        return (
            RowRequest(*places, recipe.conditioning, recipe.picks, recipe.stretch)
            if places[0]
            else None
        )

    def _ask_for_depth(self) -> None:
        if not self.shows_depth or not self.bench.field:
            self.depth.ask(None)
            return
        stacks = [each for each in (self.stacks, self.coherence) if each.request is not None]
        asked = (self.stacks.request, self.coherence.request, self.field.request)
        cuts = [request.cut for request in asked if request is not None]
        is_ready = self.field.fresh and all(each.complete for each in stacks)
        if is_ready and cuts and all(cut == self.cut for cut in cuts):
            stack = self.stacks.value[0].section if self.stacks.request else None
            image = self.image if self.field.request or self.coherence.request else None
            axis = self.bench.survey.axis
            self.depth.ask(DepthRequest(self.cut, axis, self.bench.field, stack, image))

    def _show_warning(self) -> None:
        if self._warning.fresh:
            self.bench.notices.warn("field", filter(None, [self._warning.value]))

    def _extent(self) -> tuple[float, float]:
        return slices.extent(slices.numbers(self.geometry, self.kind)[0])

    def _recipe(self, side: StackSettings) -> StackRecipe | None:
        project = self.bench.project
        # The workbench's field keeps the functions that it has completed.
        picks = self.bench.field if side.picks == project.active else project.field_of(side.picks)
        if not picks:
            return None
        agc = project.conditioning.agc if self.settings.agc else None
        conditioning = replace(for_output(project.conditioning), agc=agc)
        stretch = project.analysis.options.stretch
        return StackRecipe(picks, conditioning, stretch, side.method.name, side.method.parameters)

    def _ask_for_spectra(self) -> None:
        stacks, request = self.stacks, None
        is_wanted = self.settings.two and self.settings.spectra and self.kind != "time"
        if is_wanted and stacks.request and stacks.complete and len(stacks.value) == 2:
            request = SpectraRequest(stacks.value, self.span.value, self.bench.focus.time.value)
        self.spectra.ask(request)


def _look(request: FieldRequest) -> object:
    """What must be the same for an earlier image to stand in for a request's."""
    return request.cut.kind, request.kind, request.against is None
