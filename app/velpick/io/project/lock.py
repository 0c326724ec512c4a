"""File locks that show a project or a recovery file to be in use. They end with their process."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from velpick.io.user_folders import data_folder


class Lock:
    """An exclusive lock on a file, which is never waited for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = FileLock(path, thread_local=False)

    def take(self) -> bool:
        """Take the lock, or return False if another holder has it.

        Raises `OSError` where no lock can be made.
        """
        if self._lock.is_locked:
            return True
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            return False
        except NotImplementedError as error:
            raise OSError("this file system has no locks") from error
        return True

    def release(self) -> None:
        """Release the lock, and leave its file."""
        self._lock.release(force=True)

    def remove(self) -> None:
        """Release the lock and delete its file, when nobody will ask for it again."""
        self.release()
        with suppress(OSError):
            self._path.unlink()


def project_lock(path: Path) -> Lock:
    """The lock of a project. It is in the user's folder, since the project's may be read-only."""
    name = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:32]
    return Lock(data_folder() / "locks" / f"{name}.lock")
