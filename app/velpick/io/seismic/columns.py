"""One pass over a file that collects a few words of every trace header."""

from collections.abc import Collection
from typing import TypeAlias

import numpy as np

from velpick.core.progress import Monitor
from velpick.io.seismic.cache import CacheEntry, is_uniform
from velpick.io.seismic.disk import DiskFile
from velpick.io.seismic.layout import Layout
from velpick.io.seismic.words import Column

Columns: TypeAlias = dict[int, Column]
"""A value for each trace, by the first byte of the header word."""

_CHUNK_BYTES = 32 << 20


def header_columns(
    file: DiskFile, layout: Layout, wanted: Collection[int], monitor: Monitor
) -> Columns:
    """Cached apart from the index, so that trying other settings does not read the file again."""
    entry = CacheEntry(file, "words", (layout.order, layout.start, layout.stride, layout.records))
    columns: Columns = {int(byte): column for byte, column in entry.load().items()}
    if missing := set(wanted) - set(columns):
        columns |= _read(file, layout, missing, monitor)
        entry.store({str(byte): column for byte, column in columns.items()})
    return {byte: columns[byte] for byte in wanted}


def _read(file: DiskFile, layout: Layout, wanted: Collection[int], monitor: Monitor) -> Columns:
    """A word that never changes, as most do not, takes no memory."""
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
