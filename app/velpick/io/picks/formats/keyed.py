"""The keyed pick format: a `CDP=` line, then a `TIME= VEL=` line for each pick."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from velpick.io.picks.formats.cards import COMMENTS
from velpick.io.picks.parsing.headings import role_of
from velpick.io.picks.parsing.table import (
    PLACE_ROLES,
    RawTable,
    Role,
    Row,
    TableFormat,
    TableSettings,
    at_line,
)
from velpick.io.picks.parsing.text import number, place_of

_VALUES = ("time", "velocity")
_ENTRY = re.compile(r"(?<![A-Za-z_])([A-Za-z_]+)\s*=\s*([^\s,;]*)")
_PICK = re.compile(r"\bTIME\s*=\s*[-+.\d]+[\s,;]*V\w*\s*=", re.IGNORECASE)


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    rows: list[Row] = []
    place: dict[Role, str] = {}
    location, site = place_of(place, 0)
    for line, text in enumerate(lines, 1):
        if text.lstrip().upper().startswith((*COMMENTS, "DESC")):
            continue
        entries = [(role_of(key), word) for key, word in _ENTRY.findall(text)]
        if rows and not entries and text.strip().upper() not in ("", "END"):
            raise at_line(line, "it has no CDP=, TIME= or VEL=. Correct the line, or remove it.")
        if stated := {role: word for role, word in entries if role and role in PLACE_ROLES}:
            place |= stated
            location, site = place_of(place, line)
        times, speeds = ([word for role, word in entries if role == each] for each in _VALUES)
        rows += [
            Row(
                line,
                location,
                number(time, line, "time"),
                number(speed, line, "velocity"),
                site=site,
            )
            for time, speed in zip_longest(times, speeds, fillvalue="")
        ]
    return RawTable(rows)


KEYED = TableFormat("keyed", "CDP= TIME= VEL=", lambda lines: any(map(_PICK.search, lines)), _read)
