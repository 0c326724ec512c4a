"""The disk cache of header indexes, so that a large file is indexed only once.

The cache is only ever a short cut: whatever goes wrong with it, the file is read again.
"""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from velpick.core.errors import OutputError
from velpick.core.version import __version__
from velpick.io.atomic import whole_file
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.user_folders import cache_folder

SMALLEST_CACHED = 16 << 20
"""A smaller file is indexed about as fast as its cache would be read."""

CACHE_BYTES = 2 << 30
_REPEATS = ".repeats"


class CacheEntry:
    """Cached arrays about one seismic file, valid until the file or `conditions` change.

    `part` tells apart the entries of one file.
    """

    def __init__(self, file: DiskFile, part: str, conditions: object) -> None:
        paths = b"\0".join(os.fsencode(each.path.resolve()) for each in file.parts)
        name = hashlib.sha256(paths).hexdigest()[:32]
        self._path = cache_folder() / "indexes" / f"{name}-{part}.npz"
        self._is_cached = file.size >= SMALLEST_CACHED
        # The time of the last change of status shows an edit whose modification time was put back.
        statuses = [each.status for each in file.parts]
        states = [(each.st_size, each.st_mtime_ns, each.st_ctime_ns) for each in statuses]
        self._stamp = repr((__version__, states, conditions))

    def load(self) -> dict[str, NDArray[Any]]:
        """The stored arrays by name; empty if nothing valid is stored."""
        if not self._is_cached:
            return {}
        try:
            with self._path.open("rb") as stream, np.load(stream) as stored:
                if stored["stamp"] != self._stamp:
                    return {}
                arrays = {name: stored[name] for name in stored["names"].tolist()}
            for name in [name for name in arrays if name.endswith(_REPEATS)]:
                whole = name.removesuffix(_REPEATS)
                arrays[whole] = np.broadcast_to(arrays[whole][0], int(arrays.pop(name)))
        except Exception:
            # A corrupt archive can raise almost anything, from zipfile, numpy or Python's parser.
            return {}
        with suppress(OSError):
            os.utime(self._path)
        return arrays

    def store(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        """Save the arrays if the file is large, and evict the oldest entries to make room."""
        if not self._is_cached:
            return
        stored: dict[str, Any] = dict(arrays)
        for name, array in arrays.items():
            if is_uniform(array):
                stored |= {name: array[:1], name + _REPEATS: len(array)}
        with suppress(OSError, OutputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(self._path) as scratch:
                np.savez(scratch, stamp=self._stamp, names=list(stored), **stored)
            self._make_room()

    def _make_room(self) -> None:
        others = [(each.stat(), each) for each in self._path.parent.iterdir() if each != self._path]
        room = CACHE_BYTES - self._path.stat().st_size
        for status, other in sorted(others, key=lambda each: -each[0].st_mtime):
            room -= status.st_size
            if room < 0:
                other.unlink()


def is_uniform(array: NDArray[Any]) -> bool:
    """Whether the array is one value broadcast to its length."""
    return array.strides == (0,)
