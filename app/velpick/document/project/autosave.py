"""Saving a project, locking it, and writing and finding the recovery files of unsaved edits."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from velpick.core.errors import OutputError, ProjectError
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.io.atomic import refuse_replacing, whole_file
from velpick.io.overwrite import refuse_replacing_seismic
from velpick.io.project.file import (
    ProjectWriter,
    StoredProject,
    View,
    content_digest,
    read_project,
)
from velpick.io.project.journal import without_picks
from velpick.io.project.lock import Lock, project_lock
from velpick.io.project.recovery import Origin, RecoveryFile, is_large, recovery_files

# Seconds between recovery files during a drag, and between attempts after a failure.
_PAUSE_SECONDS = 0.25
_RETRY_SECONDS = 2.0


class Autosave:
    """Saves and locks one project, and writes each edit to a recovery file in the background.

    The constructor is for a new, unsaved project; `open` is for a stored one.

    `on_problem` is told when edits cannot be made recoverable. It is called from another thread.
    """

    def __init__(self, on_problem: Callable[[str], None]) -> None:
        self.path: Path | None = None
        self._on_problem = on_problem
        self._lock: Lock | None = None
        self._digest: str | None = None
        self._saved: Project | None = None
        self._stored: StoredProject | None = None
        self._writer = ProjectWriter()
        self._recovery = RecoveryFile()
        self._failing = False
        self._latest: tuple[Project, View] | None = None
        self._written: tuple[Project, View] | None = None
        self._writing = threading.Lock()
        self._wake, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="velpick recovery", daemon=True)

    @classmethod
    def open(
        cls, path: str | Path, on_problem: Callable[[str], None]
    ) -> tuple["Autosave", StoredProject]:
        """Read a project file, and lock it unless another window has done so."""
        stored = read_project(path)
        autosave = cls(on_problem)
        autosave._adopt(stored, Path(path), Origin(str(path), stored.digest))
        autosave._saved = stored.project
        return autosave, stored

    @property
    def read_only(self) -> bool:
        """Whether `path` is another window's, so that the work must be saved under a new name.

        Once that window has closed the project, this one takes it over.
        """
        if self.path is not None and self._lock is None and not self._closed.is_set():
            self._lock = _take_lock(self.path)
        return self.path is not None and self._lock is None

    @property
    def is_outdated(self) -> bool:
        """Whether the project's file was changed from elsewhere since it was read or saved."""
        with suppress(OSError):
            return self.path is not None and content_digest(self.path.read_bytes()) != self._digest
        return False

    def take_fingerprint(self, project: Project) -> None:
        """Store the fingerprint that the data has now, as it is opened, whatever replaces it."""
        with self._writing:
            # A writer keeps the first fingerprint that it takes of each path.
            self._writer = ProjectWriter(self._stored)
            self._writer.content(without_picks(project), {}, None)

    def note(self, project: Project, view: View) -> None:
        """Have this state written to the recovery file, without waiting for it."""
        if self._closed.is_set():
            return
        self._latest = project, dict(view)
        self._wake.set()
        if self._thread.ident is None:
            self._thread.start()

    def save(self, project: Project, view: View, path: str | Path | None = None) -> None:
        """Write the project file. If that fails, the last one and the recovery file remain."""
        target = self.path if path is None else Path(path).resolve()
        if target is None:
            raise ProjectError("This project has no file yet. Save it under a name.")
        is_own = target == self.path
        refuse_replacing(target, project.data.files)
        if not is_own:
            refuse_replacing_seismic(target)
        elif not self.read_only and self.is_outdated:
            # Locks do not reach other users or machines, nor outlast their window.
            raise ProjectError(
                f"{target} was changed from elsewhere after this work began. Save this work "
                "under another name, so that both are kept."
            )
        lock = self._lock if is_own else _take_lock(target)
        if lock is None:
            raise ProjectError(
                f"{target} is open in another window. Save this work under another name."
            )
        if is_large(project):
            # The last edit must not wait for a save that takes seconds.
            self._write_recovery()
        with self._writing:
            try:
                content = self._writer.content(project, view, target.parent)
                with whole_file(target) as scratch:
                    scratch.write_bytes(content)
            except OutputError:
                if not is_own:
                    lock.release()
                raise
            if self._lock is not None and not is_own:
                self._lock.release()
            self.path, self._lock = target, lock
            self._saved, self._digest = project, content_digest(content)
            self._written = self._latest
            self._recovery.clear()
            self._recovery.start_from(project, content)

    def close(self, discard: bool) -> None:
        """Release the project. Unless discarded, unsaved work is offered at the next start."""
        if self._closed.is_set():
            return
        self._closed.set()
        self._wake.set()
        if self._thread.ident is not None:
            self._thread.join()
        if discard:
            self._recovery.clear()
        else:
            self._write_recovery()
        self._recovery.release()
        if self._lock is not None:
            self._lock.release()

    def _adopt(self, stored: StoredProject, source: Path, origin: Origin) -> None:
        """Go on from a project that was read from `source`, its own file or a recovery file."""
        self._stored, self._writer = stored, ProjectWriter(stored)
        if origin.path is not None:
            self.path, self._digest = Path(origin.path).resolve(), origin.digest
            self._lock = _take_lock(self.path)
        with suppress(OSError):
            if content_digest(content := source.read_bytes()) == stored.digest:
                self._recovery.start_from(stored.project, content)

    def _run(self) -> None:
        while self._wake.wait() and not self._closed.is_set():
            self._wake.clear()
            self._write_recovery()
            if self._closed.wait(_RETRY_SECONDS if self._failing else _PAUSE_SECONDS):
                return
            if self._failing:
                self._wake.set()

    def _write_recovery(self) -> None:
        try:
            with self._writing:
                latest = self._latest
                if latest is None or latest is self._written:
                    self._failing = False
                    return
                if latest[0] == self._saved:
                    self._recovery.empty()
                else:
                    origin = Origin(str(self.path) if self.path else None, self._digest)
                    self._recovery.write(self._writer, *latest, origin)
                self._written, self._failing = latest, False
        except Exception as error:
            # Whatever the cause, the user must hear of it and this thread must live on.
            if not self._failing:
                self._on_problem(f"Edits would be lost in a crash, so save the project. {error}")
            self._failing = True


