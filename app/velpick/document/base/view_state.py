"""Storing the settings of a workspace or a dialog as JSON, in the project's `view`."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeVar

from velpick.core.errors import VelpickError
from velpick.io.project.decoding import decode

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Settings = TypeVar("_Settings")


def as_view(settings: "DataclassInstance") -> Any:
    """A dataclass of settings as JSON values."""
    return json.loads(json.dumps(asdict(settings)))


def from_view(kind: type[_Settings], stored: object) -> _Settings | None:
    """The dataclass `kind` from JSON values; None if they are missing or invalid."""
    try:
        return decode(kind, stored)
    except VelpickError:
        return None
