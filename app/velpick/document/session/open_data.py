"""The slow part of opening data, for a worker thread: the survey and its initial settings."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from velpick.compute.display.panel_picture import load_kernels
from velpick.core.errors import SeismicFileError
from velpick.core.field import VelocityField
from velpick.core.location import as_location
from velpick.core.messages import kind_of
from velpick.core.progress import Monitor
from velpick.core.project.completion import Completion
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile, SyntheticData
from velpick.document.base.notices import Notices
from velpick.document.project.adapt_to_data import adapted_to
from velpick.io.project.file import differs_note
from velpick.io.project.relocation import Fingerprint, data_fingerprint
from velpick.io.seismic import is_unit_assumed
from velpick.workflows.initial_settings import (
    ALREADY_CORRECTED,
    IMPOSSIBLE_VELOCITY,
    initial_settings,
)
from velpick.workflows.models import load_model
from velpick.workflows.projects import open_as_picked, without_kills
from velpick.workflows.survey import Survey, open_survey


@dataclass(frozen=True)
class Opened:
    """An open survey with its project, and the warnings from opening it.

    `view` is the suggested location and time range, if initial settings were estimated.
    """

    survey: Survey
    project: Project
    view: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    units_assumed: bool = False
    fingerprint: Fingerprint | None = None

    def checked(self, project: Project, known: Fingerprint | None) -> tuple[Project, list[str]]:
        """The project without its killed traces, and warnings, unless the file is the `known`."""
        data = self.survey.data
        if not isinstance(data, DataFile) or (known and known.equals(self.fingerprint)):
            return project, []
        project, notes = without_kills(project)
        return project, [differs_note(data), *notes] if known else notes

    def announce(self, notices: Notices) -> None:
        """Show the warnings about what was assumed, or looks wrong."""
        corrected = [note for note in self.notes if kind_of(note) == ALREADY_CORRECTED]
        if not self.project.conditioning.nmo_removal:
            notices.warn("corrected", corrected)
        notices.warn("import", self.survey.warnings)
        doubts = [note for note in self.notes if kind_of(note) == IMPOSSIBLE_VELOCITY]
        notices.warn("velocities", doubts)
        notices.warn("first look", [note for note in self.notes if note not in corrected + doubts])

    def corrections(self, view: dict[str, Any]) -> dict[str, Any]:
        """The entries to replace in a `view` of the same project, made on the earlier data."""
        is_there = as_location(view["location"]) in self.survey.geometry
        return {k: value for k, value in self.view.items() if not (k == "location" and is_there)}


def open_data(
    data: DataFile | SyntheticData | str,
    project: Project | None,
    monitor: Monitor,
    previous: Survey | None = None,
) -> Opened:
    """The survey, and a project for it: a new one, or the given one with what it lacks found.

    A text names a model. `previous` is the survey that the project has been on until now.
    """
    data = load_model(data) if isinstance(data, str) else data
    if project is not None and previous is None:
        survey, notes = open_as_picked(project, data, monitor)
    else:
        survey, notes = open_survey(data, monitor), []
    try:
        opened = _with_project(survey, project, previous, notes, monitor)
        if isinstance(data, DataFile):
            found = data_fingerprint(data)
            opened = replace(opened, units_assumed=is_unit_assumed(data), fingerprint=found)
        load_kernels()
        monitor.check()
    except BaseException:
        survey.close()
        raise
    return opened


def is_replaced(survey: Survey, known: Fingerprint | None) -> bool:
    """Whether another file, or a changed one, is now at the path of an open survey."""
    if not isinstance(survey.data, DataFile) or not Path(survey.data.path).is_file():
        return False
    try:
        survey.source.traces(np.zeros(1, np.int64))
    except SeismicFileError:
        return True
    return known is not None and not known.equals(data_fingerprint(survey.data))


def _with_project(
    survey: Survey,
    project: Project | None,
    previous: Survey | None,
    notes: list[str],
    monitor: Monitor,
) -> Opened:
    if project is not None:
        project = adapted_to(project, survey, notes, previous)
        if project.analysis.velocities is not None:
            _require_offsets(survey)
            return Opened(survey, project, notes=tuple(notes))
    initial = initial_settings(survey, monitor)
    if project is None:
        empty = PickSet(velocities=VelocityField(units=survey.units))
        project = Project(
            survey.data,
            (empty,),
            conditioning=initial.conditioning,
            analysis=initial.analysis,
            completion=Completion(complete=True),
        )
    else:
        found = initial.analysis
        analysis = replace(project.analysis, velocities=found.velocities, period=found.period)
        project = replace(project, analysis=analysis)
    at = initial.location
    view = {"location": list(at) if isinstance(at, tuple) else at, "times": list(initial.time_span)}
    return Opened(survey, project, view, (*notes, *initial.notes))


def _require_offsets(survey: Survey) -> None:
    """Refuse a file without offsets now, or it would open and each gather be refused in turn."""
    if isinstance(survey.data, DataFile):
        try:
            survey.source.gather(int(survey.geometry.fold.argmin()))
        except SeismicFileError as error:
            if error.setting == "offsets":
                raise
