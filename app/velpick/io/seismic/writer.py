"""Writes SEG-Y (IEEE, big-endian) and SU (this machine's byte order), whole or not at all."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from types import TracebackType
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import FloatArray
from velpick.core.errors import OutputError, warn
from velpick.core.import_settings import SAMPLE_FORMATS
from velpick.core.source import CarriedWords, RawHeaders
from velpick.core.time_axis import DepthAxis, TimeAxis
from velpick.core.units import LENGTH, METRIC, TIME, DisplayUnits, LengthUnit
from velpick.io.atomic import whole_file
from velpick.io.seismic.structure import file_header as binary
from velpick.io.seismic.structure import words as word
from velpick.io.seismic.structure.words import (
    HEADER_BYTES,
    SHARED_BYTES,
    ByteOrder,
    Bytes,
    Column,
    FileKind,
)

KIND_OF_SUFFIX: dict[str, FileKind] = {".sgy": "segy", ".segy": "segy", ".seg": "segy", ".su": "su"}

_NUMBERS = {
    "cdp": word.CDP,
    "inline": word.INLINE,
    "crossline": word.CROSSLINE,
    "fold": word.FOLD,
    "shot": word.SHOT,
}
_COORDINATES = {
    "x": word.CDP_X,
    "y": word.CDP_Y,
    "source_x": word.SOURCE_X,
    "source_y": word.SOURCE_Y,
    "receiver_x": word.RECEIVER_X,
    "receiver_y": word.RECEIVER_Y,
}
_DATUMS = {"receiver_datum": word.RECEIVER_DATUM, "source_datum": word.SOURCE_DATUM}
_STATICS = {"source_static": word.SOURCE_STATIC, "receiver_static": word.RECEIVER_STATIC}
_LARGEST_SHORT, _LARGEST_UNSIGNED, _LARGEST_LONG = 2**15 - 1, 2**16 - 1, 2**31 - 1


class SeismicWriter:
    """A context manager that writes traces to a SEG-Y or SU file, by the extension of `path`.

    `inputs` are never replaced. SEG-Y is revision 1, or 2 where only that can hold the interval or
    the sample count, or 0 if the `carried` words are of that revision's own choosing.
    """

    def __init__(
        self,
        path: str | Path,
        axis: TimeAxis | DepthAxis,
        units: LengthUnit,
        text: Sequence[str],
        *,
        inputs: Iterable[str | Path] = (),
        carried: CarriedWords | None = None,
    ) -> None:
        if (kind := KIND_OF_SUFFIX.get(Path(path).suffix.lower())) is None:
            raise OutputError(f"{path} names no seismic format. End it in .sgy, .segy or .su.")
        self._path, self._inputs = path, inputs
        self._depth_step: float | None = None
        if isinstance(axis, DepthAxis):
            # By custom, the words that hold milliseconds then hold the length unit.
            self._depth_step = DisplayUnits(units).from_si(axis.step, LENGTH)
            axis = TimeAxis(axis.count, METRIC.to_si(self._depth_step, TIME))
        self._axis, self._units, self._text = axis, units, text
        self._kind: FileKind = kind
        self._order: ByteOrder = "big" if kind == "segy" else sys.byteorder
        self._carried = carried or CarriedWords()
        self._written = 0
        microseconds = axis.dt * word.MICROSECONDS_PER_SECOND
        interval = round(microseconds)
        self._interval = interval if interval <= _LARGEST_UNSIGNED else 0
        self._count = axis.count if axis.count <= _LARGEST_UNSIGNED else 0
        self._extended = not self._count or abs(self._interval / microseconds - 1) > 1e-9
        if self._extended and kind == "su" and not (self._depth_step and self._count):
            raise OutputError(
                f"SU cannot hold {axis.count:,} samples at {microseconds:g} µs: both must be "
                f"whole numbers up to {_LARGEST_UNSIGNED:,}. Write a .sgy file."
            )
        # Revision 1 has signed words for both.
        self._extended |= max(axis.count, interval) > _LARGEST_SHORT
        self._delay, self._time_scalar = _delay_words(METRIC.from_si(axis.t_first, TIME), kind)
        if self._carried.has_own_words and self._time_scalar != 1:
            warn(
                f"Bytes 215-216 of {path} hold the time scalar that its delay needs, in place of "
                "the input's own values. Give a delay of whole milliseconds to keep them."
            )

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            scratch = stack.enter_context(whole_file(self._path, self._inputs))
            self._stream = stack.enter_context(scratch.open("wb"))
            if self._kind == "segy":
                self._stream.write(self._file_header())
            self._stack = stack.pop_all()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._stack.__exit__(kind, error, traceback)

    def write(
        self,
        samples: ArrayLike,
        words: Mapping[str, ArrayLike] | None = None,
        headers: RawHeaders | None = None,
    ) -> None:
        """Append `samples[trace, sample]`, with copies of `headers` and with `words` set in them.

        Each of `words` is one value or one for each trace: cdp, inline, crossline, fold, shot, and
        in metres offset, x, y (the midpoint), source_x, source_y, receiver_x, receiver_y,
        source_datum, receiver_datum. With a code in coordinate_units, x and y are angles in that
        unit. applied_static, source_static and receiver_static (s) are added to any in `headers`.
        """
        values = np.atleast_2d(samples)
        if values.shape[1:] != (self._axis.count,):
            raise ValueError(f"Traces of {self._axis.count} samples are due, not {values.shape}.")
        records = np.zeros((len(values), HEADER_BYTES + 4 * self._axis.count), np.uint8)
        with np.errstate(over="ignore"):
            records[:, HEADER_BYTES:].view(np.dtype("f4").newbyteorder(self._order))[:] = values
        if headers is None:
            numbers = self._written + 1 + np.arange(len(values))
            self._set(records, word.LINE_SEQUENCE, numbers)
            self._set(records, word.FILE_SEQUENCE, numbers)
            self._set(records, word.TRACE_KIND, 1)
        else:
            self._copy(records, headers)
        named = dict(words or {})
        step = self._set_times(records, headers, named.pop("applied_static", 0))
        for name, byte in _STATICS.items():
            if np.any(static := np.asarray(named.pop(name, 0), np.float64)):
                total = self._get(records, byte) + METRIC.from_si(static, TIME) / step
                self._set(records, byte, total.clip(-_LARGEST_SHORT, _LARGEST_SHORT))
        self._set_named(records, named, fresh=headers is None)
        if self._depth_step is not None:
            self._mark_depth(records, self._depth_step)
        self._set(records, word.SAMPLE_COUNT, self._count)
        self._set(records, word.INTERVAL, self._interval)
        self._stream.write(records.data)
        self._written += len(values)

    def _mark_depth(self, records: Bytes, step: float) -> None:
        self._set(records, word.TRACE_KIND, word.DEPTH_TRACE_KINDS[self._kind])
        if self._kind == "su":
            place = word.SU_SAMPLE_SPACING - 1
            records[:, place : place + 4] = np.array([step], np.float32).view(np.uint8)

    def _file_header(self) -> bytes:
        is_revision_0 = self._carried.has_own_words and self._time_scalar == 1
        values: dict[binary.Field, float] = {
            **{field: self._carried.binary.get(field.byte, 0) for field in binary.CARRIED},
            binary.INTERVAL: self._interval,
            binary.SAMPLE_COUNT: self._count,
            binary.FORMAT: SAMPLE_FORMATS["ieee"],
            binary.UNITS: binary.UNIT_CODES[self._units],
            binary.REVISION: 2 if self._extended else 0 if is_revision_0 else 1,
            binary.FIXED_LENGTH: 1,
        }
        if self._extended:
            values[binary.LONG_SAMPLE_COUNT] = self._axis.count
            values[binary.EXACT_INTERVAL] = self._axis.dt * word.MICROSECONDS_PER_SECOND
            values[binary.ORDER_MARK] = 0x01020304
        return binary.encode_file_header(self._text, values)

    def _copy(self, records: Bytes, headers: RawHeaders) -> None:
        stored, kind = headers.words, headers.kind
        if headers.byte_order != self._order:
            stored = word.swapped(stored, kind)
        kept = HEADER_BYTES if kind == self._kind else SHARED_BYTES
        records[:, :kept] = stored[:, :kept]

    def _set_times(
        self, records: Bytes, headers: RawHeaders | None, static: ArrayLike
    ) -> FloatArray:
        """Set the delay and add a static (s), keeping the time scalar if it can hold them.

        The result is the unit (ms) in which the header then holds times.
        """
        step = word.scaled(1.0, np.zeros(1, np.int16) if headers is None else headers.time_scalars)
        needed = word.scaled(1.0, np.array([self._time_scalar]))
        delay, added = self._delay * needed, METRIC.from_si(np.asarray(static, np.float64), TIME)
        total = self._get(records, word.APPLIED_STATIC) * step + added
        fits = np.maximum(np.abs(delay), np.abs(total)) <= _LARGEST_SHORT * step
        if self._kind == "su" or not (fits & ((delay / step).round(6) % 1 == 0)).all():
            # The other times in the header share the delay's scalar.
            for byte in word.SCALED_TIMES:
                times = self._get(records, byte) * step / needed
                self._set(records, byte, times.clip(-_LARGEST_SHORT, _LARGEST_SHORT))
            self._set(records, word.TIME_SCALAR, self._time_scalar)
            step = needed
        self._set(records, word.DELAY, delay / step)
        if np.any(added):
            self._set(
                records, word.APPLIED_STATIC, (total / step).clip(-_LARGEST_SHORT, _LARGEST_SHORT)
            )
        return step

    def _set_named(self, records: Bytes, named: dict[str, ArrayLike], fresh: bool) -> None:
        units = DisplayUnits(self._units)
        only_lines = np.any(named.get("crossline", 0)) and not np.any(named.get("cdp", 0))
        if only_lines and self._kind == "su" and not self._written:
            warn(
                "SU has no inline or crossline, and the data has no CDP numbers, so the traces "
                f"of {self._path} carry no location. Write a .sgy file to keep them."
            )
        if fresh:
            # SU has no word for the midpoint, so it is told through the two ends.
            for axis in "xy":
                for end in ("source", "receiver") if axis in named else ():
                    named.setdefault(f"{end}_{axis}", named[axis])
        code = int(np.max(named.pop("coordinate_units", 1)))
        unit = units.to_si(1.0, LENGTH) if code == 1 else 1.0
        lengths = {
            _COORDINATES[name]: np.nan_to_num(np.asarray(named.pop(name), np.float64)) / unit
            for name in _COORDINATES.keys() & named.keys()
        }
        if lengths and fresh:
            largest = max(np.abs(each).max(initial=0) for each in lengths.values())
            divisors = (100, 10) if code == 1 else (10_000, 1000, 100)
            divisor = next((each for each in divisors if largest * each < _LARGEST_LONG), -1)
            self._set(records, word.COORDINATE_SCALAR, -divisor)
            self._set(records, word.COORDINATE_UNITS, code)
        for byte, length in lengths.items():
            step = word.scaled(1.0, self._get(records, word.COORDINATE_SCALAR))
            self._set(records, byte, length / step)
        datums = {
            _DATUMS[name]: units.from_si(np.asarray(named.pop(name), np.float64), LENGTH).round(2)
            for name in _DATUMS.keys() & named.keys()
        }
        is_coarse = all(
            not (each % 1).any() or np.abs(each).max() > 1e7 for each in datums.values()
        )
        if datums and fresh:
            self._set(records, word.ELEVATION_SCALAR, 1 if is_coarse else -100)
        for byte, datum in datums.items():
            step = word.scaled(1.0, self._get(records, word.ELEVATION_SCALAR))
            self._set(records, byte, datum / step)
        for name, values in named.items():
            if name == "offset":
                self._set(records, word.OFFSET, units.from_si(np.asarray(values), LENGTH))
            else:
                self._set(records, _NUMBERS[name], values)

    def _get(self, records: Bytes, byte: int) -> Column:
        return word.read_word(records, byte, self._kind, self._order)

    def _set(self, records: Bytes, byte: int, values: ArrayLike) -> None:
        if self._kind == "su" and byte > SHARED_BYTES:
            return
        rounded = np.rint(np.asarray(values, np.float64))
        bounds = np.iinfo(word.word_type(byte, self._kind, self._order))
        if (outside := rounded[~((rounded >= bounds.min) & (rounded <= bounds.max))]).size:
            raise OutputError(
                f"{outside[0]:g} does not fit the trace header word at byte {byte} of "
                f"{self._path}. Check the offsets, coordinates and location numbers."
            )
        word.write_word(records, byte, self._kind, self._order, rounded)


def _delay_words(milliseconds: float, kind: FileKind) -> tuple[int, int]:
    """The delay word and the time scalar that come closest to a time, if that is within 0.05 ms."""
    scalars = (1,) if kind == "su" else (1, -10, -100, -1000, -10000, 10, 100)
    choices = []
    for scalar in scalars:
        step = float(word.scaled(1.0, np.array([scalar]))[0])
        if abs(delay := round(milliseconds / step)) <= _LARGEST_SHORT:
            choices.append((round(abs(delay * step - milliseconds), 9), delay, scalar))
    error, delay, scalar = min(choices, key=lambda each: each[0], default=(np.inf, 0, 1))
    if error > 0.05:
        remedy = "Write a .sgy file" if kind == "su" else "Start at a rounder time"
        raise OutputError(
            f"The trace headers cannot hold a delay of {milliseconds:g} ms. {remedy}."
        )
    return delay, scalar
