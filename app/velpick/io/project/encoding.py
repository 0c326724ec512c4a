"""Writes dataclasses as readable JSON, keeping any keys that a later version of velpick added."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from velpick.core.field import VelocityField
from velpick.core.location import Location, as_location
from velpick.core.picks import Pick, VelocityFunction
from velpick.io.project.decoding import required_keys

_INDENT = "  "
_PICK_KEYS = frozenset(field.name for field in dataclasses.fields(Pick))
_PICK_MARKS = [field.name for field in dataclasses.fields(Pick)][2:]
_pick_marks = attrgetter(*_PICK_MARKS)


@dataclasses.dataclass(frozen=True)
class _Rendered:
    text: str


class Encoder:
    """Converts a project to JSON values, and caches the text of unchanged velocity functions."""

    def __init__(self) -> None:
        # The function is held so that its id stays its own.
        self._last: dict[tuple[int, Location], tuple[VelocityFunction, _Rendered]] = {}
        self._current: dict[tuple[int, Location], tuple[VelocityFunction, _Rendered]] = {}

    def encode(self, value: object, previous: object) -> dict[str, Any]:
        """A dataclass as values for `render`. `previous` is the JSON that it was read from."""
        self._last, self._current = self._current or self._last, {}
        return self._record(value, previous)

    def function(
        self, location: Location, function: VelocityFunction, previous: dict[str, Any]
    ) -> dict[str, Any]:
        """A velocity function as JSON values. `previous` is what was stored at its location."""
        picks = self._value(function.picks, previous.get("picks"))
        return previous | {"location": location, "picks": picks}

    def _text(
        self, location: Location, function: VelocityFunction, previous: dict[str, Any]
    ) -> str:
        """The rendered `function`. With no unknown keys on its picks, that is made much faster."""
        if not _PICK_KEYS.issuperset(chain.from_iterable(previous.get("picks", ()))):
            return render(self.function(location, function, previous))
        picks = _Rendered(_block("[", list(map(_pick_line, function.picks)), "]"))
        return render(previous | {"location": location, "picks": picks})

    def _value(self, value: object, previous: object) -> object:
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, VelocityField):
            return self._field(value, previous if isinstance(previous, dict) else {})
        if isinstance(value, frozenset):
            return sorted(value)
        if isinstance(value, tuple | list):
            return list(map(self._value, value, _counterparts(value, previous)))
        return self._record(value, previous) if dataclasses.is_dataclass(value) else value

    def _record(self, value: Any, previous: object) -> dict[str, Any]:
        kind: type = type(value)
        is_alike = isinstance(previous, dict) and required_keys(kind) <= previous.keys()
        unknown = dict(previous) if is_alike and isinstance(previous, dict) else {}
        known = {}
        for field in dataclasses.fields(value):
            content, before = getattr(value, field.name), unknown.pop(field.name, None)
            if content is not None or field.default is not None:
                known[field.name] = self._value(content, before)
        return known | unknown

    def _field(self, field: VelocityField, previous: dict[str, Any]) -> dict[str, Any]:
        before: dict[Location, dict[str, Any]] | None = None
        functions = []
        for location, function in field.items():
            key = id(function), location
            if key in self._last:
                self._current[key] = self._last[key]
            else:
                if before is None:
                    before = {_located(entry): entry for entry in previous.get("functions", ())}
                text = self._text(location, function, before.get(location, {}))
                self._current[key] = function, _Rendered(text)
            functions.append(self._current[key][1])
        return previous | {"units": field.units, "functions": functions}


def _pick_line(pick: Pick) -> str:
    return f'{{"time": {pick.time!r}, "velocity": {pick.velocity!r}{_marks(*_pick_marks(pick))}}}'


@lru_cache(maxsize=4096, typed=True)
def _marks(*values: object) -> str:
    """The JSON of what follows a pick's velocity, which most picks share."""
    given = {
        key: value for key, value in zip(_PICK_MARKS, values, strict=True) if value is not None
    }
    return ", " + _one_line(given)[1:-1]


def _located(entry: dict[str, Any]) -> Location:
    return as_location(np.array(entry["location"], dtype=np.int64)[()])


def _counterparts(items: Sequence[object], previous: object) -> list[object]:
    """For each item, the stored one that it descends from, or None.

    An item is known by its first field, such as a name or a time. If that was edited, and
    nothing was added or removed, it is known by its place.
    """
    if not isinstance(previous, list):
        return [None] * len(items)
    places: dict[object, int] = {}
    for place, stored in enumerate(previous):
        if isinstance(stored, list) and stored:
            places.setdefault(_hashable(stored[0]), place)
        elif isinstance(stored, dict) and items and (name := _first_field(items[0])):
            places.setdefault(_hashable(stored.get(name)), place)
    found = [places.pop(_identity(item), None) for item in items]
    if len(items) == len(previous):
        taken = set(found)
        found = [own if at is None and own not in taken else at for own, at in enumerate(found)]
    return [None if place is None else previous[place] for place in found]


def _first_field(item: object) -> str | None:
    return dataclasses.fields(item)[0].name if dataclasses.is_dataclass(item) else None


def _identity(item: object) -> object:
    if name := _first_field(item):
        return getattr(item, name)
    return item[0] if isinstance(item, tuple) and item else item


def _hashable(stored: object) -> object:
    return tuple(map(_hashable, stored)) if isinstance(stored, list | dict) else stored


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be stored in a project")


_one_line = json.JSONEncoder(ensure_ascii=False, default=_plain).encode
_NESTED = (dict, list, tuple, _Rendered)


def render(value: object) -> str:
    """JSON text in which whatever holds only plain values, such as a pick, takes one line."""
    if isinstance(value, _Rendered):
        return value.text
    if isinstance(value, Mapping):
        if not any(isinstance(item, _NESTED) for item in value.values()):
            return _one_line(dict(value))
        lines = [f"{_one_line(str(key))}: {render(item)}" for key, item in value.items()]
        return _block("{", lines, "}")
    if isinstance(value, list | tuple) and any(isinstance(item, _NESTED) for item in value):
        return _block("[", list(map(render, value)), "]")
    return _one_line(value)


def _block(opening: str, lines: list[str], closing: str) -> str:
    body = ",\n".join(lines).replace("\n", "\n" + _INDENT)
    return f"{opening}\n{_INDENT}{body}\n{closing}"
