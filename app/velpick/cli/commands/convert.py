"""`velpick convert`: a pick table in another format."""

from pathlib import Path
from typing import cast, get_args

import click

from velpick.cli.common_flags import PATH, output_flag, table_format_flag
from velpick.core.errors import SettingError, warn
from velpick.core.location import parse_location
from velpick.core.units import METRES_PER, SECONDS_PER, LengthUnit, TimeUnit
from velpick.workflows.projects import is_project, read_project
from velpick.workflows.tables.api import (
    FORMATS,
    Columns,
    ExportOptions,
    ImportOptions,
    Role,
    TimeShift,
    export_table,
    import_table,
    thinned,
)

_LENGTH_UNITS = click.Choice(list(METRES_PER))


def _columns(text: str) -> Columns:
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := set(names) - {*get_args(Role), "-", ""}:
        raise SettingError(
            f"--columns cannot have {min(unknown)!r}. Use {', '.join(get_args(Role))}, and - for "
            "a column to pass over."
        )
    return tuple(None if name in ("-", "") else cast(Role, name) for name in names)


@click.command("convert")
@click.argument("table", type=PATH)
@output_flag("The table to write.", "TABLE")
@click.option(
    "--from",
    "source",
    type=click.Choice([entry.name for entry in FORMATS]),
    help="The input's format. By default it is recognised.",
)
@table_format_flag
@click.option(
    "--time-unit",
    type=click.Choice(list(SECONDS_PER)),
    help="The input's time unit.",
)
@click.option("--units", type=_LENGTH_UNITS, help="The input's length unit.")
@click.option("--to-units", type=_LENGTH_UNITS, help="The output's, if it is to be another.")
@click.option("--at", metavar="LOC", help="Where a function with no location lies.")
@click.option("--columns", metavar="NAMES", help="The input's columns, as cdp,-,-,time,velocity.")
@click.option("--shift", type=float, default=0.0, metavar="MS", help="Add this to every time.")
@click.option("--thin", is_flag=True, help="Drop picks while velocities stay within 0.5 %.")
def command(
    table: Path,
    output: Path,
    source: str | None,
    target: str | None,
    time_unit: TimeUnit | None,
    units: LengthUnit | None,
    to_units: LengthUnit | None,
    at: str | None,
    columns: str | None,
    shift: float,
    thin: bool,
) -> None:
    """Write a pick table, or a project's picks, in another format."""
    options = ImportOptions(
        source,
        units,
        time_unit,
        None if at is None else parse_location(at),
        None if columns is None else _columns(columns),
    )
    inputs = [table]
    if not is_project(table):
        imported = import_table(table, options)
        field, notes = imported.field, imported.notes
    elif options == ImportOptions():
        project = read_project(table).project
        field, notes = project.picks, ()
        inputs += project.data.files
    else:
        raise SettingError(
            f"{table} is a project, which knows its units and locations. Leave out the flags "
            "that describe the input; --to-units sets the output's."
        )
    # Automatic picks must not come out looking as if someone had reviewed them.
    is_marked = any(pick.origin == "automatic" for function in field.values() for pick in function)
    extras = ("origin", "measure", "confidence", "sigma") if is_marked else ()
    export = ExportOptions(target, to_units, shift=TimeShift(shift / 1000), columns=extras)
    written = export_table(thinned(field) if thin else field, output, export, inputs=inputs)
    warn(*notes, *written.warnings)
