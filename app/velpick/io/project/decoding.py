"""Builds dataclasses from JSON by their type hints, so a new field needs no change here."""

import dataclasses
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from velpick.core.errors import ProjectError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import LengthUnit

_Value = TypeVar("_Value")
_LARGEST_INTEGER = 2**63 - 1


@dataclasses.dataclass(frozen=True)
class _StoredFunction:
    location: Location
    picks: tuple[Pick, ...]


@dataclasses.dataclass(frozen=True)
class _StoredField:
    functions: tuple[_StoredFunction, ...] = ()
    units: LengthUnit = "m"


def decode(kind: type[_Value], stored: object, where: str = "") -> _Value:
    """The dataclass `kind` from parsed JSON. Keys that it does not have are passed over."""
    return cast(_Value, _decode(kind, stored, where))


@cache
def required_keys(kind: type) -> frozenset[str]:
    """The names of a dataclass's fields that have no default."""
    return frozenset(
        field.name
        for field in dataclasses.fields(kind)
        if field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING
    )


@cache
def _hints(kind: type) -> dict[str, tuple[Any, ...]]:
    """For each field, the types that it may have."""
    hints = get_type_hints(kind)
    return {field.name: _choices(hints[field.name]) for field in dataclasses.fields(kind)}


def _choices(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _decode(hint: Any, stored: object, where: str) -> Any:
    return _decode_one_of(_choices(hint), stored, where)


def _decode_one_of(choices: tuple[Any, ...], stored: Any, where: str) -> Any:
    if type(stored) is not int and type(stored) in choices:
        return stored
    for hint in choices:
        if _fits(hint, stored):
            return _build(hint, stored, where)
    kind: type = choices[0]
    if isinstance(stored, dict) and dataclasses.is_dataclass(choices[0]):
        missing = ", ".join(sorted(required_keys(kind) - stored.keys()))
        raise ProjectError(f"{where or 'it'} lacks {missing}.")
    raise ProjectError(f"{where or 'it'} cannot be {stored!r:.40}.")


def _fits(hint: Any, stored: object) -> bool:
    """Whether the JSON value has the outer shape of that type."""
    if hint in (int, float):
        is_whole = type(stored) is int or (type(stored) is float and stored.is_integer())
        return is_whole and abs(cast(float, stored)) <= _LARGEST_INTEGER
    if hint in (str, bool, NoneType):
        return type(stored) is hint
    if hint is VelocityField:
        return isinstance(stored, dict)
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Literal:
        return stored in parts
    if origin is tuple and parts[-1] is not ...:
        return isinstance(stored, list) and len(stored) == len(parts)
    if origin in (tuple, frozenset):
        return isinstance(stored, list)
    return isinstance(stored, dict) and required_keys(hint) <= stored.keys()


def _build(hint: Any, stored: Any, where: str) -> Any:
    if hint in (int, float):
        return hint(stored)
    if hint is VelocityField:
        return _field(decode(_StoredField, stored, where), where)
    if isinstance(stored, list):
        origin, parts = get_origin(hint), get_args(hint)
        if origin is frozenset or parts[-1] is ...:
            parts = parts[:1] * len(stored)
        items = enumerate(zip(parts, stored, strict=True))
        return origin(_decode(part, item, f"{where}[{index}]") for index, (part, item) in items)
    if not isinstance(stored, dict):
        return stored
    values = {
        name: _decode_one_of(choices, stored[name], f"{where}.{name}" if where else name)
        for name, choices in _hints(hint).items()
        if name in stored
    }
    try:
        return hint(**values)
    except VelpickError as error:
        raise ProjectError(f"{where or 'its pick sets'}: {error}") from error


def _field(stored: _StoredField, where: str) -> VelocityField:
    if len({entry.location for entry in stored.functions}) < len(stored.functions):
        raise ProjectError(f"{where} has two functions at one location.")
    try:
        functions = {
            entry.location: VelocityFunction.from_picks(entry.picks) for entry in stored.functions
        }
        return VelocityField(functions, stored.units)
    except VelpickError as error:
        raise ProjectError(f"{where}: {error}") from error
