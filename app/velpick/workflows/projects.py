"""Applying a project's picks and settings to other data, or to data that now reads otherwise."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message, counted
from velpick.core.progress import Monitor
from velpick.core.project.project import Project
from velpick.core.source import DataFile, SyntheticData
from velpick.io.project.file import differs_note
from velpick.io.project.relocation import Fingerprint, data_fingerprint
from velpick.workflows.survey import Survey, open_survey

# The values with which release 0.1, which lacked these settings, read every file.
_AS_BEFORE = {"component": "all", "header_floats": "none"}


def open_as_picked(
    project: Project, data: DataFile | SyntheticData, monitor: Monitor | None = None
) -> tuple[Survey, list[str]]:
    """The survey of a project's own `data`, with a gather for each function, and any warning.

    Choosing a component, or reading floats in the headers, can take away gathers that release 0.1
    had. If picks lie at those, the file is read as it was then.
    """
    picked = {location for each in project.pick_sets for location in each.velocities}
    if not picked or not isinstance(data, DataFile):
        return open_survey(data, monitor), []

    def missing(survey: Survey) -> int:
        return sum(location not in survey.geometry for location in picked)

    try:
        survey = open_survey(data, monitor)
    except SeismicFileError as error:
        if error.setting != "component" or data.settings.component is not None:
            raise
        return _as_before(data, ["component"], monitor)
    assert isinstance(survey.data, DataFile)
    now, stored = vars(survey.data.settings), vars(data.settings)
    assumed = [name for name in _AS_BEFORE if now[name] != stored[name]]
    if assumed and missing(survey):
        with suppress(SeismicFileError):
            earlier, notes = _as_before(data, assumed, monitor)
            if missing(earlier) < missing(survey):
                survey.close()
                return earlier, notes
            earlier.close()
    return survey, []


def _as_before(
    data: DataFile, names: list[str], monitor: Monitor | None
) -> tuple[Survey, list[str]]:
    values: dict[str, Any] = {name: _AS_BEFORE[name] for name in names}
    survey = open_survey(replace(data, settings=replace(data.settings, **values)), monitor)
    named = " and ".join(f"{{{name}:{value}}}" for name, value in values.items())
    found = "several components" if "component" in names else "floats in its headers"
    return survey, [
        f"{data.name} has {found}. "
        + Message(f"To keep the picks at their gathers, it is read with {named}.", ImportSettings)
    ]


def applied_to(
    project: Project, data: DataFile | SyntheticData, known: Fingerprint | None = None
) -> tuple[Project, list[str]]:
    """The project with `data` in place of its own, and a warning if settings were dropped.

    Its import settings hold only for its own file, or a copy of that. Its killed traces hold only
    for the file that was picked, whose fingerprint is `known` if the project stores one.
    """
    own = project.data
    settings = own.settings if isinstance(own, DataFile) else ImportSettings()
    is_picked = bool(known and isinstance(data, DataFile) and known.equals(data_fingerprint(data)))
    if is_picked or _same_traces(own, data):
        if not isinstance(data, DataFile):
            return replace(project, data=data), []
        project = replace(project, data=replace(data, settings=settings))
        if is_picked or known is None:
            return project, []
        project, notes = without_kills(project)
        return project, [differs_note(data), *notes]
    note = (
        f"The project was made on other data than {data.name}, so its import settings and killed "
        "traces are not used. Give input flags if need be."
    )
    is_lost = project.conditioning.kills or settings != ImportSettings()
    return without_kills(replace(project, data=data))[0], [note] if is_lost else []


def without_kills(project: Project) -> tuple[Project, list[str]]:
    """The project for a file that may hold other traces, and a warning if it had killed any."""
    if not (kills := project.conditioning.kills):
        return project, []
    note = (
        f"The project's {counted(len(kills), 'killed trace')} would fall on other traces if "
        f"{project.data.name} is in another order, so none is killed. Kill them again in "
        "the window."
    )
    return replace(project, conditioning=replace(project.conditioning, kills=frozenset())), [note]


def _same_traces(own: DataFile | SyntheticData, other: DataFile | SyntheticData) -> bool:
    """Whether two files are one, or a copy of each other as far as can cheaply be told."""
    if not isinstance(own, DataFile) or not isinstance(other, DataFile):
        return own == other
    if (found := data_fingerprint(own)) is None:
        return own.name == other.name
    return found.equals(data_fingerprint(other))
