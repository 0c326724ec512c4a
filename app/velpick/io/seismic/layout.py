"""The byte layout of a seismic file's traces, and reading their records in blocks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from velpick.core.arrays import IntArray
from velpick.io.seismic.disk import DiskFile
from velpick.io.seismic.file_header import FileHeader
from velpick.io.seismic.samples import sample_size
from velpick.io.seismic.words import HEADER_BYTES, ByteOrder, Bytes, Column, FileKind, read_word

# Small enough to stay in the processor's cache, and for no step on it to hold up other threads.
_BLOCK_BYTES = 2 << 20


@dataclass(frozen=True)
class Layout:
    """Records of one size from byte `start` to `end`: a header, any extra ones, then samples."""

    order: ByteOrder
    sample_format: str
    samples: int
    start: int
    end: int
    extra_headers: int = 0
    file_header: FileHeader | None = None

    @property
    def kind(self) -> FileKind:
        """Whether the file is SEG-Y or SU, as "segy" or "su"."""
        return "su" if self.file_header is None else "segy"

    @property
    def header_bytes(self) -> int:
        """The bytes before each trace's samples."""
        return HEADER_BYTES * (1 + self.extra_headers)

    @property
    def stride(self) -> int:
        """The bytes from one trace to the next."""
        return self.header_bytes + self.samples * sample_size(self.sample_format)

    @property
    def records(self) -> int:
        """How many whole traces there is room for."""
        return max(0, self.end - self.start) // self.stride

    @property
    def is_exact(self) -> bool:
        """Whether whole traces fill the file, with no bytes left over."""
        return self.start + self.records * self.stride == self.end

    def word(self, headers: Bytes, byte: int) -> Column:
        """The word at `byte` of each of `headers[trace, byte]`."""
        return read_word(headers, byte, self.kind, self.order)

    def blocks(self, file: DiskFile, numbers: IntArray) -> Iterator[tuple[slice, Bytes]]:
        """The records `[trace, byte]` of `numbers`, a part at a time, each valid until the next.

        Traces that follow each other in the file are fetched by one read.
        """
        step = max(1, _BLOCK_BYTES // self.stride)
        buffer = np.empty((min(step, len(numbers)), self.stride), np.uint8)
        for first in range(0, len(numbers), step):
            part = numbers[first : first + step]
            breaks = (np.flatnonzero(np.diff(part) != 1) + 1).tolist()
            with file.opened() as stream:
                for low, high in pairwise([0, *breaks, len(part)]):
                    file.fill(stream, self.start + int(part[low]) * self.stride, buffer[low:high])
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
