"""Splits the lines of a column table into cells, and detects the separator."""

import csv
import re
from collections.abc import Sequence
from typing import TypeAlias

from velpick.io.picks.parsing.table import at_line

Record: TypeAlias = tuple[int, list[str]]
"""A line's number and its cells."""

BLANKS = " "
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_COMMENTS = ("#", "%", "!", "*", "//")
# A spreadsheet's #N/A, #REF! or ###### stands for a number, and must not hide its row.
_FAILED_CELL = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#{2,}(?=$|[,;\t]))")
_SAMPLE_LINES = 300
# A row of velocities as wide as a spreadsheet allows.
_LONGEST_LINE = 200_000
_NUMERIC = re.compile(r"[-+]?(\d+([.,'’]\d+| \d{3}(?!\d))*\.?|[.,]\d+)([eE][-+]?\d+)?")


def looks_numeric(cell: str) -> bool:
    """Whether a cell is a number, allowing for decimal commas and grouped thousands."""
    return cell.isdecimal() or _NUMERIC.fullmatch(cell) is not None


def is_comment(text: str) -> bool:
    """Whether a line or a cell starts with a comment mark."""
    text = text.lstrip(' \t"')
    return text.startswith(_COMMENTS) and not _FAILED_CELL.match(text)


def is_data(cells: Sequence[str]) -> bool:
    """Whether a row holds at least two numbers and is no comment."""
    numbers = filter(looks_numeric, cells)
    return bool(next(numbers, None) and next(numbers, None)) and not is_comment(cells[0])


def is_failed(cell: str) -> bool:
    """Whether a cell is a spreadsheet's error, such as #REF!."""
    return _FAILED_CELL.fullmatch(cell) is not None


def check_length(lines: Sequence[str], longest: int) -> None:
    """Refuse a line of more than `longest` characters, not counting the separators at its end."""
    for number, line in enumerate(lines, 1):
        if len(line) > longest and len(line.rstrip(" \t,;")) > longest:
            raise at_line(number, "it is too long for a table of columns. Give each pick a row.")


def split_table(lines: Sequence[str]) -> tuple[str, list[Record]]:
    """The separator that gives the most numbers, and the rows that are not blank."""
    check_length(lines, _LONGEST_LINE)
    sample = [line for line in lines if line.strip() and not is_comment(line)]
    sample = sample[:_SAMPLE_LINES] + sample[_SAMPLE_LINES:][-_SAMPLE_LINES:]
    separator = max(_SEPARATORS, key=lambda candidate: _separator_score(sample, candidate))
    return separator, [record for record in _split(lines, separator) if any(record[1])]


def _separator_score(sample: Sequence[str], separator: str) -> tuple[int, bool, bool, float, bool]:
    """How well a separator splits the sample lines; the greatest score wins."""
    rows = [cells for _, cells in _split(sample, separator) if is_data(cells)]
    filled = [cell for cells in rows for cell in cells if cell]
    # Tabs that only line the columns up give rows of several lengths.
    is_even = len(set(map(len, rows))) == 1
    share = sum(map(looks_numeric, filled)) / max(len(filled), 1)
    # Blanks would also part the words in a spreadsheet's cells, which proves nothing.
    return len(rows), share == 1, is_even and separator == "\t", share, is_even


def _split(lines: Sequence[str], separator: str) -> list[Record]:
    if separator == BLANKS:
        return [(line, split_line(text, separator)) for line, text in enumerate(lines, 1)]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        records = [(reader.line_num, cells) for cells in reader]
    except csv.Error:
        # A stray quote must not swallow the lines after it.
        return [(line, split_line(text, separator)) for line, text in enumerate(lines, 1)]
    return [(line, _cleaned(cells, separator)) for line, cells in records]


def split_line(text: str, separator: str) -> list[str]:
    """The cells of one line, without their quotes."""
    if separator == BLANKS:
        words = text.split() if '"' not in text else re.findall(r'"[^"]*"|\S+', text)
        return [word.strip('"') for word in words]
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = text.split(separator)
    return _cleaned(cells, separator)


def _cleaned(cells: list[str], separator: str) -> list[str]:
    # A spreadsheet that took whole lines for single cells puts quotes round them.
    if len(cells) == 1:
        cells = cells[0].split(separator)
    return [cell.strip().removeprefix("=").strip("\"'") for cell in cells]
