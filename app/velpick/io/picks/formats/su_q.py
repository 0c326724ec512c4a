"""Reads picks from Seismic Unix Q-files: names after `C_SU_NAMES`, then a `Q` row per function."""

from collections.abc import Sequence

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.io.picks.parsing.headings import role_of
from velpick.io.picks.parsing.table import RawTable, Row, TableFormat, TableSettings, at_line
from velpick.io.picks.parsing.text import location_number, number


def _recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip(' "').upper().startswith("C_SU_NAMES") for line in lines)


def _cells(text: str) -> list[str]:
    # Saved from a spreadsheet, rows are padded, and may have semicolons and decimal commas.
    cells = text.replace(",", ".").split(";") if ";" in text else text.split(",")
    cells = [cell.strip(' "\t') for cell in cells]
    while cells and cells[-1] in ("", "*"):
        cells.pop()
    return cells


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    records = [(line, cells) for line, text in enumerate(lines, 1) if (cells := _cells(text))]
    marks = [cells[0].upper() for _, cells in records]
    if "C_SU_NAMES" not in marks[:-1]:
        raise PickTableError("It has no row of names after C_SU_NAMES. Add one.")
    names_line, names = records[marks.index("C_SU_NAMES") + 1]
    roles = [role_of(name) for name in names]
    if "time" not in roles or "velocity" not in roles:
        raise at_line(names_line, "the names lack tnmo or vnmo. Choose a Q-file of velocities.")
    time, velocity = roles.index("time"), roles.index("velocity")
    start = min(time, velocity)
    # The values of one pick repeat to the end of the row, and may be more than these two.
    again = names[start + 1 :]
    size = again.index(names[start]) + 1 if names[start] in again else len(again) + 1
    if max(time, velocity) >= start + size:
        raise at_line(names_line, "tnmo and vnmo do not alternate. Write them in pairs.")
    set_id = (records[marks.index("C_SU_SETID")][1][1:] if "C_SU_SETID" in marks else []) or ["Q"]
    rows = []
    for (line, cells), mark in zip(records, marks, strict=True):
        if mark != set_id[0].upper():
            continue
        if len(cells) <= start or (len(cells) - start) % size:
            raise at_line(line, "the last pick is incomplete. Complete it, or remove it.")
        location: Location | None = None
        if "cdp" in roles[:start]:
            location = location_number(cells[roles.index("cdp")], line)
        rows += [
            Row(
                line,
                location,
                number(cells[time + step], line, "time"),
                number(cells[velocity + step], line, "velocity"),
            )
            for step in range(0, len(cells) - start, size)
        ]
    return RawTable(rows)


SU_Q = TableFormat("su-q", "Seismic Unix Q-file", _recognises, _read)
