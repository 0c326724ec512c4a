"""Pick tables, for the API, the commands and the window."""

from pathlib import Path

from velpick.core.checks import file_path
from velpick.core.errors import warn
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks import FORMATS, WRITABLE_FORMATS, format_for
from velpick.io.picks.table import Columns, Role
from velpick.io.picks.text import is_text
from velpick.io.picks.writing import EXTRA_COLUMNS, mute_text
from velpick.workflows.tables.export import (
    ExportedTable,
    ExportOptions,
    export_mutes,
    export_table,
    preview_export,
)
from velpick.workflows.tables.importing import (
    ImportedTable,
    ImportMode,
    ImportOptions,
    ImportPreview,
    apply_import,
    import_table,
    preview_import,
)
from velpick.workflows.tables.match_to_survey import TimeShift, located_on, thinned

__all__ = [
    "EXTRA_COLUMNS",
    "FORMATS",
    "WRITABLE_FORMATS",
    "Columns",
    "ExportOptions",
    "ExportedTable",
    "ImportMode",
    "ImportOptions",
    "ImportPreview",
    "ImportedTable",
    "Role",
    "TimeShift",
    "apply_import",
    "export_mutes",
    "export_table",
    "format_for",
    "import_table",
    "is_text",
    "located_on",
    "mute_text",
    "preview_export",
    "preview_import",
    "read_picks",
    "thinned",
    "write_picks",
]


def read_picks(
    path: str | Path,
    format: str | None = None,
    units: LengthUnit | None = None,
    time_unit: TimeUnit | None = None,
    at: Location | None = None,
) -> VelocityField:
    """The picks of a table, in seconds and m/s. Its format is recognised from its content.

    `units` ("m" or "ft") and `time_unit` ("s" or "ms") describe the table, and `at` places a
    function that has no location. Whatever has to be assumed is issued as a warning.
    """
    table = import_table(file_path(path, "a table"), ImportOptions(format, units, time_unit, at))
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
