"""Signals, with which models notify their listeners of a change, on the window's thread."""

from collections.abc import Callable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Signal:
    """A list of listeners to call on a change. They get no arguments, and read the model."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[], object]] = []

    def connect(self, listener: Callable[[], object]) -> None:
        self._listeners.append(listener)

    def disconnect(self, listener: Callable[[], object]) -> None:
        if listener in self._listeners:
            self._listeners.remove(listener)

    def emit(self) -> None:
        for listener in tuple(self._listeners):
            listener()


class Observable(Generic[_Value]):
    """Holds a frozen value, and emits `changed` when a different one replaces it."""

    def __init__(self, value: _Value) -> None:
        self._value = value
        self.changed = Signal()

    @property
    def value(self) -> _Value:
        return self._value

    def set(self, value: _Value) -> None:
        if value != self._value:
            self._value = value
            self.changed.emit()
