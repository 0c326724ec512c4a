"""Stores Qt's window and splitter states as text in the preferences."""

from collections.abc import Mapping

from PyQt6.QtCore import QByteArray

from velpick.document.base.preferences import Preferences, prefer
from velpick.document.base.signals import Observable


def as_text(state: QByteArray) -> str:
    """A Qt state as hexadecimal text."""
    return state.toHex().data().decode("ascii")


def as_state(text: str) -> QByteArray:
    """The Qt state that `as_text` gave this text for."""
    return QByteArray.fromHex(text.encode("ascii", "ignore"))


def remember(preferences: Observable[Preferences], places: Mapping[str, str]) -> None:
    """Add these states, by key, to the stored layout."""
    merged = preferences.value.places | dict(places)
    prefer(preferences, layout=tuple(map("=".join, merged.items())))
