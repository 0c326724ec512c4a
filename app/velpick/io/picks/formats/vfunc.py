"""The VFUNC pick format: inline and crossline, then four pairs of time (ms) and velocity a line."""

from collections.abc import Iterator, Sequence

from velpick.io.picks.formats.cards import checked_width, has_card, read_decks, write_deck
from velpick.io.picks.parsing.table import (
    RawTable,
    TableFormat,
    TableSettings,
    TableText,
    location_cells,
)
from velpick.io.picks.parsing.text import location_number


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    decks, notes = read_decks(lines, "VFUNC")
    rows = []
    for deck in decks:
        first, *second = (location_number(word, deck.line) for word in deck.header)
        rows += deck.rows((first, second[0]) if second else first)
    return RawTable(rows, notes=notes, usual_time_unit="ms")


def _write(table: TableText) -> Iterator[str]:
    for location, pairs in table.functions.items():
        inline, crossline = location_cells(location)
        header = [checked_width(inline, 7, "inline"), checked_width(crossline, 8, "location")]
        yield from write_deck("VFUNC", header, pairs)


VFUNC = TableFormat(
    "vfunc",
    "VFUNC cards",
    lambda lines: has_card(lines, "VFUNC"),
    _read,
    _write,
    (".vfunc", ".vf"),
    locates="grid",
    whole=True,
)
