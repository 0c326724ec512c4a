"""The HANDVEL pick format: a CDP, then four pairs of time (ms) and velocity a line."""

from collections.abc import Iterator, Sequence

from velpick.io.picks.formats.cards import checked_width, has_card, read_decks, write_deck
from velpick.io.picks.parsing.table import RawTable, TableFormat, TableSettings, TableText
from velpick.io.picks.parsing.text import location_number


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    decks, notes = read_decks(lines, "HANDVEL")
    cdps = [location_number(deck.header[0], deck.line) for deck in decks]
    is_grid = all(len(deck.header) > 1 for deck in decks) and len(set(cdps)) < len(
        {(cdp, deck.header[1]) for cdp, deck in zip(cdps, decks, strict=True)}
    )
    rows = []
    for cdp, deck in zip(cdps, decks, strict=True):
        rows += deck.rows((cdp, location_number(deck.header[1], deck.line)) if is_grid else cdp)
    note = "The first number of the HANDVEL lines repeats, so they are read as inline, crossline."
    return RawTable(rows, notes=notes + [note] * is_grid, usual_time_unit="ms")


def _write(table: TableText) -> Iterator[str]:
    for cdp, pairs in table.functions.items():
        yield from write_deck("HANDVEL", [checked_width(cdp, 8, "CDP")], pairs)


HANDVEL = TableFormat(
    "handvel",
    "HANDVEL cards",
    lambda lines: has_card(lines, "HANDVEL"),
    _read,
    _write,
    (".handvel", ".hv"),
    whole=True,
)
