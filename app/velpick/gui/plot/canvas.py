"""Drawing in a plot's own coordinates, with pens that keep their size in pixels."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPen, QPolygonF

from velpick.compute.display.raster import Viewport
from velpick.core.arrays import FloatArray
from velpick.gui.widgets.theme import OverlayColour

Dash: TypeAlias = Literal["solid", "dashed", "dotted", "dash-dot"]
Shape: TypeAlias = Literal["circle", "diamond", "square", "cross"]

_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "dash-dot": Qt.PenStyle.DashDotLine,
}
# Dashing a line takes time in proportion to its length, on screen or off.
_FAR = 20_000.0
# Up to this many points, a loop builds a path sooner than arrays do.
_FEW_POINTS = 100


@dataclass(frozen=True)
class Frame:
    """The plot's area in pixels, and the data's values at its four edges."""

    rect: QRectF
    left: float
    right: float
    top: float
    bottom: float

    def px(self, x: ArrayLike) -> FloatArray:
        """The pixel columns of data values."""
        share = (np.asarray(x, dtype=np.float64) - self.left) / (self.right - self.left)
        return self.rect.left() + share * self.rect.width()

    def py(self, y: ArrayLike) -> FloatArray:
        """The pixel rows of data values."""
        share = (np.asarray(y, dtype=np.float64) - self.top) / (self.bottom - self.top)
        return self.rect.top() + share * self.rect.height()

    def point(self, x: float, y: float) -> QPointF:
        """The pixel of a point in the data's units."""
        rect = self.rect
        return QPointF(
            rect.left() + (x - self.left) / (self.right - self.left) * rect.width(),
            rect.top() + (y - self.top) / (self.bottom - self.top) * rect.height(),
        )

    def values(self, point: QPointF) -> tuple[float, float]:
        """The data's x and y at a pixel."""
        across = (point.x() - self.rect.left()) / self.rect.width()
        down = (point.y() - self.rect.top()) / self.rect.height()
        return (
            self.left + across * (self.right - self.left),
            self.top + down * (self.bottom - self.top),
        )

    def viewport(self, pixel_ratio: float) -> Viewport:
        """The visible part of the data, with its size in device pixels."""
        size = self.rect.size() * pixel_ratio
        width, height = max(round(size.width()), 1), max(round(size.height()), 1)
        return Viewport(self.left, self.right, self.top, self.bottom, width, height)


