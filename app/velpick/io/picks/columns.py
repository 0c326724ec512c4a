"""Reads picks from any table of columns, as programs, spreadsheets and people write them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import get_args

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.picks import Origin
from velpick.core.units import TimeUnit, without_residue
from velpick.io.picks.cells import BLANKS, Record, is_data, looks_numeric
from velpick.io.picks.decimal_marks import (
    ambiguous_cells,
    decimal_mark,
    times_are_grouped,
    velocities_are_grouped,
    with_decimal_points,
)
from velpick.io.picks.headings import normalised, time_unit_of, velocity_unit_of
from velpick.io.picks.layout import BY_POSITION, Layout, find_layout
from velpick.io.picks.table import Columns, RawTable, Role, Row, TableSettings, at_line
from velpick.io.picks.text import is_number, location_number, number

_LOCATION_ROLES: tuple[Role, ...] = ("cdp", "inline", "crossline")
# A bare table whose last time is at least this cannot be in seconds.
_SURELY_MS = 100
_ORIGINS: dict[str, Origin] = {origin: origin for origin in get_args(Origin)}
_NAME_COLUMNS_ADVICE = Message(
    "Give it a header such as cdp,time_ms,vrms_m_s, or say what each is with {columns}.",
    TableSettings,
)


def guess_columns(layout: Layout) -> Columns:
    """The role of each column, from the headings or else their number. It may be incomplete."""
    named = layout.named_columns
    if "time" in named and "velocity" in named:
        return _with_location(named, layout)
    usual = BY_POSITION.get(layout.width, (None,) * layout.width)
    agrees = all(role in (None, other) for role, other in zip(named, usual, strict=False))
    is_other = re.search(
        "int|depth|av|offset|mute|owt|oneway", normalised(" ".join(layout.headings[-2:]))
    )
    return usual if agrees and not is_other else named


def _with_location(named: Columns, layout: Layout) -> Columns:
    """The roles, with an unknown first column as the CDP if it holds numbers that repeat."""
    if named[0] is not None or any(role in named for role in _LOCATION_ROLES):
        return named
    first = [cells[0] for _, cells in layout.records if is_data(cells)]
    filled = list(filter(None, first))
    repeats = filled and len(set(filled)) < len(first) and all(map(looks_numeric, filled))
    return ("cdp", *named[1:]) if repeats and normalised(layout.headings[0]) != "line" else named


def read_columns(
    lines: Sequence[str], settings: TableSettings, usual: Columns | None = None
) -> RawTable:
    """The picks of a table of columns. `usual` is the column order of a format with no header."""
    layout = find_layout(lines)
    if not any(is_data(cells) for _, cells in layout.records):
        return RawTable([])
    columns = settings.columns or (None if layout.headings else usual) or guess_columns(layout)
    _check(columns, layout)
    notes = []
    if not settings.columns and columns not in (usual, layout.named_columns):
        notes.append(f"The columns are taken to be {', '.join(role or '-' for role in columns)}.")
    records = _pick_records(layout, columns, notes)
    heading = dict(zip(columns, layout.headings, strict=False))
    time_unit = time_unit_of(heading.get("time", ""))
    units, scale = velocity_unit_of(heading.get("velocity", ""))
    if units is None and (named := re.search(r"\b(k?m|k?ft)/s", layout.title, re.IGNORECASE)):
        units, scale = velocity_unit_of(named[0])
    cells = {role: [row[at] for _, row in records] for at, role in enumerate(columns) if role}
    normalise_numbers(cells, layout.separator, settings.time_unit or time_unit, scale, notes)
    table = _rows([line for line, _ in records], cells, scale)
    if not settings.columns and not layout.headings and _looks_misplaced(table.rows):
        notes.append(
            f"Read as {', '.join(filter(None, columns))}, it looks unlike velocity functions. "
            + Message("If its columns are others, say so with {columns}.", TableSettings)
        )
    return replace(table, time_unit=time_unit, units=units, notes=notes)


def _looks_misplaced(rows: Sequence[Row]) -> bool:
    """Whether no location has a second pick, or velocities always rise where times do not."""
    steps = [(one, other) for one, other in pairwise(rows) if one.location == other.location]
    if not steps:
        return len({row.location for row in rows}) == len(rows) > 3
    rises = all(one.velocity < other.velocity for one, other in steps)
    return rises and any(one.time >= other.time for one, other in steps)


def _check(columns: Columns, layout: Layout) -> None:
    """Refuse columns that lack a time or a velocity, repeat one, or mix seismic lines."""
    shown = ", ".join(layout.headings)[:120] or f"{layout.width}, with no header"
    for role in ("time", "velocity", *_LOCATION_ROLES):
        count = columns.count(role)
        if count > 1 or (count == 0 and role in ("time", "velocity")):
            name = "RMS velocity" if role == "velocity" else role
            raise PickTableError(
                f"{'More than one' if count else 'None'} of its columns ({shown}) is known to be "
                f"the {name}. " + _NAME_COLUMNS_ADVICE,
                "columns",
            )
    if ("inline" in columns) != ("crossline" in columns) and "cdp" not in columns:
        raise PickTableError(
            f"Its columns ({shown}) give only one of inline and crossline. " + _NAME_COLUMNS_ADVICE,
            "columns",
        )
    for at, heading in enumerate(layout.headings):
        if normalised(heading) in ("line", "linename") and not any(columns[at : at + 1]):
            names = {cells[at] for _, cells in layout.records if is_data(cells) and cells[at:]}
            if len(names - {""}) > 1:
                raise PickTableError("It holds several seismic lines. Keep the rows of one.")


def _pick_records(layout: Layout, columns: Columns, notes: list[str]) -> list[Record]:
    """The rows that hold a pick, at full width, each with its location filled in."""
    width = max(layout.width, len(columns))
    places = [at for at, role in enumerate(columns) if role in _LOCATION_ROLES]
    values = columns.index("time"), columns.index("velocity")
    current = dict.fromkeys(places, "")
    records, passed = [], []
    omits_locations = _omits_locations(layout, places)
    for line, cells in layout.records:
        if omits_locations and len(cells) == width - len(places) and is_data(cells):
            cells = [""] * len(places) + cells
        padded = cells + [""] * (width - len(cells))
        if not is_data(cells) and not any(looks_numeric(padded[at]) for at in (*values, *places)):
            # A repeated header or a rule is not worth a word.
            if normalised("".join(cells)) not in normalised("".join(layout.headings)):
                passed.append(line)
            continue
        must_be_full = layout.separator == BLANKS or not layout.headings
        if len(cells) > width or (must_be_full and len(places) < len(cells) < layout.width):
            raise at_line(
                line,
                f"it has {len(cells)} columns where the table has {width}. Correct it; if it has "
                "decimal commas, part the columns with semicolons.",
            )
        for at in places:
            padded[at] = current[at] = padded[at] or current[at]
        if any(padded[at] for at in values):
            records.append((line, padded))
    if passed:
        notes.append(f"Lines of text were passed over: {len(passed)}, from line {passed[0]}.")
    return records


def _omits_locations(layout: Layout, places: list[int]) -> bool:
    """Whether blanks part the columns, and only a function's first row says where it is."""
    if layout.separator != BLANKS or places != list(range(len(places))):
        return False
    full = [
        tuple(cells[: len(places)]) for _, cells in layout.records if len(cells) == layout.width
    ]
    firsts = {cells[0] for _, cells in layout.records[-1:] if len(cells) < layout.width}
    # A last row that is short and starts with its location was cut off.
    return len(set(full)) == len(full) and not any(key[:1] == (*firsts,) for key in full[-1:])


