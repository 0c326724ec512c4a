"""SeaView's velocity picks: CMP, time (ms) and velocity, parted by single spaces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from velpick.io.picks.columns import is_bare_table, read_columns
from velpick.io.picks.layout import BY_POSITION
from velpick.io.picks.table import RawTable, TableFormat, TableSettings, TableText


def _read(lines: Sequence[str], settings: TableSettings) -> RawTable:
    table = read_columns(lines, settings, BY_POSITION[3])
    return replace(table, time_unit=table.time_unit or "ms")


def _write(table: TableText) -> Iterator[str]:
    yield f"# cmp time_ms vrms_{table.units}_s"
    yield from map(" ".join, table.rows())


SEAVIEW = TableFormat(
    "seaview", "SeaView", lambda lines: is_bare_table(lines, 3), _read, _write, (".seaview",)
)
