"""The workbench: the open survey and project, on which every workspace's model is built."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from velpick.compute.conditioning.chain import STEPS, without
from velpick.compute.measures import MEASURES, find_measure, usable, with_measure
from velpick.compute.measures.radon import RADON
from velpick.compute.scan.trial_velocities import Corridor
from velpick.compute.signal.spectra import USUAL_PERIOD_SAMPLES
from velpick.core.analysis import MeasureChoice, VelocityRange
from velpick.core.checks import MAX_PANEL_CELLS
from velpick.core.errors import SettingError, VelpickError
from velpick.core.location import Location, as_location, describe_location
from velpick.core.neighbours import nearest_first
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.project.horizon import crossing_notes
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.core.units import DisplayUnits, LengthUnit
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.jobs import Jobs, Post
from velpick.document.base.notices import Notices
from velpick.document.base.plugins import PLUGINS
from velpick.document.base.preferences import Preferences
from velpick.document.base.signals import Observable, Signal
from velpick.document.base.throttle import Throttle
from velpick.document.base.zoom import Zoom
from velpick.document.cursor_state import FENCE_TOOL, CursorState
from velpick.document.gather_cache import GatherCache, GatherRequest, LoadedGather, PanelRequest
from velpick.document.location_status import LocationStatuses, StatusRequest, location_statuses
from velpick.document.project.document import Document
from velpick.document.project.undo import UndoStep
from velpick.workflows.survey import Survey

if TYPE_CHECKING:
    from velpick.workflows.crs.sections import CrsSections
    from velpick.workflows.statics.evidence import FoundStatics

_NEIGHBOURS_3D = 4
# How often (s) the lesser parts of the window follow a drag that never pauses.
_DRAG_INTERVAL = 0.3
# Edits of these steps belong to one location, to which undo returns.
_LOCAL_FIELDS = {name for step in STEPS if step.name in ("kills", "mutes") for name in step.fields}


class Workbench:
    """An open survey with its project, the current location, background jobs and caches.

    `changed` is emitted after every edit and every change of location, and after
    `measures_changed`, which is for the loading of a plugin. `synchronous` is that of `Jobs`.

    `project` always describes `survey`. An edit of the data itself, such as other import settings,
    retires this workbench for a new one on the same document.
    """

    def __init__(
        self,
        survey: Survey,
        document: Document,
        notices: Notices,
        preferences: Observable[Preferences],
        post: Post,
        *,
        synchronous: bool = False,
    ) -> None:
        self.survey, self.document, self.project = survey, document, document.project
        self.field = self.project.field_of()
        """The velocities that gathers are corrected with, which the active pick set gives."""
        self.notices, self.preferences = notices, preferences
        self.jobs = Jobs(post, notices.fail, synchronous=synchronous)
        self.cache = GatherCache(survey)
        axis = survey.axis
        self.focus = CursorState(survey.geometry.locations[0], (axis.t_first, axis.t_last))
        self.velocity = Zoom((self.velocities.vmin, self.velocities.vmax))
        self.offset = Zoom()
        self.changed, self.measures_changed = Signal(), Signal()
        self.crs: Observable[tuple[CrsSections, bool] | None] = Observable(None)
        """The stacked CRS sections, and whether the settings have changed since their search."""
        self.found_statics: Observable[tuple[FoundStatics, Project] | None] = Observable(None)
        """Residual statics that wait to be accepted, and the project that they were found for."""
        self.planned = self.project.plan.locations(survey.geometry)
        self.gather: AsyncResult[GatherRequest, LoadedGather] = AsyncResult(
            self.jobs, "gather", self.cache.gather
        )
        self._warnings: AsyncResult[GatherRequest, list[str]] = AsyncResult(
            self.jobs, "ahead", self._find_warnings
        )
        self.marks: AsyncResult[StatusRequest, LocationStatuses] = AsyncResult(
            self.jobs, "side", partial(location_statuses, survey.geometry), keep_running=True
        )
        self._continues_gesture = False
        self._follow_with_marks = self.throttled(self._ask_for_marks)
        self._restore_view()
        self._warnings.changed.connect(self._show_warnings)
        self.gather.changed.connect(self._on_gather)
        self._update()
        self.focus.location.changed.connect(self._on_move)
        self.focus.dragging.changed.connect(self._ask_for_marks)
        self.focus.raw.changed.connect(self._on_fence_view)
        self.focus.tool.changed.connect(self._on_fence_view)
        document.changed.connect(self._on_edit)
        document.viewing.connect(self._store_view)
        PLUGINS.changed.connect(self._on_plugins)

    @property
    def location(self) -> Location:
        return self.focus.location.value

    @property
    def units(self) -> LengthUnit:
        return self.survey.units

    @property
    def display_units(self) -> DisplayUnits:
        """The units of every label and field."""
        return self.survey.display_units

    @property
    def location_name(self) -> str:
        """What the number of a location counts on a 2-D line: "CDP" or "shot"."""
        return self.survey.geometry.location_name

    @property
    def period(self) -> float:
        """The dominant period (s)."""
        return self.project.analysis.period or USUAL_PERIOD_SAMPLES * self.survey.axis.dt

    @property
    def measure(self) -> MeasureChoice:
        """The measure of the panels: the project's, or semblance while that is not loaded."""
        return usable(self.project.analysis.measure)

    @property
    def velocities(self) -> VelocityRange:
        """The range of trial velocities (m/s)."""
        # Opening a project finds the range if it has none.
        assert self.project.analysis.velocities is not None
        return self.project.analysis.velocities

    @property
    def picks(self) -> VelocityFunction:
        """This location's own picks. `function` is that of the `field` here, picked or not."""
        picks = self.project.picks
        return picks[self.location] if self.location in picks else VelocityFunction()

    def describe(self, location: Location) -> str:
        """A location in words, such as "CDP 601" or "shot 16"."""
        return describe_location(location, self.location_name)

    def throttled(self, action: Callable[[], object], interval: float = _DRAG_INTERVAL) -> Throttle:
        """A listener that calls `action`; during a drag, at its pauses and every `interval` (s).

        Any edit that goes on with the gesture of the last one, as a slider's does, counts as one.
        """
        return Throttle(
            self.jobs,
            lambda: self.focus.dragging.value or self._continues_gesture,
            action,
            interval,
        )

    def gather_request(self, location: Location | None = None) -> GatherRequest:
        """The request for the conditioned gather at a location, by default the current one."""
        at = self.location if location is None else location
        request = GatherRequest(at, self.project.conditioning)
        return _with_multiples(request) if self.focus.raw.value else request

    def scanned(self, request: GatherRequest, *choices: MeasureChoice) -> GatherRequest:
        """The gather that these measures read in place of the requested one.

        While the fence is drawn, the Radon spectrum is that which the fence divides. That of the
        cleaned gather would have to be solved for after every move.
        """
        is_drawing = self.focus.tool.value == FENCE_TOOL
        solves = is_drawing and any(choice.name == RADON.name for choice in choices)
        return _with_multiples(request) if solves else request

    def panel_request(self, location: Location | None = None) -> PanelRequest:
        """The request for the panel with the project's settings, by default at this location."""
        gather = self.scanned(self.gather_request(location), self.measure)
        analysis, corridor = self.project.analysis, None
        if analysis.corridor is not None:
            centre = (self.project.guide_picks or self.field).at(gather.location)
            corridor = Corridor(centre, analysis.corridor) if centre else None
        eta = (self.function if location is None else self.field.at(location)).eta_profile
        return PanelRequest(
            gather, self.velocities, self.measure, analysis.options, corridor, eta=eta
        )

    def go_to(self, location: Location) -> None:
        """Make this the current location, or raise a VelpickError if it has no gather."""
        geometry = self.survey.geometry
        self.focus.location.set(geometry.locations[geometry.position(location)])

    def next_among(self, locations: Sequence[Location], direction: int) -> Location | None:
        """The first of the sorted `locations` after the current one; for -1, the last before it."""
        keys: Sequence[Any] = locations
        here: Any = self.location
        index = bisect_right(keys, here) if direction > 0 else bisect_left(keys, here) - 1
        return locations[index] if 0 <= index < len(locations) else None

    def step(self, direction: int) -> None:
        """Go to the next analysis location, or for -1 to the previous one."""
        location = self.next_among(self.planned, direction)
        if location is None:
            self.notices.say(f"There is no {'later' if direction > 0 else 'earlier'} location.")
        else:
            self.go_to(location)

    def edit(
        self, label: str, project: Project, location: Location | None = None, gesture: object = None
    ) -> None:
        """Change the project, or raise a VelpickError and change nothing.

        `location` is where undo should go to show the change; see `Document.edit` for `gesture`.
        """
        if self.project is not self.document.project:
            raise SettingError("The data is being opened with other settings. Wait for that.")
        self._check(project)
        self.notices.clear("refusal")
        done = self.document.history.done
        self._continues_gesture = gesture is not None and bool(done) and done[-1].gesture is gesture
        try:
            self.document.edit(label, project, location, gesture)
        finally:
            self._continues_gesture = False

    def analyse(self, label: str, **changes: Any) -> None:
        """Change fields of the project's `Analysis`."""
        self.edit(label, replace(self.project, analysis=replace(self.project.analysis, **changes)))

    def condition(self, label: str, gesture: object = None, **changes: Any) -> None:
        """Change fields of the project's `Conditioning`."""
        local = not changes.keys().isdisjoint(_LOCAL_FIELDS)
        project = replace(self.project, conditioning=replace(self.project.conditioning, **changes))
        self.edit(label, project, self.location if local else None, gesture)

    def choose_measure(self, name: str) -> None:
        choice = with_measure(self.measure, name)
        self.analyse("Change the measure", measure=choice)

    def undo(self) -> None:
        self._show_step(self.document.undo(), "Undone")

    def redo(self) -> None:
        self._show_step(self.document.redo(), "Redone")

    def close(self) -> None:
        """Store the view, stop the jobs and close the survey. The document stays open."""
        self._store_view()
        self.document.changed.disconnect(self._on_edit)
        self.document.viewing.disconnect(self._store_view)
        PLUGINS.changed.disconnect(self._on_plugins)
        self.jobs.close()
        self.cache.clear()
        self.survey.close()

    def _check(self, project: Project) -> None:
        analysis, geometry = project.analysis, self.survey.geometry
        if analysis.measure != self.project.analysis.measure and analysis.measure.name in MEASURES:
            find_measure(analysis.measure.name).resolve(analysis.measure.parameters)
        rows = self.survey.axis.count
        if analysis.velocities and analysis.velocities.count * rows > MAX_PANEL_CELLS:
            raise SettingError(f"Use at most {MAX_PANEL_CELLS // rows:,} velocities.")
        if project.plan != self.project.plan and not project.plan.locations(geometry):
            raise SettingError("No gather lies in that range of locations. Widen it.")
        if project.conditioning != self.project.conditioning:
            self.survey.validate(self.location, project.conditioning)

    def _show_step(self, step: UndoStep | None, verb: str) -> None:
        if step is not None:
            if step.location is not None and step.location in self.survey.geometry:
                self.go_to(step.location)
            self.notices.say(f"{verb}: {step.label}.")

    def _on_edit(self) -> None:
        project = self.document.project
        if project.data == self.survey.data:
            if project.plan != self.project.plan:
                self.planned = project.plan.locations(self.survey.geometry)
            if project.horizons != self.project.horizons:
                self.notices.warn("horizons", crossing_notes(project.horizons, self.location_name))
            self.project, self.field = project, project.field_of()
            if not project.conditioning.removes_multiples:
                self.focus.raw.set(False)
            self._update()

    def _on_fence_view(self) -> None:
        if self.project.conditioning.removes_multiples:
            self._update()

    def _on_plugins(self) -> None:
        self.measures_changed.emit()
        self._update()

    def _show_measure_warnings(self) -> None:
        texts, name = list(PLUGINS.problems.values()), self.project.analysis.measure.name
        if name not in MEASURES:
            texts.append(
                f"The project's measure “{name}” is not loaded, so panels show semblance. Load "
                "the file that declares it from the menu of measures."
            )
        self.notices.warn("measure", texts)

    def _on_move(self) -> None:
        self.focus.selection.set(frozenset())
        self._update()

    def _update(self) -> None:
        guide = self.project.guide_picks
        self.function = self.field.at(self.location)
        self.focus.eta = self.function.eta_profile
        self.guide = guide.at(self.location) if guide else VelocityFunction()
        self.fence = self.project.conditioning.fence_at(self.location)
        self.neighbours = self._find_neighbours()
        self.velocity.set_extent((self.velocities.vmin, self.velocities.vmax))
        self.gather.ask(self.gather_request())
        self._follow_with_marks()
        self.focus.selection.set(self.focus.selection.value & set(self.picks.times.tolist()))
        self._show_measure_warnings()
        self.changed.emit()

    def _ask_for_marks(self) -> None:
        # The fit behind them would take a third of the interpreter from a pick that is dragged.
        if not self.focus.dragging.value:
            self.marks.ask(StatusRequest.of(self.project))

    def _find_neighbours(self) -> list[Location]:
        """The picked locations on either side; in 3-D, the nearest few."""
        picked = self.project.picks.locations
        if not self.survey.geometry.is_3d:
            return [at for side in (-1, 1) if (at := self.next_among(picked, side)) is not None]
        others = [at for at in picked if at != self.location]
        return nearest_first(others, self.location)[:_NEIGHBOURS_3D]

    def _on_gather(self) -> None:
        if self.gather.fresh and self.gather.value is not None:
            self.offset.set_extent(self.gather.value.section.extent)
            self._warnings.ask(self.gather.request)
            self.notices.clear("lost")
        self.notices.warn("import", self.survey.warnings)
        data = self.survey.data
        if self.gather.problem and isinstance(data, DataFile) and not Path(data.path).is_file():
            self.notices.fail(f"{data.path} is gone. The picks are kept, and can be saved.", "lost")

    def _find_warnings(self, request: GatherRequest, monitor: Monitor) -> list[str]:
        """Warnings about the conditioning, which may suit other locations but not this one."""
        try:
            return self.survey.check(request.location, request.conditioning)
        except SettingError as error:
            return [str(error)]

    def _show_warnings(self) -> None:
        if self._warnings.fresh:
            self.notices.warn("conditioning", self._warnings.value or ())

    def _store_view(self) -> None:
        at = self.location
        self.document.view["location"] = list(at) if isinstance(at, tuple) else at
        self.document.view["times"] = list(self.focus.time.value)

    def _restore_view(self) -> None:
        # The view is a convenience, and one that does not fit this data is simply not restored.
        view = self.document.view
        with suppress(VelpickError, ValueError):
            self.go_to(as_location(view.get("location")))
        match view.get("times"):
            case [int() | float() as top, int() | float() as bottom] if top < bottom:
                self.focus.time.show(top, bottom)


def _with_multiples(request: GatherRequest) -> GatherRequest:
    return replace(request, conditioning=without(request.conditioning, "demultiple"))
