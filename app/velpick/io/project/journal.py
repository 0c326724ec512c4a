"""The journal of a large project: each of its velocity functions, written only once.

It starts with a copy of the project file, and the later lines hold the functions of edits. A
recovery file names functions by their numbers in it, and so costs no more than the edit does.
"""

import base64
import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain, islice
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from velpick.core.errors import OutputError, ProjectError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.location import Location, as_location
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.project.project import PickSet, Project
from velpick.io.project.encoding import Encoder

_Runs = tuple[tuple[int, int], ...]
_Located = tuple[Location, VelocityFunction]
_StoredFields = Iterator[tuple[str | int, dict[str, Any]]]

_CONDITIONING_FIELDS = ("nmo_removal", "fence")
# So few that their picks stay in the processor's cache, and the window's thread gets its turns.
_LINE_FUNCTIONS = 100


@dataclass(frozen=True)
class JournalState:
    """One state of a project's picks: for each velocity field, runs of function numbers.

    The journal `name` begins with `copied` bytes of a project file, and counts up to `length`.
    """

    name: str
    copied: int
    length: int
    pick_count: int
    runs: tuple[_Runs, ...]


def velocity_fields(project: Project) -> list[VelocityField]:
    """The pick sets' fields, and then those that the conditioning has."""
    sets = [each.velocities for each in project.pick_sets]
    return [*sets, *_conditioning_fields(project).values()]


def _conditioning_fields(project: Project) -> dict[str, VelocityField]:
    found = {name: getattr(project.conditioning, name) for name in _CONDITIONING_FIELDS}
    return {name: field for name, field in found.items() if field is not None}


def without_picks(project: Project) -> Project:
    """The project with each of its `velocity_fields` empty."""
    emptied: dict[str, Any] = {
        name: VelocityField(units=field.units)
        for name, field in _conditioning_fields(project).items()
    }
    conditioning = replace(project.conditioning, **emptied)
    sets = (
        replace(s, velocities=VelocityField(units=s.velocities.units)) for s in project.pick_sets
    )
    return replace(project, pick_sets=tuple(sets), conditioning=conditioning)


class Journal:
    """Writes a journal, which starts from `content`, the bytes of the file of `project`."""

    def __init__(self, path: Path, project: Project | None = None, content: bytes = b"") -> None:
        self.path = path
        self._unwritten: tuple[Project | None, bytes] | None = project, content
        self._copied = self._length = 0
        # The functions and the fields are held so that their ids stay their own.
        self._functions: list[VelocityFunction] = []
        self._numbers: dict[tuple[int, Location], int] = {}
        self._last: dict[int, tuple[VelocityField, _Runs, int]] = {}

    def begin(self) -> None:
        """Write the copy of the project file, unless it is there."""
        if self._unwritten is None:
            if self.path.is_file():
                return
            self._unwritten = None, b""
        project, content = self._unwritten
        self._length = 0
        self._append(content)
        self._unwritten, self._copied = None, len(content)
        self._functions, self._numbers, self._last = [], {}, {}
        for field in velocity_fields(project) if project else ():
            self._number(_located(field))
            first = len(self._functions) - len(field)
            self._last[id(field)] = field, ((first, first + len(field)),), field.pick_count

    def record(self, project: Project) -> JournalState:
        """Add the project's new functions, and return its state once they are on the disk."""
        self.begin()
        current = velocity_fields(project)
        known = [self._last.get(id(field)) or self._add(field) for field in current]
        self._last = {id(each[0]): each for each in known}
        count = sum(picks for _, _, picks in known[: len(project.pick_sets)])
        runs = tuple(runs for _, runs, _ in known)
        return JournalState(self.path.name, self._copied, self._length, count, runs)

    def _add(self, field: VelocityField) -> tuple[VelocityField, _Runs, int]:
        located = _located(field)
        numbers = np.array([self._numbers.get((id(f), at), -1) for at, f in located], np.int64)
        if len(places := np.flatnonzero(numbers < 0)):
            new = [located[place] for place in places.tolist()]
            starts = range(0, len(new), _LINE_FUNCTIONS)
            self._append(b"".join(_line(new[at : at + _LINE_FUNCTIONS]) for at in starts))
            numbers[places] = len(self._functions) + np.arange(len(new))
            self._number(new)
        parts = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
        runs = tuple((int(part[0]), int(part[-1]) + 1) for part in parts if len(part))
        return field, runs, field.pick_count

    def _number(self, located: Sequence[_Located]) -> None:
        for location, function in located:
            self._numbers[id(function), location] = len(self._functions)
            self._functions.append(function)

    def _append(self, content: bytes) -> None:
        try:
            with self.path.open("r+b" if self._length else "wb") as file:
                # Over whatever a failed write has left.
                file.seek(self._length)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise OutputError(
                f"Cannot write {self.path}: {error.strerror or error}. Make room there, or set "
                "VELPICK_HOME to a folder that has some."
            ) from error
        self._length += len(content)


