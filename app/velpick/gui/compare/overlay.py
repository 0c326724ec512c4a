"""A cached image of the picks and functions that lie alike over every compared panel."""

from collections.abc import Sequence
from dataclasses import replace

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QImage, QPainter

from velpick.compute.display.raster import Viewport
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.plot import Layer
from velpick.gui.views.panel_view import PanelView


class SharedOverlay:
    """A layer that draws the overlays once, and reuses the image on every panel.

    Drawing them on each of six panels at every move of the mouse would halve the frame rate.
    """

    def __init__(self) -> None:
        self._layers: Sequence[Layer] = ()
        self._view: Viewport | None = None
        self._image = QImage()

    def take_over(self, view: PanelView) -> None:
        """Stand in for the view's `overlays`."""
        view.layers = [*(layer for layer in view.layers if layer not in view.overlays), self]
        if not self._layers:
            bench, focus, self._layers = view.bench, view.bench.focus, view.overlays
            for model in (bench, bench.crs, bench.preferences, focus.selection, focus.held):
                view.listen(model.changed, self._forget)
            view.listen(focus.pinned.changed, self._forget)

    def __call__(self, canvas: Canvas) -> None:
        if canvas.is_vector:
            self._draw(canvas)
            return
        view, size = canvas.viewport, canvas.frame.rect.size()
        if view != self._view:
            self._image = QImage(view.width, view.height, QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(view.width / size.width())
            self._image.fill(0)
            with QPainter(self._image) as painter:
                painter.setFont(canvas.painter.font())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw(Canvas(painter, replace(canvas.frame, rect=QRectF(QPointF(), size))))
            self._view = view
        canvas.picture(self._image)

    def _draw(self, canvas: Canvas) -> None:
        for layer in self._layers:
            layer(canvas)

    def _forget(self) -> None:
        self._view = None
