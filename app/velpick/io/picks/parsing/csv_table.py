"""The lines and headings of every CSV table that velpick writes."""

import csv
import io
from collections.abc import Sequence

from velpick.io.picks.parsing.text import is_number

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_line(cells: Sequence[str]) -> str:
    """One line of CSV, in which no text can be taken for a spreadsheet's formula."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(map(_as_text, cells))
    return line.getvalue()


def _as_text(cell: str) -> str:
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) and not is_number(cell) else cell


def location_headings(is_3d: bool) -> tuple[str, ...]:
    """The headings of the columns that hold a location."""
    return ("inline", "crossline") if is_3d else ("cdp",)
