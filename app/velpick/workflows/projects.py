"""Applying a project's picks and settings to other data than its own."""

from dataclasses import replace
from pathlib import Path

from velpick.core.import_settings import ImportSettings
from velpick.core.project import Project
from velpick.core.source import DataFile, SyntheticData
from velpick.io.fingerprint import file_fingerprint


def applied_to(project: Project, data: DataFile | SyntheticData) -> tuple[Project, list[str]]:
    """The project with `data` in place of its own, and a warning if settings were dropped.

    Its import settings and killed traces hold only for its own file, or a copy of that.
    """
    own, conditioning = project.data, project.conditioning
    settings = own.settings if isinstance(own, DataFile) else ImportSettings()
    if _same_traces(own, data):
        if isinstance(data, DataFile):
            data = replace(data, settings=settings)
        return replace(project, data=data), []
    note = (
        f"The project was made on other data than {data.name}, so its import settings and killed "
        "traces are not used. Give input flags if need be."
    )
    applied = replace(project, data=data, conditioning=replace(conditioning, kills=frozenset()))
    return applied, [note] if conditioning.kills or settings != ImportSettings() else []


def _same_traces(one: DataFile | SyntheticData, other: DataFile | SyntheticData) -> bool:
    """Whether two files are one, or a copy of each other as far as can cheaply be told."""
    if not isinstance(one, DataFile) or not isinstance(other, DataFile):
        return one == other
    try:
        return file_fingerprint(Path(one.path)) == file_fingerprint(Path(other.path))
    except OSError:
        return one.name == other.name