def _take_lock(path: Path) -> Lock | None:
    """Lock a project file; None if another window holds it."""
    lock = project_lock(path)
    try:
        return lock if lock.take() else None
    except OSError:
        # Being unable to lock must not prevent a save. The file's digest still guards it.
        return lock


@dataclass(frozen=True)
class UnsavedWork:
    """Unsaved work in the recovery file of a window that has closed or crashed.

    `path` is its project, or else its data file.
    """

    title: str
    path: Path | None
    when: datetime
    pick_count: int
    _file: RecoveryFile
    _origin: Origin

    def discard(self) -> None:
        """Delete the recovery file, unless another window has recovered it."""
        if self._file.claim():
            self._file.clear()
            self._file.release()

    def resume(self, on_problem: Callable[[str], None]) -> tuple[Autosave, StoredProject]:
        """Read the work back. It stays recoverable until it is saved or discarded."""
        if not self._file.claim():
            raise ProjectError(f"Another window has recovered {self.title}. Carry on there.")
        try:
            self._file.make_whole()
            stored = read_project(self._file.path)
        except (OutputError, ProjectError):
            self._file.release()
            raise
        autosave = Autosave(on_problem)
        autosave._recovery = RecoveryFile(self._file.path)
        self._file.release()
        autosave._recovery.claim()
        autosave._adopt(stored, self._file.path, self._origin)
        return autosave, stored


def find_unsaved_work() -> list[UnsavedWork]:
    """The unsaved work that can be recovered, newest first.

    A recovery file that this version cannot read is left alone.
    """
    found = []
    for file in recovery_files():
        if file.claim():
            with suppress(ProjectError, OSError):
                found.append(_describe(file))
            file.release()
    return sorted(found, key=lambda work: work.when, reverse=True)


def _describe(file: RecoveryFile) -> UnsavedWork:
    project, origin, count = file.outline()
    data = project.data
    source = Path(origin.path or (data.path if isinstance(data, DataFile) else data.name))
    path = source.resolve() if origin.path or isinstance(data, DataFile) else None
    when = datetime.fromtimestamp(file.path.stat().st_mtime)
    return UnsavedWork(source.name, path, when, count, file, origin)
