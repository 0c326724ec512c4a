"""Qt's saved sizes and places, as text among the preferences."""

from collections.abc import Mapping

from PyQt6.QtCore import QByteArray

from velpick.document.base.preferences import Preferences, prefer
from velpick.document.base.signals import Observable


def as_text(state: QByteArray) -> str:
    return state.toHex().data().decode("ascii")


def as_state(text: str) -> QByteArray:
    return QByteArray.fromHex(text.encode("ascii", "ignore"))


def remember(preferences: Observable[Preferences], places: Mapping[str, str]) -> None:
    merged = preferences.value.places | dict(places)
    prefer(preferences, layout=tuple(map("=".join, merged.items())))
