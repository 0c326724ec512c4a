"""Finds the header and the rows of picks in a table of columns."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from velpick.io.picks.parsing.cells import (
    BLANKS,
    Record,
    check_length,
    is_comment,
    is_data,
    looks_numeric,
    split_line,
    split_table,
)
from velpick.io.picks.parsing.headings import normalised, role_of, roles_of
from velpick.io.picks.parsing.sections import Section, section_of
from velpick.io.picks.parsing.table import PLACE_ROLES, Columns, Role
from velpick.io.picks.parsing.wide import stacked

BY_POSITION: dict[int, Columns] = {
    2: ("time", "velocity"),
    3: ("cdp", "time", "velocity"),
    4: ("inline", "crossline", "time", "velocity"),
}
_HEADER_SEARCH_ROWS = 200
_WIDTH_SAMPLE_ROWS = 2000
_VALUES = ("time", "velocity")
_LONGEST_LINE = 5000
# An AVF file need not name its columns, and its first number is no CDP.
_AVF = ("Function ID", "X", "Y", "Time", "Velocity")
_AVF_TYPE = re.compile(r"#\s*FUNCTION_TYPE\b")
_LABEL = re.compile(r"^[#%!*/\s]*((columns|fields)\s*[:=]\s*)?", re.IGNORECASE)
_UNIT = re.compile(r"(in)?(ms|msec|s|secs?|(milli)?seconds|(k?m|k?ft|feet)(s|sec|ps)?|no|number)?")


@dataclass(frozen=True)
class Layout:
    """A table of columns, split into its headings and its rows of cells.

    `headings` is empty if there is no header. `notes` say what was assumed.
    """

    separator: str
    headings: list[str]
    records: list[Record]
    width: int
    notes: tuple[str, ...] = ()

    @property
    def named_columns(self) -> Columns:
        """The role of each column according to its heading."""
        return roles_of(self.headings)


def find_layout(lines: Sequence[str]) -> Layout:
    """The separator, headings and rows of a table's lines."""
    separator, records = split_table(lines)
    if wide := stacked(_without_margin(records), separator):
        notes = (wide.note,) if wide.note else ()
        return Layout(separator, wide.headings, wide.records, len(wide.headings), notes)
    check_length(lines, _LONGEST_LINE)
    sections = {line: section for line, cells in records if (section := section_of(cells))}
    records = _without_margin([record for record in records if record[0] not in sections])
    widths = Counter(
        len(_trimmed(cells)) for _, cells in records[:_WIDTH_SAMPLE_ROWS] if is_data(cells)
    )
    usual = widths.most_common(1)[0][0] if widths else 0
    start = next((at for at, (_, cells) in enumerate(records) if _is_pick(cells, usual)), None)
    start = len(records) if start is None else start
    header, headings = _header(
        lines, records[:_HEADER_SEARCH_ROWS], start, separator, max(widths, default=0)
    )
    body = records[start:] if header is None else records[header + 1 :]
    if headings and body and (units := _units_row(body[0][1], headings, separator)):
        headings = [f"{name} {unit}".strip() for name, unit in zip(headings, units, strict=True)]
        body = body[1:]
    body = [(line, _trimmed(cells)) for line, cells in body if not _is_remark(cells)]
    width = len(headings) or max((len(cells) for _, cells in body if is_data(cells)), default=0)
    if (
        not headings
        and width == len(_AVF)
        and any(map(_AVF_TYPE.match, lines[:_HEADER_SEARCH_ROWS]))
    ):
        headings = list(_AVF)
    layout = Layout(separator, headings, body, width)
    return _with_sections(layout, sections) if sections else layout


def _is_remark(cells: list[str]) -> bool:
    return is_comment(cells[0]) or not "".join(cells).strip("#")


def _without_margin(records: list[Record]) -> list[Record]:
    """The rows without the empty columns to the left of a table not begun in cell A1."""
    tabled = [cells for _, cells in records if any(cells[1:]) or looks_numeric(cells[0])]
    margin = min((next(at for at, cell in enumerate(cells) if cell) for cells in tabled), default=0)
    return [(line, cells[margin:] if any(cells[margin:]) else cells) for line, cells in records]


def _with_sections(layout: Layout, sections: Mapping[int, Section]) -> Layout:
    """The layout with columns made from lines such as "CDP 601", where it has none of its own."""
    starts = list(sections)
    places = [bisect(starts, line) for line, cells in layout.records if is_data(cells)]
    states: list[Section] = [{}]
    with_picks = set(places)
    for place, section in enumerate(sections.values()):
        before = states[-1]
        if place in with_picks and section.keys() != {"line"}:
            # A line's name, or an inline, holds for all the functions below it.
            before = {role: text for role, text in before.items() if role in ("line", "inline")}
        states.append(before | section)
    used = [states[place] for place in places]
    roles = _section_roles(layout, used)
    if not roles:
        return layout
    records = []
    for line, cells in layout.records:
        state = states[bisect(starts, line)] if any(map(looks_numeric, cells)) else {}
        records.append((line, [*(state.get(role, "") for role in roles), *cells]))
    own, notes = layout.headings, layout.notes
    if not own:
        usual = BY_POSITION.get(layout.width) if roles == ["line"] or layout.width == 2 else None
        own = [role or "" for role in usual or (None,) * layout.width]
        notes += (f"The columns are taken to be {', '.join(own)}.",)
    return Layout(layout.separator, [*roles, *own], records, layout.width + len(roles), notes)


