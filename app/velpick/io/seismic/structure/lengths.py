"""Finds traces that differ in length, by going from each header's sample count to the next."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from velpick.core.checks import MAX_FILE_TRACES
from velpick.core.progress import Monitor
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.samples import sample_size

_HEADERS_TESTED = 8
_TRACES_PER_REPORT = 10_000


def trace_ends(file: DiskFile, layout: Layout, start: int) -> Iterator[int]:
    """The byte at which each trace from `start` on ends, as long as the interval stays the same."""
    place, size = words.SAMPLE_COUNT - 1, sample_size(layout.sample_format)
    interval = file.read(layout.start + words.INTERVAL - 1, 2)
    with file.opened() as stream:
        mark = np.empty(4, np.uint8)
        while start + layout.header_bytes < layout.end:
            file.fill(stream, start + place, mark)
            stored = mark.tobytes()
            count = int.from_bytes(stored[:2], layout.order)
            start += layout.header_bytes + count * size
            if not count or stored[2:] != interval or start > layout.end:
                return
            yield start


def with_changing_lengths(
    file: DiskFile, layout: Layout, columns: Columns, monitor: Monitor
) -> Layout:
    """The layout with each trace's own length, if the headers lead from one to the next so.

    `columns` are the words that were found with traces of one length.
    """
    counts, intervals = columns[words.SAMPLE_COUNT], columns[words.INTERVAL]
    differs = counts != layout.samples
    first = int(differs.argmax()) if differs.any() else layout.records
    later = np.arange(first + 1, min(first + 1 + _HEADERS_TESTED, layout.records))
    # A stale count can lead past some traces to a later header, so the even spacing is tried first.
    if later.size and counts[later].all() and (intervals[later] == intervals[0]).all():
        return layout
    ends: list[int] = []
    for end in trace_ends(file, layout, layout.position(first)):
        if not len(ends) % _TRACES_PER_REPORT:
            monitor.report(end, layout.end)
        ends.append(end)
        if first + len(ends) > MAX_FILE_TRACES:
            break
    # The second header vouches for the first one's count, and so does the end of the file.
    if not ends or not (ends[-1] == layout.end or (intervals[0] and len(ends) > 1)):
        return layout
    bounds = np.append(layout.start + layout.stride * np.arange(first + 1), ends)
    changing = replace(layout, bounds=bounds)
    return replace(changing, samples=int(changing.lengths(np.arange(changing.records)).max()))
