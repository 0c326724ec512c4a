"""Detects from its content whether a file is SEG-Y or SU, and the layout of its traces.

Any count in a header may be missing, stale or junk. So every layout that the headers allow is
tried against the file, and the one that finds trace headers where it expects them is taken.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from velpick.core.checks import MAX_TRACE_SAMPLES
from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import FORMAT_OF_CODE, ImportSettings
from velpick.core.messages import Message
from velpick.io.seismic.structure import file_header as binary
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.file_header import (
    BYTE_ORDERS,
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    FileHeader,
    decode_text,
)
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.lengths import trace_ends
from velpick.io.seismic.structure.other_formats import refuse_other_format
from velpick.io.seismic.structure.words import HEADER_BYTES, ByteOrder

_ONE_OF_EACH_SIZE = ("ieee", "int16", "double", "int24", "int8")
_FIXED_POINT = 4
_HEADERS_TESTED = 8
_MOST_TEXT_RECORDS = 1000
_END_OF_TEXT = re.compile(r"\(\(\s*seg\s*:\s*end\s*text\s*\)\)", re.IGNORECASE)


class _Fit(NamedTuple):
    """The evidence for a layout, strongest first."""

    repeats: int
    """Of the next headers, 2 for each with the first's count and interval, 1 for the count only."""
    exact: bool
    compactness: tuple[int, int]
    """A layout that skips traces finds headers too, so the one that skips none must win."""
    counted: bool
    """Whether the first trace header has this sample count."""
    blanks: int
    """How many repeat both words, even if those are zero, as muted samples are too."""

    @property
    def convincing(self) -> bool:
        """Whether the evidence is enough to accept the layout."""
        return self.repeats > 1 or (self.exact and self.counted)


_NO_FIT = _Fit(-1, False, (0, 0), False, 0)


def recognise(file: DiskFile, settings: ImportSettings) -> Layout:
    """The layout that fits the file best. Raises if it is neither SEG-Y nor SU."""
    orders = (settings.byte_order,) if settings.byte_order else BYTE_ORDERS
    su = [
        (fit, layout)
        for order in orders
        if (layout := _su_layout(file, order, settings.sample_format or "ieee"))
        and (fit := _fit(file, layout)).convincing
        and (fit.repeats > 1 or layout.records == 1)
    ]
    header = segy_header(file, settings)
    name = settings.sample_format or (FORMAT_OF_CODE.get(header[binary.FORMAT]) if header else None)
    fit, layout = _best_segy(file, header, name) if header and name else (_NO_FIT, None)
    if su:
        su_fit, su_layout = max(
            su, key=lambda each: (each[0][:2], -_header_bit_length(file, each[1]))
        )
        if su_fit[:2] >= fit[:2] or not fit.convincing:
            return su_layout
    if not fit.convincing and not (fit.exact and fit.blanks):
        refuse_other_format(file)
    if header is None:
        raise _not_seismic(file, settings)
    if fit.repeats < 2 * _HEADERS_TESTED:
        _refuse_other_sizes(file, header, name, fit)
    if layout is None:
        raise _no_traces(file, header)
    return layout


def segy_header(file: DiskFile, settings: ImportSettings) -> FileHeader | None:
    """The file header in its byte order, if the file can be SEG-Y."""
    stored = file.read(0, FILE_HEADER_BYTES)
    if len(stored) < FILE_HEADER_BYTES:
        return None
    orders = (settings.byte_order,) if settings.byte_order else BYTE_ORDERS
    headers = [FileHeader(stored, order) for order in orders]
    for header in headers:
        if header[binary.FORMAT] in (*FORMAT_OF_CODE, _FIXED_POINT):
            return header
    # With no format code, only the traces can vouch for the file.
    found = [
        (fit[:2], -_header_bit_length(file, layout), -place, header)
        for place, (header, name) in enumerate(product(headers, _ONE_OF_EACH_SIZE))
        for fit, layout in [_best_segy(file, header, name)]
        if layout and (fit.convincing or (fit.exact and fit.blanks and settings.sample_format))
    ]
    return max(found)[-1] if found else None


