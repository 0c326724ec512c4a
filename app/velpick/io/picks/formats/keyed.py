"""The keyed pick format: a `CDP=` line, then a `TIME= VEL=` line for each pick."""

import re
from collections.abc import Sequence

from velpick.core.location import Location
from velpick.io.picks.formats.cards import COMMENTS
from velpick.io.picks.headings import role_of
from velpick.io.picks.table import RawTable, Row, TableFormat, TableSettings, at_line
from velpick.io.picks.text import location_number, number

_ENTRY = re.compile(r"(?<![A-Za-z_])([A-Za-z_]+)\s*=\s*([^\s,;]*)")
_PICK = re.compile(r"\bTIME\s*=\s*[-+.\d]+[\s,;]*V\w*\s*=", re.IGNORECASE)


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    rows: list[Row] = []
    place: dict[str, int] = {}
    for line, text in enumerate(lines, 1):
        if text.lstrip().upper().startswith((*COMMENTS, "DESC")):
            continue
        entries = {role_of(key): word for key, word in _ENTRY.findall(text)}
        if rows and not entries and text.strip().upper() not in ("", "END"):
            raise at_line(line, "it has no CDP=, TIME= or VEL=. Correct the line, or remove it.")
        for role in ("cdp", "inline", "crossline"):
            if role in entries:
                place[role] = location_number(entries[role], line)
        if "time" in entries or "velocity" in entries:
            location: Location | None = place.get("cdp")
            if "inline" in place and "crossline" in place:
                location = place["inline"], place["crossline"]
            time = number(entries.get("time", ""), line, "time")
            velocity = number(entries.get("velocity", ""), line, "velocity")
            rows.append(Row(line, location, time, velocity))
    return RawTable(rows)


KEYED = TableFormat("keyed", "CDP= TIME= VEL=", lambda lines: any(map(_PICK.search, lines)), _read)
