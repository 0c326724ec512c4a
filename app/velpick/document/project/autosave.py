"""Saving a project, locking it, and writing and finding the recovery files of unsaved edits."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from velpick.core.errors import OutputError, ProjectError
from velpick.core.project import Project
from velpick.core.source import DataFile
from velpick.io.atomic import refuse_replacing, whole_file
from velpick.io.overwrite import refuse_replacing_seismic
from velpick.io.project.decoding import decode
from velpick.io.project.file import (
    ProjectWriter,
    StoredProject,
    View,
    content_digest,
    read_document,
    read_project,
)
from velpick.io.project.lock import Lock, project_lock
from velpick.io.project.recovery import Origin, RecoveryFile, recovery_files

# Seconds between recovery files during a drag, and between attempts after a failure.
_PAUSE_SECONDS = 0.25
_RETRY_SECONDS = 2.0


class Autosave:
    """Saves and locks one project, and writes each edit to a recovery file in the background.

    The constructor is for a new, unsaved project; `open` is for a stored one.

    `on_problem` is told when edits cannot be made recoverable. It is called from another thread.
    `read_only` means that `path` is another window's, so the work must be saved under a new name.
    """

    def __init__(self, on_problem: Callable[[str], None]) -> None:
        self.path: Path | None = None
        self.read_only = False
        self._on_problem = on_problem
        self._lock: Lock | None = None
        self._digest: str | None = None
        self._saved: Project | None = None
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
        autosave._adopt(stored, Origin(str(path), stored.digest))
        autosave._saved = stored.project
        return autosave, stored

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
        if is_own:
            self._refuse_overwriting(target)
        else:
            refuse_replacing_seismic(target)
        lock = self._lock if is_own else _take_lock(target)
        if lock is None:
            raise ProjectError(
                f"{target} is open in another window. Save this work under another name."
            )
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
            self.path, self.read_only, self._lock = target, False, lock
            self._saved, self._digest = project, content_digest(content)
            self._written = self._latest
            self._recovery.clear()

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

    def _adopt(self, stored: StoredProject, origin: Origin) -> None:
        self._writer = ProjectWriter(stored)
        if origin.path is not None:
            self.path, self._digest = Path(origin.path).resolve(), origin.digest
            self._lock = _take_lock(self.path)
            self.read_only = self._lock is None

    def _refuse_overwriting(self, path: Path) -> None:
        """Refuse a file that was changed elsewhere. Locks do not reach other users or machines."""
        with suppress(OSError):
            if not self.read_only and content_digest(path.read_bytes()) != self._digest:
                raise ProjectError(
                    f"{path} was changed from elsewhere after this work began. Save this work "
                    "under another name, so that both are kept."
                )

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
                    self._recovery.clear()
                else:
                    origin = Origin(str(self.path) if self.path else None, self._digest)
                    self._recovery.write(self._writer.content(*latest, None, asdict(origin)))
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
            stored = read_project(self._file.path)
        except ProjectError:
            self._file.release()
            raise
        autosave = Autosave(on_problem)
        autosave._adopt(stored, self._origin)
        autosave._recovery = RecoveryFile(self._file.path)
        self._file.release()
        autosave._recovery.claim()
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
    document, _ = read_document(file.path)
    project, origin = decode(Project, document), decode(Origin, document.get("recovery", {}))
    data = project.data
    source = Path(origin.path or (data.path if isinstance(data, DataFile) else data.name))
    path = source.resolve() if origin.path or isinstance(data, DataFile) else None
    count = sum(pick_set.velocities.pick_count for pick_set in project.pick_sets)
    when = datetime.fromtimestamp(file.path.stat().st_mtime)
    return UnsavedWork(source.name, path, when, count, file, origin)