def tint(colour: str, opacity: float) -> QColor:
    """A colour with an opacity from 0 to 1."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


class Canvas:
    """What a plot's layers draw on. Positions are in the data's units; sizes are in pixels."""

    def __init__(self, painter: QPainter, frame: Frame) -> None:
        self.painter, self.frame = painter, frame
        engine, device = painter.paintEngine(), painter.device()
        assert engine is not None
        assert device is not None
        self.is_vector = engine.type() != QPaintEngine.Type.Raster
        self.viewport = frame.viewport(2.0 if self.is_vector else device.devicePixelRatioF())

    def picture(self, image: QImage) -> None:
        """An image of the whole viewport."""
        self.painter.drawImage(self.frame.rect, image)

    def to_image(self, draw: "Callable[[Canvas], None]", background: str | None = None) -> QImage:
        """What `draw` would put on this canvas, as an image for `picture`."""
        view, size, formats = self.viewport, self.frame.rect.size(), QImage.Format
        kind = formats.Format_RGB32 if background else formats.Format_ARGB32_Premultiplied
        image = QImage(view.width, view.height, kind)
        image.setDevicePixelRatio(view.width / size.width())
        image.fill(QColor(background or "transparent"))
        with QPainter(image) as painter:
            painter.setFont(self.painter.font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            canvas = Canvas(painter, replace(self.frame, rect=QRectF(QPointF(), size)))
            # The pixel ratio has been rounded, and could give another height.
            canvas.viewport = view
            draw(canvas)
        return image

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        width: float = 1.0,
        dash: Dash = "solid",
        *,
        outlined: bool = False,
    ) -> None:
        """A line through points, broken at NaN. An outline keeps it visible on any colour."""
        px, py = self._pixels(x, y)
        if len(px) < 2:
            return
        path = _path(px, py)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        if outlined:
            self.painter.setPen(_pen(tint(OverlayColour.OUTLINE, 0.45), width + 1.6))
            self.painter.drawPath(path)
        self.painter.setPen(_pen(colour, width, dash))
        self.painter.drawPath(path)

    def horizontal(self, y: float, colour: str | QColor, dash: Dash = "solid") -> None:
        row = _pixel_centre(self.frame.point(self.frame.left, y).y())
        rect = self.frame.rect
        self.painter.setPen(_pen(colour, 1.0, dash))
        self.painter.drawLine(QPointF(rect.left(), row), QPointF(rect.right(), row))

    def vertical(self, x: float, colour: str | QColor, dash: Dash = "solid") -> None:
        column = _pixel_centre(self.frame.point(x, self.frame.top).x())
        rect = self.frame.rect
        self.painter.setPen(_pen(colour, 1.0, dash))
        self.painter.drawLine(QPointF(column, rect.top()), QPointF(column, rect.bottom()))

    def area(
        self, x: ArrayLike, y: ArrayLike, colour: str | QColor, *, smooth: bool = True
    ) -> None:
        """A filled polygon. A large one is drawn much faster without `smooth` edges."""
        px, py = self._pixels(x, y)
        if len(px) > 2:
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
            self.painter.fillPath(_path(px, py), QColor(colour))
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def box(self, x: ArrayLike, y: ArrayLike, colour: str | QColor) -> None:
        px, py = self._pixels(x, y)
        corners = QRectF(QPointF(px[0], py[0]), QPointF(px[1], py[1]))
        self.painter.fillRect(corners.normalized(), QColor(colour))

    def markers(
        self,
        x: ArrayLike,
        y: ArrayLike,
        fill: str | QColor | None,
        size: float = 8.0,
        shape: Shape = "circle",
        edge: str | QColor | None = OverlayColour.OUTLINE,
        width: float = 1.3,
    ) -> None:
        painter, radius = self.painter, size / 2
        painter.setPen(QPen(Qt.PenStyle.NoPen) if edge is None else _pen(edge, width))
        painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
        reach = self.frame.rect.adjusted(-size, -size, size, size)
        for centre in map(QPointF, *(pixels.tolist() for pixels in self._pixels(x, y))):
            if reach.contains(centre):
                _draw_shape(painter, shape, centre, radius)

    def rings(
        self, x: ArrayLike, y: ArrayLike, colour: str, size: float, shape: Shape = "circle"
    ) -> None:
        """Open markers with a dark rim, which show on any colour and hide nothing."""
        self.markers(x, y, None, size, shape, tint(OverlayColour.OUTLINE, 0.8), 3.0)
        self.markers(x, y, None, size, shape, colour, 1.4)

    def text(
        self, x: float, y: float, text: str, colour: str | QColor = OverlayColour.PICK
    ) -> None:
        """A tag beside a point, kept inside the plot."""
        rect, at = self.frame.rect, self.frame.point(x, y)
        tag = QRectF(self.painter.fontMetrics().boundingRect(text)).adjusted(-4, -1, 4, 1)
        tag.moveLeft(max(rect.left(), min(at.x() + 8, rect.right() - tag.width())))
        tag.moveTop(max(rect.top(), min(at.y() - tag.height() / 2, rect.bottom() - tag.height())))
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(tint(OverlayColour.OUTLINE, 0.72))
        self.painter.drawRoundedRect(tag, 3, 3)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)

    def _pixels(self, x: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        across, down = self.frame.px(x), self.frame.py(y)
        pixels = np.empty((2, max(across.size, down.size) if across.size and down.size else 0))
        pixels[0], pixels[1] = across, down
        np.minimum(np.maximum(pixels, -_FAR, out=pixels), _FAR, out=pixels)
        return pixels[0], pixels[1]


def _pixel_centre(at: float) -> float:
    return min(max(at, -_FAR), _FAR) // 1 + 0.5


def _path(px: FloatArray, py: FloatArray) -> QPainterPath:
    """Lines through points, broken at NaN."""
    path = QPainterPath()
    if len(px) <= _FEW_POINTS:
        draw = path.moveTo
        for x, y in zip(px.tolist(), py.tolist(), strict=True):
            if math.isnan(x + y):
                draw = path.moveTo
            else:
                draw(x, y)
                draw = path.lineTo
        return path
    points = np.column_stack([px, py])
    breaks = np.flatnonzero(np.isnan(px + py)).tolist()
    for before, stop in pairwise([-1, *breaks, len(points)]):
        if stop - before > 2:
            polygon = pg.functions.create_qpolygonf(stop - before - 1)
            pg.functions.ndarray_from_qpolygonf(polygon)[:] = points[before + 1 : stop]
            path.addPolygon(polygon)
    return path


def _pen(colour: str | QColor, width: float, dash: Dash = "solid") -> QPen:
    return _cached_pen(colour if isinstance(colour, str) else colour.rgba(), width, dash)


@lru_cache(maxsize=512)
def _cached_pen(colour: str | int, width: float, dash: Dash) -> QPen:
    ink = QColor(colour) if isinstance(colour, str) else QColor.fromRgba(colour)
    pen = QPen(ink, width, _DASHES[dash], Qt.PenCapStyle.FlatCap)
    if dash == "dashed":
        pen.setDashPattern([5 / width, 3.5 / width])
    return pen


def _draw_shape(painter: QPainter, shape: Shape, centre: QPointF, radius: float) -> None:
    if shape == "circle":
        painter.drawEllipse(centre, radius, radius)
        return
    across, down = QPointF(radius, 0), QPointF(0, radius)
    if shape == "square":
        painter.drawRect(QRectF(centre - across - down, centre + across + down))
    elif shape == "diamond":
        corners = (across, down, -across, -down)
        painter.drawPolygon(QPolygonF([centre + corner * 1.25 for corner in corners]))
    else:
        painter.drawLine(centre - across - down, centre + across + down)
        painter.drawLine(centre - across + down, centre + across - down)
