"""How a workspace or a dialog keeps its settings in a project's view, as JSON."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeVar

from velpick.core.errors import VelpickError
from velpick.io.project.decoding import decode

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Settings = TypeVar("_Settings")


def as_view(settings: "DataclassInstance") -> Any:
    return json.loads(json.dumps(asdict(settings)))


def from_view(kind: type[_Settings], stored: object) -> _Settings | None:
    """None if nothing is stored, or it makes no sense to this version."""
    try:
        return decode(kind, stored)
    except VelpickError:
        return None