def _su_layout(file: DiskFile, order: ByteOrder, sample_format: str) -> Layout | None:
    samples = _count_at(file, 0, order)
    return Layout(order, sample_format, samples, 0, file.size) if samples else None


def _best_segy(file: DiskFile, header: FileHeader, name: str) -> tuple[_Fit, Layout | None]:
    fits = [(_fit(file, layout), layout) for layout in _segy_layouts(file, header, name)]
    fits = [each for each in fits if each[0] != _NO_FIT]
    return max(fits, key=lambda each: each[0], default=(_NO_FIT, None))


def _segy_layouts(file: DiskFile, header: FileHeader, name: str) -> Iterator[Layout]:
    """Every layout that the headers allow, starting with what the standard prescribes."""
    texts = header[binary.TEXT_RECORDS]
    starts = [FILE_HEADER_BYTES + TEXT_BYTES * max(texts, 0), *_ends_of_text(file, texts == -1)]
    counts, extras, ends = [header[binary.SAMPLE_COUNT]], [0], [file.size]
    if header.revision == 2:
        starts.insert(0, header[binary.FIRST_TRACE])
        counts.insert(0, header[binary.LONG_SAMPLE_COUNT])
        extras[:0] = header[binary.EXTRA_HEADERS], header[binary.LONG_EXTRA_HEADERS]
        ends.append(file.size - TEXT_BYTES * max(header[binary.TRAILER_RECORDS], 0))
    for start in dict.fromkeys(starts):
        if start < FILE_HEADER_BYTES:
            continue
        order = _trace_order(file, header, start)
        in_trace = _count_at(file, start, order)
        for samples, extra in dict.fromkeys(product([*counts, in_trace], extras)):
            if 0 < samples <= MAX_TRACE_SAMPLES and extra >= 0:
                layout = Layout(order, name, samples, start, file.size, extra, header)
                trimmed = replace(layout, end=ends[-1])
                yield trimmed if trimmed.records and trimmed.is_exact else layout


def _trace_order(file: DiskFile, header: FileHeader, start: int) -> ByteOrder:
    """The file header's byte order, unless the first trace repeats its sampling in the other."""
    other: ByteOrder = "big" if header.order == "little" else "little"
    stored = file.read(start + words.SAMPLE_COUNT - 1, 4)
    sampling = [header[binary.SAMPLE_COUNT], header[binary.INTERVAL]]
    found = [
        order
        for order in (header.order, other)
        if [int.from_bytes(word, order) for word in (stored[:2], stored[2:])] == sampling
    ]
    return found[0] if found else header.order


def _ends_of_text(file: DiskFile, open_ended: bool) -> list[int]:
    """Where the extended text headers seem to end, whatever their count says."""
    plain_end = None
    for start in range(FILE_HEADER_BYTES, _MOST_TEXT_RECORDS * TEXT_BYTES, TEXT_BYTES):
        record = file.read(start, TEXT_BYTES)
        if _END_OF_TEXT.search(decode_text(record)):
            return [start + TEXT_BYTES]
        # A trace header holds zeros among other bytes; text has them only as padding.
        if plain_end is None and (0 in record.rstrip(b"\0") or not any(record)):
            plain_end = start
        if not record or (plain_end and not open_ended):
            break
    return [plain_end or FILE_HEADER_BYTES, FILE_HEADER_BYTES]


def _count_at(file: DiskFile, start: int, order: ByteOrder) -> int:
    return int.from_bytes(file.read(start + words.SAMPLE_COUNT - 1, 2), order)


def _fit(file: DiskFile, layout: Layout) -> _Fit:
    """The evidence that the file has trace headers where `layout` expects them."""
    first = file.read(layout.start, HEADER_BYTES)
    # Text has no zero bytes, and a trace header is full of them.
    if not layout.records or 0 not in first:
        return _NO_FIT
    place = words.SAMPLE_COUNT - 1
    mark = first[place : place + 4]
    later = (
        layout.start + trace * layout.stride + place for trace in range(1, _HEADERS_TESTED + 1)
    )
    marks = [file.read(start, 4) for start in later]
    same = marks.count(mark)
    count = (layout.samples % 65536).to_bytes(2, layout.order)
    alike = sum(each != mark and each[:2] == count for each in marks) if any(count) else 0
    # Zeros and spaces repeat everywhere, and so prove nothing.
    repeats = (2 * same if len(set(mark)) > 1 else 0) + alike
    if repeats < 2 * _HEADERS_TESTED and mark[:2] == count and len(set(mark)) > 1:
        repeats = max(repeats, _chained(file, layout))
    compactness = (-layout.stride, -layout.start) if repeats else (0, 0)
    return _Fit(repeats, layout.is_exact, compactness, any(count) and mark[:2] == count, same)


