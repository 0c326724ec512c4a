"""OpendTect's velocity picks: inline, crossline, time (ms) and velocity, with no header."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from velpick.io.picks.parsing.columns import is_bare_table, read_columns
from velpick.io.picks.parsing.layout import BY_POSITION
from velpick.io.picks.parsing.table import RawTable, TableFormat, TableSettings, TableText


def _read(lines: Sequence[str], settings: TableSettings) -> RawTable:
    table = read_columns(lines, settings, BY_POSITION[4])
    return replace(table, usual_time_unit="ms")


def _write(table: TableText) -> Iterator[str]:
    return map(" ".join, table.rows())


OPENDTECT = TableFormat(
    "opendtect",
    "OpendTect",
    lambda lines: is_bare_table(lines, 4),
    _read,
    _write,
    (".opendtect", ".od"),
    locates="grid",
)
