"""The mouse tool that zooms and pans a plot."""

from dataclasses import replace

from PyQt6.QtCore import QPointF, Qt

from velpick.document.base.zoom import Zoom
from velpick.gui.plot.tool import Pointer, Tool

_ZOOM_PER_STEP = 0.8


class ZoomTool(Tool):
    """Zooms with the wheel, sideways with Ctrl, and pans with a middle drag or Alt+drag.

    On a trackpad, two fingers pan and a pinch zooms both ways.
    """

    def __init__(self, across: Zoom, down: Zoom) -> None:
        self._across, self._down = across, down

    def claims(self, press: Pointer) -> bool:
        return press.button == Qt.MouseButton.MiddleButton or (press.left and press.alt)

    def drag(self, press: Pointer, now: Pointer) -> None:
        x, y = press.frame.values(now.pixel)
        start = press.frame
        self._across.show(start.left + press.x - x, start.right + press.x - x)
        self._down.show(*sorted((start.top + press.y - y, start.bottom + press.y - y)))

    def wheel(self, now: Pointer, steps: float) -> None:
        zoom, about = (self._across, now.x) if now.control else (self._down, now.y)
        zoom.scale(_ZOOM_PER_STEP**steps, about)

    def scroll(self, now: Pointer, pixels: QPointF) -> None:
        self.drag(now, replace(now, pixel=now.pixel + pixels))

    def pinch(self, now: Pointer, factor: float) -> None:
        self._across.scale(1 / factor, now.x)
        self._down.scale(1 / factor, now.y)