def _section_roles(layout: Layout, used: Sequence[Section]) -> list[Role]:
    """The parts of a location that only the sections give. `used` has each pick's section."""
    values = {role: {each[role] for each in used if role in each} for role in PLACE_ROLES}
    firsts = {cells[0] for _, cells in layout.records}
    named = layout.named_columns
    is_located = "cdp" in named or "crossline" in named
    numbers = [values[role] for role in PLACE_ROLES if role != "line"]
    is_title = all(len(each) < 2 for each in numbers)
    if "station" in named or "x" in named:
        is_located |= is_title
    elif not named and layout.width != 2:
        is_located = is_title or any(map(firsts.intersection, numbers))
    roles = [role for role in PLACE_ROLES if values[role] and role not in named]
    if len(values["line"]) < 2 and "line" in roles:
        roles.remove("line")
    if is_located:
        return [
            role for role in roles if role == "line" or (role == "inline" and "crossline" in named)
        ]
    return roles


def _trimmed(cells: list[str]) -> list[str]:
    """The row without the empty cells or the comment at its end."""
    if cells and cells[-1] and "#" not in "".join(cells):
        return cells
    end = next((at for at, cell in enumerate(cells) if at and cell[:2] in ("#", "# ")), None)
    cells = cells[:end]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_pick(cells: list[str], usual: int) -> bool:
    """Whether a row holds a pick.

    A title may hold numbers too, but it starts with a word or is of another length.
    """
    filled = [cell for cell in _trimmed(cells) if cell]
    return is_data(cells) and (
        all(map(looks_numeric, filled))
        or (len(_trimmed(cells)) == usual and role_of(filled[0]) is None)
    )


def _header(
    lines: Sequence[str], records: list[Record], start: int, separator: str, width: int
) -> tuple[int | None, list[str]]:
    """The row that names a time and a velocity, else the words just above the first pick."""
    found: tuple[int | None, list[str]] = None, []
    firsts = [cells[0] for _, cells in records[start : start + 2]]
    starts_with_location = width > 2 and len(set(firsts)) < len(firsts)
    for at, (line, cells) in enumerate(records):
        if found[1] and is_data(cells):
            break
        if not any(map(looks_numeric, cells)):
            headings = _headings(lines[line - 1], cells, separator, width)
            roles = roles_of(headings)
            fits = len(headings) == width and not (starts_with_location and roles[0] in _VALUES)
            is_prose = not fits and (separator == BLANKS or is_comment(cells[0]))
            is_whole = all(map(role_of, headings)) and (
                len(headings) >= width or not is_comment(cells[0])
            )
            if "time" in roles and "velocity" in roles and (is_whole or not is_prose):
                found = at, headings
    if found[1] or not 0 < start <= len(records):
        return found
    for at in range(start - 1, max(start - 3, -1), -1):
        line, cells = records[at]
        headings = _headings(lines[line - 1], cells, separator, width)
        is_units = all(_UNIT.fullmatch(normalised(heading)) for heading in headings)
        if len(headings) == width and not is_units and not any(map(looks_numeric, headings)):
            known = [role for role in map(role_of, headings) if role]
            is_title = separator == BLANKS and (
                len(known) < width - 1 or (starts_with_location and role_of(headings[0]) in _VALUES)
            )
            return found if is_title else (at, headings)
    return found


def _headings(text: str, cells: list[str], separator: str, width: int) -> list[str]:
    if cells and is_comment(cells[0]):
        text = _LABEL.sub("", text)
        first = _LABEL.sub("", cells[0])
        cells = split_line(text, BLANKS) if separator == BLANKS else [first, *cells[1:]]
    cells = _trimmed(cells)
    if len(cells) == width or (separator != BLANKS and len(cells) > 1):
        return cells
    # Headings of several words, or parted otherwise than the numbers are.
    attempts = [re.split(r"\s{2,}|\t", text.strip()), _joined(text.split())]
    attempts += [_trimmed(split_line(text, other)) for other in ",;"]
    return next((attempt for attempt in attempts if len(attempt) == width), attempts[1])


def _joined(words: Sequence[str]) -> list[str]:
    """Headings from words: a unit goes with the word before it, and RMS with the one after."""
    headings: list[str] = []
    for word in words:
        last = headings[-1] if headings else ""
        qualifies = normalised(last) in ("rms", "nmo", "stacking", "interval", "twoway", "average")
        if last and (qualifies or word[0] in "([" or _UNIT.fullmatch(normalised(word))):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _units_row(cells: list[str], headings: list[str], separator: str) -> list[str]:
    """The row under the header, if it holds the columns' units."""
    cells = _trimmed(cells)
    if not all(_UNIT.fullmatch(normalised(cell)) for cell in cells):
        return []
    if separator == BLANKS:
        cells = [""] * len(headings) + [cell for cell in cells if not is_comment(cell)]
        return cells[-len(headings) :]
    return (cells + [""] * len(headings))[: len(headings)]
