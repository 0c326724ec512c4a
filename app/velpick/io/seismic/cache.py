"""Header columns kept in the user's cache folder, so that a large file is indexed only once.

The cache is only ever a short cut: whatever goes wrong with it, the file is read again.
"""

import hashlib
import os
import zipfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from velpick.core.errors import OutputError
from velpick.core.progress import Monitor
from velpick.io.atomic import whole_file
from velpick.io.seismic.columns import Columns, is_uniform, read_columns
from velpick.io.seismic.disk import DiskFile
from velpick.io.seismic.layout import Layout
from velpick.io.user_folders import cache_folder

SMALLEST_CACHED = 16 << 20
"""A smaller file is indexed about as fast as its cache would be read."""

CACHE_BYTES = 2 << 30
_FORMAT = 1


def cached_columns(
    file: DiskFile, layout: Layout, wanted: Collection[int], monitor: Monitor
) -> Columns:
    if file.size < SMALLEST_CACHED:
        return read_columns(file, layout, wanted, monitor)
    name = hashlib.sha256(os.fsencode(file.path.resolve())).hexdigest()[:32]
    entry = cache_folder() / "indexes" / f"{name}.npz"
    # The time of the last change of status shows an edit whose modification time was put back.
    times = (file.status.st_mtime_ns, file.status.st_ctime_ns)
    stamp = repr((_FORMAT, file.size, times, layout.order, layout.start, layout.stride))
    columns = _load(entry, stamp, layout.records)
    if missing := set(wanted) - set(columns):
        columns |= read_columns(file, layout, missing, monitor)
        with suppress(OSError, OutputError):
            _store(entry, stamp, columns)
    return {byte: columns[byte] for byte in wanted}


def _load(entry: Path, stamp: str, count: int) -> Columns:
    try:
        with entry.open("rb") as stream, np.load(stream) as stored:
            if stored["stamp"] != stamp:
                return {}
            columns = {int(name): stored[name] for name in stored.files if name != "stamp"}
        with suppress(OSError):
            entry.touch()
        return {
            byte: column if column.shape == (count,) else np.broadcast_to(column, count)
            for byte, column in columns.items()
        }
    except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile):
        return {}


def _store(entry: Path, stamp: str, columns: Columns) -> None:
    entry.parent.mkdir(parents=True, exist_ok=True)
    arrays: dict[str, Any] = {"stamp": stamp}
    arrays |= {str(byte): each[:1] if is_uniform(each) else each for byte, each in columns.items()}
    with whole_file(entry) as scratch:
        np.savez(scratch, **arrays)
    others = [(other.stat(), other) for other in entry.parent.iterdir() if other != entry]
    room = CACHE_BYTES - entry.stat().st_size
    for status, other in sorted(others, key=lambda each: -each[0].st_mtime):
        room -= status.st_size
        if room < 0:
            other.unlink()
