"""Reads header words that hold IEEE or IBM floats where the format has integers."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.import_settings import HEADER_FLOATS, ImportSettings
from velpick.core.location import LARGEST_NUMBER
from velpick.core.messages import Message
from velpick.io.seismic.coordinates import ENDS
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.layout import Layout, evenly_spaced
from velpick.io.seismic.structure.samples import decode
from velpick.io.seismic.structure.words import Column

_COORDINATES = (*ENDS, words.CDP_X, words.CDP_Y)
_FORMATS = ("ieee", "ibm")
_TRACES_TESTED = 2000
# Any larger float is whole by its nature, so being whole would prove nothing.
_LARGEST_WHOLE = {"ieee": 2**23, "ibm": 2**20}
_FEWEST_WHOLE = 20
_UTM_EASTINGS = (1e5, 1e6)
_LENGTHS = (1e-3, 1e8)


def with_floats_read(
    layout: Layout, columns: Columns, used: BoolArray, settings: ImportSettings, findings: Findings
) -> Columns:
    """The columns, with the values of those locations, offsets and coordinates that are floats."""
    choice, offset = settings.header_floats, settings.offset_byte or words.OFFSET
    numbers = np.flatnonzero(used)
    numbers = numbers[evenly_spaced(len(numbers), _TRACES_TESTED)]
    tested = {byte: column[numbers] for byte, column in columns.items()}
    locations = {words.SHOT, words.CDP, *settings.key_bytes}
    if layout.kind == "segy" and (settings.key or not tested[words.CDP].any()):
        locations |= {words.INLINE, words.CROSSLINE}
    # No offset is as large as a float's bits, whatever the user says of the other words.
    candidates = {offset}
    if choice != "none":
        candidates |= locations | _float_coordinates(layout, tested, offset)
    floats = {
        name: [byte for byte in sorted(candidates) if _fits(tested[byte], name, byte in locations)]
        for name in ([choice] if choice in _FORMATS else _FORMATS)
    }
    if not any(floats.values()):
        findings.record(
            "header_floats", "none", GIVEN if choice == "none" else "the words are integers"
        )
        return columns
    name = max(floats, key=lambda each: _evidence(layout, tested, each, floats[each], offset))
    places = f"byte{'s' * (len(floats[name]) > 1)} {', '.join(map(str, floats[name]))}"
    findings.record("header_floats", name, GIVEN if choice == name else f"found at {places}")
    if choice != name:
        findings.warn(
            f"The trace headers hold floats in place of integers at {places}, which are read as "
            f"{HEADER_FLOATS[name]}. "
            + Message("If offsets or locations look wrong, change {header_floats}.", ImportSettings)
        )
    if choice is None:
        findings.settled["header_floats"] = name
    read = dict(columns)
    for byte in floats[name]:
        values = np.nan_to_num(_values(columns[byte], name)).clip(-(2**31), 2**31 - 1)
        read[byte] = values.astype(np.int32) if byte in locations else values
    return read


def _values(column: Column, name: str) -> FloatArray:
    stored = np.ascontiguousarray(column, ">i4").view(np.uint8)
    return np.asarray(decode(stored[None], name, "big")[0], np.float64)


def _fits(column: Column, name: str, whole: bool = False) -> bool:
    """Whether the words are too large as integers, and are lengths or whole numbers as floats."""
    stored = column[column.astype(np.int64) & 0x7FFFFFFF != 0]
    if not stored.size or np.abs(stored.astype(np.int64)).min() <= LARGEST_NUMBER:
        return False
    sizes = np.abs(_values(stored, name))
    if whole:
        return bool(sizes.max() < _LARGEST_WHOLE[name] and (sizes == sizes.round()).all())
    return bool(np.median(sizes) > _LENGTHS[0] and sizes.max() < _LENGTHS[1])


def _float_coordinates(layout: Layout, tested: Columns, offset: int) -> set[int]:
    """The coordinate words that may be floats. In millimetres, true integers are as large."""
    if _offsets_agree(tested, offset):
        return set()
    places = _COORDINATES if layout.kind == "segy" else ENDS
    step = words.scaled(1.0, tested[words.COORDINATE_SCALAR]).min()
    is_scaled = step < 0.1 or tested[words.COORDINATE_UNITS].max() > 1
    has_float_offsets = any(_fits(tested[offset], name) for name in _FORMATS)
    # The bits of integers that vary are hardly ever those of whole floats.
    are_whole = any(
        len(np.unique(tested[byte])) >= _FEWEST_WHOLE and _fits(tested[byte], name, whole=True)
        for byte in places
        for name in _FORMATS
    )
    return set(places) if has_float_offsets or are_whole or not is_scaled else set()


def _evidence(
    layout: Layout, tested: Columns, name: str, floats: list[int], offset: int
) -> tuple[float, ...]:
    """The evidence that the words at `floats` have this format, strongest first."""
    read = tested | {byte: _values(tested[byte], name) for byte in floats}
    # A true IBM number never starts with a zero hexadecimal digit.
    stored = [tested[byte][read[byte] != 0] for byte in floats]
    is_possible = name == "ieee" or all((each & 0x00F00000).all() for each in stored)
    # In the wrong format, even steps change their size at each power of two or sixteen.
    steps = sum(len(np.unique(np.diff(np.unique(read[byte])).round(2))) for byte in floats)
    # A short line on a map grid crosses no power of two, and read as IEEE it merely shrinks.
    east, north = (float(np.median(read[byte])) for byte in ENDS[:2])
    is_on_map = _UTM_EASTINGS[0] < east < _UTM_EASTINGS[1] < north
    like_samples = (name == "ibm") == (layout.sample_format == "ibm")
    return len(floats), is_possible, _offsets_agree(read, offset), -steps, is_on_map, like_samples


def _offsets_agree(read: Columns, offset: int) -> bool:
    """Whether there are offsets, and nearly all are the distances that the coordinates give."""
    sx, sy, gx, gy = (words.scaled(read[byte], read[words.COORDINATE_SCALAR]) for byte in ENDS)
    stated = np.abs(read[offset].astype(np.float64))
    share = np.isclose(np.hypot(gx - sx, gy - sy), stated, 0.02, 1.0).mean()
    return bool(stated.any() and share > 0.9)
