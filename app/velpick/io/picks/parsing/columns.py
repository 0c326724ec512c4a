"""Reads picks from any table of columns, as programs, spreadsheets and people write them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import get_args

from velpick.core.checks import possible_eta
from velpick.core.errors import PickTableError, SettingError
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.picks import Origin
from velpick.core.units import LengthUnit, TimeUnit, without_residue
from velpick.io.picks.parsing.cells import BLANKS, Record, is_data, is_failed, looks_numeric
from velpick.io.picks.parsing.decimal_marks import (
    ambiguous_cells,
    decimal_mark,
    times_are_grouped,
    velocities_are_grouped,
    with_decimal_points,
)
from velpick.io.picks.parsing.headings import (
    NEEDED_INSTEAD,
    length_unit_of,
    normalised,
    other_content_of,
    time_unit_of,
    velocity_unit_of,
)
from velpick.io.picks.parsing.layout import BY_POSITION, Layout, find_layout
from velpick.io.picks.parsing.plausibility import second_function
from velpick.io.picks.parsing.statements import find_statements
from velpick.io.picks.parsing.table import (
    PLACE_ROLES,
    Columns,
    RawTable,
    Role,
    Row,
    Site,
    TableSettings,
    at_line,
)
from velpick.io.picks.parsing.text import is_number, location_number, number, place_of

_TEXT_ROLES: tuple[Role, ...] = ("line", "origin", "measure")
_LISTING: Columns = ("cdp", "x", "y", "time", "velocity")
_KEYWORD = re.compile(r"^(cdp|cmp|sp)[\s_#]*(?=\d)", re.IGNORECASE)
_UNIT_COLUMN = re.compile(r"(t|time|v|vel|velocity|vrms)?units?")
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
    usual = _by_position(layout)
    agrees = all(role in (None, other) for role, other in zip(named, usual, strict=False))
    is_other = any(map(other_content_of, layout.headings[-2:])) or re.search(
        "int|av|offset|mute", normalised(" ".join(layout.headings[-2:]))
    )
    return usual if agrees and not is_other else named


def _by_position(layout: Layout) -> Columns:
    """The usual roles of so many columns."""
    rows = [cells for _, cells in layout.records if is_data(cells)]
    # ProMAX lists the CDP, X and Y on the first row of each function only.
    if layout.width == len(_LISTING) and any(len(list(filter(None, row))) == 2 for row in rows):
        return _LISTING
    full = [cells for cells in rows if len(cells) == layout.width]
    if layout.width == 4 and any(
        re.fullmatch(r"-?\d{5,}[.,]\d*[1-9]0*", c) for r in full for c in r[:2]
    ):
        return _LISTING[1:]
    return BY_POSITION.get(layout.width, (None,) * layout.width)


def _with_location(named: Columns, layout: Layout) -> Columns:
    """The roles, with unknown leading columns as the location if their numbers repeat."""
    if any(role in named for role in PLACE_ROLES if role != "line"):
        return named
    rows = [cells for _, cells in layout.records if is_data(cells)]
    unknown = []
    for at in range(min(named.index("time"), named.index("velocity"))):
        filled = [cells[at] for cells in rows if len(cells) > at + 2 and cells[at]]
        if (
            named[at] is None
            and 0 < len(set(filled)) < len(rows)
            and all(map(looks_numeric, filled))
        ):
            unknown.append(at)
    usual = BY_POSITION[4 if len(unknown) == len(named) - 2 == 2 else 3]
    roles = dict(zip(unknown, usual[:-2], strict=False))
    return tuple(roles.get(at, role) for at, role in enumerate(named))


def read_columns(
    lines: Sequence[str], settings: TableSettings, usual: Columns | None = None
) -> RawTable:
    """The picks of a table of columns. `usual` is the column order of a format with no header."""
    layout = find_layout(lines)
    if not any(is_data(cells) for _, cells in layout.records):
        return RawTable([])
    columns = settings.columns or guess_columns(layout)
    _check(columns, layout)
    notes = list(layout.notes)
    if not settings.columns and columns not in (
        layout.named_columns,
        None if layout.headings else usual,
    ):
        notes.append(f"The columns are taken to be {', '.join(role or '-' for role in columns)}.")
    records = _pick_records(layout, columns, notes)
    heading = dict(zip(columns, layout.headings, strict=False))
    notes += _other_content_notes(layout, columns, records)
    stated = find_statements(lines)
    time_unit = time_unit_of(heading.get("time", ""))
    units, scale = velocity_unit_of(heading.get("velocity", ""))
    listed_time, listed_velocity = _units_in_cells(layout, records)
    time_unit = time_unit or listed_time
    if units is None:
        units, scale = listed_velocity or (stated.units, stated.scale)
    cells = {role: [row[at] for _, row in records] for at, role in enumerate(columns) if role}
    known_unit = settings.time_unit or time_unit or stated.time_unit
    normalise_numbers(cells, layout.separator, known_unit, scale, notes)
    table = _rows([line for line, _ in records], cells, scale)
    if not settings.columns:
        _check_unused_columns(layout, columns, records, table.rows)
    if not settings.columns and not layout.headings and _looks_misplaced(table.rows):
        notes.append(
            f"Read as {', '.join(filter(None, columns))}, it looks unlike velocity functions. "
            + Message("If its columns are others, say so with {columns}.", TableSettings)
        )
    coordinate_units = length_unit_of(heading.get("x", ""))
    return replace(
        table, time_unit=time_unit, units=units, notes=notes, coordinate_units=coordinate_units
    )


def _units_in_cells(
    layout: Layout, records: list[Record]
) -> tuple[TimeUnit | None, tuple[LengthUnit, float] | None]:
    """The units of time and velocity that columns such as "Unit" give, the same in every row."""
    times: dict[TimeUnit, int] = {}
    velocities: dict[tuple[LengthUnit, float], int] = {}
    for at, heading in enumerate(layout.headings):
        if not _UNIT_COLUMN.fullmatch(normalised(heading)):
            continue
        for text, line in {cells[at]: line for line, cells in reversed(records)}.items():
            unit, scale = velocity_unit_of(text)
            if unit is not None:
                velocities[unit, scale] = line
            elif time_unit := time_unit_of(text):
                times[time_unit] = line
    for lines in (times.values(), velocities.values()):
        if len(lines) > 1:
            raise at_line(max(lines), "the unit changes here. Convert it: a table has one unit.")
    return next(iter(times), None), next(iter(velocities), None)


def _check_unused_columns(
    layout: Layout, columns: Columns, records: list[Record], rows: Sequence[Row]
) -> None:
    """Refuse a table in which a column that is not read tells apart functions at one location."""
    for at, heading in enumerate(layout.headings):
        if columns[at] is None and (row := second_function(rows, [r[at] for _, r in records])):
            raise at_line(
                row.line,
                f"the column “{heading[:40]}” seems to start a second function at one location. "
                + Message(
                    "With {columns}, name it as the cdp or the line, or leave it out as -.",
                    TableSettings,
                ),
                "columns",
            )


def _looks_misplaced(rows: Sequence[Row]) -> bool:
    """Whether no location has a second pick, or velocities always rise where times do not."""
    steps = [(one, other) for one, other in pairwise(rows) if one.location == other.location]
    if not steps:
        return len({row.location for row in rows}) == len(rows) > 3
    rises = all(one.velocity < other.velocity for one, other in steps)
    return rises and any(one.time >= other.time for one, other in steps)


def _check(columns: Columns, layout: Layout) -> None:
    """Refuse columns that lack a time or a velocity, repeat a role, or give half a location."""
    shown = ", ".join(layout.headings)[:120] or f"{layout.width}, with no header"
    for role in ("time", "velocity", "eta", *PLACE_ROLES):
        count = columns.count(role)
        if count > 1 or (count == 0 and role in ("time", "velocity")):
            name = "RMS velocity" if role == "velocity" else role
            raise PickTableError(
                f"{'More than one' if count else 'None'} of its columns ({shown}) is known to be "
                f"the {name}. "
                + ("" if count else _other_content(role, layout))
                + _NAME_COLUMNS_ADVICE,
                "columns",
            )
    for one, other in (("inline", "crossline"), ("x", "y")):
        if (one in columns) != (other in columns) and "cdp" not in columns:
            raise PickTableError(
                f"Its columns ({shown}) give only one of {one} and {other}. "
                + _NAME_COLUMNS_ADVICE,
                "columns",
            )


def _other_content(role: str, layout: Layout) -> str:
    """A sentence on what the table has in place of the time or the velocity, if anything."""
    for name in filter(None, map(other_content_of, layout.headings)):
        if role in NEEDED_INSTEAD[name]:
            return f"It has {name}, which must be converted to {NEEDED_INSTEAD[name]} first. "
    return ""


def _other_content_notes(layout: Layout, columns: Columns, records: list[Record]) -> list[str]:
    """Warnings of picks that their heading, or a column of types, calls something else."""
    labels = set()
    for at, (role, heading) in enumerate(zip(columns, layout.headings, strict=False)):
        if role in ("time", "velocity"):
            labels.add(heading)
        elif normalised(heading).endswith(("type", "kind", "domain")):
            labels |= {f"V{cells[at]}" for _, cells in records}
    return [
        f"It labels picks as {name}, but they are read as {NEEDED_INSTEAD[name]}. Check them."
        for name in sorted(filter(None, set(map(other_content_of, labels))))
    ]


def _pick_records(layout: Layout, columns: Columns, notes: list[str]) -> list[Record]:
    """The rows that hold a pick, at full width, each with its location filled in."""
    width = max(layout.width, len(columns))
    places = [at for at, role in enumerate(columns) if role in PLACE_ROLES]
    values = columns.index("time"), columns.index("velocity")
    current = dict.fromkeys(places, "")
    records, passed = [], []
    omitted = _omitted_columns(layout, places, min(values))
    for line, cells in layout.records:
        if omitted and len(cells) == width - omitted and is_data(cells):
            cells = [""] * omitted + cells
        padded = cells + [""] * (width - len(cells))
        used = (padded[at] for at in (*values, *places))
        if not is_data(cells) and not any(looks_numeric(cell) or is_failed(cell) for cell in used):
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


def _omitted_columns(layout: Layout, places: list[int], count: int) -> int:
    """`count`, if blanks part the columns and only a function's first row has the first so many."""
    if layout.separator != BLANKS or any(at >= count for at in places):
        return 0
    full = [
        tuple(cells[:count])
        for _, cells in layout.records
        if len(cells) == layout.width and is_data(cells)
    ]
    firsts = {cells[0] for _, cells in layout.records[-1:] if len(cells) < layout.width}
    # A last row that is short and starts with its location was cut off.
    is_cut = any(key[:1] == (*firsts,) for key in full[-1:])
    return count if len(set(full)) == len(full) and not is_cut else 0


