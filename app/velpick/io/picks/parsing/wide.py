"""Restacks a table that has a column for each CDP, or for each time, as a pick a row."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise, zip_longest
from statistics import fmean
from typing import NamedTuple

from velpick.io.picks.parsing.cells import BLANKS, Record, is_comment, is_data, looks_numeric
from velpick.io.picks.parsing.headings import (
    NEEDED_INSTEAD,
    VELOCITY_UNIT,
    normalised,
    other_content_of,
    role_of,
)
from velpick.io.picks.parsing.table import PLACE_ROLES, Role, at_line

_HEADER_SEARCH_ROWS = 50
_KEY = r"cdp|cmp|sp|station|shot"
_PAIR = re.compile(r"(?:il|inline)?[\s_]*(\d+)\s*(?:/|[\s_,]*(?:xl|xline|crossline))[\s_]*(\d+)")
_NUMBER = re.compile(
    rf"(?:({_KEY})(?:[\s_]*no\b)?[\s_#:=.-]*)?(?<![\d^-])(\d+)(?:[.,]0+)?(?![\d.])"
)
_NO_PICK = ("", "-", "--", "nan", "n/a", "na", "null", "#n/a")


class Stacked(NamedTuple):
    """A wide table as rows of location, time and velocity, with a note on how it was read."""

    headings: list[str]
    records: list[Record]
    note: str


class _Column(NamedTuple):
    role: Role | None
    heading: str
    place: tuple[str, ...] = ()
    key: str = ""


def stacked(records: Sequence[Record], separator: str) -> Stacked | None:
    """The table as a pick a row, if its header holds locations or times; else None."""
    headers: list[list[str]] = []
    for _, cells in records[:_HEADER_SEARCH_ROWS]:
        if looks_numeric(cells[0]) and is_data(cells):
            break
        headers.append(_header_cells(cells, separator) or [""])
        if not cells[0] and is_data(cells):
            break
    is_named = [{"time", "velocity"} <= set(map(role_of, header)) for header in headers]
    for at in reversed(range(len(headers))):
        header, body = headers[at], records[at + 1 :]
        columns = list(map(_column, header))
        if at and sum(column.role == "velocity" and not column.place for column in columns) > 1:
            # The locations stand in the row above, each perhaps over several columns.
            pairs = zip_longest(accumulate(headers[at - 1], _filled), header, fillvalue="")
            columns = [_column(f"{place} {cell}") for place, cell in pairs]
        table = None if any(is_named) else _matrix(header, body, separator)
        if (table := table or _by_location(columns, body, separator)) or is_named[at]:
            return table
    return None


def _filled(last: str, cell: str) -> str:
    return cell or last


def _header_cells(cells: Sequence[str], separator: str) -> list[str]:
    header = [cells[0].lstrip("#%!*/ "), *cells[1:]]
    if separator != BLANKS:
        return header
    # A unit goes with the word before it, and CDP with the number after it.
    text = re.sub(r" (?=[(\[])", "_", " ".join(header))
    if len(re.findall(rf"\b({_KEY}) \d", text, re.I)) > 1:
        text = re.sub(rf"\b({_KEY}) (?=\d)", r"\1_", text, flags=re.I)
    return text.split()


def _column(heading: str) -> _Column:
    """A column's role, and the location in its heading, such as 601 in "Vrms CDP 601 (m/s)"."""
    text = heading[:80].casefold()
    place: tuple[str, ...] = ()
    if found := _PAIR.search(text):
        place, key = (found[1], found[2]), "inline"
    elif found := _NUMBER.search(text):
        place, key = (found[2],), found[1] or ""
    if found is None:
        return _Column(role_of(heading), heading)
    rest = f"{text[: found.start()]} {text[found.end() :]}".strip(" _")
    name = re.sub(r"\bat\b|@", "", VELOCITY_UNIT.sub("", rest.replace("_", " ")))
    if not key and normalised(name) and len(place[0]) == 1:
        # T0 and V2 are names.
        return _Column(role_of(heading), heading)
    return _Column(role_of(name) if normalised(name) else "velocity", rest, place, key)


