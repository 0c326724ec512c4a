"""Reads and writes horizons as tables of location and time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from velpick.core.errors import PickTableError
from velpick.core.location import Geometry, Location, format_location
from velpick.core.project.horizon import Horizon
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LENGTH, METRIC, TIME, DisplayUnits, LengthUnit
from velpick.io.line.numbers import LOCATION_ROLES, NumberTable, length_unit, naming, read_numbers
from velpick.io.line.record_times import record_times
from velpick.io.picks.parsing.csv_table import csv_line, location_headings
from velpick.io.picks.parsing.table import location_cells

_ROLES = LOCATION_ROLES | {
    "name": "horizon|name|surface",
    "use": "use",
    "x": "x|easting|east|cdpx|cmpx",
    "y": "y|northing|north|cdpy|cmpy",
    "time": "time|t|twt|twtt|z",
}
_SEA_FLOOR, _FOLLOWED = "sea floor", "followed"
# Every save of the project writes a horizon's nodes, and no velocity needs more.
_MOST_NODES = 10_000
# A point belongs to a gather that is within this many CMP spacings.
_REACH = 1.5


def horizon_text(horizons: Sequence[Horizon]) -> str:
    """The horizons as CSV, a node a row."""
    if not horizons:
        raise PickTableError("There are no horizons to export. Draw one in Line first.")
    # A name such as #1 would make a comment of the row if it came first.
    rows = [(*location_headings(horizons[0].is_3d), "time_ms", "horizon", "use")]
    for each in horizons:
        use = " and ".join([_SEA_FLOOR] * each.sea_floor + [_FOLLOWED] * each.followed)
        rows += [
            (*location_cells(at), f"{METRIC.from_si(time, TIME):.10g}", each.name, use)
            for at, time in each.nodes.items()
        ]
    return "".join(f"{csv_line(row)}\n" for row in rows)


def read_horizons(
    path: Path, geometry: Geometry, axis: TimeAxis, units: LengthUnit
) -> tuple[list[Horizon], list[str]]:
    """A table's horizons on this data, and warnings of what was assumed or left out."""
    with naming(path):
        table, notes = read_numbers(path), list[str]()
        roles = table.roles(_ROLES) if table.headings else _guessed_roles(table, geometry, notes)
        if "time" not in roles:
            raise PickTableError("No column is headed as a time. Head one time_ms or time_s.")
        if length_unit(heading := table.heading(roles["time"])):
            raise PickTableError(
                f"Its column “{heading[:40]}” holds depths. Convert them to two-way times first."
            )
        times = record_times(table, roles["time"], axis, notes)
        places = _places(table, roles, geometry, units)
        is_null, is_off = np.isnan(times), np.array([at is None for at in places])
        is_outside = (times < max(axis.t_first, 0)) | (times > axis.t_last)
        if (is_null | is_outside).all():
            raise PickTableError(
                f"None of its times lies in the record, {axis.describe()}. Check the unit in the "
                "heading, and that they are two-way times and not depths."
            )
        if (lost := is_null | is_outside | is_off).all():
            first, last = (format_location(geometry.locations[end]) for end in (0, -1))
            raise PickTableError(
                f"It lies off the data, which runs from {first} to {last}. Check that it belongs "
                "to this survey, and the unit of any coordinates."
            )
        causes = {
            "have no time": is_null,
            "lie outside the record": is_outside,
            "lie off the data": is_off,
        }
        notes += [
            f"Points that {cause}, and are left out: {int(hit.sum()):,} of {len(hit):,}."
            for cause, hit in causes.items()
            if hit.any()
        ]
        names = table.texts(roles["name"]) if "name" in roles else [""] * len(times)
        uses = table.texts(roles["use"]) if "use" in roles else [""] * len(times)
        points: dict[str, dict[Location, list[float]]] = defaultdict(lambda: defaultdict(list))
        use_of = {}
        for row in np.flatnonzero(~lost).tolist():
            if (at := places[row]) is not None:
                name = names[row] or path.stem
                points[name][at].append(float(times[row]))
                use_of[name] = uses[row].lower()
        horizons = [
            replace(
                _horizon(name, found, axis, notes),
                sea_floor=_SEA_FLOOR in use_of[name],
                followed=_FOLLOWED in use_of[name],
            )
            for name, found in points.items()
        ]
        return horizons, notes


