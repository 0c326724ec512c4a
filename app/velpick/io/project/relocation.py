"""Finding a project's data file again after it, or the project, has moved."""

import os
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from velpick.core.source import DataFile
from velpick.io.fingerprint import file_fingerprint, files_fingerprint

_SEARCH_DEPTH = 3
_SEARCH_SECONDS = 2.0


@dataclass(frozen=True)
class Fingerprint:
    """A file's size, a digest of parts of it, and its last absolute path.

    `others` is a digest of the further files of its survey, if it has any.
    """

    size: int
    digest: str
    last_seen: str
    others: str | None = None

    def matches(self, path: Path) -> bool:
        """Whether the file at `path` has this size and digest."""
        found = fingerprint(path)
        return found is not None and (found.size, found.digest) == (self.size, self.digest)

    def equals(self, other: "Fingerprint | None") -> bool:
        """Whether another fingerprint is of the same files, wherever it was taken."""
        return other is not None and replace(other, last_seen=self.last_seen) == self


def fingerprint(path: Path) -> Fingerprint | None:
    """The fingerprint of a file, or None if it cannot be read."""
    if not _is_file(path):
        return None
    try:
        return Fingerprint(path.stat().st_size, file_fingerprint(path).hex(), str(path))
    except OSError:
        return None


def data_fingerprint(data: DataFile) -> Fingerprint | None:
    """The fingerprint of all of a survey's files, or None if one cannot be read."""
    first, *others = data.files
    if (found := fingerprint(first)) is None or not others:
        return found
    try:
        return replace(found, others=files_fingerprint(others).hex())
    except OSError:
        return None


def relative_path(data: Path, folder: Path) -> str:
    """The path to store: from the project's folder, and the same on every system."""
    try:
        return Path(os.path.relpath(data.parent.resolve() / data.name, folder)).as_posix()
    except ValueError:
        # Another Windows drive.
        return data.as_posix()


def find_data(expected: Path, known: Fingerprint | None, folder: Path) -> Path | None:
    """The data file's path: as expected, as last seen, or nearby under any name; else None."""
    if _is_file(expected):
        return expected
    if known is None:
        return None
    last_seen = Path(known.last_seen)
    if known.matches(last_seen):
        return last_seen
    roots = [folder, expected.parent, last_seen.parent, folder.parent]
    moved = next(filter(known.matches, _files_of_size(known.size, roots)), None)
    return moved or (last_seen if _is_file(last_seen) else None)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _files_of_size(size: int, roots: list[Path]) -> Iterator[Path]:
    """The files of `size` bytes under `roots`, nearest first, until the time limit."""
    deadline = time.monotonic() + _SEARCH_SECONDS
    waiting, seen = deque((root, 0) for root in roots), set()
    while waiting:
        folder, depth = waiting.popleft()
        if folder in seen:
            continue
        seen.add(folder)
        with suppress(OSError, ValueError), os.scandir(folder) as entries:
            for entry in entries:
                if time.monotonic() > deadline:
                    return
                with suppress(OSError):
                    if entry.is_dir(follow_symlinks=False):
                        if depth < _SEARCH_DEPTH and not entry.name.startswith("."):
                            waiting.append((Path(entry.path), depth + 1))
                    elif entry.stat().st_size == size:
                        yield Path(entry.path)
