"""Gives each pick of a table its gather, from its CDP, seismic line, station, or X and Y."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from velpick.core.errors import PickTableError, SettingError
from velpick.core.location import Geometry, Location, as_location, describe_location
from velpick.core.messages import Message
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.io.picks.parsing.table import (
    DataHints,
    RawTable,
    Row,
    TableFormat,
    TableSettings,
    at_line,
)
from velpick.io.picks.parsing.text import location_number

# A function belongs to a gather within so many CMP intervals of it, or else so many metres.
_REACH_INTERVALS, _LEAST_REACH = 3, 100.0
# No survey has an inline and a crossline this large, and most map coordinates are.
_SURELY_COORDINATE = 100_000
_NAMED_LINES = 8
_TIE = re.compile(r"\s*(-?\d{1,9}(?:\.\d+)?)\s*=\s*(-?\d{1,9})\s*")


def located_rows(
    table: RawTable,
    entry: TableFormat,
    settings: TableSettings,
    data: DataHints | None,
    notes: list[str],
) -> Sequence[Row]:
    """The rows of the chosen seismic line, each with its location. Those off the data may go."""
    at = None if settings.at is None else as_location(settings.at)
    rows = _with_pairs_as_points(_of_line(table.rows, settings.line, notes), data, notes)
    has_numbers = any(row.location is not None for row in rows)
    points = {row.site.point for row in rows} - {None}
    has_coordinates = data is not None and bool(np.isfinite(data.geometry.x).any())
    is_placed = settings.station_tie is not None or (at is not None and len(points) == 1)
    if data and has_coordinates and points and not has_numbers and not is_placed:
        return _at_nearest_gathers(rows, table.coordinate_units or data.units, data, notes)
    has_stations = any(row.site.station is not None for row in rows)
    if settings.station_tie is not None and not has_stations:
        notes.append("It has no column of stations, so the station tie is not used.")
    if has_stations and (settings.station_tie is not None or not has_numbers):
        rows = _at_stations(rows, settings.station_tie, notes)
    elif not has_numbers:
        _check_one_line(rows)
        if len(points) > 1:
            raise _no_coordinates(data)
        location = _only_location(at, data)
        return [row._replace(location=location) for row in rows]
    is_grid = isinstance(rows[0].location, tuple)
    for row in rows:
        if row.location is None or isinstance(row.location, tuple) != is_grid:
            raise _not_located(row)
    if at is not None and {row.location for row in rows} != {at}:
        notes.append(f"It has its own locations, so {describe_location(at)} is not used.")
    if is_grid:
        return _on_grid(rows, table.cdps, entry, data)
    return _with_lines_as_inlines(rows, None if data is None else data.geometry, notes)


def _not_located(row: Row) -> PickTableError:
    return at_line(row.line, "this pick is not located as the others are. Correct it.")


def _no_coordinates(data: DataHints | None) -> PickTableError:
    cause = (
        "which needs the seismic data to place them. Use it beside its gathers"
        if data is None
        else "and the seismic data has no coordinates. Use data that has them"
    )
    return PickTableError(
        f"Its functions are located by X and Y, {cause}, "
        + Message("or add a column of CDPs and name it with {columns}.", TableSettings),
        "columns",
    )


def _only_location(at: Location | None, data: DataHints | None) -> Location:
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
    return at


def _on_grid(
    rows: Sequence[Row], cdps: Mapping[Location, int], entry: TableFormat, data: DataHints | None
) -> Sequence[Row]:
    """Rows with inline and crossline, keyed by CDP where they stand for a 2-D line."""
    is_2d = data is not None and not data.geometry.is_3d
    pairs = [row.location for row in rows if isinstance(row.location, tuple)]
    if is_2d and cdps.keys() >= set(pairs):
        _check_one_line(rows)
        return [row._replace(location=cdps[pair]) for row, pair in zip(rows, pairs, strict=True)]
    # These formats write a 2-D line as inline 1.
    if entry.locates == "grid" and {pair[0] for pair in pairs} == {1} and (data is None or is_2d):
        return [row._replace(location=pair[1]) for row, pair in zip(rows, pairs, strict=True)]
    return rows


def _line_names(rows: Sequence[Row]) -> list[str]:
    return [name for name in dict.fromkeys(row.site.line for row in rows) if name]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(name[:30] for name in names[:_NAMED_LINES]) + "…" * (len(names) > _NAMED_LINES)


def _of_line(rows: Sequence[Row], wanted: str | None, notes: list[str]) -> Sequence[Row]:
    if wanted is None:
        return rows
    if not (names := _line_names(rows)):
        notes.append(f"It names no seismic lines, so all of it is read, and not only {wanted}.")
        return rows
    if not (chosen := [row for row in rows if row.site.line == str(wanted).strip()]):
        raise PickTableError(
            f"It has no seismic line {wanted}. Choose from {_listed(names)}.", "line"
        )
    return chosen


def _check_one_line(rows: Sequence[Row]) -> None:
    if len(names := _line_names(rows)) > 1:
        raise PickTableError(
            f"It holds several seismic lines: {_listed(names)}. "
            + Message("Choose one with {line}, or keep only its rows.", TableSettings),
            "line",
        )


def _with_lines_as_inlines(
    rows: Sequence[Row], geometry: Geometry | None, notes: list[str]
) -> Sequence[Row]:
    """Rows keyed by CDP, or by line and that number where the lines may be a survey's inlines."""
    keys = {(row.site.line, row.location) for row in rows}
    pairs = {
        (name, number): (int(name), number)
        for name, number in keys
        if re.fullmatch(r"\d{1,9}", name) and isinstance(number, int)
    }
    is_grid = len(pairs) == len(keys) and geometry is None and len(_line_names(rows)) > 1
    if len(pairs) == len(keys) and geometry is not None and geometry.is_3d:
        gathers = {
            (inline, cdp)
            for inline, cdp in pairs.values()
            if cdp in geometry and np.ravel(geometry.locations[geometry.position(cdp)])[0] == inline
        }
        is_grid = sum(pair in geometry for pair in pairs.values()) > len(gathers)
        if gathers and not is_grid and len({cdp for _, cdp in pairs}) == len(pairs):
            return rows
    if not is_grid:
        _check_one_line(rows)
        return rows
    advice = Message(" If they are 2-D lines, choose one with {line}.", TableSettings)
    note = "Its lines are read as inlines, and the numbers along them as crosslines."
    notes.append(note + advice if geometry is None else note)
    located: dict[tuple[str, Location | None], Location] = dict(pairs.items())
    return [row._replace(location=located[row.site.line, row.location]) for row in rows]


