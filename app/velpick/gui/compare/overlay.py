"""A cached image of the picks and functions that lie alike over every compared panel."""

from collections.abc import Sequence

from PyQt6.QtGui import QImage

from velpick.compute.display.raster import Viewport
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.plot import Layer
from velpick.gui.views.panel_view import PanelView


class SharedOverlay:
    """A layer that draws the overlays once, and reuses the image on every panel.

    Drawing them on each of six panels at every step of a drag would halve the frame rate.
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
        if canvas.viewport != self._view:
            self._view, self._image = canvas.viewport, canvas.to_image(self._draw)
        canvas.picture(self._image)

    def _draw(self, canvas: Canvas) -> None:
        for layer in self._layers:
            layer(canvas)

    def _forget(self) -> None:
        self._view = None
