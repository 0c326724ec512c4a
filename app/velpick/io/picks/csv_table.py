"""The CSV pick table. Its reader takes any table of columns."""

import csv
import io
from collections.abc import Iterator, Sequence

from velpick.io.picks.columns import read_columns
from velpick.io.picks.table import TableFormat, TableText
from velpick.io.picks.text import is_number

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


def _write(table: TableText) -> Iterator[str]:
    place = location_headings(table.is_3d)
    yield csv_line((*place, "time_ms", f"vrms_{table.units}_s", *table.extras))
    for row, *extras in zip(table.rows(), *table.extras.values(), strict=True):
        yield csv_line((*row, *extras))


CSV = TableFormat(
    "csv", "CSV or other columns", lambda _: True, read_columns, _write, (".csv",), locates="either"
)
