"""The text and binary headers that open a SEG-Y file. Bytes count from 1, as in the standard."""

import re
import string
import struct
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from velpick.core.units import LengthUnit
from velpick.io.seismic.structure.words import ByteOrder

BYTE_ORDERS: tuple[ByteOrder, ...] = ("big", "little")
TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600
_LINE = 80
_EBCDIC = "cp037"
# Programs use different EBCDIC code pages, which disagree on these.
_EBCDIC_REPLACEMENTS = str.maketrans("[]^!|", "()???")
_PLAIN = string.ascii_letters + string.digits + " "


class Field(NamedTuple):
    """A field of the binary header: its first byte, its `struct` code and its label."""

    byte: int
    code: str
    label: str


ENSEMBLE_TRACES = Field(3213, "h", "Traces in an ensemble")
AUXILIARY_TRACES = Field(3215, "h", "Auxiliary traces in an ensemble")
INTERVAL = Field(3217, "H", "Sample interval (µs)")
SAMPLE_COUNT = Field(3221, "H", "Samples in a trace")
FORMAT = Field(3225, "h", "Sample format code")
FOLD = Field(3227, "h", "Nominal fold")
SORTING = Field(3229, "h", "Sorting code")
UNITS = Field(3255, "h", "Length unit (1 metres, 2 feet)")
LONG_SAMPLE_COUNT = Field(3269, "i", "Extended samples in a trace")
EXACT_INTERVAL = Field(3273, "d", "Extended sample interval (µs)")
ORDER_MARK = Field(3297, "i", "Byte order mark")
REVISION = Field(3501, "B", "Revision")
MINOR_REVISION = Field(3502, "B", "Minor revision")
FIXED_LENGTH = Field(3503, "h", "Traces of one length")
TEXT_RECORDS = Field(3505, "h", "Extended text headers")
# Revision 2.1 shortened this count from four bytes to two.
EXTRA_HEADERS = Field(3507, "h", "Extra trace headers")
LONG_EXTRA_HEADERS = Field(3507, "i", "Extra trace headers")
FIRST_TRACE = Field(3521, "Q", "Position of the first trace")
TRAILER_RECORDS = Field(3529, "i", "Trailer records")

CARRIED = (
    *(Field(byte, "i", "") for byte in (3201, 3205, 3209)),
    *(Field(byte, "h", "") for byte in (3213, 3215, 3219, 3223, *range(3227, 3255, 2), 3257, 3259)),
)
"""The fields that tell of the survey and its recording, and not of how the file is encoded."""

BY_CDP, STACKED, BY_SHOT = 2, 4, 5
UNIT_CODES: dict[LengthUnit, int] = {"m": 1, "ft": 2}
_SHOWN = (
    Field(3201, "i", "Job"),
    Field(3205, "i", "Line"),
    ENSEMBLE_TRACES,
    INTERVAL,
    SAMPLE_COUNT,
    FORMAT,
    FOLD,
    SORTING,
    UNITS,
    REVISION,
    MINOR_REVISION,
    FIXED_LENGTH,
    TEXT_RECORDS,
)
_SHOWN_IN_REVISION_2 = (
    LONG_SAMPLE_COUNT,
    EXACT_INTERVAL,
    EXTRA_HEADERS,
    FIRST_TRACE,
    TRAILER_RECORDS,
)


@dataclass(frozen=True)
class FileHeader:
    """The first 3600 bytes of a SEG-Y file. Index it with a `Field` for that field's value."""

    stored: bytes
    order: ByteOrder

    def __getitem__(self, field: Field) -> int:
        return int(self.number(field))

    def number(self, field: Field) -> float:
        """A field's value, which may be fractional."""
        code = (">" if self.order == "big" else "<") + field.code
        value: float = struct.unpack_from(code, self.stored, field.byte - 1)[0]
        return value

    @property
    def revision(self) -> int:
        """The SEG-Y revision: 0, 1 or 2. Many writers store its two bytes the wrong way round."""
        major = self[REVISION] or self[MINOR_REVISION]
        return major if major <= 2 else 0

    @property
    def fields(self) -> list[Field]:
        """The binary header's fields that are shown to the user."""
        return sorted(_SHOWN + (_SHOWN_IN_REVISION_2 if self.revision == 2 else ()))

    @property
    def units(self) -> LengthUnit | None:
        """The length unit that the header names, or None."""
        return next((unit for unit, code in UNIT_CODES.items() if code == self[UNITS]), None)

    @property
    def exact_interval(self) -> float:
        """Revision 2's interval (µs), or 0 if it is absent or mere filler."""
        filler = len(set(self.stored[EXACT_INTERVAL.byte - 1 :][:8])) == 1
        interval = self.number(EXACT_INTERVAL)
        return interval if self.revision == 2 and not filler and 1e-3 <= interval <= 1e6 else 0.0

    @property
    def text(self) -> str:
        """The text header, as printable lines."""
        letters = decode_text(self.stored[:TEXT_BYTES])
        lines = (letters[start : start + _LINE] for start in range(0, TEXT_BYTES, _LINE))
        shown = ("".join(c if c.isprintable() else " " for c in line).rstrip() for line in lines)
        return "\n".join(shown).rstrip()


def decode_text(record: bytes) -> str:
    """The bytes decoded as ASCII or EBCDIC, whichever gives more letters, digits and spaces."""
    odd = {code: record.translate(None, _PLAIN.encode(code)) for code in ("latin-1", _EBCDIC)}
    return record.decode(min(odd, key=lambda code: len(odd[code])))


def encode_file_header(text: Sequence[str], values: dict[Field, float]) -> bytes:
    """The bytes of a big-endian file header. Text is wrapped, and cut after 38 lines."""
    lines = [part for line in text for part in textwrap.wrap(_portable(line), _LINE - 4) or [""]]
    revision = ("", "SEG Y REV1", "SEG-Y_REV2.0")[int(values[REVISION])]
    lines = [*(lines + [""] * 38)[:38], revision, "END TEXTUAL HEADER"]
    cards = "".join(f"C{number:2} {line}".ljust(_LINE) for number, line in enumerate(lines, 1))
    stored = bytearray(cards.encode(_EBCDIC).ljust(FILE_HEADER_BYTES, b"\0"))
    for field, value in values.items():
        struct.pack_into(">" + field.code, stored, field.byte - 1, value)
    return bytes(stored)


def _portable(line: str) -> str:
    """The line in characters that every program decodes alike. Letters lose their accents."""
    parts = unicodedata.normalize("NFKD", " ".join(line.splitlines()))
    bare = "".join(part for part in parts if not unicodedata.combining(part))
    return re.sub("[^ -~]", "?", bare).translate(_EBCDIC_REPLACEMENTS)