def normalise_numbers(
    cells: dict[Role, list[str]],
    separator: str,
    time_unit: TimeUnit | None,
    scale: float,
    notes: list[str],
) -> None:
    """Rewrite the `cells` of each role with decimal points, and with thousands not grouped."""
    times, velocities = cells["time"], cells["velocity"]
    grouped: dict[Role, bool] = dict.fromkeys(PLACE_ROLES, True)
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
        if role in PLACE_ROLES and separator != ";" and not any("," in cell for cell in column):
            # 601.000 is a float, and a point cannot be told from it.
            grouped[role] = False
        if role in ("cdp", "station"):
            column = [cell if cell.isdecimal() else _KEYWORD.sub("", cell) for cell in column]
        if role not in _TEXT_ROLES:
            cells[role] = with_decimal_points(column, grouped.get(role, False))


def _rows(lines: list[int], cells: dict[Role, list[str]], scale: float) -> RawTable:
    blank = [""] * len(lines)
    origins, measures, confidences, sigmas = (
        cells.get(role, blank) for role in ("origin", "measure", "confidence", "sigma")
    )
    etas, eta_sigmas = cells.get("eta", blank), cells.get("eta_sigma", blank)
    roles = [role for role in PLACE_ROLES if role in cells]
    places: dict[tuple[str, ...], tuple[Location | None, Site]] = {}
    rows = []
    numbers: dict[Location, int] = {}
    for at, line in enumerate(lines):
        if (texts := tuple(cells[role][at] for role in roles)) not in places:
            place = dict(zip(roles, texts, strict=True))
            places[texts] = location, _ = place_of(place, line)
            if isinstance(location, tuple) and place.get("cdp"):
                numbers[location] = location_number(place["cdp"], line)
        location, site = places[texts]
        velocity = number(cells["velocity"][at], line, "velocity")
        if scale != 1:
            velocity = without_residue(velocity * scale)
        origin = _ORIGINS.get(origins[at].lower(), "imported")
        confidence, sigma, eta_sigma = (
            number(text, line) if origin == "automatic" and is_number(text) else None
            for text in (confidences[at], sigmas[at], eta_sigmas[at])
        )
        time = number(cells["time"][at], line, "time")
        measure = measures[at] or None
        eta = _eta(etas[at], line) if etas[at] else None
        marks = origin, measure, confidence, sigma
        rows.append(Row(line, location, time, velocity, *marks, site, eta, eta_sigma))
    return RawTable(rows, cdps=numbers)


def _eta(text: str, line: int) -> float:
    try:
        return possible_eta(number(text, line, "eta"), "an eta")
    except SettingError as error:
        raise at_line(line, str(error)) from error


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