def _located(field: VelocityField) -> list[_Located]:
    """The field's items, without the cost of checking each location again."""
    return list(field._functions.items())


def _line(located: Sequence[_Located]) -> bytes:
    """Functions as a line of JSON, with a column for each field of `Pick` that they use."""
    picks = list(chain.from_iterable(function.picks for _, function in located))
    columns: dict[str, object] = {}
    for field in fields(Pick):
        values = list(map(attrgetter(field.name), picks))
        if values[0] == values[-1] and values.count(values[0]) == len(values):
            columns[field.name] = values[:1]
        elif field.type in (float, float | None):
            # Ten times as fast as decimals. None becomes NaN.
            numbers = np.fromiter(values, "<f8", len(values))
            columns[field.name] = base64.b64encode(numbers.data).decode()
        else:
            columns[field.name] = values
    locations, counts = [at for at, _ in located], [len(f.picks) for _, f in located]
    line = {"locations": locations, "counts": counts, "columns": columns}
    return json.dumps(line, default=float).encode() + b"\n"


def _read_line(line: bytes) -> Iterator[_Located]:
    stored = json.loads(line)
    columns = []
    for values in stored["columns"].values():
        if isinstance(values, str):
            numbers = np.frombuffer(base64.b64decode(values), "<f8")
            columns.append(np.where(np.isnan(numbers), np.array(None), numbers).tolist())
        else:
            columns.append(values * sum(stored["counts"]) if len(values) == 1 else values)
    rows = zip(*columns, strict=True)
    picks = (Pick(**dict(zip(stored["columns"], row, strict=True))) for row in rows)
    for location, count in zip(stored["locations"], stored["counts"], strict=True):
        yield as_location(location), VelocityFunction.from_picks(islice(picks, count))


def restore_picks(document: dict[str, Any], state: JournalState, folder: Path) -> None:
    """Fill the parsed JSON of a project `without_picks` from its journal in `folder`."""
    path = folder / Path(state.name).name
    try:
        with path.open("rb") as file:
            copy, lines = file.read(state.copied), file.read(state.length - state.copied)
        if len(copy) + len(lines) < state.length:
            raise ValueError("it is cut short")
        earlier = {name: _entries(each) for name, each in _stored_fields(json.loads(copy or "{}"))}
        copied = [entry for entries in earlier.values() for entry in entries.values()]
        added = [located for line in lines.splitlines() for located in _read_line(line)]
        for (name, stored), runs in zip(_stored_fields(document), state.runs, strict=True):
            before, functions = earlier.get(name, {}), []
            for number in chain.from_iterable(range(*run) for run in runs):
                if number < len(copied):
                    functions.append(copied[number])
                else:
                    at, function = added[number - len(copied)]
                    functions.append(Encoder().function(at, function, before.get(at, {})))
            stored["functions"] = functions
    except (OSError, ValueError, LookupError, TypeError, VelpickError) as error:
        raise ProjectError(
            f"The picks of this unsaved work cannot be read from {path}: {error}. Put that file "
            "back, or open the project as it was last saved."
        ) from error


def _stored_fields(document: dict[str, Any]) -> _StoredFields:
    """The JSON of a project's `velocity_fields`, each with its pick set's name or a number."""
    for each in document.get("pick_sets", ()):
        yield each.get("name", PickSet.name), each.get("velocities", {})
    for number, name in enumerate(_CONDITIONING_FIELDS):
        if (stored := document.get("conditioning", {}).get(name)) is not None:
            yield number, stored


def _entries(stored: dict[str, Any]) -> dict[Location, dict[str, Any]]:
    """A stored field's functions as the field holds them: rising, and none of them empty."""
    found = {as_location(e["location"]): e for e in stored.get("functions", ()) if e["picks"]}
    return {location: found[location] for location in sorted(found)}
