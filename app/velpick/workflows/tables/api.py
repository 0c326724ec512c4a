"""`velpick.read_picks` and `velpick.write_picks`."""

from collections.abc import Sequence
from pathlib import Path

from velpick.core.checks import file_path
from velpick.core.errors import warn
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks.parsing.table import parse_columns
from velpick.workflows.tables.export import (
    ExportOptions,
    export_table,
)
from velpick.workflows.tables.importing import (
    ImportOptions,
    import_table,
)


def read_picks(
    path: str | Path,
    format: str | None = None,
    units: LengthUnit | None = None,
    time_unit: TimeUnit | None = None,
    at: Location | None = None,
    *,
    columns: str | Sequence[str | None] | None = None,
    sheet: str | None = None,
    line: str | int | None = None,
    station_tie: str | None = None,
) -> VelocityField:
    """The picks of a table, in seconds and m/s. Its format is recognised from its content.

    `units` ("m" or "ft") and `time_unit` ("s" or "ms") describe the table, and `at` places a
    function that has no location. `columns` says what each holds, as "cdp,-,time,velocity" or a
    list. `sheet` and `line` choose one of several, and `station_tie`, such as "101=202,201=402",
    gives the CDPs of stations. Whatever has to be assumed is issued as a warning.
    """
    roles = None if columns is None else parse_columns(columns)
    name = None if line is None else str(line)
    options = ImportOptions(format, units, time_unit, at, roles, sheet, name, station_tie)
    table = import_table(file_path(path, "a table"), options)
    warn(*table.notes)
    return table.field


def write_picks(
    field: VelocityField,
    path: str | Path,
    format: str | None = None,
    units: LengthUnit | None = None,
) -> None:
    """Write a table, by default in the format of the path's extension and the field's units."""
    target = file_path(path, "the table, after the field")
    warn(*export_table(field, target, ExportOptions(format, units)).warnings)
