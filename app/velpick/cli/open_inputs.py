"""Opening what a command's flags name: the data, a pick table, a project and its settings."""

import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from velpick.cli.input_flags import InputFlags
from velpick.cli.progress import progress_bar
from velpick.cli.setting_flags import given, in_si
from velpick.core.analysis import Analysis
from velpick.core.conditioning import Conditioning
from velpick.core.errors import LocationError, PickTableError, SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location, as_location, format_location
from velpick.core.messages import kind_of
from velpick.core.plan import Plan
from velpick.core.project.project import Project
from velpick.core.settings import declared
from velpick.core.source import DataFile, SyntheticData
from velpick.core.units import METRIC, DisplayUnits, LengthUnit, TimeUnit
from velpick.io.atomic import refuse_replacing
from velpick.io.data_files import SEISMIC_SUFFIXES, data_file
from velpick.io.project.file import StoredProject, is_project, read_project
from velpick.workflows.projects import applied_to, open_as_picked
from velpick.workflows.survey import Survey, open_survey
from velpick.workflows.tables.importing import ImportOptions, import_table
from velpick.workflows.tables.match_to_survey import located_on


@dataclass(frozen=True)
class PicksInput:
    """A pick table or a project, with what the flags say of a table's units."""

    path: Path
    time_unit: TimeUnit | None
    units: LengthUnit | None


@dataclass(frozen=True)
class OpenedInputs:
    """A command's open survey, with the picks and settings from its project and flags.

    `conditioning` is the project's, overridden by the flags, and `flagged` has the flags' own
    values. `picks` are located as the survey is. `inputs` are the files that no output may replace.
    """

    survey: Survey
    conditioning: Conditioning
    flagged: dict[str, Any]
    analysis: Analysis
    picks: VelocityField
    inputs: tuple[Path, ...]
    project: Project | None

    def warn_of_fence(self, locations: Sequence[Location] | None = None) -> None:
        """Warn of the gathers, by default among all, whose multiples cannot be removed."""
        if self.conditioning.removes_multiples:
            from velpick.workflows.removed_parts import fence_warnings

            places = self.survey.locations if locations is None else locations
            warn(*fence_warnings(self.survey, self.conditioning, places))

    def locate(self, at: Location | None) -> Location:
        """The location as the survey keys it. None stands for its only gather."""
        geometry = self.survey.geometry
        if at is not None:
            return geometry.locations[geometry.position(at)]
        if len(geometry) > 1:
            raise SettingError(
                f"The data has {len(geometry)} gathers, {_ends(geometry.locations)}. "
                "Choose one with --at."
            )
        return geometry.locations[0]


@dataclass(frozen=True)
class SeismicInput:
    """FILE, with the input and the conditioning flags as typed.

    It is a project, or the files or folders of one survey.
    """

    paths: tuple[Path, ...]
    flags: InputFlags
    conditioning: dict[str, Any]
    fence: Path | None = None

    def __post_init__(self) -> None:
        if len(self.paths) > 1 and (project := next(filter(is_project, self.paths), None)):
            raise SettingError(
                f"{project} is a project, which names its own data. Give it alone, or give it "
                "with --picks beside seismic files."
            )

    @property
    def path(self) -> Path:
        return self.paths[0]

    @contextmanager
    def open(
        self, picks: PicksInput | None = None, outputs: Iterable[Path] = (), *, guide: bool = False
    ) -> Iterator[OpenedInputs]:
        """Open the data and the picks, having made sure that none of `outputs` is an input.

        A project that is a `guide` lends only its picks. The warnings that the window would show
        are issued, those that arise in the block at its end.
        """
        # What is wrong in any unit is refused before the file is indexed.
        Conditioning(**self.changes(METRIC))
        own = _stored(self.path)
        other = None if picks is None else own if picks.path == self.path else _stored(picks.path)
        data = own.project.data if own else data_file(self.paths)
        project, lender = None, other if other and not guide else own
        warn(*(own.notes if own else ()))
        if lender is not None:
            project, notes = applied_to(lender.project, data, lender.fingerprint)
            data = project.data
            warn(*notes)
        data = self.with_flags(data)
        inputs = (
            *self.paths,
            *data.files,
            *([picks.path] if picks else []),
            *([self.fence] if self.fence else []),
            *([self.conditioning["statics"]] if "statics" in self.conditioning else []),
            *(path for each in (own, other) if each for path in each.project.data.files),
        )
        for output in outputs:
            refuse_replacing(output, inputs)
            self._warn_if_among_shots(output)
        with progress_bar("Reading headers") as monitor:
            if project and (own or (lender and lender.project.data == project.data)):
                survey, notes = open_as_picked(project, data, monitor)
                warn(*notes)
            else:
                survey = open_survey(data, monitor)
        with survey, _sigterm_as_interrupt():
            warn(*(issued := tuple(survey.warnings)))
            project = project and _adapted(project, survey)
            flagged = self.changes(survey.display_units)
            conditioning = replace(project.conditioning if project else Conditioning(), **flagged)
            conditioning.check(survey.axis)
            warn(*survey.shifts.warnings(conditioning))
            if picks and not other:
                field = _table(picks, survey, notes := [])
                warn(*notes)
            elif other and guide:
                field = other.project.picks
            else:
                field = project.picks if project else VelocityField()
            if picks and not field:
                raise PickTableError(f"{picks.path} holds no picks. Pick a location first.")
            analysis = project.analysis if project else Analysis()
            field = located_on(field, survey.geometry)
            _warn_if_outside_data(field, survey.geometry)
            primaries = (guide and not picks and project and project.guide_picks) or field
            conditioning = self.with_fence(conditioning, survey, primaries, picks, notes := [])
            warn(*notes)
            if self.fence and conditioning.fence:
                _warn_if_outside_data(conditioning.fence, survey.geometry)
            if lender is not None:
                shown = lender.view.get("location")
                _warn_of_gathers(survey, replace(conditioning, fence=None), analysis, shown)
            yield OpenedInputs(survey, conditioning, flagged, analysis, field, inputs, project)
            warn(*(text for text in survey.warnings if text not in issued))

    def _warn_if_among_shots(self, output: Path) -> None:
        folders = [path.resolve() for path in self.paths]
        if output.suffix.lower() in SEISMIC_SUFFIXES and output.resolve().parent in folders:
            warn(
                f"{output} lies in the folder of the survey, so it would be read as part of that "
                "next time. Move it elsewhere."
            )

    def changes(self, units: DisplayUnits) -> dict[str, Any]:
        """The fields of `Conditioning` that the flags set, in SI units."""
        typed = dict(self.conditioning)
        changes: dict[str, Any] = {}
        if (table := typed.pop("statics", None)) is not None:
            from velpick.workflows.tables.statics import import_statics

            changes = {"statics": import_statics(table, units.length), "use_statics": True}
        return changes | in_si(declared(Conditioning), typed, units)

    def with_fence(
        self,
        conditioning: Conditioning,
        survey: Survey,
        primaries: VelocityField,
        picks: PicksInput | None,
        notes: list[str],
    ) -> Conditioning:
        """The conditioning with the fence that the flags mean. Warnings are added to `notes`.

        That is --fence, or else a table of `picks`, or a project's fence, or the `primaries`.
        """
        fence = conditioning.fence
        if self.fence is not None:
            if conditioning.demultiple is None:
                raise SettingError("--fence needs a percentage. Give --demultiple too, such as 94.")
            if stored := _stored(self.fence):
                fence = stored.project.conditioning.fence or stored.project.picks
            else:
                table = replace(picks or PicksInput(self.fence, None, None), path=self.fence)
                fence = _table(table, survey, notes)
        elif self.conditioning.get("demultiple") is None:
            return conditioning
        elif not fence or (picks and not is_project(picks.path)):
            fence = primaries
        if not fence:
            raise SettingError(
                "--demultiple needs the primaries' velocities. Give a table with --fence."
            )
        return replace(conditioning, fence=located_on(fence, survey.geometry))

    def with_flags(self, data: DataFile | SyntheticData) -> DataFile | SyntheticData:
        """The data, with the input flags laid over its import settings."""
        if isinstance(data, SyntheticData):
            if self.flags.given:
                raise SettingError("This project's data is a model. Leave the input flags out.")
            return data
        flagged = vars(self.flags.data_file(data.path).settings)
        return replace(data, settings=replace(data.settings, **given(**flagged)))


