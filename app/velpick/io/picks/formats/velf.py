"""The VELF pick format: a CDP in columns 6-15, and five pairs of five columns from column 21."""

import re
from collections.abc import Iterator, Sequence

from velpick.io.picks.formats.cards import card_pairs, checked_width, fixed_fields, has_card
from velpick.io.picks.parsing.table import (
    RawTable,
    Row,
    Site,
    TableFormat,
    TableSettings,
    TableText,
    at_line,
    paired,
)
from velpick.io.picks.parsing.text import location_number, number

_WIDTH = 5
_PAIRS = 5
_FIRST = 20
_END = _FIRST + 2 * _PAIRS * _WIDTH


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    rows: list[Row] = []
    cdp, site, is_announced = None, Site(), False
    for line, text in enumerate(lines, 1):
        text = text.lstrip()
        keyword = text[:4].upper()
        if keyword == "LINE" and (name := text[4:].strip()):
            site = Site(re.split(r"\s{2,}", name)[0])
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
        numbers = [number(word, line) for word in fixed_fields(fields, _WIDTH)]
        if word := text[4:15].strip():
            stated = location_number(word, line)
            # Some programs write 0 for "the same CDP".
            goes_on = numbers and (is_announced or (rows and numbers[0] > rows[-1].time))
            cdp = cdp if stated == 0 and goes_on else stated
        is_announced = keyword == "SPNT"
        rows += [row._replace(site=site) for row in paired(line, cdp, numbers)]
    return RawTable(rows, usual_time_unit="ms")


def _write(table: TableText) -> Iterator[str]:
    for location, pairs in table.functions.items():
        cdp = checked_width(location, 10, "CDP")
        yield f"SPNT {cdp:>10}"
        for index, card in enumerate(card_pairs(pairs, _PAIRS, _WIDTH)):
            # Readers that split on blanks skip two numbers on a function's first card.
            start = "VELF".ljust(_FIRST) if index else f"VELF {cdp:>10}{0:>{_WIDTH}}"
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
