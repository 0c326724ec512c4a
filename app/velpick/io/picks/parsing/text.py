"""Reads a pick table's file as lines of text, and parses the numbers in them."""

import codecs
import math
import re
from collections.abc import Mapping
from pathlib import Path

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.io.picks.parsing.table import Role, Site, at_line

MAX_TABLE_BYTES = 200_000_000
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that a workbook holds without its result."""
_LARGEST_LOCATION = 2**53
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\ufeff": None, "\u200b": None, "\f": None, "\x1a": None}
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


def read_lines(path: Path) -> list[str]:
    """The lines of a text file, whatever its encoding and its line ends."""
    try:
        if path.is_dir():
            raise PickTableError("It is a folder. Choose the table's file.")
        with path.open("rb") as file:
            content = file.read(4096)
            encoding = _encoding(content)
            while len(content) <= MAX_TABLE_BYTES and (more := file.read(len(content))):
                content += more
    except OSError as error:
        raise PickTableError(
            f"{error.strerror or error}. Check the file's name and permissions."
        ) from error
    if len(content) > MAX_TABLE_BYTES:
        raise PickTableError(
            f"It is beyond the limit of {MAX_TABLE_BYTES // 10**6} MB for a pick table. Export "
            "fewer locations or times."
        )
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    return re.split(r"\r\n|\r|\n", plain_text(text).rstrip("\0"))


def plain_text(text: str) -> str:
    """The text with plain spaces and minus signs, and without invisible marks."""
    return text.translate(_LOOKALIKES)


def is_text(path: Path) -> bool:
    """Whether a file is text, judged by its start, which in every seismic file is partly binary."""
    try:
        with path.open("rb") as file:
            start = file.read(4096)
        _encoding(start)
    except (OSError, PickTableError):
        return False
    return any(start)


def _encoding(start: bytes) -> str:
    if start.startswith(_ARCHIVE_SIGNATURES):
        raise PickTableError(
            "It is an archive, or a workbook that is damaged, has a password or is no .xlsx. "
            "Unpack it, or save the table as .xlsx or CSV."
        )
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 with no mark: every other byte of mostly Latin text is zero.
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if start[zeros::2].count(0) > len(start) / 4 and 0 not in start[letters::2]:
            return encoding
    if 0 in start.rstrip(b"\0"):
        raise PickTableError("It is binary, and pick tables are text. Choose a table of picks.")
    return "utf-8"


def is_number(text: str) -> bool:
    """Whether the text is a plain number, with a decimal point if any."""
    return _NUMBER.fullmatch(text) is not None


def number(text: str, line: int, name: str = "value") -> float:
    """The text as a finite float. The error gives the `line`, and calls the value `name`."""
    if not text:
        raise at_line(line, f"a {name} is missing. Fill it in, or remove the pick.")
    if text == UNCALCULATED:
        raise at_line(
            line,
            f"the {name} is a formula whose result was not saved. Open the workbook in a "
            "spreadsheet program, and save it again.",
        )
    if not is_number(text) or not math.isfinite(value := float(text)):
        raise at_line(line, f"the {name} {text[:30]!r} is not a number. Correct it.")
    return value


def location_number(text: str, line: int) -> int:
    """The text as a CDP, inline or crossline number. It may be written as 601.0."""
    value = number(text, line, "location")
    if not value.is_integer() or abs(value) > _LARGEST_LOCATION:
        raise at_line(
            line,
            f"{text[:30]} is no CDP, inline or crossline number, which is whole. Correct it, or "
            "check the order of the columns.",
        )
    return int(value)


def place_of(cells: Mapping[Role, str], line: int) -> tuple[Location | None, Site]:
    """The location and the site in the text of each role.

    Beside a location, a station or a coordinate that is no number is passed over.
    """
    location: Location | None = None
    if cells.get("inline") and cells.get("crossline"):
        location = location_number(cells["inline"], line), location_number(cells["crossline"], line)
    elif cells.get("cdp"):
        location = location_number(cells["cdp"], line)

    def value(role: Role) -> float | None:
        text = cells.get(role, "")
        if not text or (location is not None and not is_number(text)):
            return None
        found = number(text, line, role)
        if abs(found) > _LARGEST_LOCATION:
            raise at_line(line, f"{text[:30]} is no station or coordinate. Correct it.")
        return found

    x, y = value("x"), value("y")
    point = None if x is None or y is None else (x, y)
    name = re.sub(r"^(\d+)\.0+$", r"\1", cells.get("line", ""))
    return location, Site(name, value("station"), point)
