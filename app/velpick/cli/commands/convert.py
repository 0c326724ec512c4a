"""`velpick convert`: writes a pick table in another format."""

from contextlib import nullcontext
from pathlib import Path

import click

from velpick.cli.common_flags import PATH, output_flag, table_format_flag, to_datum_flag
from velpick.cli.setting_flags import setting_flag
from velpick.cli.surface_flags import FitFlags, fit_flags
from velpick.compute.velocity.plain_table import plain_field
from velpick.core.errors import SettingError, warn
from velpick.core.location import parse_location
from velpick.core.settings import declared
from velpick.core.units import LENGTH_UNITS, METRIC, TIME, LengthUnit, TimeUnit
from velpick.io.picks import FORMATS
from velpick.io.picks.parsing.table import TableSettings, parse_columns
from velpick.io.project.file import is_project, read_project
from velpick.workflows.survey import open_survey
from velpick.workflows.tables.export import ExportOptions, export_table
from velpick.workflows.tables.importing import ImportOptions, import_table
from velpick.workflows.tables.match_to_survey import TimeShift, thinned

_SETTINGS = declared(TableSettings)


@click.command("convert")
@click.argument("table", type=PATH)
@output_flag("The table to write.", "TABLE")
@setting_flag(_SETTINGS["format"], type=click.Choice([each.name for each in FORMATS]), metavar=None)
@table_format_flag
@setting_flag(_SETTINGS["time_unit"])
@setting_flag(_SETTINGS["units"])
@click.option(
    "--to-units",
    type=click.Choice(list(LENGTH_UNITS)),
    help="The output's length unit; by default the input's.",
)
@setting_flag(_SETTINGS["at"], type=str, metavar="LOC")
@setting_flag(_SETTINGS["columns"], type=str, metavar="NAMES")
@setting_flag(_SETTINGS["sheet"], type=str, metavar="NAME")
@setting_flag(_SETTINGS["line"], type=str, metavar="NAME")
@setting_flag(_SETTINGS["station_tie"], type=str, metavar="TIE")
@click.option(
    "--shift", type=float, default=0.0, metavar="MS", help="Add this to the time of every pick."
)
@fit_flags
@setting_flag(declared(ExportOptions)["grid"])
@to_datum_flag
@click.option("--thin", is_flag=True, help="Drop picks while velocities stay within 0.5 %.")
def command(
    table: Path,
    output: Path,
    format: str | None,
    target: str | None,
    time_unit: TimeUnit | None,
    units: LengthUnit | None,
    to_units: LengthUnit | None,
    at: str | None,
    columns: str | None,
    sheet: str | None,
    line: str | None,
    station_tie: str | None,
    shift: float,
    fit: FitFlags,
    grid: float | None,
    to_datum: bool,
    thin: bool,
) -> None:
    """Write a pick table, or a project's picks, in another format."""
    options = ImportOptions(
        format,
        units,
        time_unit,
        None if at is None else parse_location(at),
        None if columns is None else parse_columns(columns),
        sheet,
        line,
        station_tie,
    )
    if thin and grid is not None:
        raise SettingError("--thin would drop points of the --grid. Give one of the two.")
    inputs, project = [table], None
    if not is_project(table):
        imported = import_table(table, options)
        field, notes = imported.field, imported.notes
    elif options == ImportOptions():
        stored = read_project(table)
        project = stored.project
        # The picks need no data, so its absence is worth no warning.
        is_there = all(path.exists() for path in project.data.files)
        field, notes = project.picks, stored.notes if is_there else ()
        inputs += project.data.files
    else:
        raise SettingError(
            f"{table} is a project, which knows its units and locations. Leave out the flags "
            "that describe the input; --to-units sets the output's."
        )
    if to_datum and project is None:
        raise SettingError(
            "A table holds no elevations to move by. Give a project, or use --to-datum on pick, "
            "field or stack."
        )
    datum = project.conditioning.time_datum(to_datum) if project else None
    field = plain_field(fit.applied(field, None, project))
    # Automatic picks must not come out looking as if someone had reviewed them.
    is_marked = any(pick.origin == "automatic" for function in field.values() for pick in function)
    extras = ("origin", "measure", "confidence", "sigma") if is_marked else ()
    export = ExportOptions(
        target,
        to_units,
        shift=TimeShift(METRIC.to_si(shift, TIME)),
        columns=extras,
        grid=grid and METRIC.to_si(grid, TIME),
        datum=datum,
    )
    with open_survey(project.data) if project and to_datum else nullcontext() as survey:
        written = export_table(thinned(field) if thin else field, output, export, survey, inputs)
    warn(*notes, *written.warnings)
