"""Reads and writes the project file, NAME.velpick: a project and its view state as JSON."""

import hashlib
import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from velpick.core.errors import ProjectError
from velpick.core.import_settings import ImportSettings
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.io.project.decoding import decode
from velpick.io.project.encoding import Encoder, render
from velpick.io.project.journal import velocity_fields
from velpick.io.project.migration import with_grouping_kept
from velpick.io.project.relocation import Fingerprint, data_fingerprint, find_data, relative_path

FORMAT = 2
"""The newest format. A project is saved in the oldest one that gives the same results."""

SUFFIX = ".velpick"
MAX_PROJECT_BYTES = 1 << 30
_MAX_DEPTH = 50

View: TypeAlias = Mapping[str, Any]
"""What the window remembers, as JSON values. It means nothing here."""

# What release 0.1 would ignore or misread. It refuses format 2 by name.
_NEEDS_FORMAT_2: tuple[Callable[[Project], bool], ...] = (
    lambda project: project.conditioning.removes_multiples,
    lambda project: _import_settings(project).component is not None,
    lambda project: _import_settings(project).header_floats not in (None, "none"),
    lambda project: any(horizon.followed for horizon in project.horizons),
    lambda project: _is_completed(project),
    lambda project: any(each.has_eta for each in velocity_fields(project)),
    lambda project: _is_model_with_eta(project),
    lambda project: len(project.data.files) > 1 or _import_settings(project).key == "midpoint",
    lambda project: project.conditioning.statics is not None,
    lambda project: project.conditioning.datum is not None,
)


@dataclass(frozen=True)
class StoredProject:
    """A project as it was read, with its data's path made absolute.

    `notes` tell the user that the data is missing, was found elsewhere or has changed.
    `document` is the parsed file and `digest` is of its bytes.
    """

    project: Project
    view: View = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    fingerprint: Fingerprint | None = None
    document: Mapping[str, Any] = field(default_factory=dict, repr=False)
    digest: str = ""


def is_project(path: str | Path) -> bool:
    """Whether a file is a project, by its extension or else by its first lines."""
    path = Path(path)
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(200)
    except OSError:
        return False
    return start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{") and b'"velpick"' in start


def format_of(project: Project) -> int:
    """The oldest format that holds everything on which the project's results depend."""
    return 2 if any(applies(project) for applies in _NEEDS_FORMAT_2) else 1


def _import_settings(project: Project) -> ImportSettings:
    return project.data.settings if isinstance(project.data, DataFile) else ImportSettings()


def _is_model_with_eta(project: Project) -> bool:
    data = project.data
    return not isinstance(data, DataFile) and bool(re.search(r"\beta\s*=", data.recipe))


def _is_completed(project: Project) -> bool:
    """Whether completion adds a point to any function."""
    return project.completion.complete and any(
        function is not each.velocities[location]
        for each in project.pick_sets
        for location, function in project.field_of(each.name).items()
    )


def content_digest(content: bytes) -> str:
    """The SHA-256 of a file's bytes, by which a change to it is noticed."""
    return hashlib.sha256(content).hexdigest()


def read_document(path: Path) -> tuple[dict[str, Any], str]:
    """A project file's parsed JSON and its digest. A newer format is refused."""
    try:
        if path.stat().st_size > MAX_PROJECT_BYTES or not path.is_file():
            raise ProjectError(f"{path} is no velpick project. Choose a {SUFFIX} file.")
        content = path.read_bytes()
        document = json.loads(content)
    except OSError as error:
        raise ProjectError(
            f"Cannot read {path}: {error.strerror or error}. Check its name and permissions."
        ) from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, f"it is not JSON ({error}).") from error
    number = document.get("format") if isinstance(document, dict) else None
    if type(number) is not int or number < 1:
        raise _damaged(path, "it has no format number.")
    if number > FORMAT:
        raise ProjectError(
            f"{path} has project format {number}, from a newer velpick; this one reads up to "
            f"format {FORMAT}. Update velpick to open it."
        )
    if _is_too_deep(document):
        raise _damaged(path, f"it is nested beyond {_MAX_DEPTH} levels.")
    return document, content_digest(content)


