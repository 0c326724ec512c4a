"""Routes a plot's mouse events to its tools."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import (
    QInputDevice,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QSinglePointEvent,
    QWheelEvent,
)
from PyQt6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit

from velpick.gui.plot.canvas import Frame
from velpick.gui.plot.tool import CLICK_PIXELS, Pointer, Tool

_WHEEL_STEP = 120


@dataclass
class _Gesture:
    """A mouse press that a tool has claimed, until the button is released."""

    tool: Tool
    press: Pointer
    dragging: bool = False


class MouseView(pg.GraphicsView):
    """A graphics view that passes mouse events to its tools.

    It takes them from pyqtgraph, whose own handling pans on a left drag and delays hovers.
    """

    def __init__(self) -> None:
        super().__init__()
        self.tools: list[Tool] = []
        self._gesture: _Gesture | None = None
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    @property
    @abstractmethod
    def frame(self) -> Frame:
        """Where the data lies in the widget."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        press = self._pointer(event)
        if self._gesture is not None and self._gesture.press.button != press.button:
            return
        self._gesture = None
        if press.frame.rect.contains(press.pixel):
            tool = next((tool for tool in self.tools if tool.claims(press)), None)
            self._gesture = _Gesture(tool, press) if tool else None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        now, gesture = self._pointer(event), self._gesture
        if gesture is not None and gesture.press.button not in event.buttons():
            # The release went elsewhere, for instance to a dialog that opened meanwhile.
            self._finish(gesture, now, clicked=False)
        elif gesture is None:
            self._hover(now if now.frame.rect.contains(now.pixel) else None)
        else:
            moved = now.pixel - gesture.press.pixel
            gesture.dragging |= moved.x() ** 2 + moved.y() ** 2 >= CLICK_PIXELS**2
            if gesture.dragging:
                gesture.tool.drag(gesture.press, now)
                self.viewport().update(now.frame.rect.toRect())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture is not None and event.button() == self._gesture.press.button:
            self._finish(self._gesture, self._pointer(event), clicked=True)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._gesture is not None:
            return
        now, turn = self._pointer(event), event.angleDelta()
        scrolls = _is_trackpad(event) and not now.control
        for tool in self.tools:
            if scrolls:
                tool.scroll(now, QPointF(event.pixelDelta() or turn / 2))
            else:
                # macOS and some mice turn the wheel sideways while a modifier is down.
                tool.wheel(now, (turn.y() or turn.x()) / _WHEEL_STEP)

    def viewportEvent(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            for tool in self.tools if self._gesture is None else ():
                tool.pinch(self._pointer(event), math.exp(event.value()))
            return True
        return bool(super().viewportEvent(event))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()

    def _finish(self, gesture: _Gesture, now: Pointer, *, clicked: bool) -> None:
        self._gesture = None
        if gesture.dragging:
            gesture.tool.drop(gesture.press, now)
        elif clicked:
            gesture.tool.click(gesture.press)
        self.viewport().update(now.frame.rect.toRect())

    def _hover(self, now: Pointer | None) -> None:
        for tool in self.tools:
            tool.hover(now)
        shapes = (tool.cursor(now) for tool in self.tools) if now else ()
        shape = next((shape for shape in shapes if shape is not None), Qt.CursorShape.ArrowCursor)
        if shape != self.viewport().cursor().shape():
            self.viewport().setCursor(shape)
        # The keyboard focus follows the mouse, unless the user is in the middle of typing.
        typing = isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox)
        if now and not typing and not self.hasFocus():
            self.setFocus()

    def _pointer(self, event: QSinglePointEvent) -> Pointer:
        frame, pixel = self.frame, event.position()
        return Pointer(*frame.values(pixel), pixel, frame, event.button(), event.modifiers())


def _is_trackpad(event: QWheelEvent) -> bool:
    # A wheel has no phases. macOS calls every mouse a touchpad, and X11 reports no phases.
    on_x11 = QApplication.platformName() == "xcb"
    is_pad = event.deviceType() == QInputDevice.DeviceType.TouchPad
    return event.phase() != Qt.ScrollPhase.NoScrollPhase or (on_x11 and is_pad)
