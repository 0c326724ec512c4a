"""Atomic writing: an output appears whole or not at all, and never replaces an input."""

import errno
import os
import platform
import re
import shutil
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from velpick.core.errors import OutputError

_SCRATCH = re.compile(
    r"\..*\.(?:(?P<machine>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-)?[0-9a-f]{8}\.part(?:\.[^.]*)?"
)
# Whether a process on another machine still runs cannot be asked, so its file is left this long.
_ABANDONED_SECONDS = 7 * 24 * 3600
# Virus scanners, indexers and synchronising programs hold a file for a moment after each change.
_RETRY_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.4)
# Windows refuses a file that another program holds as it does one that is forbidden.
_HELD_ERRORS = (errno.EACCES, errno.EBUSY) if os.name == "nt" else (errno.EBUSY,)

_Result = TypeVar("_Result")


def refuse_replacing(path: Path, inputs: Iterable[str | Path]) -> None:
    """Stop if writing `path` would replace one of the inputs, under any of its names."""
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise OutputError(f"{path} is an input and is never replaced. Choose another name.")


@contextmanager
def whole_file(path: str | Path, inputs: Iterable[str | Path] = ()) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block ends well.

    An `OSError` in the block is taken to be a failed write.
    """
    target = Path(os.path.realpath(path))
    refuse_replacing(Path(path), inputs)
    scratch = new_scratch_path(target)
    try:
        if target.exists() and not target.is_file():
            raise OutputError(f"{path} is a folder or a device. Give the name of a file.")
        # Renaming over a file needs no permission on it, so its protection is honoured here.
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"{path} is read-only. Make it writable, or choose another name.")
        scratch.touch(exist_ok=False)
        yield scratch
        with once_released(path, lambda: scratch.open("rb+")) as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        once_released(path, lambda: scratch.replace(target))
        _flush_folder(target.parent)
    except OSError as error:
        raise OutputError(
            f"Cannot write {path}: {error.strerror or error}. Check that the folder exists, is "
            "writable and has room, or choose another."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def once_released(path: str | Path, action: Callable[[], _Result]) -> _Result:
    """The result of a step in writing `path`, tried for 1.5 s while another program holds it."""
    pauses = iter(_RETRY_SECONDS)
    while True:
        try:
            return action()
        except OSError as error:
            if error.errno not in _HELD_ERRORS:
                raise
            if (pause := next(pauses, None)) is None:
                raise OutputError(
                    f"Cannot replace {path}: it is open in another program, such as Excel, or "
                    "is protected. Close it there, or choose another name."
                ) from error
            time.sleep(pause)


def new_scratch_path(target: Path) -> Path:
    """A hidden path beside `target`, whose name tells which process writes there.

    The scratch files and folders that killed processes left in that folder are removed first.
    """
    with suppress(OSError), os.scandir(target.parent) as entries:
        for entry in entries:
            with suppress(OSError):
                if _is_abandoned(entry):
                    remove = shutil.rmtree if entry.is_dir(follow_symlinks=False) else os.remove
                    remove(entry.path)
    writer = f"{_machine()}-{os.getpid()}-{uuid.uuid4().hex[:8]}"
    return target.parent / f".{target.stem[:50]}.{writer}.part{target.suffix}"


def _is_abandoned(entry: os.DirEntry[str]) -> bool:
    """Whether this is a scratch file or folder whose writer has ended."""
    if not (named := _SCRATCH.fullmatch(entry.name)):
        return False
    # On Windows, signal 0 is Ctrl-C and no mere question.
    if named["machine"] != _machine() or os.name != "posix":
        return time.time() - entry.stat().st_mtime > _ABANDONED_SECONDS
    try:
        os.kill(int(named["process"]), 0)
    except ProcessLookupError:
        return True
    return False


@cache
def _machine() -> str:
    """A tag for this machine or container, within which a process id has one meaning."""
    name = platform.node()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return f"{zlib.crc32(os.fsencode(name)):08x}"


def _flush_folder(folder: Path) -> None:
    """Make a new name outlast a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