def _is_too_deep(document: object) -> bool:
    """Whether the JSON is nested beyond `_MAX_DEPTH` levels.

    What is read must be written again, which takes a call for each level.
    """
    level: list[Any] = [document]
    for _ in range(_MAX_DEPTH):
        children = (node.values() if isinstance(node, dict) else node for node in level)
        level = [child for some in children for child in some if isinstance(child, dict | list)]
    return bool(level)


def _damaged(path: Path, cause: str) -> ProjectError:
    # Plain text on purpose: a setting keeps its key in the file, since no flag can mend that.
    return ProjectError(
        f"{path} is damaged or is no velpick project: {cause} Mend it in a text editor, or open "
        "a backup."
    )


def read_project(path: str | Path) -> StoredProject:
    """The project, with its data file found again if it has moved. Missing data is no error."""
    path = Path(path)
    document, digest = read_document(path)
    try:
        project = decode(Project, document)
        stored = document.get("fingerprint")
        known = None if stored is None else decode(Fingerprint, stored, "fingerprint")
        if not isinstance(view := document.get("view", {}), dict):
            raise ProjectError("view is not a table of settings.")
    except ProjectError as error:
        raise _damaged(path, str(error)) from error
    if document["format"] == 1:
        project = with_grouping_kept(project)
    read = StoredProject(project, view, fingerprint=known, document=document, digest=digest)
    if not isinstance(project.data, DataFile):
        return read
    folder = path.resolve().parent
    expected = Path(os.path.normpath(folder / project.data.path))
    found = find_data(expected, known, folder)
    if found is None:
        note = f"The data file {expected} is missing. Open the project in the window to locate it."
        return replace(read, project=_at(project, expected), notes=(note,))
    read = point_at(read, found)
    if found == expected:
        return read
    return replace(read, notes=(f"The data is not at {expected}; using {found}.", *read.notes))


def point_at(stored: StoredProject, path: str | Path) -> StoredProject:
    """The project with `path` as its data file, and a note if that is not the one picked."""
    path = Path(path).absolute()
    project = _at(stored.project, path)
    assert isinstance(project.data, DataFile)
    differs = stored.fingerprint and not stored.fingerprint.equals(data_fingerprint(project.data))
    return replace(stored, project=project, notes=(differs_note(project.data),) if differs else ())


def differs_note(data: DataFile) -> str:
    """The warning that a project's data does not have the fingerprint of the picked file."""
    name = data.path + ", or a file that goes with it," * bool(data.more)
    return f"{name} differs from the file that was picked. Check that the picks fit it."


def _at(project: Project, path: str | Path) -> Project:
    if not isinstance(project.data, DataFile):
        raise ProjectError("This project is on a synthetic model, so it has no data file to move.")
    return replace(project, data=replace(project.data, path=str(path)))


class ProjectWriter:
    """Turns the successive states of one project into file contents."""

    def __init__(self, origin: StoredProject | None = None) -> None:
        self._previous = dict(origin.document) if origin else {}
        self._fingerprint = origin.fingerprint if origin else None
        self._fingerprinted: Path | None = None
        self._encoder = Encoder()

    def content(
        self,
        project: Project,
        view: View,
        folder: Path | None,
        recovery: Mapping[str, str | None] | None = None,
    ) -> bytes:
        """The bytes of a project file in `folder`. With no folder, the data's path is absolute."""
        own: dict[str, object] = {"application": "velpick", "format": format_of(project)}
        if recovery is not None:
            own["recovery"] = dict(recovery)
        if isinstance(project.data, DataFile):
            data = Path(project.data.path).absolute()
            whole = replace(project.data, path=str(data))
            if data != self._fingerprinted and (taken := data_fingerprint(whole)):
                self._fingerprint, self._fingerprinted = taken, data
            if self._fingerprint:
                merged = (self._previous.get("fingerprint") or {}) | asdict(self._fingerprint)
                own["fingerprint"] = {k: v for k, v in merged.items() if v is not None}
            project = _at(project, data if folder is None else relative_path(data, folder))
        ours = ("application", "format", "recovery", "fingerprint", "view")
        previous = {key: value for key, value in self._previous.items() if key not in ours}
        document = own | self._encoder.encode(project, previous) | {"view": dict(view)}
        # A file name that is not valid Unicode becomes JSON's own escapes.
        return (render(document) + "\n").encode("utf-8", "backslashreplace")
