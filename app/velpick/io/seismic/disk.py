"""Read-only access to a file on disk, which may vanish or change at any moment."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from io import FileIO
from pathlib import Path

import numpy as np

from velpick.core.errors import SeismicFileError
from velpick.io.seismic.words import Bytes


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
                now = os.fstat(stream.fileno())
                if (now.st_size, now.st_mtime_ns) != (self.size, self.status.st_mtime_ns):
                    raise self._changed()
        except (FileNotFoundError, NotADirectoryError):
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

    def _changed(self) -> SeismicFileError:
        return SeismicFileError(
            f"{self.name} has changed since it was opened. Open it again once it is complete."
        )

    def _unreadable(self, error: OSError) -> SeismicFileError:
        return SeismicFileError(
            f"Cannot read {self.name}: {error.strerror or error}. Check its permissions, and "
            "that its disk is connected."
        )