def _by_location(
    columns: Sequence[_Column], body: Sequence[Record], separator: str
) -> Stacked | None:
    """The picks of columns that are headed by locations, each with the times to its left.

    A single column of times may stand anywhere.
    """
    pairs = []
    times = [at for at, column in enumerate(columns) if column.role == "time"]
    time = times[0] if len(times) == 1 else None
    for at, column in enumerate(columns):
        if column.role in PLACE_ROLES or (column.role == "velocity" and not column.place):
            return None
        content = other_content_of(column.heading)
        if column.role == "time" or (
            content and "time" in NEEDED_INSTEAD[content] and (time is None or content != "depth")
        ):
            time = at
        elif column.role == "velocity" and time is not None:
            pairs.append((time, at))
    if not pairs or len({len(columns[at].place) for _, at in pairs}) > 1:
        return None
    headings = [{columns[at].heading for at in each} for each in zip(*pairs, strict=True)]
    if any(len(set(map(normalised, each)) - {""}) > 1 for each in headings):
        # Their units or contents may differ.
        return None
    rows = _rows(body, len(columns), separator)
    records = [
        (line, [*columns[at].place, cells[time], cells[at]])
        for time, at in pairs
        for line, cells in rows
        if cells[at].casefold() not in _NO_PICK
    ]
    if not records:
        return None
    first = columns[pairs[0][1]]
    names = ["inline", "crossline"] if first.key == "inline" else [first.key or "cdp"]
    note = "" if first.key else "The numbers in its header are taken for CDPs."
    return Stacked([*names, max(headings[0]), f"Vrms {max(headings[1])}".strip()], records, note)


def _matrix(header: Sequence[str], body: Sequence[Record], separator: str) -> Stacked | None:
    """The picks of a matrix whose corner does not say that the times run down it.

    They run the way in which velocity changes more.
    """
    corner, *numbers = header
    while numbers and not numbers[-1]:
        numbers.pop()
    roles = {role_of(word) for word in re.split(r"[\\/]", corner)} if corner else {"cdp"}
    if "cdp" not in roles or len(numbers) < 2 or not all(map(looks_numeric, numbers)):
        return None
    picks = [cells for _, cells in body[:_HEADER_SEARCH_ROWS] if not is_comment(cells[0])]
    widths = [max(at for at, cell in enumerate(cells) if cell) for cells in picks]
    if max(widths, default=0) != len(numbers) or not looks_numeric(picks[0][0]):
        return None
    rows = _rows(body, len(numbers) + 1, separator)
    if not rows:
        return None
    sizes = [[_size(cell) for cell in cells[1:]] for _, cells in rows[:_HEADER_SEARCH_ROWS]]
    is_down = _mean_step(list(zip(*sizes, strict=True))) > _mean_step(sizes)
    records = [
        (line, [number, cells[0], cell] if is_down else [cells[0], number, cell])
        for line, cells in rows
        for number, cell in zip(numbers, cells[1:], strict=True)
        if cell.casefold() not in _NO_PICK
    ]
    time = next((word for word in re.split(r"[\\/]", corner) if role_of(word) == "time"), "time")
    across, down = ("CDPs", "times") if is_down else ("times", "CDPs")
    note = f"The numbers in its header are taken for {across}, and its first column for {down}."
    return Stacked(["cdp", time, "Vrms"], records, note)


def _size(cell: str) -> float:
    """A cell's value, well enough to compare it with its neighbours; 0 if it has none."""
    digits = re.match(r"\d{1,9}([.,]\d{1,9})?", cell)
    return float(digits[0].replace(",", ".")) if digits else 0.0


def _mean_step(series: Sequence[Sequence[float]]) -> float:
    steps = [abs(b - a) for each in series for a, b in pairwise(filter(None, each))]
    return fmean(steps) if steps else 0.0


def _rows(body: Sequence[Record], width: int, separator: str) -> list[Record]:
    """The rows that hold numbers, each of `width` cells; none if the first does not fit."""
    rows: list[Record] = []
    for line, cells in body:
        if is_comment(cells[0]) or not any(map(looks_numeric, cells)):
            continue
        # Between blanks, there is no telling which cell is empty.
        if any(cells[width:]) or (separator == BLANKS and len(cells) < width):
            if not rows:
                return []
            raise at_line(
                line,
                f"it has {len(cells)} columns where the header has {width}. Correct it, and write "
                "NaN where there is no pick.",
            )
        rows.append((line, [*cells, *[""] * width][:width]))
    return rows
