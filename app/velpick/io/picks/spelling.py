"""Decimal commas and grouped thousands, which are decided a column at a time."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from velpick.core.units import TimeUnit
from velpick.io.picks.cells import looks_numeric

_OTHER = {".": ",", ",": "."}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ]\d{3})+")
_LONGEST_RECORD_S = 60
_FASTEST_THOUSANDS = 30


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark that most cells show to be decimal; None if none shows it, as 1,645 does not."""
    votes = {".": 0, ",": 0}
    for cell in filterfalse(str.isdecimal, set(cells)):
        place = max(cell.rfind("."), cell.rfind(","))
        if place >= 0 and not _EITHER_WAY.fullmatch(cell) and looks_numeric(cell):
            mark = cell[place]
            votes[_OTHER[mark] if cell.count(mark) > 1 else mark] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def doubtful(cells: Sequence[str]) -> list[str]:
    """The cells that could be read as thousands or as decimals, unless others settle it."""
    unclear = list(filter(_EITHER_WAY.fullmatch, cells))
    return [] if unclear and decimal_mark(cells) else unclear


def times_are_grouped(cells: Sequence[str], unit: TimeUnit | None) -> bool:
    """Whether doubtful times, such as 1,320, make sense as thousands of milliseconds."""
    if unit == "s" or any(int(cell[:-4]) >= _LONGEST_RECORD_S for cell in doubtful(cells)):
        return False
    return unit == "ms" or any(
        cell.isdecimal() and float(cell) > _LONGEST_RECORD_S for cell in cells
    )


def velocities_are_grouped(cells: Sequence[str]) -> bool:
    """Whether doubtful velocities make sense as thousands, as 1,645 does and 265,456 does not."""
    return all(int(cell[:-4]) < _FASTEST_THOUSANDS for cell in doubtful(cells))


def plainly(cells: Sequence[str], grouped: bool) -> list[str]:
    """The column with decimal points and no grouping. `grouped` decides the doubtful cells.

    A cell that does not follow its column's spelling is left as it is.
    """
    mark = decimal_mark(cells)
    if mark is None and (unclear := doubtful(cells)):
        mark = _OTHER[unclear[0][-4]] if grouped else unclear[0][-4]
    return [cell if cell.isdecimal() else _plain(cell, mark or ".") for cell in cells]


def _plain(cell: str, mark: str) -> str:
    whole, point, fraction = cell.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"[.,'’ ]", "", whole)
    return f"{whole}.{fraction}" if point else whole
