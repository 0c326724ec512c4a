"""Converts a pick table to a velocity field in seconds and metres, and notes what was assumed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from velpick.core.checks import one_of
from velpick.core.errors import PickTableError
from velpick.core.field import VelocityField
from velpick.core.location import Location, describe_location
from velpick.core.messages import Message
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import (
    LENGTH_UNITS,
    TIME,
    TIME_UNITS,
    VELOCITY,
    DisplayUnits,
    LengthUnit,
    TimeUnit,
    without_residue,
)
from velpick.io.picks import find_format, recognise
from velpick.io.picks.formats.csv import CSV
from velpick.io.picks.locating import located_rows
from velpick.io.picks.parsing.plausibility import SLOWEST as SLOWEST
from velpick.io.picks.parsing.plausibility import (
    check_content,
    check_order,
    check_values,
    null_value_notes,
    other_unit_notes,
)
from velpick.io.picks.parsing.statements import Statements, find_statements
from velpick.io.picks.parsing.table import (
    UNITS_BESIDE_DATA,
    DataHints,
    RawTable,
    Role,
    Row,
    TableFormat,
    TableSettings,
    at_line,
)

_FASTEST_M_S, _WATER_FT_S = 9000.0, 4500.0
# A last pick up to the first number is in seconds, and one beyond the third in milliseconds.
_SURELY_S, _LIKELY_S, _SURELY_MS = 10.0, 20.0, 60.0


@dataclass(frozen=True)
class ReadTable:
    """A table's velocity field, with its format, its time unit and notes on what was assumed."""

    field: VelocityField
    format: TableFormat
    time_unit: TimeUnit
    notes: tuple[str, ...]


def choose_format(lines: Sequence[str], settings: TableSettings) -> TableFormat:
    """The format that the settings name or imply, or else the one recognised from the lines."""
    if settings.format is not None:
        return find_format(settings.format)
    return CSV if settings.columns else recognise(lines)


def parse_table(
    lines: Sequence[str], settings: TableSettings, data: DataHints | None = None
) -> ReadTable:
    """The velocity field in a table's lines. `data` decides the units that it leaves open."""
    _check(settings)
    entry = choose_format(lines, settings)
    stated, notes = find_statements(lines), list[str]()
    check_content(stated, notes)
    table = _as_stated(entry.read(lines, settings), stated)
    if not table.rows:
        if settings.format is not None:
            raise PickTableError(f"It holds no picks as {entry.name}. Check the format.", "format")
        raise PickTableError(
            "It holds no picks that can be recognised. A table needs a time and a velocity for "
            "each pick, as in cdp,time_ms,vrms_m_s."
        )
    notes += [*table.notes, *_datum_notes(lines)]
    if stated.names_both_units and not (table.units or settings.units):
        notes.append("Its text names both metres and feet, so neither is believed.")
    check_values(table.rows)
    table = replace(table, rows=located_rows(table, entry, settings, data, notes))
    grouped: dict[Location, list[Row]] = {}
    for row in table.rows:
        assert row.location is not None
        grouped.setdefault(row.location, []).append(row)
    check_order(table.rows, grouped, notes)
    time_unit = _time_unit(table, settings.time_unit, data, notes)
    units = _length_unit(table, settings.units, data, notes)
    functions = _functions(grouped, DisplayUnits(units, time_unit))
    notes += null_value_notes(grouped, time_unit) + other_unit_notes(functions, time_unit)
    return ReadTable(VelocityField(functions, units), entry, time_unit, tuple(notes))


def _datum_notes(lines: Sequence[str]) -> list[str]:
    """A warning if the table was written on a flat datum, on which no gather ever is."""
    first, second = (re.split(r"[,;\t]", line) for line in [*lines[:2], "", ""][:2])
    is_flat = ("datum", "flat") in zip(first, second, strict=False)
    note = (
        "Its times are on a flat datum, and are read as they are. Gathers are corrected on the "
        "floating datum, so for that use a table that was not moved."
    )
    return [note] if is_flat else []


def _check(settings: TableSettings) -> None:
    if settings.units is not None:
        one_of(settings.units, "The length unit", LENGTH_UNITS)
    if settings.time_unit is not None:
        one_of(settings.time_unit, "The time unit", TIME_UNITS)
    for role in filter(None, settings.columns or ()):
        one_of(role, "A column", get_args(Role))


