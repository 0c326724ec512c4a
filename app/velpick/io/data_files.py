"""Names the files of one survey: a file, a list of them, or those in a folder."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from velpick.core.errors import SeismicFileError
from velpick.core.source import DataFile

SEISMIC_SUFFIXES = (".sgy", ".segy", ".seg", ".su")


def data_file(paths: Sequence[str | os.PathLike[str]]) -> DataFile:
    """The survey in these files, in this order. A folder stands for the seismic files in it."""
    if not paths:
        raise SeismicFileError("No file is named. Give a SEG-Y or SU file, or several.")
    first, *others = (name for path in paths for name in _files(os.fsdecode(path)))
    folder = Path(first).absolute().parent
    return DataFile(first, more=tuple(_seen_from(folder, Path(name)) for name in others))


def in_natural_order(paths: Sequence[Path]) -> list[Path]:
    """The paths in the order of their names, with shot2 before shot10."""

    def key(path: Path) -> list[str]:
        return [
            part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))
        ]

    return sorted(paths, key=key)


def _files(name: str) -> list[str]:
    try:
        if not (name and Path(name).is_dir()):
            return [name]
        found = [
            each
            for each in Path(name).iterdir()
            if each.suffix.lower() in SEISMIC_SUFFIXES and not each.name.startswith(".")
        ]
    except OSError as error:
        raise SeismicFileError(
            f"Cannot read {name}: {error.strerror or error}. Check its permissions."
        ) from error
    if not found:
        raise SeismicFileError(
            f"{name} is a folder, in which no name ends in {', '.join(SEISMIC_SUFFIXES)}. Choose "
            "a SEG-Y or SU file, or name the files themselves."
        )
    return list(map(str, in_natural_order(found)))


def _seen_from(folder: Path, path: Path) -> str:
    """A path that leads from the folder to the file, and is the same on every system."""
    path = path.absolute()
    if path.parent == folder:
        return path.name
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:
        # Another Windows drive.
        return path.as_posix()
