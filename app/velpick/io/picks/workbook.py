"""Reads a sheet of an Excel workbook as lines of text, and writes CSV text as a workbook."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from velpick.core.errors import PickTableError
from velpick.core.messages import Message
from velpick.io.picks import recognise
from velpick.io.picks.formats.csv import CSV
from velpick.io.picks.parsing.cells import is_data
from velpick.io.picks.parsing.layout import find_layout
from velpick.io.picks.parsing.table import TableSettings
from velpick.io.picks.parsing.text import MAX_TABLE_BYTES, UNCALCULATED, is_text, plain_text

OTHER_WORKBOOK_SUFFIXES = (".xls", ".xlsb", ".xlsm", ".ods")
"""The extensions of the spreadsheets that velpick does not write."""

_MOST_ROWS = 1_048_576
_SAMPLE_ROWS = 300
_PADDED_COLUMNS = 64
_COLUMN_WIDTH = 14
_WRITTEN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Sheet:
    """A sheet's name, and its rows as lines with tabs between the cells."""

    name: str
    lines: list[str]
    is_hidden: bool = False


def is_workbook(path: Path) -> bool:
    """Whether a file is an Excel workbook, judged by its content."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            if file.read(2) != b"PK":
                return False
            with zipfile.ZipFile(file) as archive:
                return any(
                    re.fullmatch(r"xl/workbook\d*\.xml", name) for name in archive.namelist()
                )
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def is_table(path: Path) -> bool:
    """Whether a file is for the reader of pick tables: text, or a spreadsheet."""
    return is_text(path) or is_workbook(path) or path.suffix.lower() in OTHER_WORKBOOK_SUFFIXES


def read_sheets(path: Path) -> list[Sheet]:
    """Every sheet of a workbook. A formula gives the result that was saved with it."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
                raise PickTableError(
                    f"Unpacked, it is beyond the limit of {MAX_TABLE_BYTES // 10**6} MB for a "
                    "pick table. Save the sheet of picks as CSV."
                )
        # Given a path, openpyxl would judge the file by its extension.
        content = path.read_bytes()
        with (
            closing(load_workbook(io.BytesIO(content), read_only=True)) as typed,
            closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as saved,
        ):
            return [
                Sheet(sheet.title, _lines(sheet, results), sheet.sheet_state != "visible")
                for sheet, results in zip(typed.worksheets, saved.worksheets, strict=True)
            ]
    except PickTableError:
        raise
    except Exception as error:
        # openpyxl lets the errors of zipfile, the XML parser and its own classes through.
        raise PickTableError(
            "It is a damaged workbook. Open it in a spreadsheet program and save it again, or "
            "save the sheet as CSV."
        ) from error


def _lines(sheet: Any, results: Any) -> list[str]:
    # Some programs record a sheet's extent wrongly, and the rows beyond it would be lost.
    sheet.reset_dimensions()
    results.reset_dimensions()
    rows, formulas = [], set()
    for number, cells in enumerate(sheet.iter_rows()):
        if number == _MOST_ROWS:
            raise ValueError("No sheet has this many rows.")
        rows.append([_text(cell.value) for cell in cells])
        formulas |= {(number, at) for at, cell in enumerate(cells) if cell.data_type == "f"}
    for number, cells in enumerate(results.iter_rows() if formulas else ()):
        for at, cell in enumerate(cells):
            if (number, at) in formulas:
                is_saved = cell.value is not None or cell.data_type == "str"
                rows[number][at] = _text(cell.value) if is_saved else UNCALCULATED
    # Rows of one length show that the tabs part cells, and do not merely line them up.
    width = min(max(map(len, rows), default=0), _PADDED_COLUMNS)
    return ["\t".join(row + [""] * (width - len(row))) for row in rows]


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # Excel itself keeps 15 digits; the rest is what its arithmetic left behind.
        return f"{value:.15g}"
    text = plain_text(re.sub(r"[\t\r\n]", " ", str(value)))
    if text.startswith("="):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if text.lstrip().startswith('"') else text


def choose_sheet(sheets: Sequence[Sheet], name: str | None, notes: list[str]) -> Sheet:
    """The sheet of this name, or else the only one that holds picks."""
    if name is not None:
        for sheet in sheets:
            if sheet.name.casefold() == str(name).casefold():
                return sheet
        raise PickTableError(f"It has no sheet {name}. Choose from {_names(sheets)}.", "sheet")
    filled = [sheet for sheet in sheets if _has_numbers(sheet)]
    visible = [sheet for sheet in filled if not sheet.is_hidden] or filled
    likely = visible if len(visible) < 2 else list(filter(_names_picks, visible)) or visible
    if len(likely) > 1:
        raise PickTableError(
            f"Several of its sheets may hold picks: {_names(likely)}. "
            + Message("Choose one with {sheet}, or save it as a file of its own.", TableSettings),
            "sheet",
        )
    if len(filled) > 1:
        others = _names([sheet for sheet in filled if sheet is not likely[0]])
        notes.append(f"The sheet {likely[0].name} is read, and not {others}.")
    return next(iter([*likely, *sheets]), Sheet("", []))


def _names(sheets: Sequence[Sheet]) -> str:
    return ", ".join(sheet.name for sheet in sheets)[:200]


def _has_numbers(sheet: Sheet) -> bool:
    rows = (re.split(r"[\s;,]+", line.strip()) for line in sheet.lines)
    return any(is_data(cells) or UNCALCULATED in cells for cells in rows)


def _names_picks(sheet: Sheet) -> bool:
    """Whether a sheet is in a known format, or has headings for a time and a velocity."""
    lines = sheet.lines[:_SAMPLE_ROWS]
    try:
        named = find_layout(lines).named_columns
    except PickTableError:
        return True
    return recognise(lines) is not CSV or {"time", "velocity"} <= set(named)


def workbook_bytes(text: str) -> bytes:
    """A workbook with the cells of CSV text. Numbers are numbers, and text is never a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if (count := text.count("\n")) > _MOST_ROWS:
        raise PickTableError(
            f"The table has {count:,} rows, and a workbook holds {_MOST_ROWS:,}. Use csv instead."
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet("velpick")

    def cells(row: Sequence[str], font: Font | None = None) -> Iterator[object]:
        for word in row:
            if not word or _WRITTEN_NUMBER.fullmatch(word):
                yield float(word) if word else None
                continue
            cell = WriteOnlyCell(
                sheet, _CONTROL_CHARACTERS.sub("", re.sub("^'(?=[-+=@])", "", word))
            )
            # Otherwise text that starts with = is stored as a formula, and #N/A as an error.
            cell.data_type = "s"
            if font is not None:
                cell.font = font
            yield cell

    rows = csv.reader(io.StringIO(text))
    header = next(rows, [])
    sheet.freeze_panes = "A2"
    for number, heading in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(heading), _COLUMN_WIDTH)
    sheet.append(list(cells(header, Font(bold=True))))
    for row in rows:
        sheet.append(list(cells(row)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
