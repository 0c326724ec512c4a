"""The base class of the mouse tools, and the mouse position that they are given."""

from dataclasses import dataclass

from PyQt6.QtCore import QPointF, Qt

from velpick.gui.plot.canvas import Canvas, Frame

CLICK_PIXELS = 5
"""A press that moves less than this is a click."""

REACH_PIXELS = 8
"""How near the mouse must be to a marker to take hold of it."""


@dataclass(frozen=True)
class Pointer:
    """The mouse, at `x` and `y` in the plot's data (SI units) and at `pixel` in its widget."""

    x: float
    y: float
    pixel: QPointF
    frame: Frame
    button: Qt.MouseButton
    modifiers: Qt.KeyboardModifier

    @property
    def left(self) -> bool:
        return self.button == Qt.MouseButton.LeftButton

    @property
    def right(self) -> bool:
        return self.button == Qt.MouseButton.RightButton

    @property
    def shift(self) -> bool:
        return Qt.KeyboardModifier.ShiftModifier in self.modifiers

    @property
    def control(self) -> bool:
        return Qt.KeyboardModifier.ControlModifier in self.modifiers

    @property
    def alt(self) -> bool:
        return Qt.KeyboardModifier.AltModifier in self.modifiers

    @property
    def clamped(self) -> tuple[float, float]:
        """`x` and `y`, or the nearest place on the plot if the mouse has left it."""
        left, right = sorted((self.frame.left, self.frame.right))
        top, bottom = sorted((self.frame.top, self.frame.bottom))
        return min(max(self.x, left), right), min(max(self.y, top), bottom)


class Tool:
    """The base of the objects that handle the mouse on a plot.

    A plot offers each press to its tools in turn, and the first to claim it gets the rest.
    That is either `click`, or any number of `drag` calls and then `drop`.
    """

    def claims(self, press: Pointer) -> bool:
        """Whether this tool handles the gesture that begins with `press`."""
        return False

    def click(self, press: Pointer) -> None: ...

    def drag(self, press: Pointer, now: Pointer) -> None: ...

    def drop(self, press: Pointer, now: Pointer) -> None: ...

    def hover(self, now: Pointer | None) -> None:
        """The mouse moved with no button down; None when it leaves the plot."""

    def wheel(self, now: Pointer, steps: float) -> None: ...

    def scroll(self, now: Pointer, pixels: QPointF) -> None:
        """Two fingers moved on a trackpad, by this much."""

    def pinch(self, now: Pointer, factor: float) -> None:
        """Two fingers on a trackpad moved apart, by this factor."""

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        """The mouse's shape here, or None to leave it to other tools."""
        return None

    def draw(self, canvas: Canvas) -> None:
        """Draw the tool's own marks over the plot's layers."""
