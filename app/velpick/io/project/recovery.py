"""Recovery files: a project file for each window's unsaved work, in the user's own folder."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from velpick.core.errors import OutputError
from velpick.io.atomic import whole_file
from velpick.io.project.file import SUFFIX
from velpick.io.project.lock import Lock
from velpick.io.user_folders import data_folder


@dataclass(frozen=True)
class Origin:
    """The project file that the work belongs to, and its digest when last read or saved."""

    path: str | None = None
    digest: str | None = None


def _folder() -> Path:
    return data_folder() / "recovery"


class RecoveryFile:
    """The file that holds one window's unsaved work.

    Its lock is held while its window runs, so a free one has been abandoned.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = Lock(self.path.with_suffix(".lock"))

    def claim(self) -> bool:
        """Take the file's lock, or return False if a running window holds it."""
        try:
            return self._lock.take()
        except OSError:
            # Without locks, offering work that is still open beats withholding work that is lost.
            return True

    def write(self, content: bytes) -> None:
        """Replace the file's content, whole or not at all."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"Cannot make {self.path.parent}: {error.strerror or error}. Make it writable, "
                "or set VELPICK_HOME to a folder that is."
            ) from error
        self.claim()
        with whole_file(self.path) as scratch:
            scratch.write_bytes(content)

    def clear(self) -> None:
        """Delete the file, and whatever an interrupted write has left."""
        with suppress(OSError):
            for path in self.path.parent.glob(f"*{self.path.stem}*{SUFFIX}"):
                path.unlink()

    def release(self) -> None:
        """Give up the lock, so that any work still in the file is offered for recovery."""
        if self.path.exists():
            self._lock.release()
        else:
            self._lock.remove()


def recovery_files() -> list[RecoveryFile]:
    """All of the user's recovery files, including those of running windows."""
    try:
        return [RecoveryFile(path) for path in _folder().glob(f"[!.]*{SUFFIX}")]
    except OSError:
        return []
