"""The types that all pick formats share: their declaration, settings, and rows in and out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias, cast, get_args

from velpick.core.errors import PickTableError, SettingError
from velpick.core.location import Geometry, Location
from velpick.core.messages import Message
from velpick.core.picks import Origin
from velpick.core.settings import declared, setting
from velpick.core.units import LengthUnit, TimeUnit

PlaceRole: TypeAlias = Literal["cdp", "inline", "crossline", "line", "station", "x", "y"]
Role: TypeAlias = Literal[
    PlaceRole, "time", "velocity", "origin", "measure", "confidence", "sigma", "eta", "eta_sigma"
]
PLACE_ROLES: tuple[Role, ...] = get_args(PlaceRole)
"""The roles of the columns that say where a function is."""
Columns: TypeAlias = tuple[Role | None, ...]
"""What each column of a table holds, from the left; None passes over one."""


@dataclass(frozen=True)
class TableSettings:
    """Settings that override what a pick table says of itself. A None follows the file."""

    format: str | None = setting(
        None, "Format", flag="from", help="The table's format. By default it is recognised."
    )
    units: LengthUnit | None = setting(
        None,
        "Velocities in",
        choices={"m": "m/s", "ft": "ft/s"},
        help="The length unit of the table's velocities, in place of its own.",
    )
    time_unit: TimeUnit | None = setting(
        None, "Times in", choices={"ms": "ms", "s": "s"}, help="The unit of the table's times."
    )
    at: Location | None = setting(
        None, "Location", help="The location for a function that the table gives none."
    )
    columns: Columns | None = setting(
        None, "Columns", help="The table's columns, such as cdp,-,-,time,velocity; - skips one."
    )
    sheet: str | None = setting(
        None, "Sheet", help="The sheet of a workbook to read, if several hold picks."
    )
    line: str | None = setting(
        None, "Seismic line", help="The seismic line to read, if the table has several."
    )
    station_tie: str | None = setting(
        None,
        "Station tie",
        help="The CDPs of two or more stations, such as 101=202,201=402, for picks by station.",
    )


UNITS_BESIDE_DATA = replace(declared(TableSettings)["units"], name="pick_units")
"""A table's unit in the commands that read seismic data too, whose own unit has the plain flag."""


@dataclass(frozen=True)
class DataHints:
    """Facts of the seismic data that help to read a table: unit, gathers, last time (s).

    `usual_location` is for a function that names none, such as the data's only gather.
    """

    units: LengthUnit
    geometry: Geometry
    record_end: float
    usual_location: Location | None = None


class Site(NamedTuple):
    """Where a pick is, other than by its gather: its seismic line, station, and X and Y."""

    line: str = ""
    station: float | None = None
    point: tuple[float, float] | None = None


class Row(NamedTuple):
    """One pick in the file's own units, and the line that it stands on."""

    line: int
    location: Location | None
    time: float
    velocity: float
    origin: Origin = "imported"
    measure: str | None = None
    confidence: float | None = None
    sigma: float | None = None
    site: Site = Site()
    eta: float | None = None
    eta_sigma: float | None = None


@dataclass(frozen=True)
class RawTable:
    """A file's picks, the units that its headings state, and what was assumed.

    `cdps` has the CDP numbers of a table that gives inline and crossline as well.
    `usual_time_unit` is its format's, which holds unless the table states another.
    """

    rows: Sequence[Row]
    time_unit: TimeUnit | None = None
    units: LengthUnit | None = None
    notes: Sequence[str] = ()
    cdps: Mapping[Location, int] = field(default_factory=dict)
    usual_time_unit: TimeUnit | None = None
    coordinate_units: LengthUnit | None = None


@dataclass(frozen=True)
class TableText:
    """Picks to write, as (time, velocity) texts in the format's units.

    `extras` are further columns by heading, each with a text per pick.
    """

    functions: Mapping[Location, Sequence[tuple[str, str]]]
    units: LengthUnit
    extras: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def is_3d(self) -> bool:
        """Whether the locations are (inline, crossline) pairs."""
        return isinstance(next(iter(self.functions), None), tuple)

    def rows(self) -> Iterator[tuple[str, ...]]:
        """Each pick's location numbers, time and velocity."""
        for location, pairs in self.functions.items():
            numbers = location_cells(location)
            yield from ((*numbers, *pair) for pair in pairs)


@dataclass(frozen=True)
class TableFormat:
    """The declaration of a pick table format, from which menus, flags and recognition come.

    `read` takes the file's lines and `write` yields them. `locates` says whether a function is
    written with its CDP, with inline and crossline (in 2-D, inline 1 and the CDP), or with
    whichever it has. A `whole` format holds only integers, and one that `has_extras` has room
    for more columns.
    """

    name: str
    label: str
    recognises: Callable[[Sequence[str]], bool]
    read: Callable[[Sequence[str], TableSettings], RawTable]
    write: Callable[[TableText], Iterator[str]] | None = None
    suffixes: tuple[str, ...] = ()
    time_unit: TimeUnit = "ms"
    locates: Literal["cdp", "grid", "either"] = "cdp"
    whole: bool = False
    has_extras: bool = False


def parse_columns(columns: str | Sequence[str | None]) -> Columns:
    """The roles in a list of names, or in text such as `cdp,-,time,velocity`."""
    listed = columns if isinstance(columns, list | tuple) else str(columns).split(",")
    names = [str(name or "-").strip().lower() or "-" for name in listed]
    if unknown := set(names) - {*get_args(Role), "-"}:
        raise SettingError(
            Message("{columns} cannot have ", TableSettings)
            + f"{min(unknown)!r}. Use {', '.join(get_args(Role))}, and - for a column to "
            "pass over.",
            "columns",
        )
    return tuple(None if name == "-" else cast(Role, name) for name in names)


def location_cells(location: Location) -> tuple[str, ...]:
    """A location's one or two numbers, as text."""
    return tuple(map(str, location)) if isinstance(location, tuple) else (str(location),)


def at_line(line: int, message: str, setting: str | None = None) -> PickTableError:
    """The error to raise for a fault on this line of a table."""
    return PickTableError(f"Line {line}: " + message, setting)


def paired(line: int, location: Location | None, numbers: Sequence[float]) -> list[Row]:
    """The picks of a line that lists time, velocity, time, velocity…"""
    if len(numbers) % 2:
        raise at_line(line, "a time has no velocity. Complete the pair, or remove it.")
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    # Some programs fill a short line with zeros.
    while pairs and pairs[-1] == (0, 0):
        pairs.pop()
    return [Row(line, location, time, velocity) for time, velocity in pairs]
