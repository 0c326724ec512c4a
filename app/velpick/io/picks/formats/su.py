"""The pick format of Seismic Unix: `cdp=`, then a `tnmo=` and a `vnmo=` list for each CDP."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.io.picks.parsing.table import (
    RawTable,
    Row,
    TableFormat,
    TableSettings,
    TableText,
    at_line,
)
from velpick.io.picks.parsing.text import location_number, number

_LIST = re.compile(r"\b[tv]nmo\s*=", re.IGNORECASE)
_WORD = re.compile(r"(?P<key>\w+)\s*=|[<>|;&]|[^\s,<>|;&\"'\\]+")


@dataclass
class _Parameter:
    line: int
    words: list[tuple[str, int]] = field(default_factory=list)


def _recognises(lines: Sequence[str]) -> bool:
    return any(_LIST.search(line.partition("#")[0]) for line in lines)


def _parameters(lines: Sequence[str]) -> dict[str, list[_Parameter]]:
    """Each occurrence of each key, in a parameter file or a shell script."""
    found: dict[str, list[_Parameter]] = {}
    current: _Parameter | None = None
    for line, text in enumerate(lines, 1):
        text = text.partition("#")[0]
        for word in _WORD.finditer(text):
            if word["key"]:
                current = _Parameter(line)
                found.setdefault(word["key"].lower(), []).append(current)
            elif word[0] in "<>|;&" or (current and current.line < line and word[0][0].isalpha()):
                current = None
            elif current:
                current.words.append((word[0], line))
    return found


def _read(lines: Sequence[str], _: TableSettings) -> RawTable:
    found = _parameters(lines)
    cdps: list[Location | None] = [
        location_number(*word) for cdp in found.get("cdp", ()) for word in cdp.words
    ]
    speeds = found.get("vnmo", [])
    # As in sunmo, one velocity needs no time.
    times = found.get("tnmo") or [_Parameter(vnmo.line, [("0", vnmo.line)]) for vnmo in speeds]
    if len(times) != len(speeds) or len(speeds) != (len(cdps) or 1):
        raise PickTableError(
            f"It has {len(cdps)} CDPs in cdp=, {len(found.get('tnmo', ()))} tnmo= lists and "
            f"{len(speeds)} vnmo= lists. Give one tnmo= and one vnmo= for each CDP."
        )
    rows = []
    for cdp, tnmo, vnmo in zip(cdps or [None], times, speeds, strict=True):
        if len(tnmo.words) != len(vnmo.words) or not vnmo.words:
            raise at_line(
                vnmo.line,
                f"there are {len(tnmo.words)} times in tnmo= but {len(vnmo.words)} velocities in "
                "vnmo=. Give one of each per pick.",
            )
        rows += [
            Row(time[1], cdp, number(*time, "time"), number(*velocity, "velocity"))
            for time, velocity in zip(tnmo.words, vnmo.words, strict=True)
        ]
    notes = ["anis1= and anis2= are left out."] * ("anis1" in found or "anis2" in found)
    return RawTable(rows, notes=notes, usual_time_unit="s")


def _write(table: TableText) -> Iterator[str]:
    yield "cdp=" + ",".join(map(str, table.functions))
    for pairs in table.functions.values():
        yield "tnmo=" + ",".join(time for time, _ in pairs)
        yield "vnmo=" + ",".join(velocity for _, velocity in pairs)


SU = TableFormat(
    "su", "Seismic Unix (sunmo)", _recognises, _read, _write, (".par", ".su", ".p"), time_unit="s"
)
