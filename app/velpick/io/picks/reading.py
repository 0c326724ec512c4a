"""Converts a pick table to a velocity field in seconds and metres, and notes what was assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from velpick.core.checks import one_of
from velpick.core.errors import PickTableError
from velpick.core.field import VelocityField
from velpick.core.location import Location, as_location, describe_location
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
from velpick.io.picks.table import (
    UNITS_BESIDE_DATA,
    RawTable,
    Role,
    Row,
    TableFormat,
    TableSettings,
    at_line,
)

# Below the slowest shear waves, in m/s or ft/s, and above the fastest rock in km/s.
SLOWEST = 15.0
_FASTEST_M_S = 9000.0
# No time or velocity comes near this, but the null values of other programs pass it.
_LARGEST = 1e7
# A last pick up to the first number is in seconds, and one beyond the third in milliseconds.
_SURELY_S, _LIKELY_S, _SURELY_MS = 10.0, 20.0, 60.0


@dataclass(frozen=True)
class DataHints:
    """Facts of the seismic data that help to read a table: unit, 2-D or 3-D, last time (s).

    `usual_location` is for a function that names none, such as the data's only gather.
    """

    units: LengthUnit
    is_3d: bool
    record_end: float
    usual_location: Location | None = None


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
    table = entry.read(lines, settings)
    if not table.rows:
        if settings.format is not None:
            raise PickTableError(f"It holds no picks as {entry.name}. Check the format.", "format")
        raise PickTableError(
            "It holds no picks that can be recognised. A table needs a time and a velocity for "
            "each pick, as in cdp,time_ms,vrms_m_s."
        )
    notes = list(table.notes)
    _check_values(table.rows)
    time_unit = _time_unit(table, settings.time_unit, data, notes)
    units = _length_unit(table, settings.units, data, notes)
    locations = _locations(table, entry, settings, data, notes)
    functions = _functions(table.rows, locations, time_unit, units)
    return ReadTable(VelocityField(functions, units), entry, time_unit, tuple(notes))


def _check(settings: TableSettings) -> None:
    if settings.units is not None:
        one_of(settings.units, "The length unit", LENGTH_UNITS)
    if settings.time_unit is not None:
        one_of(settings.time_unit, "The time unit", TIME_UNITS)
    for role in filter(None, settings.columns or ()):
        one_of(role, "A column", get_args(Role))


def _check_values(rows: Sequence[Row]) -> None:
    for row in rows:
        if row.time < 0:
            raise at_line(row.line, f"the time {row.time:g} is negative. Remove that pick.")
        if (largest := max(row.time, row.velocity)) > _LARGEST:
            raise at_line(row.line, f"{largest:g} is no time or velocity. Remove that pick.")
        if row.velocity <= 0:
            raise at_line(
                row.line,
                f"the velocity {row.velocity:g} is not above zero. Correct it, or check the order "
                "of the columns.",
            )
        if row.velocity < SLOWEST:
            raise at_line(
                row.line,
                f"the velocity {row.velocity:g} is too low for m/s or ft/s. If it is km/s, head "
                "its column vrms_km_s; else check the order of the columns and the decimal mark.",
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
    if stated := given or table.units:
        return stated
    fastest = max(row.velocity for row in table.rows)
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


def _locations(
    table: RawTable,
    entry: TableFormat,
    settings: TableSettings,
    data: DataHints | None,
    notes: list[str],
) -> list[Location]:
    at = None if settings.at is None else as_location(settings.at)
    stated = [row.location for row in table.rows if row.location is not None]
    if not stated:
        if at is None and data is not None:
            at = data.usual_location
        if at is None:
            raise PickTableError(
                Message(
                    "Its function has no location. Give the CDP, or INLINE/CROSSLINE, with {at}.",
                    TableSettings,
                ),
                "at",
            )
        return [at] * len(table.rows)
    for row in table.rows:
        if row.location is None or isinstance(row.location, tuple) != isinstance(stated[0], tuple):
            raise at_line(row.line, "this pick is not located as the others are. Correct it.")
    if at is not None and set(stated) != {at}:
        notes.append(f"It has its own locations, so {describe_location(at)} is not used.")
    is_2d = data is not None and not data.is_3d
    if is_2d and table.cdps.keys() >= set(stated):
        return [table.cdps[location] for location in stated]
    crosslines = [place[1] for place in stated if isinstance(place, tuple) and place[0] == 1]
    # These formats write a 2-D line as inline 1.
    if entry.locates == "grid" and len(crosslines) == len(stated) and (data is None or is_2d):
        return list(crosslines)
    return stated


def _functions(
    rows: Sequence[Row], locations: Sequence[Location], time_unit: TimeUnit, units: LengthUnit
) -> dict[Location, VelocityFunction]:
    shown = DisplayUnits(units, time_unit)
    seconds = shown.to_si(1.0, TIME)
    grouped: dict[Location, dict[float, Row]] = {}
    for row, location in zip(rows, locations, strict=True):
        first = grouped.setdefault(location, {}).setdefault(
            without_residue(row.time * seconds), row
        )
        if first.velocity != row.velocity:
            where = "" if first.line == row.line else f" on line {first.line}"
            raise at_line(
                row.line,
                f"{describe_location(location)} has two velocities at {row.time:g} {time_unit}: "
                f"{row.velocity:.12g}, and {first.velocity:.12g}{where}. Remove one.",
            )
    return {
        location: VelocityFunction.from_picks(
            _pick(time, row, shown) for time, row in picks.items()
        )
        for location, picks in grouped.items()
    }


def _pick(time: float, row: Row, units: DisplayUnits) -> Pick:
    sigma = None if row.sigma is None else units.to_si(row.sigma, VELOCITY)
    velocity = units.to_si(row.velocity, VELOCITY)
    return Pick(time, velocity, row.origin, row.measure, row.confidence, sigma)
