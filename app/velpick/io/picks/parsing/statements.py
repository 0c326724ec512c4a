"""Finds what a table's titles and comments say of its units, its null value and its content."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks.parsing.cells import is_comment
from velpick.io.picks.parsing.headings import (
    VELOCITY_UNIT,
    other_content_of,
    role_of,
    velocity_unit_of,
)

_Value = TypeVar("_Value")

_SEARCHED_LINES, _SEARCHED_CHARACTERS = 200, 300
_TIME_UNIT = r"(ms|msecs?|millisec\w*|s|secs?|seconds?)(?![a-z/-])"
_TIME = re.compile(
    rf"\b(?:times?|twtt?|tnmo|t0|t|z)\b(?:[^\w']+(?:units?|values|are|is|given|in))*[^\w']+{_TIME_UNIT}"
)
_AFTER_UNITS = re.compile(r"(\w*)\W*\b(?:units?|measurement system)\b(.*)")
_LISTED_TIME_UNIT = re.compile(rf"(?<![\w/'])(?<!\d ){_TIME_UNIT}")
_LENGTH_UNITS: dict[LengthUnit, re.Pattern[str]] = {
    "ft": re.compile(r"(?<!\d )\b(ft|feet|foot|imperial|english)\b"),
    "m": re.compile(r"(?<!\d )\b(m|metres?|meters?|metric)\b"),
}
_LONE_UNIT = re.compile(r"\W*(?:in )?(feet|metres|meters)\W*")
_OF_COORDINATES = re.compile(r"x|y|xy|coord\w*|map|horizontal|surface|projection")
_NULL = re.compile(
    r"\b(?:null|undef(?:ined)?|no ?data|missing value)(?: values?)?(?: is)?"
    r"[\s:=.,;]*?(-?\d{3,}(?:\.\d+)?)"
)
_DECLARED = re.compile(
    r"(?:\b(?:function|velocity|vel|time|z)\W*(?:type|domain)|^\W*domain)\W+(.*)"
)
# Each other content as a declared type has it, as a sentence has it, and what would contradict it.
_OTHER_CONTENTS = {
    "one-way time": (r"one.?way|owt", r"\b(one|1).?way\b|\bowt\b", r"(two|2).?way|twt"),
    "depth": (
        r"dv(rms|av|int)|depth",
        r"\bdepth\W+(\w{1,6}\W+)?vel|\b(against|versus|vs)\W+depth",
        r"time|twt",
    ),
    "average velocity": (
        r"tvav|av(g|e)",
        r"\b(average|avg)\W*vel|\bv ?av[ge]?\b",
        r"rms|nmo|stack",
    ),
    "interval velocity": (
        r"tvint|int\b|interval",
        r"\binterval\W*vel|\bv ?int\b",
        r"rms|nmo|stack",
    ),
}


@dataclass(frozen=True)
class Statements:
    """What a table says of itself outside its picks. None stands for nothing, or a contradiction.

    `scale` is the factor from the velocities to `units` per second: 1000 for km/s. `declared` is
    a content other than RMS velocity against two-way time that a line such as
    `FUNCTION_TYPE = TVint` gives, and `mentioned` are those that only a sentence names.
    """

    time_unit: TimeUnit | None = None
    units: LengthUnit | None = None
    scale: float = 1.0
    null: float | None = None
    declared: str | None = None
    mentioned: tuple[str, ...] = ()
    names_both_units: bool = False


def find_statements(lines: Sequence[str]) -> Statements:
    """The statements in the lines of text near a table's start and its end."""
    ends = [*lines[:_SEARCHED_LINES], *lines[_SEARCHED_LINES:][-_SEARCHED_LINES:]]
    ends = [line[:_SEARCHED_CHARACTERS] for line in ends]
    words = [line for line in ends if is_comment(line) or not _holds_picks(line)]
    texts = list(map(_plain, words))
    named = _velocity_units(texts)
    units, scale = _agreed(named) or (None, 1.0)
    sentences = [_plain(line) for line in words if not _is_header(line)]
    types = [found[1] for text in sentences if (found := _DECLARED.search(text))]
    declared = (
        name
        for name, (value, _, _) in _OTHER_CONTENTS.items()
        if any(re.match(value, each) for each in types)
    )
    mentioned = (
        name
        for name, (_, rule, contrary) in _OTHER_CONTENTS.items()
        if any(re.search(rule, text) and not re.search(contrary, text) for text in sentences)
    )
    null = _agreed(float(found[1]) for text in texts if (found := _NULL.search(text)))
    names_both = len({unit for unit, _ in named}) > 1
    return Statements(
        _time_unit(texts), units, scale, null, next(declared, None), tuple(mentioned), names_both
    )


def _plain(line: str) -> str:
    """The line in lower case, with the words of LINEAR_UNITS or VelocityUnits parted."""
    return re.sub(r"_|(?<=[a-z])(?=Unit|Type)", " ", line).casefold()


def _is_header(line: str) -> bool:
    """Whether a line heads a time and a velocity, so that whatever else it names is a column."""
    cells = re.split(r"[,;|\t]|\s{2,}", line)
    words = re.sub(r"\s+(?=[(\[])", "", line).strip("#%!*/ ").split()
    is_known = all(role_of(word) or other_content_of(word) for word in words)
    return {"time", "velocity"} <= set(
        map(role_of, words if is_known and len(cells) < 3 else cells)
    )


def _holds_picks(text: str) -> bool:
    """Whether a line has two cells side by side that are numbers, so that its words are notes."""
    return re.search(r"(^|[\s,;|\"])[\d.]+[\s,;|\"]+[\d.]+($|[\s,;|\"])", text) is not None


def _agreed(values: Iterable[_Value]) -> _Value | None:
    """The value, if there is one and no other."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def _time_unit(texts: Sequence[str]) -> TimeUnit | None:
    words = []
    for text in texts:
        text = VELOCITY_UNIT.sub(" ", text)
        words += _TIME.findall(text)
        if listed := _AFTER_UNITS.search(text):
            words += _LISTED_TIME_UNIT.findall(listed[2])
    units: list[TimeUnit] = ["ms" if word.startswith("m") else "s" for word in words]
    return _agreed(units)


def _velocity_units(texts: Sequence[str]) -> list[tuple[LengthUnit | None, float]]:
    """The units of velocity; else of length; else those of quoted values, such as 1480 m/s."""
    lengths: list[tuple[LengthUnit | None, float]] = []
    named, quoted = [], []
    for text in texts:
        for found in VELOCITY_UNIT.finditer(text):
            unit, scale = velocity_unit_of(found[0])
            before = text[: found.start()].rstrip()
            if before[-1:].isdigit():
                quoted.append((unit, 1.0))
            elif not before.endswith(("from", "was", "were", "not")):
                named.append((unit, scale))
        listed = _AFTER_UNITS.search(VELOCITY_UNIT.sub(" ", text))
        if alone := _LONE_UNIT.fullmatch(text):
            lengths.append(("ft" if alone[1] == "feet" else "m", 1.0))
        elif listed and not _OF_COORDINATES.fullmatch(listed[1]):
            lengths += [
                (unit, 1.0) for unit, rule in _LENGTH_UNITS.items() if rule.search(listed[2])
            ]
    return named or lengths or quoted