def _as_stated(table: RawTable, stated: Statements) -> RawTable:
    """The table without its stated null values, and in the stated units if it has none itself."""
    rows = [row for row in table.rows if stated.null not in (row.time, row.velocity)]
    notes = list(table.notes)
    if nulls := len(table.rows) - len(rows):
        notes.append(f"Picks left out, since they have its null value {stated.null:g}: {nulls:,}.")
    if table.units is None and stated.scale != 1:
        rows = [row._replace(velocity=without_residue(row.velocity * stated.scale)) for row in rows]
    time_unit = table.time_unit or stated.time_unit or table.usual_time_unit
    return replace(
        table, rows=rows, time_unit=time_unit, units=table.units or stated.units, notes=notes
    )


def _plausible_time_unit(rows: Sequence[Row], data: DataHints | None) -> TimeUnit | None:
    latest = max(row.time for row in rows)
    if latest > _SURELY_MS:
        return "ms"
    is_fractional = any(row.time % 1 for row in rows)
    if data is not None and latest >= _SURELY_S:
        return "s" if latest <= 2 * data.record_end else "ms" if data.record_end < 1 else None
    return "s" if latest < _SURELY_S or (is_fractional and latest <= _LIKELY_S) else None


def _time_unit(
    table: RawTable, given: TimeUnit | None, data: DataHints | None, notes: list[str]
) -> TimeUnit:
    if given is not None:
        if table.time_unit not in (None, given):
            notes.append(f"Times are read in {given}, as asked, though it has {table.time_unit}.")
        return given
    plausible = _plausible_time_unit(table.rows, data)
    latest = max(row.time for row in table.rows)
    if table.time_unit is not None:
        if plausible not in (None, table.time_unit) and latest > 0:
            notes.append(
                f"Its last time is {latest:g} {table.time_unit}, which looks like {plausible}. "
                + Message(f"If so, give {{time_unit:{plausible}}}.", TableSettings)
            )
        return table.time_unit
    if plausible is None:
        raise PickTableError(
            f"Its times end at {latest:g}, which could be seconds or milliseconds. "
            + Message("Say which with {time_unit:s} or {time_unit:ms}.", TableSettings),
            "time_unit",
        )
    name = TIME_UNITS[plausible]
    notes.append(f"It names no time unit. Times end at {latest:g}, so they are read as {name}.")
    return plausible


def _length_unit(
    table: RawTable, given: LengthUnit | None, data: DataHints | None, notes: list[str]
) -> LengthUnit:
    if given is not None and table.units not in (None, given):
        notes.append(f"Velocities are read in {given}/s, as asked, though it has {table.units}/s.")
    fastest = max(row.velocity for row in table.rows)
    if given is None and table.units == "m" and _are_feet(table.rows):
        notes.append(f"It names m/s, but velocities up to {fastest:g} look like ft/s. Check them.")
    if stated := given or table.units:
        return stated
    if data is None:
        notes.append(
            Message(
                "It names no length unit, so metres are assumed. For feet, give {units:ft}.",
                TableSettings,
            )
        )
    elif data.units == "m" and fastest > _FASTEST_M_S:
        notes.append(
            f"It takes the data's metres, but {fastest:g} looks like ft/s. "
            + Message("If so, give {pick_units:ft}.", UNITS_BESIDE_DATA)
        )
    return data.units if data else "m"


def _are_feet(rows: Sequence[Row]) -> bool:
    """Whether velocities in m/s would all be beyond sediments, and some beyond any rock."""
    velocities = [row.velocity for row in rows]
    return min(velocities) > _WATER_FT_S and max(velocities) > _FASTEST_M_S


def _functions(
    grouped: Mapping[Location, Sequence[Row]], shown: DisplayUnits
) -> dict[Location, VelocityFunction]:
    seconds = shown.to_si(1.0, TIME)
    functions = {}
    for location, rows in grouped.items():
        picks: dict[float, Row] = {}
        for row in rows:
            first = picks.setdefault(without_residue(row.time * seconds), row)
            if first.velocity != row.velocity:
                where = "" if first.line == row.line else f" on line {first.line}"
                raise at_line(
                    row.line,
                    f"{describe_location(location)} has two velocities at {row.time:g} "
                    f"{shown.time}: {row.velocity:.12g}, and {first.velocity:.12g}{where}. Remove "
                    "one, or give each its own location.",
                )
            if (first.eta or 0) != (row.eta or 0):
                raise at_line(row.line, f"it repeats line {first.line} with another eta. Keep one.")
        functions[location] = VelocityFunction.from_picks(
            _pick(time, row, shown) for time, row in picks.items()
        )
    return functions


def _pick(time: float, row: Row, units: DisplayUnits) -> Pick:
    sigma = None if row.sigma is None else units.to_si(row.sigma, VELOCITY)
    velocity = units.to_si(row.velocity, VELOCITY)
    return Pick(
        time, velocity, row.origin, row.measure, row.confidence, sigma, row.eta, row.eta_sigma
    )