def _chained(file: DiskFile, layout: Layout) -> int:
    """The evidence for traces that differ in length: 1 for each next header that is found so."""
    ends = list(islice(trace_ends(file, layout, layout.start), _HEADERS_TESTED + 1))
    if len(ends) > 1 and ends[-1] == layout.end:
        return len(ends)
    return len(ends) - 1 if any(file.read(layout.start + words.INTERVAL - 1, 2)) else 0


def _header_bit_length(file: DiskFile, layout: Layout) -> float:
    """The total bit length of the first header's words, which the wrong byte order makes huge.

    It decides where the sample count reads the same both ways, as 1028 does.
    """
    header = np.frombuffer(file.read(layout.start, HEADER_BYTES), np.uint8)[None]
    shared = (byte for byte in words.word_starts(layout.kind) if byte <= words.SHARED_BYTES)
    return sum(abs(int(layout.word(header, byte)[0])).bit_length() for byte in shared)


def _refuse_other_sizes(file: DiskFile, header: FileHeader, name: str | None, fit: _Fit) -> None:
    """Stop if the sample format is unknown, or the traces are spaced for another."""
    code = header[binary.FORMAT]
    if name is None and code == _FIXED_POINT:
        raise SeismicFileError(
            f"{file.name} has the obsolete sample format 4, fixed point with gain. "
            + Message(
                "Convert it to IEEE, or give {sample_format} if the code is wrong.", ImportSettings
            ),
            "sample_format",
        )
    repeats = {each: _best_segy(file, header, each)[0].repeats for each in _ONE_OF_EACH_SIZE}
    best = max(repeats, key=lambda each: repeats[each])
    fitting = repeats[best] > max(fit.repeats, 2)
    choice, others = best if fitting else "NAME", ""
    if choice == "ieee":
        choice, others = "ibm", ", ieee or int32"
    if name is None or fitting:
        cause = (
            f"has the unknown sample format code {code}"
            if name is None
            else f"is not spaced for samples of the format {name}"
        )
        raise SeismicFileError(
            f"{file.name} {cause}. "
            + Message(f"Give {{sample_format:{choice}}}{others}.", ImportSettings),
            "sample_format",
        )


def _no_traces(file: DiskFile, header: FileHeader) -> SeismicFileError:
    counts = [header[binary.SAMPLE_COUNT], _count_at(file, FILE_HEADER_BYTES, header.order)]
    if header.revision == 2:
        counts.append(header[binary.LONG_SAMPLE_COUNT])
    if file.size <= FILE_HEADER_BYTES + HEADER_BYTES or 0 < max(counts) <= MAX_TRACE_SAMPLES:
        cause = "has a SEG-Y header but no whole trace. Copy or export it again"
    elif max(counts) > 0:
        cause = (
            f"claims {max(counts):,} samples in a trace, beyond the limit of "
            f"{MAX_TRACE_SAMPLES:,}. Export shorter traces"
        )
    else:
        cause = "has no sample count in its binary header or its first trace. Export it again"
    return SeismicFileError(f"{file.name} {cause}.")


def _not_seismic(file: DiskFile, settings: ImportSettings) -> SeismicFileError:
    for setting in ("byte_order", "sample_format"):
        if value := getattr(settings, setting):
            return SeismicFileError(
                f"{file.name} is neither SEG-Y nor SU when read with "
                + Message(f"{{{setting}:{value}}}", ImportSettings)
                + ". Leave that setting out, or choose another file.",
                setting,
            )
    return SeismicFileError(
        f"{file.name} is neither SEG-Y nor SU, or is damaged from its first trace on. Choose "
        "another file, or export the data as SEG-Y."
    )
