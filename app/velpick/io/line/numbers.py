"""Reads a table of numbers in columns, with its headings if it has any."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.errors import PickTableError, SettingError
from velpick.core.location import Location
from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks.parsing.cells import BLANKS, Record, is_comment, is_data, split_table
from velpick.io.picks.parsing.table import at_line
from velpick.io.picks.parsing.text import is_number, location_number, number, read_lines
from velpick.io.picks.workbook import choose_sheet, is_workbook, read_sheets

LOCATION_ROLES = {
    "cdp": "cdp|cmp|cdpno|ensemble",
    "inline": "inline|iline|il",
    "crossline": "crossline|xline|xl",
}
"""The first words of the headings that name a location, as patterns."""

# What interpretation and logging programs write where they have no value.
_NULLS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -99999.0, -999999.0)
_LARGEST = 1e20
_NULL_WORDS = ("", "nan", "null", "na", "n/a", "-", "undef")
_UNITS: dict[str, tuple[str, ...]] = {
    "m": ("m", "metre", "metres", "meter", "meters"),
    "ft": ("ft", "f", "feet", "foot"),
    "s": ("s", "sec", "secs", "seconds"),
    "ms": ("ms", "msec", "milliseconds"),
}


@dataclass(frozen=True)
class NumberTable:
    """Rows of equal length, each with its line number. `headings` is empty if there are none."""

    headings: list[str]
    rows: list[Record]

    @property
    def width(self) -> int:
        return len(self.rows[0][1])

    def roles(self, patterns: Mapping[str, str]) -> dict[str, int]:
        """For each role, the first column whose heading starts with a word of its pattern.

        The first two words are tried together before the first alone, since CDP_X is no CDP.
        """

        def named(start: list[str]) -> list[str]:
            return [role for role, each in patterns.items() if re.fullmatch(each, "".join(start))]

        found: dict[str, int] = {}
        for column, heading in enumerate(map(words, self.headings)):
            for role in named(heading[:2]) or named(heading[:1]):
                found.setdefault(role, column)
        return found

    def heading(self, column: int) -> str:
        return self.headings[column] if self.headings else ""

    def texts(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def is_text(self, column: int) -> bool:
        return not any(
            is_number(text) or text.lower() in _NULL_WORDS for text in self.texts(column)
        )

    def numbers(self, column: int, name: str) -> FloatArray:
        """A column's values; NaN where one is empty or null. Errors call each a `name`."""
        values = [
            math.nan if cells[column].lower() in _NULL_WORDS else number(cells[column], line, name)
            for line, cells in self.rows
        ]
        return without_nulls(np.array(values))

    def locations(self, roles: Mapping[str, int]) -> list[Location] | None:
        """Each row's inline and crossline, or else its CDP; None if no column has either."""

        def whole(role: str) -> list[int]:
            return [location_number(cells[roles[role]], line) for line, cells in self.rows]

        if "inline" in roles and "crossline" in roles:
            return list(zip(whole("inline"), whole("crossline"), strict=True))
        return list(whole("cdp")) if "cdp" in roles else None


def read_numbers(path: Path) -> NumberTable:
    """The table in a text file or a workbook. Titles and comments are passed over."""
    lines = (
        choose_sheet(read_sheets(path), None, []).lines if is_workbook(path) else read_lines(path)
    )
    separator, records = split_table(lines)
    if separator == ";":
        records = [(line, [cell.replace(",", ".") for cell in cells]) for line, cells in records]
    widths = Counter(len(cells) for _, cells in records if is_data(cells))
    if not widths:
        raise PickTableError("It has no rows of numbers. Choose a table with a column for each.")
    width = max(reversed(widths), key=widths.__getitem__)
    first = next(
        i for i, (_, cells) in enumerate(records) if is_data(cells) and len(cells) == width
    )
    rows = [record for record in records[first:] if not is_comment(record[1][0])]
    for line, cells in rows:
        if len(cells) != width:
            raise at_line(
                line, f"it has {len(cells)} values where others have {width}. Correct it."
            )
    above = (_headings(lines[line - 1], cells, separator) for line, cells in records[:first][::-1])
    return NumberTable(next((each for each in above if len(each) == width), []), rows)


def _headings(line: str, cells: list[str], separator: str) -> list[str]:
    if not re.search("[A-Za-z]", line):
        return []
    if separator == BLANKS:
        # A unit in brackets belongs to the word before it.
        return re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line.lstrip(" #%!*/"))
    return [cells[0].lstrip(" #%!*/"), *cells[1:]]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Begin the message of any error in the block with the file's name."""
    try:
        yield
    except (PickTableError, SettingError) as error:
        raise PickTableError(f"Cannot read {path.name}. " + str(error), error.setting) from error


def words(heading: str) -> list[str]:
    """The words of a heading, in lower case."""
    return re.findall(r"[a-z]+", heading.lower().replace("µ", "u").replace("μ", "u"))


def without_nulls(values: FloatArray) -> FloatArray:
    """The values with NaN for each that stands for none, such as -999.25."""
    return np.where(np.isin(values, _NULLS) | (np.abs(values) > _LARGEST), np.nan, values)


def length_unit(heading: str) -> LengthUnit | None:
    """The length unit that a heading names after its first word, if it names one."""
    return "ft" if _names(heading, "ft") else "m" if _names(heading, "m") else None


def time_unit(heading: str) -> TimeUnit | None:
    """The time unit that a heading names after its first word, if it names one."""
    return "ms" if _names(heading, "ms") else "s" if _names(heading, "s") else None


def _names(heading: str, unit: str) -> bool:
    return not set(words(heading)[1:]).isdisjoint(_UNITS[unit])
