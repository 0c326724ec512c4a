"""The CSV pick table. Its reader takes any table of columns."""

from collections.abc import Iterator

from velpick.io.picks.parsing.columns import read_columns
from velpick.io.picks.parsing.csv_table import csv_line, location_headings
from velpick.io.picks.parsing.table import TableFormat, TableText


def _write(table: TableText) -> Iterator[str]:
    place = location_headings(table.is_3d)
    yield csv_line((*place, "time_ms", f"vrms_{table.units}_s", *table.extras))
    for row, *extras in zip(table.rows(), *table.extras.values(), strict=True):
        yield csv_line((*row, *extras))


CSV = TableFormat(
    "csv",
    "CSV or other columns",
    lambda _: True,
    read_columns,
    _write,
    (".csv",),
    locates="either",
    has_extras=True,
)
