"""The byte layout of a seismic file's traces, and reading their records in blocks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from velpick.core.arrays import IntArray
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.file_header import FileHeader
from velpick.io.seismic.structure.samples import sample_size
from velpick.io.seismic.structure.words import (
    HEADER_BYTES,
    ByteOrder,
    Bytes,
    Column,
    FileKind,
    read_word,
)

# Small enough to stay in the processor's cache, and for no step on it to hold up other threads.
_BLOCK_BYTES = 2 << 20


@dataclass(frozen=True)
class Layout:
    """Records from byte `start` to `end`: a header, any extra ones, then samples.

    If traces differ in length, `bounds` holds the byte at which each starts and the last ends,
    and `samples` is the count of the longest. `swapped` samples are not in the headers' `order`.
    """

    order: ByteOrder
    sample_format: str
    samples: int
    start: int
    end: int
    extra_headers: int = 0
    file_header: FileHeader | None = None
    bounds: IntArray | None = None
    swapped: bool = False

    @property
    def kind(self) -> FileKind:
        """Whether the file is SEG-Y or SU, as "segy" or "su"."""
        return "su" if self.file_header is None else "segy"

    @property
    def is_revision_0(self) -> bool:
        """Whether the file is SEG-Y of the revision that left the bytes after 180 free."""
        return self.file_header is not None and self.file_header.revision == 0

    @property
    def sample_order(self) -> ByteOrder:
        """The byte order of the samples."""
        return "big" if (self.order == "big") != self.swapped else "little"

    @property
    def header_bytes(self) -> int:
        """The bytes before each trace's samples."""
        return HEADER_BYTES * (1 + self.extra_headers)

    @property
    def stride(self) -> int:
        """The bytes from one trace to the next; the most, if traces differ in length."""
        return self.header_bytes + self.samples * sample_size(self.sample_format)

    @property
    def records(self) -> int:
        """How many whole traces there is room for."""
        if self.bounds is not None:
            return len(self.bounds) - 1
        return max(0, self.end - self.start) // self.stride

    @property
    def is_exact(self) -> bool:
        """Whether whole traces fill the file, with no bytes left over."""
        return self.position(self.records) == self.end

    def position(self, trace: int) -> int:
        """The byte at which a trace starts, counted from 0."""
        return self.start + trace * self.stride if self.bounds is None else int(self.bounds[trace])

    def lengths(self, numbers: IntArray) -> IntArray:
        """The number of samples in each of these traces."""
        if self.bounds is None:
            return np.full(len(numbers), self.samples)
        sizes = self.bounds[numbers + 1] - self.bounds[numbers] - self.header_bytes
        return sizes // sample_size(self.sample_format)

    def word(self, headers: Bytes, byte: int) -> Column:
        """The word at `byte` of each of `headers[trace, byte]`."""
        return read_word(headers, byte, self.kind, self.order)

    def blocks(self, file: DiskFile, numbers: IntArray) -> Iterator[tuple[slice, Bytes]]:
        """The records `[trace, byte]` of `numbers`, a part at a time, each valid until the next.

        Traces that follow each other in the file are fetched by one read. If traces differ in
        length, each is read by itself and padded with zeros.
        """
        step = max(1, _BLOCK_BYTES // self.stride)
        buffer = np.empty((min(step, len(numbers)), self.stride), np.uint8)
        for first in range(0, len(numbers), step):
            part = numbers[first : first + step]
            with file.opened() as stream:
                if self.bounds is None:
                    breaks = (np.flatnonzero(np.diff(part) != 1) + 1).tolist()
                    for low, high in pairwise([0, *breaks, len(part)]):
                        file.fill(stream, self.position(int(part[low])), buffer[low:high])
                else:
                    buffer[:] = 0
                    for record, trace in zip(buffer, part.tolist(), strict=False):
                        start, end = self.position(trace), self.position(trace + 1)
                        file.fill(stream, start, record[: end - start])
            yield slice(first, first + len(part)), buffer[: len(part)]

    def headers(self, file: DiskFile, numbers: IntArray) -> Bytes:
        """The standard headers `[trace, byte]` of the traces with these numbers."""
        headers = np.empty((len(numbers), HEADER_BYTES), np.uint8)
        for rows, records in self.blocks(file, numbers):
            headers[rows] = records[:, :HEADER_BYTES]
        return headers


def evenly_spaced(count: int, most: int) -> IntArray:
    """At most `most` of the numbers below `count`, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
