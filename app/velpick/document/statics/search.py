"""The models of a search for residual statics: its options, and the review of what it found."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.conditioning.chain import before
from velpick.compute.display.section import Section, clip_level, section
from velpick.core.arrays import FloatArray
from velpick.core.progress import Monitor
from velpick.core.project.project import Project
from velpick.document.drafts.draft import Draft
from velpick.document.drafts.immediate import ImmediateDraft
from velpick.document.statics.edits import describe_statics
from velpick.document.workbench import Workbench
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.workers import Workers
from velpick.workflows.statics.evidence import FoundStatics
from velpick.workflows.statics.loop import find_statics
from velpick.workflows.statics.passes import shown_positions
from velpick.workflows.statics.plan import StaticsPlan, StaticsRecipe, StaticsSettings, plan_statics
from velpick.workflows.statics.velocities import automatic_locations


@dataclass(frozen=True)
class SearchOptions(StaticsSettings):
    """The settings of a search for residual statics, and its Dask cluster, if any."""

    scheduler: str | None = None


class SearchDraft(Draft[SearchOptions, StaticsPlan]):
    """Previews what a search needs, and starts it. It begins with the `last` options."""

    def __init__(self, bench: Workbench, last: SearchOptions | None = None) -> None:
        self.bench, self._project = bench, bench.project
        self.has_automatic = bool(automatic_locations(bench.project.picks))
        super().__init__(bench.jobs, last or SearchOptions(update_picks=self.has_automatic))

    @property
    def summary(self) -> str:
        if self.preview is None:
            return ""
        notes = [self.preview.summary]
        if not self._project.picks:
            notes.append("There are no picks, so velocities are found too.")
        if self._project.conditioning.active_statics:
            notes.append("What is found is added to the statics in use.")
        return " ".join(notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    def apply(self) -> None:
        """Start the search in the background. Its result waits in `bench.found_statics`."""
        plan, bench, asked = self.preview, self.bench, self._project
        if plan is None:
            return
        workers = Workers(scheduler=self.options.scheduler)
        bench.jobs.run(
            "analysis",
            lambda monitor: find_statics(bench.survey, plan, workers, monitor),
            lambda found: bench.found_statics.set((found, asked)),
            label="Finding statics",
            confirm_before_cancel=True,
        )
        self.finished.emit()

    def _make_preview(self, options: SearchOptions, monitor: Monitor) -> StaticsPlan:
        project = self._project
        picking = replace(PickRecipe.of(project), existing=project.field_of(project.active))
        if options.update_picks and self.has_automatic:
            picking = replace(picking, existing=project.picks)
        else:
            options = replace(options, update_picks=False)
        recipe = StaticsRecipe(options, picking)
        return plan_statics(self.bench.survey, recipe, project.analysis.period, monitor)


@dataclass(frozen=True)
class ReviewOptions:
    """Whether the velocities that came with the statics are taken too."""

    take_picks: bool = True


class ReviewDraft(ImmediateDraft[ReviewOptions]):
    """The evidence for statics that were `found` for the project as it was `asked`."""

    def __init__(self, bench: Workbench, found: FoundStatics, asked: Project) -> None:
        super().__init__(bench.jobs, ReviewOptions())
        self.bench, self.found, self._asked = bench, found, asked
        geometry = bench.survey.geometry
        positions = shown_positions(geometry)
        self.inline = None if geometry.inline is None else int(geometry.inline[positions[0]])
        numbers = (geometry.cdp if geometry.crossline is None else geometry.crossline)[positions]
        level = clip_level(found.after.stack)
        self.stacks: list[Section] = [
            section(each.stack, numbers.astype(np.float64), found.axis, level)
            for each in (found.before, found.after)
        ]
        """Before and after, at one level of amplitude."""

    @property
    def summary(self) -> str:
        return self.found.summary

    @property
    def warnings(self) -> tuple[str, ...]:
        now, then = (
            before(each.conditioning, "nmo_removal") for each in (self.bench.project, self._asked)
        )
        is_stale = replace(now, kills=then.kills, offset_range=then.offset_range) != then
        stale = (
            "The project's statics have changed since this search began, so it may not fit them."
        )
        return (*self.found.warnings, *[stale] * is_stale)

    @property
    def is_map(self) -> bool:
        """Whether the stations cover an area, and have coordinates."""
        return self.bench.survey.geometry.is_3d and self.found.statics.station_bytes is None

    def along_line(self) -> list[FloatArray]:
        """Each source's and each receiver's distance (m) along the line, or else its number."""
        places = [table[:, :2] for table in self.found.statics.tables]
        if self.found.statics.station_bytes is not None:
            return [own[:, 0] for own in places]
        every = np.concatenate(places)
        direction = np.linalg.eigh(np.cov(every.T))[1][:, -1]
        geometry = self.bench.survey.geometry
        midpoints = np.column_stack([geometry.x, geometry.y]) @ direction
        # In the direction of rising CDP numbers, as the stacks below are.
        if len(known := midpoints[np.isfinite(midpoints)]) and known[-1] < known[0]:
            direction = -direction
        return [own @ direction - (every @ direction).min() for own in places]

    def apply(self) -> None:
        """Put the statics, and perhaps the picks, into the project as one undo step.

        A location whose picks were edited meanwhile stays as it is.
        """
        bench, found, name = self.bench, self.found, self._asked.active
        conditioning = replace(bench.project.conditioning, statics=found.statics, use_statics=True)
        project = replace(bench.project, conditioning=conditioning)
        if found.has_new_picks and self.options.take_picks:
            old = self._asked.picks
            now = project.pick_set(name) if name in project.names else old
            fresh = {at: each for at, each in found.picks.items() if now.get(at) == old.get(at)}
            project = project.with_picks(now.updated(fresh), name)
        bench.edit("Accept the statics", project)
        bench.notices.clear("statics")
        bench.notices.say(f"Applied the statics of {describe_statics(found.statics)}.")
        self.finished.emit()
        bench.found_statics.set(None)
