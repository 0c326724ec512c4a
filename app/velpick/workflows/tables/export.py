"""Exporting picks and mutes as tables."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from velpick.compute.velocity.plain_table import on_grid, plain_field
from velpick.core.checks import one_of, positive
from velpick.core.conditioning import Conditioning
from velpick.core.dix import suspect_intervals
from velpick.core.errors import OutputError, PickTableError, SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.project.shaped_field import own_picks
from velpick.core.settings import setting
from velpick.core.statics import Datum
from velpick.core.units import LENGTH, LENGTH_UNITS, METRIC, TIME, DisplayUnits, LengthUnit
from velpick.io.atomic import refuse_replacing, whole_file
from velpick.io.overwrite import refuse_replacing_seismic
from velpick.io.picks import WRITABLE_FORMATS, find_format, format_for
from velpick.io.picks.formats.csv import CSV
from velpick.io.picks.formats.xlsx import XLSX
from velpick.io.picks.workbook import OTHER_WORKBOOK_SUFFIXES, workbook_bytes
from velpick.io.picks.writing import EXTRA_COLUMNS, mute_text, table_text
from velpick.io.project.file import is_project
from velpick.io.seismic.writer import KIND_OF_SUFFIX
from velpick.workflows.datum import datum_elevations, nearest_positions, picks_on
from velpick.workflows.tables.match_to_survey import TimeShift, shifted, with_end_picks

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey


@dataclass(frozen=True)
class ExportOptions:
    """How a pick table is written: its format, units, time shift and extra columns.

    With no `format` the file's extension decides, and with no `units` the picks keep theirs.
    `end_picks` adds picks at time zero and at the end of the record. `columns` are keys of
    `EXTRA_COLUMNS`, which only CSV and workbooks have room for. With a `datum`, the picks are on
    the floating one, and the table is on this one.
    """

    format: str | None = None
    units: LengthUnit | None = None
    end_picks: bool = False
    shift: TimeShift = TimeShift()  # noqa: RUF009 (it is immutable)
    columns: tuple[str, ...] = ()
    _: KW_ONLY
    grid: float | None = setting(
        None,
        "Time grid",
        TIME,
        initial=0.1,
        help="Write every function at whole multiples of this time step.",
    )
    datum: Datum | None = None

    def __post_init__(self) -> None:
        if self.grid is not None:
            positive(METRIC.from_si(self.grid, TIME), "The step of the grid")
        if self.units is not None:
            one_of(self.units, "The length unit", LENGTH_UNITS)
        for column in self.columns:
            one_of(column, "An extra column", (*EXTRA_COLUMNS, "eta"))


@dataclass(frozen=True)
class ExportedTable:
    """A table's whole text, with counts and warnings to show before it is handed on.

    A workbook's text is its cells as CSV. `unreviewed` counts the automatic picks that nobody has
    touched, and `impossible` the Dix intervals that no real velocity explains. `implied` counts the
    supporting points, of a surface, completion or horizons, which the other counts leave out.
    """

    text: str
    format: str
    function_count: int
    pick_count: int
    unreviewed: int
    impossible: int
    warnings: tuple[str, ...]
    implied: int = 0

    def summary(self, pick_set: str) -> str:
        """The counts as one line for the user."""
        return (
            f"Pick set “{pick_set}”. Functions: {self.function_count:,}. Picks: "
            f"{self.pick_count:,}. Unreviewed automatic picks: {self.unreviewed:,}. Impossible "
            f"intervals: {self.impossible:,}."
        ) + f" Supporting points: {self.implied:,}." * bool(self.implied)


def preview_export(
    field: VelocityField, options: ExportOptions | None = None, survey: "Survey | None" = None
) -> ExportedTable:
    """The table that `export_table` would write.

    `survey` gives the record's end, coordinates and CDP numbers.
    """
    options = options or ExportOptions()
    if not isinstance(field, VelocityField):
        raise SettingError("Give the picks as a VelocityField, such as VelocityField({601: f}).")
    entry = CSV if options.format is None else find_format(options.format, WRITABLE_FORMATS)
    if not field and entry not in (CSV, XLSX):
        raise PickTableError("There are no picks to export. Pick at least one velocity.")
    picks, plain = own_picks(field), plain_field(field, survey.locations if survey else ())
    moved, warnings = _on_datum(plain, options.datum, survey)
    written, cut = shifted(moved, options.shift, survey)
    warnings += cut
    if options.end_picks:
        if survey is None:
            raise SettingError("End picks need the length of the record. Open the data first.")
        written = with_end_picks(written, survey.axis.t_last)
    if options.grid is not None:
        written = on_grid(written, options.grid)
    geometry = None if survey is None else survey.geometry
    units = options.units or field.units
    constants: dict[Location, dict[str, str]] = {}
    if options.datum is not None and entry.has_extras:
        constants = _datum_cells(written, options.datum, survey, DisplayUnits(units))
    elif options.datum is not None:
        warnings.append(
            f"The times are on the {options.datum.describe(DisplayUnits(units))}, which "
            f"{entry.name} has no place to say. Pass that on with the table, or use csv."
        )
    text, rounding = table_text(written, entry, units, options.columns, geometry, constants)
    on_events = [pick for function in picks.values() for pick in function if not pick.is_support]
    return ExportedTable(
        text,
        entry.name,
        len(field),
        len(on_events),
        sum(pick.origin == "automatic" for pick in on_events),
        sum(int(suspect_intervals(each.times, each.velocities).sum()) for each in written.values()),
        (*warnings, *rounding),
        plain.pick_count - len(on_events),
    )


def _on_datum(
    field: VelocityField, datum: Datum | None, survey: "Survey | None"
) -> tuple[VelocityField, list[str]]:
    """The field on the datum, and a warning if that leaves picks out."""
    if datum is None or not datum.flat:
        return field, []
    if survey is None:
        raise SettingError("Moving to the flat datum needs the elevations. Open the data first.")
    moved = picks_on(datum, field, survey)
    before, after = (each.pick_count - each.support_count for each in (field, moved))
    note = (
        "Picks left out, since they lie above the flat datum or have no real velocity on it: "
        f"{before - after:,}. Raise the datum to keep them."
    )
    return moved, [note] if after < before else []


def _datum_cells(
    field: VelocityField, datum: Datum, survey: "Survey | None", units: DisplayUnits
) -> dict[Location, dict[str, str]]:
    """The kind of datum at each location, and its elevation if the survey is there to give it."""
    cells = {at: {"datum": datum.kind} for at in field}
    if survey is not None:
        positions = nearest_positions(survey.geometry, field.locations)
        elevations = units.from_si(datum_elevations(survey, datum, positions), LENGTH)
        for own, elevation in zip(cells.values(), elevations, strict=True):
            own[f"datum_{units.length}"] = f"{elevation:z.2f}"
    return cells


def export_table(
    field: VelocityField,
    path: str | Path,
    options: ExportOptions | None = None,
    survey: "Survey | None" = None,
    inputs: Iterable[str | Path] = (),
) -> ExportedTable:
    """Write the table whole or not at all, and never over the survey's file or one of `inputs`."""
    options = options or ExportOptions()
    if options.format is None:
        options = replace(options, format=format_for(path).name)
    table = preview_export(field, options, survey)
    if format_for(path) is XLSX:
        if table.format not in (CSV.name, XLSX.name):
            raise OutputError(
                f"{path} is a workbook's name, and {table.format} is text. Give it another, or "
                "choose the format xlsx."
            )
        table = replace(table, format=XLSX.name)
    inputs = inputs if survey is None else [*inputs, *survey.data.files]
    write_table_text(table.text, path, inputs, as_workbook=table.format == XLSX.name)
    return table