def normalise_numbers(
    cells: dict[Role, list[str]],
    separator: str,
    time_unit: TimeUnit | None,
    scale: float,
    notes: list[str],
) -> None:
    """Rewrite the `cells` of each role with decimal points, and with thousands not grouped."""
    times, velocities = cells["time"], cells["velocity"]
    grouped: dict[Role, bool] = dict.fromkeys(_LOCATION_ROLES, True)
    cases: tuple[tuple[Role, list[str], bool], ...] = (
        ("time", velocities, times_are_grouped(times, time_unit)),
        ("velocity", times, scale == 1 and velocities_are_grouped(velocities)),
    )
    for role, other, plausible in cases:
        if not (ambiguous := ambiguous_cells(cells[role])):
            continue
        mark, elsewhere = ambiguous[0][-4], decimal_mark(other)
        # With no sign of decimal commas a point is decimal, and 1.645 may well be km/s.
        is_decimal = mark == elsewhere or (mark == "." and elsewhere is None and separator != ";")
        grouped[role] = plausible and not is_decimal
        if grouped[role] and elsewhere is None:
            thousands = ambiguous[0].replace(mark, "")
            notes.append(f"The {role} {ambiguous[0]} is read as {thousands}, and others likewise.")
    for role, column in cells.items():
        if role in _LOCATION_ROLES and separator != ";" and not any("," in cell for cell in column):
            # 601.000 is a float, and a point cannot be told from it.
            grouped[role] = False
        if role not in ("origin", "measure"):
            cells[role] = with_decimal_points(column, grouped.get(role, False))


def _rows(lines: list[int], cells: dict[Role, list[str]], scale: float) -> RawTable:
    is_grid = all(any(cells.get(role, ())) for role in _LOCATION_ROLES[1:])
    blank = [""] * len(lines)
    cdps, origins, measures, confidences, sigmas = (
        cells.get(role, blank) for role in ("cdp", "origin", "measure", "confidence", "sigma")
    )
    rows = []
    numbers: dict[Location, int] = {}
    for at, line in enumerate(lines):
        location: Location | None = location_number(cdps[at], line) if cdps[at] else None
        if is_grid:
            inline, crossline = (
                location_number(cells[role][at], line) for role in _LOCATION_ROLES[1:]
            )
            if isinstance(location, int):
                numbers[inline, crossline] = location
            location = inline, crossline
        velocity = number(cells["velocity"][at], line, "velocity")
        if scale != 1:
            velocity = without_residue(velocity * scale)
        origin = _ORIGINS.get(origins[at].lower(), "imported")
        confidence, sigma = (
            number(text, line) if origin == "automatic" and is_number(text) else None
            for text in (confidences[at], sigmas[at])
        )
        time = number(cells["time"][at], line, "time")
        measure = measures[at] or None
        rows.append(Row(line, location, time, velocity, origin, measure, confidence, sigma))
    return RawTable(rows, cdps=numbers)


def is_bare_table(lines: Sequence[str], width: int) -> bool:
    """Whether every line but comments is that many numbers, with times that can only be ms."""
    latest = 0.0
    for line in lines:
        words = line.split()
        if words and not words[0].startswith("#"):
            if len(words) != width or not all(map(is_number, words)):
                return False
            latest = max(latest, float(words[-2]))
    return latest >= _SURELY_MS
