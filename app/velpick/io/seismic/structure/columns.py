"""Reads chosen words of every trace header, in one pass over the file."""

from collections.abc import Collection, Set
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from velpick.core.progress import Monitor
from velpick.io.seismic.structure.cache import CacheEntry, is_uniform
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.words import HEADER_BYTES, SHARED_BYTES, word_size

Columns: TypeAlias = dict[int, NDArray[Any]]
"""A value for each trace, by the first byte of the header word. Most are integers."""

_CHUNK_BYTES = 32 << 20


def header_columns(
    file: DiskFile, layout: Layout, wanted: Collection[int], monitor: Monitor
) -> Columns:
    """The `wanted` header words of every trace.

    Cached apart from the index, so that trying other settings does not read the file again.
    """
    part = "words" if layout.bounds is None else "words-by-length"
    entry = CacheEntry(file, part, (layout.order, layout.start, layout.stride, layout.records))
    columns: Columns = {int(byte): column for byte, column in entry.load().items()}
    if missing := set(wanted) - set(columns):
        columns |= _read(file, layout, missing, monitor)
        entry.store({str(byte): column for byte, column in columns.items()})
    return {byte: columns[byte] for byte in wanted}


def named_columns(
    file: DiskFile, layout: Layout, standard: Set[int], named: Set[int], monitor: Monitor
) -> Columns:
    """The `standard` header words of every trace, and those that the user has `named`.

    Revision 0 left the bytes after 180 free, so a named word may be four bytes long where the
    format now has two short ones. That shows by a first half that is constant or only a sign.
    """
    split = {
        byte
        for byte in named - standard
        if layout.order == "big"
        and SHARED_BYTES < byte <= HEADER_BYTES - 3
        and byte + 2 not in named
        and word_size(byte, layout.kind) == word_size(byte + 2, layout.kind) == 2
    }
    wanted = {*standard, *named, *(byte + 2 for byte in split)}
    columns = header_columns(file, layout, wanted, monitor)
    for byte in split:
        high, low = columns[byte], columns[byte + 2]
        if ((high == high[0]).all() or np.isin(high, (0, -1)).all()) and (low != low[0]).any():
            columns[byte] = high.astype(np.int32) << 16 | low.astype(np.uint16)
    return columns


def _read(file: DiskFile, layout: Layout, wanted: Collection[int], monitor: Monitor) -> Columns:
    """The words, read from the file. One that never changes, as most do not, takes no memory."""
    total = layout.records
    step = max(1, _CHUNK_BYTES // layout.stride)
    columns: Columns = {}
    for first in range(0, total, step):
        monitor.report(first, total)
        headers = layout.headers(file, np.arange(first, min(first + step, total)))
        for byte in wanted:
            values = layout.word(headers, byte)
            column = columns.setdefault(byte, np.broadcast_to(values[0], total))
            if is_uniform(column):
                if (values == column[0]).all():
                    continue
                column = columns[byte] = column.copy()
            column[first : first + step] = values
    monitor.report(total, total)
    return columns
