"""Detects and removes decimal commas and thousands separators, a column at a time."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from velpick.core.units import TimeUnit
from velpick.io.picks.parsing.cells import looks_numeric

_OTHER = {".": ",", ",": "."}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ]\d{3})+")
_LONGEST_RECORD_S = 60
_FASTEST_THOUSANDS = 30


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark that most cells show to be decimal; None if none shows it, as 1,645 does not."""
    votes = {".": 0, ",": 0}
    for cell in filterfalse(str.isdecimal, set(cells)):
        place = max(cell.rfind("."), cell.rfind(","))
        if place >= 0 and not _AMBIGUOUS.fullmatch(cell) and looks_numeric(cell):
            mark = cell[place]
            votes[_OTHER[mark] if cell.count(mark) > 1 else mark] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def ambiguous_cells(cells: Sequence[str]) -> list[str]:
    """The cells, such as 1,645, that may be thousands or decimals; none if others decide it."""
    ambiguous = list(filter(_AMBIGUOUS.fullmatch, cells))
    return [] if ambiguous and decimal_mark(cells) else ambiguous


def times_are_grouped(cells: Sequence[str], unit: TimeUnit | None) -> bool:
    """Whether ambiguous times, such as 1,320, make sense as thousands of milliseconds."""
    if unit == "s" or any(int(cell[:-4]) >= _LONGEST_RECORD_S for cell in ambiguous_cells(cells)):
        return False
    return unit == "ms" or any(
        cell.isdecimal() and float(cell) > _LONGEST_RECORD_S for cell in cells
    )


def velocities_are_grouped(cells: Sequence[str]) -> bool:
    """Whether ambiguous velocities make sense as thousands: 1,645 does, and 265,456 does not."""
    return all(int(cell[:-4]) < _FASTEST_THOUSANDS for cell in ambiguous_cells(cells))


def with_decimal_points(cells: Sequence[str], grouped: bool) -> list[str]:
    """The column with decimal points and no thousands separators.

    `grouped` says that ambiguous cells are thousands. A cell that does not follow its column's
    notation is left as it is.
    """
    mark = decimal_mark(cells)
    if mark is None and (ambiguous := ambiguous_cells(cells)):
        mark = _OTHER[ambiguous[0][-4]] if grouped else ambiguous[0][-4]
    return [cell if cell.isdecimal() else _plain(cell, mark or ".") for cell in cells]


def _plain(cell: str, mark: str) -> str:
    whole, point, fraction = cell.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"[.,'’ ]", "", whole)
    return f"{whole}.{fraction}" if point else whole