def _horizon(
    name: str, points: dict[Location, list[float]], axis: TimeAxis, notes: list[str]
) -> Horizon:
    if doubled := sum(max(times) - min(times) > 4 * axis.dt for times in points.values()):
        notes.append(
            f"Locations at which “{name}” has several different times: {doubled:,}. Their mean is "
            "taken. If the table holds several horizons, name them in a column headed horizon."
        )
    places = sorted(points)
    if len(places) > _MOST_NODES:
        kept = np.linspace(0, len(places) - 1, _MOST_NODES).astype(np.int64).tolist()
        notes.append(f"“{name}” is thinned from {len(places):,} points to {_MOST_NODES:,}.")
        places = [places[index] for index in kept]
    return Horizon.through(name, {at: sum(points[at]) / len(points[at]) for at in places})


def _guessed_roles(table: NumberTable, geometry: Geometry, notes: list[str]) -> dict[str, int]:
    """The columns of a table without headings: a name if any, a place, and last the time."""
    texts = [column for column in range(table.width) if table.is_text(column)]
    columns = [column for column in range(table.width) if column not in texts]
    names = {2: ["cdp"], 3: ["x", "y"], 5: ["inline", "crossline", "x", "y"]}.get(len(columns))
    if names is None:
        raise PickTableError(
            "Head its columns: cdp, or inline and crossline, or x and y; and time_ms."
        )
    if len(columns) == 3 and geometry.is_3d:
        pairs = np.column_stack([table.numbers(column, "location") for column in columns[:2]])
        grid = np.array(geometry.locations)
        on_grid = (pairs >= grid.min(axis=0)) & (pairs <= grid.max(axis=0))
        if not (pairs % 1).any() and on_grid.all(axis=1).any():
            names = ["inline", "crossline"]
    notes.append(f"The columns have no headings, and are read as {', '.join(names)} and time.")
    roles = dict(zip([*names, "time"], columns, strict=True))
    return roles | ({"name": texts[0]} if texts else {})


def _places(
    table: NumberTable, roles: dict[str, int], geometry: Geometry, units: LengthUnit
) -> list[Location | None]:
    """Each row's location; None for one off the data.

    On a line, the nearest point beyond each end is kept, since the horizon runs towards it.
    """
    usable = {role: at for role, at in roles.items() if geometry.is_3d or "line" not in role}
    if (given := table.locations(usable)) is None:
        if not {"x", "y"} <= roles.keys():
            wanted = "inline and crossline" if geometry.is_3d else "cdp"
            raise PickTableError(f"No column gives a location. Head them {wanted}, or x and y.")
        return _nearest_gathers(table, roles, geometry, units)
    if geometry.is_3d and isinstance(given[0], int):
        return [
            geometry.locations[geometry.position(at)] if at in geometry else None for at in given
        ]
    numbers, known = (np.reshape(each, (len(each), -1)) for each in (given, geometry.locations))
    low, high = known.min(axis=0), known.max(axis=0)
    if not geometry.is_3d and numbers.min() <= high and numbers.max() >= low:
        low = numbers[numbers <= low].max(initial=numbers.min())
        high = numbers[numbers >= high].min(initial=numbers.max())
    inside = ((numbers >= low) & (numbers <= high)).all(axis=1)
    return [at if is_inside else None for at, is_inside in zip(given, inside, strict=True)]


def _nearest_gathers(
    table: NumberTable, roles: dict[str, int], geometry: Geometry, units: LengthUnit
) -> list[Location | None]:
    # Imported here because it takes a noticeable part of the launch time.
    from scipy.spatial import KDTree

    known = np.flatnonzero(np.isfinite(geometry.x + geometry.y))
    midpoints = np.column_stack([geometry.x, geometry.y])[known]
    if len(np.unique(midpoints, axis=0)) < 2:
        raise PickTableError(
            "It gives X and Y, but the data has no coordinates. Locate it by CDP, or by inline "
            "and crossline."
        )
    shown = DisplayUnits(length_unit(table.heading(roles["x"])) or units)
    points = np.column_stack([table.numbers(roles[axis], "coordinate") for axis in "xy"])
    tree, is_given = KDTree(midpoints), np.isfinite(points).all(axis=1)
    spacing = np.median(np.asarray(tree.query(midpoints[:: 1 + len(known) // 1000], 2)[0])[:, 1])
    distances, nearest = map(np.asarray, tree.query(shown.to_si(np.nan_to_num(points), LENGTH)))
    return [
        geometry.locations[known[index]] if is_near else None
        for index, is_near in zip(nearest, is_given & (distances <= _REACH * spacing), strict=True)
    ]
