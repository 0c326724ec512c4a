"""Finds the lines that say where the picks below them are, such as `# CDP 601 (edge)`."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from velpick.io.picks.parsing.cells import is_comment, looks_numeric
from velpick.io.picks.parsing.headings import role_of, roles_of
from velpick.io.picks.parsing.table import PLACE_ROLES, Role

Section: TypeAlias = dict[Role, str]
"""The text of each part of a location that a line gives."""

_LONGEST = 200
_OPENING = re.compile(
    r"(?:\W|(?:rms|stacking|velocity|velocities|function|analysis|picks?|at|for|of)\b)*", re.I
)
_ENTRY = re.compile(
    r"[\s,;(/]*([a-z][a-z_-]*?)(?:\s+(?:no|nr|number)\b\.?)?[\s:=#_]*(-?\d+(?:\.\d+)?)(?![\w.]\w)",
    re.I,
)
_LINE = re.compile(r"line(?:[\s_]*name)?[\s:=]+([\w./-]*\d[\w./-]*|(?-i:[A-Z]+)\b)", re.I)
_RANGE = re.compile(r"\s*(-|–|to|\.\.)\s*(cdp|cmp)?\s*\d", re.I)


def section_of(cells: Sequence[str]) -> Section:
    """The location that a row announces; empty for a pick, a header or any other text."""
    if looks_numeric(cells[0]):
        return {}
    text = " ".join(cells).strip()[:_LONGEST]
    rest = _OPENING.sub("", text, count=1)
    section: Section = {}
    if named := _LINE.match(rest):
        section["line"], rest = named[1], rest[named.end() :]
    while (entry := _ENTRY.match(rest)) and (role := role_of(entry[1])) in PLACE_ROLES:
        assert role is not None
        if role in section or (role in ("cdp", "inline", "crossline") and float(entry[2]) % 1):
            return {}
        section[role], rest = entry[2], rest[entry.end() :]
    if not section or _RANGE.match(rest):
        return {}
    words = re.split(r"[\s,;]+", rest)
    is_pick = sum(map(looks_numeric, words)) > 1 and not re.search("[A-Za-z(]", rest.lstrip()[:1])
    is_header = {"time", "velocity"} <= set(roles_of(cells[1:])) and "line" in section
    return {} if (is_pick or is_header) and not is_comment(text) else section
