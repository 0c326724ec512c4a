"""One location's picks as rows of a table, in milliseconds and the data's length unit."""

import math
import re
from dataclasses import dataclass

from velpick.compute.radon.removal import close_to_fence
from velpick.core.dix import depths, interval_velocities, suspect_intervals
from velpick.core.errors import SettingError
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import LENGTH, TIME, VELOCITY, DisplayUnits, LengthUnit, without_residue
from velpick.io.picks.parsing.columns import normalise_numbers
from velpick.io.picks.parsing.headings import role_of
from velpick.io.picks.parsing.table import Role
from velpick.io.picks.parsing.text import is_number
from velpick.io.picks.reading import SLOWEST

# Only where there is neither of these does a comma alone separate cells.
_SEPARATORS = (r"[\t;]", r",?\s+")


@dataclass(frozen=True)
class PickRow:
    """A pick as a table row: time, RMS velocity, interval velocity and depth; NaN if undefined."""

    pick: Pick
    cells: tuple[float, float, float, float]
    suspect: bool
    near_fence: bool


def pick_rows(
    function: VelocityFunction,
    units: LengthUnit,
    limits: tuple[float, float] | None,
    fence: VelocityFunction | None = None,
) -> list[PickRow]:
    """A row per pick, `suspect` if its interval velocity is impossible or beyond `limits`."""
    times, rms, shown = function.times, function.velocities, DisplayUnits(units)
    columns = (
        shown.from_si(times, TIME),
        shown.from_si(rms, VELOCITY),
        shown.from_si(interval_velocities(times, rms), VELOCITY),
        shown.from_si(depths(times, rms), LENGTH),
    )
    cells = zip(*(column.tolist() for column in columns), strict=True)
    suspect = suspect_intervals(times, rms, limits).tolist()
    near = close_to_fence(fence or VelocityFunction(), function).tolist()
    return [PickRow(*row) for row in zip(function, cells, suspect, near, strict=True)]


def rows_as_text(rows: list[PickRow]) -> str:
    """The rows as tab-separated lines for a spreadsheet. The picks keep all their digits.

    If any has an eta, that is a further column, which a heading names.
    """
    has_eta = any(row.pick.eta for row in rows)
    lines = ["time\tvrms\tvint\tdepth\teta\n"] * has_eta
    for row in rows:
        picked = [f"{without_residue(cell):.12g}" for cell in row.cells[:2]]
        derived = ["" if math.isnan(cell) else f"{cell:.1f}" for cell in row.cells[2:]]
        lines.append("\t".join(picked + derived + [f"{row.pick.eta or 0:.12g}"] * has_eta) + "\n")
    return "".join(lines)


def picks_from_text(text: str, units: LengthUnit) -> list[Pick]:
    """The picks in lines of time (ms) and velocity. Of more columns, only eta is read.

    A heading must name that one.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip(" \t;,")]
    first = 2 if lines and not re.match(r"[-+.\d]", lines[0]) else 1
    rows = [_cells(line) for line in lines[first - 1 :]]
    columns: dict[Role, list[str]] = {
        "time": [row[0] for row in rows],
        "velocity": [row[1] for row in rows],
    }
    roles = list(map(role_of, _cells(lines[0]))) if first == 2 else []
    place = roles.index("eta") if "eta" in roles else None
    columns["eta"] = ["".join(row[place : place + 1]) if place else "" for row in rows]
    # A spreadsheet copies its numbers as it shows them, such as 1,645.
    normalise_numbers(columns, "\t", "ms", 1, [])
    shown = DisplayUnits(units)
    picks: dict[float, Pick] = {}
    for number, cells in enumerate(zip(*columns.values(), strict=True), first):
        time, velocity, eta = (float(cell) if is_number(cell) else math.nan for cell in cells)
        if math.isnan(time) or not velocity >= SLOWEST:
            raise SettingError(
                f"Row {number} of the pasted text, {lines[number - 1][:40]!r}, does not start with "
                f"a time (ms) and a velocity ({units}/s). Copy those two columns."
            )
        pick = Pick(
            without_residue(shown.to_si(time, TIME)),
            shown.to_si(velocity, VELOCITY),
            eta=eta if cells[2] else None,
        )
        if picks.setdefault(pick.time, pick) != pick:
            raise SettingError(f"Row {number} of the pasted text repeats {time:g} ms. Keep one.")
    if not picks:
        raise SettingError("There are no picks to paste. Copy columns of time (ms) and velocity.")
    return list(picks.values())


def _cells(line: str) -> list[str]:
    """The cells of a line, padded to at least two."""
    separator = next((each for each in _SEPARATORS if re.search(each, line)), ",")
    return [*map(str.strip, re.split(separator, line)), ""]
