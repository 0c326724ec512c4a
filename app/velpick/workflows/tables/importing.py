"""Importing a pick table: its preview, its picks, and their place in the project."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from velpick.core.checks import one_of
from velpick.core.errors import PickTableError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.project.project import Project
from velpick.core.units import TimeUnit
from velpick.io.picks.formats.csv import CSV
from velpick.io.picks.formats.opendtect import OPENDTECT
from velpick.io.picks.formats.seaview import SEAVIEW
from velpick.io.picks.formats.xlsx import XLSX
from velpick.io.picks.parsing.columns import guess_columns
from velpick.io.picks.parsing.layout import find_layout
from velpick.io.picks.parsing.table import Columns, DataHints, TableSettings
from velpick.io.picks.parsing.text import read_lines
from velpick.io.picks.reading import choose_format, parse_table
from velpick.io.picks.workbook import Sheet, choose_sheet, is_workbook, read_sheets
from velpick.io.project.file import is_project
from velpick.workflows.tables.match_to_survey import TimeShift, relocated, shifted, thinned

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey

ImportMode: TypeAlias = Literal["merge", "replace", "guide"]

PREVIEW_LINES = 200
_PREVIEW_WIDTH = 300
# Nobody picks this many times at one location: the table was resampled.
_RESAMPLED_PICKS = 50


@dataclass(frozen=True)
class ImportOptions(TableSettings):
    """How the table is read, and then shifted and thinned."""

    shift: TimeShift = TimeShift()  # noqa: RUF009 (it is immutable)
    thin: bool = False


@dataclass(frozen=True)
class ImportedTable:
    """A table's picks, keyed as the data is. `original` has them before thinning.

    `missing` are the locations that the data lack, which are kept. `remarks` say what was
    assumed.
    """

    path: Path
    field: VelocityField
    original: VelocityField
    format: str
    time_unit: TimeUnit
    missing: tuple[Location, ...]
    remarks: tuple[str, ...]

    @property
    def name(self) -> str:
        """A name for a pick set made of the table."""
        return self.path.stem.strip() or "Imported"

    @property
    def notes(self) -> tuple[str, ...]:
        """The remarks, each after the file's name."""
        return tuple(f"{self.path.name}: " + remark for remark in self.remarks)

    @property
    def is_resampled(self) -> bool:
        """Whether the functions have so many picks that they are worth thinning."""
        return self.original.pick_count >= _RESAMPLED_PICKS * len(self.original)

    @property
    def summary(self) -> str:
        """One line for the user on what was read, and in which format and units."""
        picks, before = (f.pick_count - f.support_count for f in (self.field, self.original))
        text = f"Functions: {len(self.field):,}. Picks: {picks:,}"
        if picks < before:
            text += f", thinned from {before:,}"
        if supports := self.field.pick_count - picks:
            text += f". Supporting points: {supports:,}"
        text += f". Read as {self.format}, in {self.time_unit} and {self.field.units}/s."
        if self.missing:
            text += f" Locations that the data lack, which are kept: {len(self.missing):,}."
        return text


@dataclass(frozen=True)
class ImportPreview:
    """What the import dialog shows. Either `table` or `problem` is None.

    `lines` are the file's first. For a table of columns, `rows` are its first cells, under
    `headings` if it has any, and `columns` is the mapping in use. `problem.setting` names the
    option that would settle it. `sheets` are the names of a workbook's.
    """

    lines: Sequence[str] = ()
    format: str | None = None
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    columns: Columns = ()
    table: ImportedTable | None = None
    problem: VelpickError | None = None
    sheets: Sequence[str] = ()


@dataclass(frozen=True)
class _Content:
    """The lines of a text file or of a workbook's chosen sheet, and notes on that choice."""

    lines: Sequence[str]
    is_workbook: bool = False
    notes: Sequence[str] = ()


