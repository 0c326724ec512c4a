"""Hides what surrounds a seismic file's own bytes: a tape label, and Fortran's record markers."""

import re
from array import array
from io import FileIO
from itertools import product

import numpy as np

from velpick.core.arrays import IntArray
from velpick.core.checks import MAX_FILE_TRACES
from velpick.core.progress import Monitor
from velpick.io.seismic.structure.cache import CacheEntry
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.file_header import BYTE_ORDERS, decode_text
from velpick.io.seismic.structure.words import ByteOrder, Bytes

_LABEL_BYTES = 128
_LABEL = re.compile(r".{4}SY\d\.\d(RECORD|FIXREC| {6})", re.DOTALL)
_MARKER_SIZES = (4, 8)
# One line of the text header.
_SHORTEST_RECORD = 80
_RECORDS_PER_REPORT = 10_000


class FramedFile(DiskFile):
    """A file that reads as if it held only the pieces of `sizes` bytes at `starts`."""

    def __init__(self, file: DiskFile, starts: IntArray, sizes: IntArray) -> None:
        vars(self).update(vars(file))
        self._starts, self._bounds = starts, np.append(0, np.cumsum(sizes))
        self.size = int(self._bounds[-1])

    def fill(self, stream: FileIO, start: int, block: Bytes) -> None:
        rest = block.reshape(-1)
        piece = int(self._bounds.searchsorted(start, "right")) - 1
        while len(rest):
            count = min(len(rest), int(self._bounds[piece + 1]) - start)
            super().fill(
                stream, int(self._starts[piece] + start - self._bounds[piece]), rest[:count]
            )
            rest, start, piece = rest[count:], start + count, piece + 1


def unframed_file(path: str, monitor: Monitor | None = None) -> DiskFile:
    """The file at `path`, without any tape label or record markers."""
    file = DiskFile(path)
    starts, sizes = np.array([0]), np.array([file.size])
    for width, order in product(_MARKER_SIZES, BYTE_ORDERS):
        if _has_markers(file, width, order):
            starts, sizes = _records(file, width, order, monitor or Monitor())
            break
    label = decode_text(file.read(int(starts[0]), _LABEL_BYTES))
    if sizes[0] >= _LABEL_BYTES and _LABEL.match(label):
        starts[0] += _LABEL_BYTES
        sizes[0] -= _LABEL_BYTES
    return FramedFile(file, starts, sizes) if starts[0] else file


def _has_markers(file: DiskFile, width: int, order: ByteOrder) -> bool:
    """Whether the first two records each stand between two copies of their length."""
    start = 0
    for _ in range(2):
        marker = file.read(start, width)
        size = int.from_bytes(marker, order)
        if size < _SHORTEST_RECORD or file.read(start + width + size, width) != marker:
            return start == file.size
        start += size + 2 * width
    return True


def _records(
    file: DiskFile, width: int, order: ByteOrder, monitor: Monitor
) -> tuple[IntArray, IntArray]:
    """The start and size of each record. All that follows a broken marker is one last record."""
    entry = CacheEntry(file, "records", (width, order))
    if stored := entry.load():
        return stored["starts"], stored["sizes"]
    starts, sizes = array("q"), array("q")
    with file.opened() as stream:
        start, marker = width, stream.read(width)
        # A trace's header and its samples may be two records.
        while start < file.size and len(starts) <= 2 * MAX_FILE_TRACES:
            if not len(starts) % _RECORDS_PER_REPORT:
                monitor.report(start, file.size)
            size = min(int.from_bytes(marker, order), file.size - start)
            stream.seek(start + size)
            markers = stream.read(2 * width)
            if not (size and marker.startswith(markers[:width])):
                size = file.size - start
            starts.append(start)
            sizes.append(size)
            start, marker = start + size + 2 * width, markers[width:]
    found = {"starts": np.array(starts), "sizes": np.array(sizes)}
    entry.store(found)
    return found["starts"], found["sizes"]
