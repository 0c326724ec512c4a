"""Read-only access to a file on disk, which may vanish or change at any moment."""

import os
import stat
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import FileIO
from pathlib import Path

import numpy as np

from velpick.core.errors import SeismicFileError
from velpick.io.fingerprint import file_fingerprint
from velpick.io.seismic.structure.words import Bytes

_LARGEST_READ_WHOLE = 16 << 20


class DiskFile:
    """A file that is opened afresh for each read, and checked for changes.

    So threads share no position, nothing stays locked on Windows, and a file that was replaced is
    noticed. A memory map would kill the process if the file were cut short.
    """

    def __init__(self, path: str) -> None:
        self.name = path
        try:
            self.path = Path(path).absolute()
            self.status = self.path.stat()
        except (FileNotFoundError, NotADirectoryError, ValueError):
            raise SeismicFileError(
                f"The file {path} does not exist. Check its name and folder."
            ) from None
        except OSError as error:
            raise self._unreadable(error) from error
        self.size = self.status.st_size
        if not stat.S_ISREG(self.status.st_mode):
            what = "a folder" if stat.S_ISDIR(self.status.st_mode) else "a pipe or a device"
            raise SeismicFileError(f"{path} is {what}. Choose a SEG-Y or SU file.")
        if not self.size:
            raise SeismicFileError(f"{path} is empty. Copy it again, or choose another file.")
        self._checked = self.status
        self._digest: object = None
        self._was_missing = False

    @property
    def parts(self) -> Sequence["DiskFile"]:
        """The files on disk that it reads."""
        return [self]

    def remember_content(self) -> None:
        """Take a digest, by which the file is known again after a move or a change of rights."""
        with self.opened():
            self._digest = self._content_digest()

    def read(self, start: int, count: int) -> bytes:
        """Up to `count` bytes from byte `start`: fewer at the end of the file."""
        block = np.empty(max(0, min(count, self.size - start)), np.uint8)
        if block.size:
            with self.opened() as stream:
                self.fill(stream, start, block)
        return block.tobytes()

    @contextmanager
    def opened(self) -> Iterator[FileIO]:
        """An open stream for `fill`. Leaving the block raises if the file has changed."""
        try:
            with FileIO(self.path) as stream:
                yield stream
                # Afterwards, so that a change during the read is caught too.
                self._check(os.fstat(stream.fileno()))
        except (FileNotFoundError, NotADirectoryError):
            self._was_missing = True
            raise SeismicFileError(
                f"{self.name} was moved or removed while it was open. Put it back, or open it "
                "from its new place."
            ) from None
        except OSError as error:
            raise self._unreadable(error) from error

    def fill(self, stream: FileIO, start: int, block: Bytes) -> None:
        """Fill a contiguous array from byte `start` on. Other threads run meanwhile."""
        stream.seek(start)
        rest = block.reshape(-1).data
        while len(rest):
            if not (count := stream.readinto(rest)):
                raise self._changed()
            rest = rest[count:]

    def _check(self, now: os.stat_result) -> None:
        """Raise unless `now` is the status of the file that was opened, with the same content."""
        was_missing, before = self._was_missing, self._checked
        if (now.st_size, now.st_mtime_ns) != (before.st_size, before.st_mtime_ns):
            raise self._changed()
        # A copy can be given the old modification time, but not the old time of status change.
        if (now.st_ino, now.st_ctime_ns) == (before.st_ino, before.st_ctime_ns):
            return
        # A large file's digest covers only parts of it, so the new status needs another cause.
        is_explained = was_missing or (
            now.st_ino == before.st_ino and _rights(now) != _rights(before)
        )
        is_certain = now.st_size <= _LARGEST_READ_WHOLE
        if not (is_certain or is_explained) or self._content_digest() != self._digest:
            raise self._changed()
        self._checked, self._was_missing = now, False

    def _content_digest(self) -> object:
        if self.status.st_size > _LARGEST_READ_WHOLE:
            return file_fingerprint(self.path)
        return zlib.crc32(self.path.read_bytes())

    def _changed(self) -> SeismicFileError:
        return SeismicFileError(
            f"{self.name} has changed since it was opened. Open it again once it is complete."
        )

    def _unreadable(self, error: OSError) -> SeismicFileError:
        return SeismicFileError(
            f"Cannot read {self.name}: {error.strerror or error}. Check its permissions, and "
            "that its disk is connected."
        )


def _rights(status: os.stat_result) -> tuple[int, ...]:
    """A file's permissions, owners and number of names."""
    return status.st_mode, status.st_uid, status.st_gid, status.st_nlink