@contextmanager
def _sigterm_as_interrupt() -> Iterator[None]:
    """Treat SIGTERM as Ctrl-C within the block.

    Queueing systems end a job with SIGTERM, which would leave its scratch file behind.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _stored(path: Path) -> StoredProject | None:
    return read_project(path) if is_project(path) else None


def _adapted(project: Project, survey: Survey) -> Project:
    """The project as the window would open it on this survey, with the same warnings."""
    # This loads the compiler, for which `info` and the window must not wait.
    from velpick.compute.measures import MEASURES
    from velpick.document.project.adapt_to_data import adapted_to

    notes: list[str] = []
    adapted = adapted_to(project, survey, notes)
    if (name := adapted.analysis.measure.name) not in MEASURES:
        notes.append(
            f"The project's measure “{name}” is not loaded, so its panels show semblance. Give "
            "scan the file that declares it with --plugin."
        )
    warn(*notes)
    # The window falls back on every location, which a command would pick for hours unasked.
    return replace(adapted, plan=project.plan) if adapted.plan == Plan() else adapted


def _warn_of_gathers(
    survey: Survey, conditioning: Conditioning, analysis: Analysis, shown: object
) -> None:
    """Warn as the window does of a project's gathers, at the location that was `shown` last."""
    from velpick.workflows.initial_settings import (
        ALREADY_CORRECTED,
        IMPOSSIBLE_VELOCITY,
        initial_settings,
    )

    geometry = survey.geometry
    try:
        location = geometry.locations[geometry.position(as_location(shown))]
    except (LocationError, ValueError):
        location = geometry.locations[int(geometry.fold.argsort()[len(geometry) // 2])]
    try:
        warn(*survey.check(location, conditioning))
    except SettingError as error:
        warn(str(error))
    if analysis.velocities is None and not conditioning.nmo_removal:
        notes = initial_settings(survey).notes
        warn(*(note for note in notes if kind_of(note) in (ALREADY_CORRECTED, IMPOSSIBLE_VELOCITY)))


def _table(picks: PicksInput, survey: Survey, notes: list[str]) -> VelocityField:
    options = ImportOptions(units=picks.units, time_unit=picks.time_unit)
    table = import_table(picks.path, options, survey, anywhere=survey.geometry.locations[0])
    notes += table.notes
    return table.field


def _warn_if_outside_data(field: VelocityField, geometry: Geometry) -> None:
    """Warn if all picks lie outside the data, since they are most likely another line's.

    A single function may serve any line.
    """
    if len(field) < 2:
        return
    picked, gathers = np.array(field.locations), np.array(geometry.locations)
    if np.any(
        (picked.min(axis=0) > gathers.max(axis=0)) | (picked.max(axis=0) < gathers.min(axis=0))
    ):
        warn(
            f"The picks, {_ends(field.locations)}, all lie outside the data, "
            f"{_ends(geometry.locations)}, so their nearest edge is used throughout. Check that "
            "they belong to it."
        )


def _ends(locations: Sequence[Location]) -> str:
    return f"from {format_location(locations[0])} to {format_location(locations[-1])}"
