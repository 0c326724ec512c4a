"""Finds the project that was saved beside a data file."""

from contextlib import suppress
from pathlib import Path

from velpick.core.errors import VelpickError
from velpick.io.project.file import read_document

_MOST_PROJECTS = 30


def project_beside(data: Path) -> Path | None:
    """The project in the data's folder that is about this file; of several, the newest."""
    projects: list[tuple[float, Path]] = []
    for path in data.parent.glob("*.velpick"):
        with suppress(OSError):
            projects.append((path.stat().st_mtime, path))
    for _, path in sorted(projects, reverse=True)[:_MOST_PROJECTS]:
        with suppress(OSError, ValueError, VelpickError):
            match read_document(path)[0]:
                case {"data": {"path": str(named)}} if (path.parent / named).samefile(data):
                    return path
    return None
