"""Atomic writing: an output appears whole or not at all, and never replaces an input."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from velpick.core.errors import OutputError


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
    scratch = target.parent / f".{target.stem[:50]}.{uuid.uuid4().hex[:8]}.part{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise OutputError(f"{path} is a folder or a device. Give the name of a file.")
        # Renaming over a file needs no permission on it, so its protection is honoured here.
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"{path} is read-only. Make it writable, or choose another name.")
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
        _flush_folder(target.parent)
    except OSError as error:
        raise OutputError(
            f"Cannot write {path}: {error.strerror or error}. Check that the folder exists, is "
            "writable and has room, or choose another."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _flush_folder(folder: Path) -> None:
    """Make a new name outlast a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
