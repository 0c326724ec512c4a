"""The VELF pick format: a CDP in columns 6-15, and five pairs of five columns from column 21."""

from collections.abc import Iterator, Sequence

from velpick.io.picks.formats.cards import card_pairs, checked_width, fixed_fields, has_card
from velpick.io.picks.table import RawTable, TableFormat, TableSettings, TableText, at_line, paired
from velpick.io.picks.text import location_number, number

_WIDTH = 5
_PAIRS = 5
_FIRST = 20
_END = _FIRST + 2 * _PAIRS * _WIDTH


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    rows, cdp = [], None
    for line, text in enumerate(lines, 1):
        text = text.lstrip()
        keyword = text[:4].upper()
        if keyword not in ("SPNT", "VELF"):
            continue
        fields = text[_FIRST:_END].rstrip() if keyword == "VELF" else ""
        # Right-justified numbers end on a field's last column. Left-justified ones start on its
        # first. Anything else has been cut or shifted, and would be sliced into wrong numbers.
        is_ragged = len(fields) % _WIDTH and " " in fields[::_WIDTH]
        is_free = "\t" in text or len(text[4:15].split()) > 1
        if is_free or is_ragged or (keyword == "VELF" and not fields):
            raise at_line(
                line,
                "the card is not in its columns. Put the CDP in 6-15, and each time and velocity "
                "in five columns from 21, with spaces.",
            )
        if word := text[4:15].strip():
            cdp = location_number(word, line)
        rows += paired(line, cdp, [number(word, line) for word in fixed_fields(fields, _WIDTH)])
    return RawTable(rows, "ms")


def _write(table: TableText) -> Iterator[str]:
    for location, pairs in table.functions.items():
        cdp = checked_width(location, 10, "CDP")
        yield f"SPNT {cdp:>10}"
        for index, card in enumerate(card_pairs(pairs, _PAIRS, _WIDTH)):
            start = f"VELF {'' if index else cdp:>10}".ljust(_FIRST)
            yield start + "".join(word.rjust(_WIDTH) for word in card)


VELF = TableFormat(
    "velf",
    "VELF cards",
    lambda lines: has_card(lines, "VELF"),
    _read,
    _write,
    (".velf",),
    whole=True,
)
