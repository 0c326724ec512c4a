"""The words of a trace header, each known by its first byte, counted from 1 as in SEG-Y."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velpick.core.arrays import BoolArray, FloatArray

ByteOrder: TypeAlias = Literal["big", "little"]
FileKind: TypeAlias = Literal["segy", "su"]
Bytes: TypeAlias = NDArray[np.uint8]
Column: TypeAlias = NDArray[np.integer[Any]]

MICROSECONDS_PER_SECOND = 1e6
"""The headers hold the sample interval in microseconds, and other times in milliseconds."""

HEADER_BYTES = 240
SHARED_BYTES = 180
"""SU and SEG-Y mean the same by the bytes up to this one."""

LINE_SEQUENCE, FILE_SEQUENCE, SHOT, CDP = 1, 5, 9, 21
TRACE_KIND, FOLD, OFFSET = 29, 33, 37
DEPTH_TRACE_KINDS: dict[FileKind, int] = {"segy": 25, "su": 130}
SU_SAMPLE_SPACING = 181
RECEIVER_ELEVATION, SOURCE_ELEVATION, SOURCE_DEPTH = 41, 45, 49
RECEIVER_DATUM, SOURCE_DATUM, ELEVATION_SCALAR = 53, 57, 69
COORDINATE_SCALAR, SOURCE_X, SOURCE_Y, RECEIVER_X, RECEIVER_Y = 71, 73, 77, 81, 85
COORDINATE_UNITS = 89
SOURCE_STATIC, RECEIVER_STATIC, APPLIED_STATIC = 99, 101, 103
DELAY, SAMPLE_COUNT, INTERVAL = 109, 115, 117
CDP_X, CDP_Y, INLINE, CROSSLINE = 181, 185, 189, 193
TIME_SCALAR = 215

SCALED_TIMES = range(95, 115, 2)
"""The words, in milliseconds, to which the time scalar applies."""

_NAME_BYTE = 233
_SHARED_SHORTS = {*range(29, 37, 2), 69, 71, *range(89, 181, 2)}
_SHORTS = {
    "segy": _SHARED_SHORTS | {201, 203, *range(209, 219, 2), 223, 229, 231},
    "su": _SHARED_SHORTS | set(range(209, 241, 2)),
}
_SCALARS = (0, 1, 10, 100, 1000, 10000)


def word_size(byte: int, kind: FileKind) -> int:
    """The size in bytes of the word at `byte`: two where the format says so, else four."""
    return 2 if byte in _SHORTS[kind] or byte + 3 > HEADER_BYTES else 4


def word_type(byte: int, kind: FileKind, order: ByteOrder) -> np.dtype[np.integer[Any]]:
    """The numpy type of the word at `byte`."""
    sign = "u" if byte in (SAMPLE_COUNT, INTERVAL) else "i"
    return np.dtype(f"{sign}{word_size(byte, kind)}").newbyteorder(order)


def read_word(headers: Bytes, byte: int, kind: FileKind, order: ByteOrder) -> Column:
    """One word of each of `headers[trace, byte]`."""
    dtype = word_type(byte, kind, order)
    stored = headers[:, byte - 1 : byte - 1 + dtype.itemsize].view(dtype)
    return stored[:, 0].astype(dtype.newbyteorder("="))


def write_word(
    headers: Bytes, byte: int, kind: FileKind, order: ByteOrder, values: ArrayLike
) -> None:
    """Set one word in each of `headers[trace, byte]`."""
    dtype = word_type(byte, kind, order)
    headers[:, byte - 1 : byte - 1 + dtype.itemsize].view(dtype)[:, 0] = values


def word_starts(kind: FileKind) -> list[int]:
    """The first byte of every number in a header. SEG-Y's last eight bytes are text."""
    starts, byte = [], 1
    while byte < (_NAME_BYTE if kind == "segy" else HEADER_BYTES):
        starts.append(byte)
        byte += word_size(byte, kind)
    return starts


def swapped(headers: Bytes, kind: FileKind) -> Bytes:
    """The headers in the other byte order."""
    places = np.arange(HEADER_BYTES)
    for byte in word_starts(kind):
        word = slice(byte - 1, byte - 1 + word_size(byte, kind))
        places[word] = places[word][::-1]
    turned = headers.take(places, axis=1)
    if kind == "segy":
        # Where these are not a header's name, they are two words of the writer's own.
        tail = turned[:, _NAME_BYTE - 1 :]
        numeric = (tail < ord(" ")).any(axis=1)
        tail[numeric] = tail[numeric][:, [3, 2, 1, 0, 7, 6, 5, 4]]
    return turned


def is_scalar(words: Column) -> BoolArray:
    """Which words are valid scalars: zero or a power of ten. Others are junk."""
    return np.isin(np.abs(words.astype(np.int32)), _SCALARS)


def scaled(values: ArrayLike, scalars: Column) -> FloatArray:
    """`values` times a positive scalar, or divided by a negative one. Junk counts as 1."""
    valid = np.where(is_scalar(scalars), scalars, 1).astype(np.float64)
    return np.asarray(values, np.float64) * np.maximum(valid, 1) / np.maximum(-valid, 1)
