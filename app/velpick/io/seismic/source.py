"""A seismic file as a source of gathers."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, starmap

import numpy as np

from velpick.core.arrays import BoolArray, Float32Array, FloatArray, IntArray, read_only
from velpick.core.checks import MAX_GATHER_SAMPLES, whole
from velpick.core.errors import SeismicFileError, SettingError
from velpick.core.gather import Gather
from velpick.core.import_settings import LAST_WORD_BYTE, ImportSettings
from velpick.core.messages import Message, counted
from velpick.core.progress import Monitor
from velpick.core.source import DataFile, RawHeaders, TraceEnds
from velpick.core.statics import StationBytes
from velpick.core.time_axis import TimeAxis
from velpick.core.units import METRIC, TIME
from velpick.io.seismic.ends import read_ends
from velpick.io.seismic.grouping import gather_too_large
from velpick.io.seismic.index import Index
from velpick.io.seismic.indexing import index_file
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.samples import decode
from velpick.io.seismic.timing import on_axis

_MOST_GATHERS_NAMED = 5
# A trace whose peak is above this, and this many times that of most others, holds junk.
_IMPOSSIBLE_PEAK = 1e12
# Enough to dwarf the fixed cost of a read, and few enough to stay in the processor's cache.
_BATCH_SAMPLES, _BATCH_TRACES = 250_000, 2000


def open_seismic(data: DataFile, monitor: Monitor | None = None) -> "FileSource":
    """The `TraceSource` of a SEG-Y or SU file. Samples are read when they are asked for.

    A file with no offsets, such as a stack, opens with a warning so that its traces can be read.
    It is `gather` that then raises, with the setting "offsets". So it is with a file in depth.
    """
    index = index_file(data, monitor)
    is_undecided = index.findings.questions.keys() & {"component", "key"} and index.domain == "time"
    if index.timing.axis is None or is_undecided:
        raise index.findings.refusal()
    index.file.remember_content()
    return FileSource(index, index.timing.axis, data.settings)


class FileSource:
    """The `TraceSource` of a file. A bad trace keeps its place in its gather, empty and muted."""

    truth = None

    def __init__(self, index: Index, axis: TimeAxis, settings: ImportSettings) -> None:
        self.axis = axis
        self.geometry = index.geometry
        self.units = index.units
        self.trace_count = index.trace_count
        self.warnings = tuple(index.findings.warnings)
        self.carried = index.carried
        self._index, self._settings = index, settings
        self._non_finite_gathers: set[int] = set()
        self._warnings_lock = threading.Lock()
        self._closed = False

    def settled(self, data: DataFile) -> DataFile:
        """`data` with the settings that were chosen for the user and that results depend on."""
        return replace(data, settings=replace(data.settings, **self._index.findings.settled))

    def traces(self, numbers: IntArray) -> Float32Array:
        """Samples `[trace, sample]` of the traces with these numbers, on the common axis."""
        if len(numbers) * self.axis.count > MAX_GATHER_SAMPLES:
            raise SettingError(
                f"{len(numbers):,} traces are beyond the limit of {MAX_GATHER_SAMPLES:,} samples "
                "in one read. Ask for fewer at a time."
            )
        layout, delays = self._index.layout, self._index.timing.delays
        samples = np.empty((len(numbers), self.axis.count), np.float32)
        for rows, records in layout.blocks(self._file, numbers):
            stored = records[:, layout.header_bytes :]
            values = decode(stored, layout.sample_format, layout.sample_order)
            samples[rows] = on_axis(values, delays[numbers[rows]], self.axis)
        return samples

    def gather(self, position: int) -> Gather:
        """The gather at this position in `geometry`, as recorded."""
        return self._read([position], [self._numbers(position)])

    def gathers(self, positions: Sequence[int]) -> Iterator[Gather]:
        """The gathers at these positions. Small ones are read together, and share their memory."""
        largest = int(self.geometry.fold[list(positions)].max(initial=1))
        step = max(min(_BATCH_SAMPLES // self.axis.count, _BATCH_TRACES) // largest, 1)
        for first in range(0, len(positions), step):
            batch = positions[first : first + step]
            numbers = list(map(self._numbers, batch))
            joined = self._read(batch, numbers)
            if len(batch) == 1:
                # A gather that owns its samples is spared a copy at each step of conditioning.
                yield joined
                continue
            for position, rows in zip(batch, _slices(numbers), strict=True):
                yield joined.part(rows, self.geometry.locations[position])

    def statics(self, numbers: IntArray, byte: int | None = None) -> FloatArray:
        """Time shifts (s): the source and receiver statics, or the header word at `byte`."""
        named = [words.SOURCE_STATIC, words.RECEIVER_STATIC]
        if byte is not None:
            named = [whole(byte, "The header byte of a time shift", 1, LAST_WORD_BYTE)]
        headers = self.headers(numbers).words
        shifts = np.zeros(len(numbers))
        for each in named:
            shifts += self._index.layout.word(headers, each)
        if named[0] in words.SCALED_TIMES:
            shifts = words.scaled(shifts, self._index.timing.scalars[numbers])
        return METRIC.to_si(shifts, TIME)

    def ends(self, station_bytes: StationBytes | None = None) -> TraceEnds:
        """The source and the receiver of every trace."""
        return read_ends(self._index, self._settings, station_bytes)

    def headers(self, numbers: IntArray) -> RawHeaders:
        """The stored headers of the traces with these numbers."""
        layout = self._index.layout
        scalars = self._index.timing.scalars[numbers]
        return RawHeaders(layout.headers(self._file, numbers), layout.order, layout.kind, scalars)

    def close(self) -> None:
        """Refuse any further reads."""
        self._closed = True

    @property
    def _file(self) -> DiskFile:
        if self._closed:
            raise SeismicFileError(f"{self._index.file.name} has been closed. Open it again.")
        return self._index.file

    def _numbers(self, position: int) -> IntArray:
        """The numbers of a gather's traces, if it may be read."""
        index = self._index
        if index.offsets is None or index.findings.questions:
            raise index.findings.refusal()
        numbers = index.grouping.traces(position)
        if len(numbers) > index.most_traces:
            where = self.geometry.describe(self.geometry.locations[position])
            raise gather_too_large(len(numbers), index.most_traces, where)
        return numbers

    def _read(self, positions: Sequence[int], members: Sequence[IntArray]) -> Gather:
        """The traces of some gathers, end to end, as a gather at the first one's location."""
        index, numbers = self._index, np.concatenate(members)
        assert index.offsets is not None
        samples, offsets = self.traces(numbers), index.offsets[numbers]
        usable = index.usable[numbers] & np.isfinite(offsets)
        peaks = np.maximum(samples.max(axis=1), -samples.min(axis=1))
        if not (peaks <= _IMPOSSIBLE_PEAK).all():
            for position, rows in zip(positions, _slices(members), strict=True):
                finite = _are_possible(peaks[rows], usable[rows])
                if (non_finite := numbers[rows][usable[rows] & ~finite]).size:
                    self._warn_non_finite(position, non_finite)
                usable[rows] &= finite
        samples[~usable] = 0
        start = index.timing.delays[numbers]
        end = start + (index.layout.lengths(numbers) - 1) * self.axis.dt
        return Gather(
            read_only(samples),
            np.nan_to_num(offsets),
            self.axis.dt,
            self.axis.t_first,
            live_start=start,
            live_end=np.where(usable, end, start - self.axis.dt),
            trace_numbers=numbers,
            location=self.geometry.locations[positions[0]],
        )

    def _warn_non_finite(self, position: int, numbers: IntArray) -> None:
        with self._warnings_lock:
            if (
                position in self._non_finite_gathers
                or len(self._non_finite_gathers) > _MOST_GATHERS_NAMED
            ):
                return
            self._non_finite_gathers.add(position)
            where = self.geometry.describe(self.geometry.locations[position])
            text = (
                f"Left out {counted(len(numbers), 'trace')} with non-finite samples (NaN, "
                f"infinite or impossibly large) at {where}, starting with trace "
                f"{numbers[0] + 1:,} of the file."
            )
            if len(self._non_finite_gathers) > _MOST_GATHERS_NAMED:
                text = (
                    "More gathers have traces with non-finite samples, which are left out too. "
                    + Message("If most traces are lost, check {sample_format}.", ImportSettings)
                )
            self.warnings += (text,)


def _slices(parts: Sequence[IntArray]) -> Iterator[slice]:
    """Where each of some arrays lies, once they are joined."""
    return starmap(slice, pairwise(accumulate(map(len, parts), initial=0)))


def _are_possible(peaks: Float32Array, usable: BoolArray) -> BoolArray:
    """A mask of a gather's traces whose peaks are finite, and not vastly above the others'."""
    possible: BoolArray = np.isfinite(peaks)
    others = peaks[possible & usable & (peaks > 0)]
    if others.size and others.max() > _IMPOSSIBLE_PEAK:
        usual = np.sort(others)[(len(others) - 1) // 2]
        possible &= peaks / _IMPOSSIBLE_PEAK <= max(usual, 1e-6)
    return possible
