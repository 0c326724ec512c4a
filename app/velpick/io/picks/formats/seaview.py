"""SeaView's velocity picks: no, one or two location numbers, then time (ms) and velocity."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from velpick.io.picks.parsing.columns import is_bare_table, read_columns
from velpick.io.picks.parsing.layout import BY_POSITION
from velpick.io.picks.parsing.table import RawTable, TableFormat, TableSettings, TableText

_TITLE = re.compile(r"\s*#\s*SeaView\s+([123])D\b", re.IGNORECASE)
_TITLE_LINES = 20


def _dimensions(lines: Sequence[str]) -> int | None:
    """1, 2 or 3, as SeaView's title line has it; None if there is none."""
    return next((int(title[1]) for title in map(_TITLE.match, lines[:_TITLE_LINES]) if title), None)


def _recognises(lines: Sequence[str]) -> bool:
    return _dimensions(lines) is not None or is_bare_table(lines, 3)


def _read(lines: Sequence[str], settings: TableSettings) -> RawTable:
    table = read_columns(lines, settings, BY_POSITION[(_dimensions(lines) or 2) + 1])
    return replace(table, usual_time_unit="ms")


def _write(table: TableText) -> Iterator[str]:
    dimensions, place = (3, "inline xline") if table.is_3d else (2, "cmp")
    yield f"# SeaView {dimensions}D velocity function"
    yield f"# Columns: {place} time[ms] velocity[{table.units}/s]"
    # SeaView splits a line at every single space.
    yield from map(" ".join, table.rows())


SEAVIEW = TableFormat(
    "seaview", "SeaView", _recognises, _read, _write, (".seaview",), locates="either"
)
