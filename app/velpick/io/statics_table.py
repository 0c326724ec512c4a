"""Reads and writes a table of statics: a row for each source and each receiver.

kind,x_m,y_m,static_ms          kind,byte,station,static_ms
source,9950,0,-3.2              source,17,101,-3.2
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.errors import PickTableError, SettingError, VelpickError
from velpick.core.statics import ENDS, Statics, StationBytes, as_rows
from velpick.core.units import LENGTH, METRIC, TIME, DisplayUnits, LengthUnit
from velpick.io.picks.parsing.cells import Record, is_comment, split_table
from velpick.io.picks.parsing.csv_table import csv_line
from velpick.io.picks.parsing.decimal_marks import with_decimal_points
from velpick.io.picks.parsing.headings import length_unit_of, normalised, role_of, time_unit_of
from velpick.io.picks.parsing.table import at_line
from velpick.io.picks.parsing.text import is_number, read_lines
from velpick.io.picks.workbook import is_workbook, read_sheets

_LAYOUT = "It needs the columns kind,x_m,y_m,static_ms or kind,byte,station,static_ms."


def statics_text(statics: Statics, units: LengthUnit) -> str:
    """The statics as CSV, with coordinates in these units."""
    shown, named = DisplayUnits(units), statics.station_bytes
    place = ("byte", "station") if named else (f"x_{units}", f"y_{units}")
    lines = [csv_line(("kind", *place, "static_ms"))]
    for number, (end, table) in enumerate(zip(ENDS, statics.tables, strict=True)):
        places = shown.from_si(table[:, :2], LENGTH).round(3)
        if named:
            places = np.column_stack([np.full(len(table), named[number]), table[:, 0]])
        rows = np.column_stack([places, METRIC.from_si(table[:, 2], TIME)]) + 0.0
        lines += [csv_line((end, *(f"{value:.12g}" for value in row))) for row in rows]
    return "".join(f"{line}\n" for line in lines)


def read_statics(path: Path, units: LengthUnit) -> Statics:
    """The statics in a text table or a workbook. Coordinates that name no unit are in `units`."""
    try:
        lines = read_sheets(path)[0].lines if is_workbook(path) else read_lines(path)
        return _parse([each for each in split_table(lines)[1] if not is_comment(each[1][0])], units)
    except VelpickError as error:
        cause = str(error).replace("a pick table", "a table").replace("pick tables", "tables")
        raise SettingError(
            f"Cannot read statics from {path}. " + cause.replace("of picks", "of statics")
        ) from error


def _parse(records: Sequence[Record], units: LengthUnit) -> Statics:
    headings, rows = records[0][1] if records else [], records[1:]
    if not rows:
        raise PickTableError("It holds no statics. Choose another table.")
    names = [_name(heading) for heading in headings]
    by_number = "x" not in names
    if not {"kind", "static", *(("byte", "station") if by_number else ())} <= set(names):
        raise PickTableError(f"Its first row does not name the columns of statics. {_LAYOUT}")

    def cells(name: str) -> list[str]:
        place = names.index(name)
        return [row[place] if place < len(row) else "" for _, row in rows]

    def numbers(name: str) -> FloatArray:
        texts = with_decimal_points(cells(name), grouped=False)
        for (line, _), text in zip(rows, texts, strict=True):
            if not is_number(text):
                raise at_line(line, f"the {name} {text[:30]!r} is not a number. Correct it.")
        return np.array(texts, np.float64)

    kinds = np.array([cell.casefold() for cell in cells("kind")])
    if (unknown := np.flatnonzero(~np.isin(kinds, ENDS))).size:
        raise at_line(rows[unknown[0]][0], "the kind must be source or receiver. Correct it.")
    if (time_unit := time_unit_of(headings[names.index("static")])) is None:
        raise PickTableError("Its statics have no unit. Call their column static_ms or static_s.")
    shifts = DisplayUnits(time=time_unit).to_si(numbers("static"), TIME)
    places = np.zeros((len(rows), 2))
    if by_number:
        places[:, 0] = numbers("station")
    else:
        places[:, 0], places[:, 1] = numbers("x"), numbers("y") if "y" in names else 0
        own = DisplayUnits(length_unit_of(headings[names.index("x")]) or units)
        places = own.to_si(places, LENGTH)
    seen: dict[tuple[object, ...], float] = {}
    for (line, _), kind, place, shift in zip(rows, kinds, places.tolist(), shifts, strict=True):
        if seen.setdefault((kind, *place), shift) != shift:
            raise at_line(line, f"this {kind} has another static further up. Keep one of them.")
    sources, receivers = (as_rows(places[kinds == end], shifts[kinds == end]) for end in ENDS)
    return Statics(sources, receivers, _bytes(numbers("byte"), kinds) if by_number else None)


def _name(heading: str) -> str:
    """The column that a heading names."""
    name = normalised(heading)
    if name.startswith(("static", "shift")):
        return "static"
    return "kind" if name == "type" else role_of(heading) or name


def _bytes(column: FloatArray, kinds: np.ndarray) -> StationBytes:
    """The header words of the sources' and the receivers' numbers."""
    found = [np.unique(column[kinds == end]) for end in ENDS]
    if max(map(len, found)) > 1 or (column % 1).any() or not np.isfinite(column).all():
        raise PickTableError("Its column byte must name one header word for each kind. Correct it.")
    source, receiver = (int(each[0] if len(each) else column[0]) for each in found)
    return source, receiver
