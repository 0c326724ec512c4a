"""Reading and writing the preferences file. A failure of either is never an error."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

from velpick.core.errors import VelpickError
from velpick.document.base.preferences import LIMITS, Preferences
from velpick.io.atomic import whole_file
from velpick.io.user_folders import data_folder


def load_preferences() -> Preferences:
    """The stored preferences, with the default for any that is missing or invalid."""
    try:
        stored = json.loads(_path().read_bytes())
    except (OSError, ValueError):
        stored = None
    if not isinstance(stored, dict):
        return Preferences()
    kinds = get_type_hints(Preferences)
    usable: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in stored.items()
        if name in kinds and _fits(name, value, kinds[name])
    }
    return Preferences(**usable)


def save_preferences(preferences: Preferences) -> None:
    """Write the preferences file, or do nothing if it cannot be written."""
    with suppress(OSError, VelpickError):
        data_folder().mkdir(parents=True, exist_ok=True)
        with whole_file(_path()) as scratch:
            scratch.write_text(json.dumps(asdict(preferences), indent=1), encoding="utf-8")


def _path() -> Path:
    return data_folder() / "preferences.json"


def _fits(name: str, value: object, kind: Any) -> bool:
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_origin(kind) is tuple:
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    if name in LIMITS:
        return isinstance(value, int | float) and LIMITS[name][0] <= value <= LIMITS[name][1]
    return isinstance(value, kind)
