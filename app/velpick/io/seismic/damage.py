"""Detects a seismic file's truncation and damage, and its dead and auxiliary traces."""

import numpy as np

from velpick.core.arrays import BoolArray
from velpick.core.messages import counted
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.findings import Findings
from velpick.io.seismic.structure.layout import Layout

_DEAD = (2, 3)
# Time breaks, uphole, sweep and timing traces, gun signatures, vibrator signals and tables.
_AUXILIARY = (*range(4, 11), *range(18, 25))


def count_intact_traces(
    file: DiskFile, layout: Layout, columns: Columns, findings: Findings
) -> int:
    """How many traces come before any damage, padding or cut."""
    if layout.bounds is not None:
        if rest_bytes := layout.end - layout.position(layout.records):
            findings.warn(
                f"The file is cut short or damaged after trace {layout.records:,}. The rest was "
                f"dropped: {counted(rest_bytes, 'byte')}. If traces are missing, copy it again."
            )
        return layout.records
    counts, intervals = columns[words.SAMPLE_COUNT], columns[words.INTERVAL]
    # Without those two words only the file's size can tell whether the traces are in step.
    in_step = layout.is_exact and not (counts[0] or intervals[0])
    lost = _missing_headers(layout, columns) & (not in_step)
    count = int(lost.argmax()) if lost.any() else layout.records
    if lost.any() or not layout.is_exact:
        # Zeros prove nothing: a header that is looked for in the wrong place may fall in a mute.
        proven = (counts == counts[0]) & (intervals == intervals[0])
        proven |= (counts == layout.samples) & (intervals != 0)
    else:
        proven = ~_blank_headers(columns)
    count -= int(proven[:count][::-1].argmax())
    after = layout.start + count * layout.stride
    if after == layout.end:
        return count
    rest = counted(layout.end - after, "byte")
    tail = max(after, layout.end - layout.stride)
    if len({*file.read(after, layout.stride), *file.read(tail, layout.end - tail)}) == 1:
        findings.warn(
            f"The file is padded or cut short: {rest} of filler after trace {count:,} were "
            "dropped. If traces are missing, copy it again."
        )
    elif count == layout.records and not _runs_into_next(file, layout, count - 1):
        findings.warn(
            f"The file is cut short or has stray bytes at its end: {rest} after trace {count:,} "
            "are no whole trace and were dropped. If traces are missing, copy it again."
        )
    else:
        if count > 1 and _runs_into_next(file, layout, count - 1):
            count -= 1
        size = layout.end - layout.start - count * layout.stride
        findings.warn(
            f"The file is damaged after trace {count:,}, or its sampling changes there. The "
            f"rest was dropped: {counted(size, 'byte')}, about "
            f"{counted(max(1, round(size / layout.stride)), 'trace')}. Copy it again, or export "
            "it with one sample interval."
        )
    return count


def usable_traces(layout: Layout, columns: Columns, findings: Findings) -> BoolArray:
    """A mask of the traces that have a header, and are not flagged dead, dummy or auxiliary."""
    kinds = columns[words.TRACE_KIND]
    headless = _blank_headers(columns) | _missing_headers(layout, columns)
    if headless.any():
        findings.warn(
            f"Left out {counted(int(headless.sum()), 'trace')} with a blank or overwritten header, "
            f"starting with trace {headless.argmax() + 1:,}. If data is missing, copy it again."
        )
    usable: BoolArray = ~(np.isin(kinds, _DEAD) | headless)
    # A code that every trace bears says more about the writer than about the traces.
    if (seismic := usable & ~np.isin(kinds, _AUXILIARY)).any():
        return seismic
    if not usable.any():
        findings.warn("Every trace is flagged dead (bytes 29-30). Clear the flags to use them.")
    return usable


def _missing_headers(layout: Layout, columns: Columns) -> BoolArray:
    """A mask of records with no header: neither their sample count nor interval is the file's."""
    counts, intervals = columns[words.SAMPLE_COUNT], columns[words.INTERVAL]
    sized = ((counts == layout.samples % 65536) | (counts == counts[0])) & (counts != 0)
    timed = (intervals == intervals[0]) & (intervals != 0)
    lost: BoolArray = ~(sized | timed) & (counts != 0) & (layout.bounds is None)
    return lost


def _blank_headers(columns: Columns) -> BoolArray:
    """A mask of all-zero headers, in a file whose others have a sample count or an interval."""
    marks = (columns[words.SAMPLE_COUNT] != 0) | (columns[words.INTERVAL] != 0)
    blank: BoolArray = ~marks & marks.any()
    if blank.any():
        for column in columns.values():
            blank &= column == 0
    return blank


def _runs_into_next(file: DiskFile, layout: Layout, trace: int) -> bool:
    """Whether the next header starts inside this trace, which has then lost some of its bytes."""
    start = layout.start + trace * layout.stride + words.SAMPLE_COUNT - 1
    record = file.read(start, layout.stride + 3)
    mark = record[:4]
    place = record.find(mark, 4) if all(any(half) for half in (mark[:2], mark[2:])) else -1
    return place > 0 and file.read(start + place + layout.stride, 4) in (mark, b"")