def export_mutes(
    conditioning: Conditioning,
    path: str | Path,
    units: LengthUnit,
    inputs: Iterable[str | Path] = (),
) -> None:
    """Write the top and inner mutes as CSV."""
    write_table_text(mute_text(conditioning, units), path, inputs)


def check_table_path(path: str | Path, inputs: Iterable[str | Path]) -> None:
    """Stop if a table written to `path` would replace an input, a project or seismic data."""
    if is_project(path):
        raise OutputError(f"{path} is a project's name. Give the table another, such as picks.csv.")
    refuse_replacing(Path(path), inputs)
    if KIND_OF_SUFFIX.get(Path(path).suffix.lower()) == "segy":
        raise OutputError(
            f"{path} is a SEG-Y file's name, and a table is text. Give it another, such as "
            "picks.csv; velpick field writes velocities as SEG-Y."
        )
    if Path(path).suffix.lower() in OTHER_WORKBOOK_SUFFIXES:
        raise OutputError(f"{path} names a kind of workbook that is not written. End it in .xlsx.")
    refuse_replacing_seismic(Path(path))


def write_table_text(
    text: str, path: str | Path, inputs: Iterable[str | Path], *, as_workbook: bool = False
) -> None:
    """Write any table whole or not at all, where `check_table_path` allows it.

    CSV text becomes a workbook if that is asked for, or if the name ends in .xlsx.
    """
    check_table_path(path, inputs)
    as_workbook = as_workbook or format_for(path) is XLSX
    with whole_file(path) as scratch:
        scratch.write_bytes(
            workbook_bytes(text) if as_workbook else text.encode("utf-8", "replace")
        )