def _at_stations(rows: Sequence[Row], tie: str | None, notes: list[str]) -> list[Row]:
    """The rows at the CDPs of their stations, which are interpolated along the tie."""
    ties = None if tie is None else _ties(tie)
    advice = Message("give the CDPs of two stations with {station_tie}.", TableSettings)
    located = []
    for row in rows:
        if (station := row.site.station) is None:
            raise _not_located(row)
        if ties is not None:
            spans = list(pairwise(ties))
            (first, cdp), (last, other) = next((s for s in spans if station <= s[1][0]), spans[-1])
            station = round(cdp + (station - first) * (other - cdp) / (last - first), 0)
        elif station % 1:
            cause = f"the station {station:g} cannot be a CDP number, so "
            raise at_line(row.line, cause + advice, "station_tie")
        located.append(row._replace(location=location_number(f"{station:.0f}", row.line)))
    if ties is None:
        notes.append("Its station numbers are taken for CDP numbers. If they differ, " + advice)
    return located


def _ties(text: str) -> list[tuple[float, int]]:
    """The (station, CDP) pairs of a tie, in the order of the stations."""
    parts = [_TIE.fullmatch(part) for part in str(text).split(",")]
    ties = {float(part[1]): int(part[2]) for part in parts if part}
    if not 1 < len(set(ties.values())) == len(parts):
        raise SettingError(
            f"{text!r} is no station tie. Give two or more different stations with their CDPs, "
            "such as 101=202,201=402.",
            "station_tie",
        )
    return sorted(ties.items())


def _with_pairs_as_points(
    rows: Sequence[Row], data: DataHints | None, notes: list[str]
) -> Sequence[Row]:
    """The rows by X and Y, if their inlines and crosslines can only be coordinates."""
    pairs = []
    for row in rows:
        pair = row.location
        if not isinstance(pair, tuple) or min(map(abs, pair)) < _SURELY_COORDINATE:
            return rows
        pairs.append(pair)
    if data is not None and any(pair in data.geometry for pair in pairs):
        return rows
    if data is None or not np.isfinite(data.geometry.x).any():
        notes.append(
            "Its inlines and crosslines look like X and Y. If they are, use it beside gathers "
            "that have coordinates."
        )
        return rows
    notes.append(
        "Its pairs of numbers are too large for inline and crossline, and are read as X, Y."
    )
    return [
        row._replace(location=None, site=row.site._replace(point=pair))
        for row, pair in zip(rows, pairs, strict=True)
    ]


def _at_nearest_gathers(
    rows: Sequence[Row], units: LengthUnit, data: DataHints, notes: list[str]
) -> list[Row]:
    """The rows at the gathers nearest to their X and Y. A gather takes only one function."""
    from scipy.spatial import KDTree

    for row in rows:
        if row.site.point is None:
            raise _not_located(row)
    geometry, shown = data.geometry, DisplayUnits(units)
    known = np.flatnonzero(np.isfinite(geometry.x) & np.isfinite(geometry.y))
    midpoints = np.column_stack([geometry.x[known], geometry.y[known]])
    tree = KDTree(midpoints)
    interval = float(np.median(tree.query(midpoints, [2])[0])) if len(known) > 1 else 0.0
    if len(known) > 1 and not np.ptp(midpoints, axis=0).any():
        raise _no_coordinates(data)
    sites = list(dict.fromkeys(row.site for row in rows))
    points = shown.to_si(np.array([site.point for site in sites], float), LENGTH)
    distances, nearest = (np.ravel(each) for each in tree.query(points))
    reach = max(_REACH_INTERVALS * interval, _LEAST_REACH)
    near = [index for index in np.argsort(distances, kind="stable") if distances[index] <= reach]
    if not near:
        raise PickTableError(
            "Its X and Y lie off the seismic data: the nearest function is "
            f"{shown.format(distances.min(), LENGTH, ',.0f')} from a gather. Check that both have "
            "the same projection and unit, and that X and Y are not swapped."
        )
    taken: dict[Location, int] = {}
    for index in near:
        taken.setdefault(geometry.locations[known[nearest[index]]], index)
    causes = (
        (f"they lie over {shown.format(reach, LENGTH, ',.0f')} from any gather", sites, near),
        ("another lies nearer to the same gather", near, taken),
    )
    notes += [
        f"Functions left out, since {cause}: {len(before) - len(after):,}."
        for cause, before, after in causes
        if len(after) < len(before)
    ]
    if (farthest := distances[list(taken.values())].max()) > interval > 0:
        distance = shown.format(farthest, LENGTH, ",.0f")
        notes.append(f"Functions are moved by up to {distance}, to their nearest gathers.")
    places = {sites[index]: location for location, index in taken.items()}
    return [row._replace(location=places[row.site]) for row in rows if row.site in places]
