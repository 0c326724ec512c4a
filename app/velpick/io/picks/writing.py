"""Converts a velocity field, or mutes, to a table's text, and warns of what rounding changed."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from velpick.core.conditioning import Conditioning
from velpick.core.dix import depths, interval_velocities
from velpick.core.errors import PickTableError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location, describe_location
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import LENGTH, TIME, VELOCITY, DisplayUnits, LengthUnit
from velpick.io.picks.parsing.csv_table import csv_line, location_headings
from velpick.io.picks.parsing.table import TableFormat, TableText, location_cells

EXTRA_COLUMNS = {
    "coordinates": "Coordinates",
    "interval": "Interval velocity",
    "depth": "Depth",
    "origin": "Manual or automatic",
    "measure": "Measure",
    "confidence": "Confidence",
    "sigma": "Standard error",
}
"""What a CSV table or a workbook may have after the velocity, with labels for a form."""

# Rounding that changes a time or a velocity by more than this fraction is reported.
_REPORTED_ROUNDING = 0.005


def _number_text(value: float | None, digits: int = 12) -> str:
    """The number as text with no exponent; empty if it is unknown.

    Twelve digits hold any pick, and drop what a conversion of units left behind.
    """
    if value is None or not math.isfinite(value):
        return ""
    text = f"{value + 0.0:.{digits}g}"
    return np.format_float_positional(float(text), trim="-") if "e" in text else text


def table_text(
    field: VelocityField,
    entry: TableFormat,
    units: LengthUnit,
    columns: Sequence[str] = (),
    geometry: Geometry | None = None,
    constants: Mapping[Location, Mapping[str, str]] | None = None,
) -> tuple[str, list[str]]:
    """The file's content, and warnings. `geometry` gives coordinates, and CDP numbers in 3-D.

    `constants` are further columns with one cell for each location, by their headings.
    """
    assert entry.write is not None
    as_text: Callable[[float], str] = (
        (lambda value: str(round(value))) if entry.whole else _number_text
    )
    shown = DisplayUnits(units, entry.time_unit)
    # `from_si` differs in the last bit, which would round some half milliseconds the other way.
    seconds = shown.to_si(1.0, TIME)
    functions, kept, merged, moved = {}, {}, [], []
    for location, function in field.items():
        pairs: list[tuple[str, str]] = []
        picks = []
        for pick in function:
            time, velocity = pick.time / seconds, shown.from_si(pick.velocity, VELOCITY)
            pair = as_text(time), as_text(velocity)
            # Other programs hold times in single precision, and need them to rise there.
            if pairs and float(pair[0]) <= float(pairs[-1][0]) * (1 + 2**-22):
                merged.append(location)
                continue
            if abs(float(pair[0]) - time) > _REPORTED_ROUNDING * max(time, 1) or (
                abs(float(pair[1]) - velocity) > _REPORTED_ROUNDING * velocity
            ):
                moved.append(location)
            pairs.append(pair)
            picks.append(pick)
        functions[location], kept[location] = pairs, picks
    if field.has_eta:
        columns = ("eta", *columns, *["eta_sigma"] * ("sigma" in columns))
    extras = _extras(kept, columns, units, geometry) if entry.has_extras else {}
    for location, cells in (constants or {}).items():
        for heading, cell in cells.items():
            extras.setdefault(heading, []).extend([cell] * len(kept[location]))
    places = _places(field, entry, geometry)
    located = {places[at]: functions[at] for at in sorted(functions, key=places.__getitem__)}
    text = "".join(f"{line}\n" for line in entry.write(TableText(located, units, extras)))
    rounding = "whole numbers" if entry.whole else "single precision"
    warnings = [
        f"Rounding to {rounding} for {entry.name} {effect}: {len(hit)}, the first at "
        f"{describe_location(hit[0])}.{' Use csv or su to keep them.' * entry.whole}"
        for effect, hit in (("merges picks", merged), ("moves picks by over 0.5 %", moved))
        if hit
    ]
    if field.has_eta and not entry.has_extras:
        warnings.append(
            f"The format {entry.name} cannot hold eta, and these velocities alone will not flatten "
            "the gathers at far offsets. Use csv or xlsx to keep it."
        )
    return text, warnings


def _places(
    field: VelocityField, entry: TableFormat, geometry: Geometry | None
) -> dict[Location, Location]:
    """Each location as the format writes it."""
    if entry.locates != "cdp" or not field.is_3d:
        is_grid = entry.locates == "grid"
        return {at: (1, at) if is_grid and isinstance(at, int) else at for at in field}
    places: dict[Location, Location] = {}
    for location in field:
        cdp = None
        if geometry is not None and location in geometry:
            cdp = int(geometry.cdp[geometry.position(location)])
        if cdp is None or geometry is None or cdp not in geometry:
            raise PickTableError(
                f"{entry.name} locates functions by CDP, and {describe_location(location)} has no "
                "CDP number of its own. For 3-D, use csv, vfunc or opendtect.",
                "format",
            )
        places[location] = cdp
    return places


def _extras(
    kept: Mapping[Location, list[Pick]],
    columns: Sequence[str],
    units: LengthUnit,
    geometry: Geometry | None,
) -> dict[str, list[str]]:
    extras: dict[str, list[str]] = {}
    for location, picks in kept.items():
        function = VelocityFunction.from_picks(picks)
        for column in dict.fromkeys(columns):
            for heading, cells in _column(column, location, function, units, geometry).items():
                extras.setdefault(heading, []).extend(cells)
    return extras


def _column(
    name: str,
    location: Location,
    function: VelocityFunction,
    units: LengthUnit,
    geometry: Geometry | None,
) -> dict[str, list[str]]:
    def lengths(values: Sequence[float], digits: int = 6) -> list[str]:
        return [
            _number_text(DisplayUnits(units).from_si(value, LENGTH), digits) for value in values
        ]

    times, velocities = function.times, function.velocities
    match name:
        case "coordinates":
            x = y = math.nan
            if geometry is not None and location in geometry:
                position = geometry.position(location)
                x, y = geometry.x[position], geometry.y[position]
            count = len(function)
            return {f"x_{units}": lengths([x], 10) * count, f"y_{units}": lengths([y], 10) * count}
        case "interval":
            return {f"vint_{units}_s": lengths(interval_velocities(times, velocities).tolist())}
        case "depth":
            return {f"depth_{units}": lengths(depths(times, velocities).tolist())}
        case "sigma":
            return {f"sigma_{units}_s": lengths(function.sigma.tolist())}
        case "eta" | "eta_sigma":
            return {name: list(map(_number_text, getattr(function, name).tolist()))}
        case "confidence":
            return {name: [_number_text(pick.confidence, 6) for pick in function]}
        case _:
            return {name: [getattr(pick, name) or "" for pick in function]}


def mute_text(conditioning: Conditioning, units: LengthUnit) -> str:
    """The drawn mutes as CSV, a node a row."""
    kinds = ("top", conditioning.top_mutes), ("inner", conditioning.inner_mutes)
    mutes = [(kind, location, mute) for kind, drawn in kinds for location, mute in drawn.mutes]
    if not mutes:
        raise PickTableError("There are no mutes to export. Draw one on a gather first.")
    shown = DisplayUnits(units)
    rows = [
        (*location_headings(isinstance(mutes[0][1], tuple)), "mute", f"offset_{units}", "time_ms")
    ]
    rows += [
        (
            *location_cells(location),
            kind,
            _number_text(shown.from_si(offset, LENGTH)),
            _number_text(shown.from_si(time, TIME)),
        )
        for kind, location, mute in mutes
        for offset, time in zip(mute.offsets, mute.times, strict=True)
    ]
    return "".join(f"{csv_line(row)}\n" for row in rows)