@contextmanager
def _errors_with_file_name(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any `PickTableError` in the block."""
    try:
        yield
    except PickTableError as error:
        raise PickTableError(f"Cannot read {path}. " + str(error), error.setting) from error


def _sheets(path: Path) -> list[Sheet]:
    """The sheets of a workbook; none for any other file."""
    if is_project(path):
        raise PickTableError("It is a project. Open it in the window, and export its picks.")
    return read_sheets(path) if is_workbook(path) else []


def _content(path: Path, sheets: Sequence[Sheet], name: str | None) -> _Content:
    if not sheets:
        unused = [] if name is None else [f"It is no workbook, so the sheet {name} is not used."]
        return _Content(read_lines(path), notes=unused)
    notes: list[str] = []
    return _Content(choose_sheet(sheets, name, notes).lines, True, notes)


def import_table(
    path: str | Path,
    options: ImportOptions | None = None,
    survey: "Survey | None" = None,
    anywhere: Location | None = None,
) -> ImportedTable:
    """Read a table of any format. The data settles the units and locations that it leaves open.

    A lone function holds everywhere, as it does for sunmo. So one that names no location is put
    at `anywhere` in the data, if that is given, instead of being refused.
    """
    path, options = Path(path), options or ImportOptions()
    with _errors_with_file_name(path):
        content = _content(path, _sheets(path), options.sheet)
        return _import(path, content, options, survey, anywhere)


def _import(
    path: Path,
    content: _Content,
    options: ImportOptions,
    survey: "Survey | None",
    anywhere: Location | None = None,
) -> ImportedTable:
    if survey is None:
        read = parse_table(content.lines, options)
        field, notes = read.field, list(read.notes)
    else:
        geometry = survey.geometry
        usual = geometry.locations[0] if len(geometry) == 1 else anywhere
        hints = DataHints(survey.units, geometry, survey.axis.t_last, usual)
        read = parse_table(content.lines, options, hints)
        field, notes = relocated(read.field, geometry)
        notes = [*read.notes, *notes]
    field, cut = shifted(field, options.shift, survey)
    return ImportedTable(
        path=path,
        field=thinned(field) if options.thin else field,
        original=field,
        format=XLSX.name if content.is_workbook else read.format.name,
        time_unit=read.time_unit,
        missing=tuple(at for at in field if survey is not None and at not in survey.geometry),
        remarks=(*content.notes, *notes, *cut),
    )


def preview_import(
    path: str | Path, options: ImportOptions | None = None, survey: "Survey | None" = None
) -> ImportPreview:
    """The preview of a table, as far as it can be read with these options."""
    path, options, preview = Path(path), options or ImportOptions(), ImportPreview()
    try:
        sheets = _sheets(path)
        preview = ImportPreview(sheets=[sheet.name for sheet in sheets])
        content = _content(path, sheets, options.sheet)
        lines = content.lines
        preview = replace(preview, lines=[line[:_PREVIEW_WIDTH] for line in lines[:PREVIEW_LINES]])
        entry = choose_format(lines, options)
        preview = replace(preview, format=entry.name)
        if entry in (CSV, XLSX, OPENDTECT, SEAVIEW):
            layout = find_layout(lines)
            preview = replace(
                preview,
                headings=layout.headings,
                rows=[cells for _, cells in layout.records[:PREVIEW_LINES]],
                columns=options.columns or guess_columns(layout),
            )
        return replace(preview, table=_import(path, content, options, survey))
    except VelpickError as error:
        return replace(preview, problem=error)


def apply_import(project: Project, table: ImportedTable, mode: ImportMode) -> Project:
    """The project with the table merged into its picks, in their place, or as its guide.

    Merging replaces whole functions at shared locations. The original of a thinned table
    becomes the guide.
    """
    one_of(mode, "The way to import", get_args(ImportMode))
    if mode != "guide":
        merges = mode == "merge" and project.picks
        project = project.with_picks(project.picks.updated(table.field) if merges else table.field)
        if table.field == table.original:
            return project
    name = project.free_name(table.name)
    guide = table.field if mode == "guide" else table.original
    return replace(project.with_picks(guide, name), guide=name)
