"""Strict conversion between TOML tables and dataclasses whose fields declare their bounds."""

import json
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from velpick.core.checks import one_of, whole
from velpick.core.errors import SettingError

_Table = TypeVar("_Table")

_MAX_ENTRIES = 500
_MAX_TEXT = 500


def read_table(kind: type[_Table], table: object, path: str = "") -> _Table:
    """The dataclass `kind` with the values of a TOML table, which messages call `path`.

    Numbers are declared as `Annotated[float, low, high]`.
    """
    assert is_dataclass(kind)
    if not isinstance(table, dict):
        raise SettingError(f"{path} must be a table of keys and values.")
    hints = get_type_hints(kind, include_extras=True)
    prefix = f"{path}." if path else ""
    for key in table:
        if key not in hints:
            raise SettingError(f"{prefix + key!r} is no key. Choose from {', '.join(hints)}.")
    for field in fields(kind):
        if field.name not in table and field.default is field.default_factory is MISSING:
            raise SettingError(f"{prefix}{field.name} is missing. Add it.")
    return kind(**{key: _read(hints[key], value, prefix + key) for key, value in table.items()})


def _read(hint: Any, value: object, path: str) -> object:
    origin, arguments = get_origin(hint), get_args(hint)
    if isinstance(value, int) and value.bit_length() > 64:
        raise SettingError(f"{path} is too large. Keep whole numbers within 64 bits.")
    if origin in (Annotated, Literal) and isinstance(value, dict | list):
        raise SettingError(f"{path} must be a single value, not a list or a table.")
    if origin in (Union, UnionType):
        return _read(arguments[0], value, path)
    if origin is Annotated:
        kind, low, high = arguments
        return whole(value, path, low, high) if kind is int else _number(value, path, low, high)
    if origin is Literal:
        one_of(value, path, arguments)
        return value
    if origin is tuple:
        if not isinstance(value, list) or len(value) > _MAX_ENTRIES:
            raise SettingError(f"{path} must be a list of at most {_MAX_ENTRIES} tables.")
        return tuple(_read(arguments[0], item, f"{path}[{i}]") for i, item in enumerate(value, 1))
    if origin is dict:
        if not isinstance(value, dict):
            raise SettingError(f"{path} must be a table of names and numbers.")
        return {key: _read(arguments[1], item, f"{path}.{key}") for key, item in value.items()}
    if hint is str:
        if not isinstance(value, str) or len(value) > _MAX_TEXT:
            raise SettingError(f"{path} must be text in quotes, of at most {_MAX_TEXT} characters.")
        return value
    return read_table(hint, value, path)


def _number(value: object, path: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise SettingError(f"{path} must be a number from {low:g} to {high:g}, not {value!r:.40}.")
    return float(value)


def toml_text(document: Mapping[str, object]) -> str:
    """TOML that reads back as `document`, which has passed `read_table`."""
    return "".join(f"{_inline(key)} = {_inline(value)}\n" for key, value in document.items())


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(k)} = {_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",\n".join(map(_inline, value)) + "]"
    # JSON's strings are TOML's, except that TOML forbids a bare DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
