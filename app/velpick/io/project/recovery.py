"""Recovery files: a project file for each window's unsaved work, in the user's own folder."""

import json
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from velpick.core.errors import OutputError
from velpick.core.project.project import Project
from velpick.io.atomic import whole_file
from velpick.io.project.decoding import decode
from velpick.io.project.file import FORMAT, SUFFIX, ProjectWriter, View, read_document
from velpick.io.project.journal import (
    Journal,
    JournalState,
    restore_picks,
    velocity_fields,
    without_picks,
)
from velpick.io.project.lock import Lock
from velpick.io.user_folders import data_folder

_JOURNAL = ".journal"
# A project of more picks takes too long to write whole after every edit.
_MOST_WHOLE_PICKS = 5_000


@dataclass(frozen=True)
class Origin:
    """The project file that the work belongs to, and its digest when last read or saved."""

    path: str | None = None
    digest: str | None = None


def is_large(project: Project) -> bool:
    """Whether the project's recovery file keeps its picks in a journal."""
    functions = (each for field in velocity_fields(project) for each in field.values())
    return any(count > _MOST_WHOLE_PICKS for count in accumulate(map(len, functions)))


def _folder() -> Path:
    return data_folder() / "recovery"


class RecoveryFile:
    """The file that holds one window's unsaved work.

    Its lock is held while its window runs, so a free one has been abandoned.

    It is an ordinary project, unless that `is_large`. Then it holds the state of a `Journal`, and
    the rest of the project one level down, so that a release without journals refuses it.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = Lock(self.path.with_suffix(".lock"))
        self._journal = Journal(self._journal_path())

    def claim(self) -> bool:
        """Take the file's lock, or return False if a running window holds it."""
        try:
            return self._lock.take()
        except OSError:
            # Without locks, offering work that is still open beats withholding work that is lost.
            return True

    def start_from(self, project: Project, content: bytes) -> None:
        """Take the bytes of a project's file as the start of the next journal.

        A large project's are copied now, so that its first edit does not wait for that.
        """
        self._journal = Journal(self._journal_path(), project, content)
        if is_large(project):
            # The first edit tries again, and reports the failure.
            with suppress(OutputError):
                self._prepare()
                self._journal.begin()

    def write(self, writer: ProjectWriter, project: Project, view: View, origin: Origin) -> None:
        """Replace the file's content, whole or not at all."""
        self._prepare()
        if not is_large(project):
            self._replace(writer.content(project, view, None, asdict(origin)))
            return
        rest = json.loads(writer.content(without_picks(project), view, None, asdict(origin)))
        state = vars(self._journal.record(project))
        self._replace(json.dumps({"format": FORMAT, "journal": state, "project": rest}).encode())

    def outline(self) -> tuple[Project, Origin, int]:
        """The project, perhaps without its picks; its origin; and how many picks it has."""
        document, state = self._read()
        project, origin = decode(Project, document), decode(Origin, document.get("recovery", {}))
        count = sum(pick_set.velocities.pick_count for pick_set in project.pick_sets)
        return project, origin, state.pick_count if state else count

    def make_whole(self) -> None:
        """Make the file an ordinary project, if its picks are in a journal."""
        document, state = self._read()
        if state is not None:
            restore_picks(document, state, self.path.parent)
            # Its own number was chosen without the picks, which may have eta.
            self._replace(json.dumps(document | {"format": FORMAT}).encode())
            self._delete(_JOURNAL)

    def empty(self) -> None:
        """Delete the file, and whatever an interrupted write has left. The journal goes on."""
        self._delete(SUFFIX)

    def clear(self) -> None:
        """Delete the file and its journal."""
        self._delete(SUFFIX)
        self._delete(_JOURNAL)

    def release(self) -> None:
        """Give up the lock, so that any work still in the file is offered for recovery."""
        if self.path.exists():
            self._lock.release()
        else:
            self.clear()
            self._lock.remove()

    def _read(self) -> tuple[dict[str, Any], JournalState | None]:
        document, _ = read_document(self.path)
        if "data" in document or not isinstance(document.get("project"), dict):
            return document, None
        return document["project"], decode(JournalState, document.get("journal"), "journal")

    def _prepare(self) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"Cannot make {self.path.parent}: {error.strerror or error}. Make it writable, "
                "or set VELPICK_HOME to a folder that is."
            ) from error
        self.claim()

    def _replace(self, content: bytes) -> None:
        with whole_file(self.path) as scratch:
            scratch.write_bytes(content)

    def _delete(self, suffix: str) -> None:
        with suppress(OSError):
            for path in self.path.parent.glob(f"*{self.path.stem}*{suffix}"):
                path.unlink()

    def _journal_path(self) -> Path:
        # A name of its own, or a file that could not be deleted would name another journal's picks.
        return self.path.with_suffix(f".{uuid.uuid4().hex[:8]}{_JOURNAL}")


def recovery_files() -> list[RecoveryFile]:
    """All of the user's recovery files, including those of running windows.

    A window that has no edit to recover may have a journal, and is listed too.
    """
    try:
        stems = {path.stem for path in _folder().glob(f"[!.]*{SUFFIX}")}
        stems |= {Path(path.stem).stem for path in _folder().glob(f"[!.]*{_JOURNAL}")}
    except OSError:
        return []
    return [RecoveryFile(_folder() / f"{stem}{SUFFIX}") for stem in stems]
