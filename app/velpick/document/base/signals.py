"""How models tell their listeners of a change. All of it happens on the window's thread."""

from collections.abc import Callable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Signal:
    """Says only that something changed: a listener reads the model for the rest."""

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
    """A frozen value that announces its replacement by a different one."""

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
