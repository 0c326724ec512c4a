"""The dock's plot of the amplitude spectrum, on which the band-pass is dragged."""

import numpy as np
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QWheelEvent

from velpick.core.units import FREQUENCY, METRIC
from velpick.document.conditioning.spectrum import SpectrumModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, quantity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import tip

_FLOOR = -52.0
_HEIGHT = 128
# The plot reaches this many times the dominant frequency.
_REACH = 4


class _CornerTool(Tool):
    """Drags the nearer corner of the band-pass. A corner at the plot's edge is off."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._low, self._to = True, 0.0
        self._dragging = False

    def claims(self, press: Pointer) -> bool:
        chain = self._bench.project.conditioning
        self._low = press.x < ((chain.low_cut or 0) + (chain.high_cut or press.frame.right)) / 2
        return press.left

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._dragging = True
        self._to = min(max(float(f"{now.x:.{2 if now.x < 100 else 3}g}"), 0.0), now.frame.right)

    def drop(self, press: Pointer, now: Pointer) -> None:
        self._dragging = False
        name, edge = ("low", 0.0) if self._low else ("high", now.frame.right)
        change = {f"{name}_cut": None if self._to == edge else self._to}
        with self._bench.notices.refusing():
            self._bench.condition(f"Change the {name} cut", **change)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SplitHCursor

    def corners(self) -> tuple[float | None, float | None]:
        chain = self._bench.project.conditioning
        if not self._dragging:
            return chain.low_cut, chain.high_cut
        return (self._to, chain.high_cut) if self._low else (chain.low_cut, self._to)

    def draw(self, canvas: Canvas) -> None:
        if self._dragging:
            canvas.text(self._to, _FLOOR * 0.8, formatting.amount(self._to, FREQUENCY, METRIC))


class BandPlot(Plot):
    """Plots the gather's amplitude spectrum before and after the band-pass."""

    def __init__(self, bench: Workbench) -> None:
        scales = quantity_scale("Frequency", FREQUENCY, METRIC), Scale()
        super().__init__(bench.preferences, "Amplitude spectrum (dB)", *scales, y_up=True)
        self._bench, self.model, self._corners = bench, SpectrumModel(bench), _CornerTool(bench)
        self.setFixedHeight(_HEIGHT)
        self.setAccessibleName("Amplitude spectrum")
        self.setToolTip(tip("Before the band-pass, and after it in colour. Drag to move a corner."))
        self.down.set_extent((_FLOOR, 3.0))
        self.layers.append(self._draw)
        self.tools.append(self._corners)
        self.listen(bench.changed, self._follow_model)
        self.listen(self.model.result.changed, lambda: self.show_result(self.model.result))

    def showEvent(self, event: QEvent | None) -> None:
        super().showEvent(event)
        self._follow_model()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # The wheel scrolls the dock.
        event.ignore()

    def _follow_model(self) -> None:
        if self.isVisible():
            bench, chain = self._bench, self._bench.project.conditioning
            highest = max(_REACH / bench.period, 1.25 * (chain.high_cut or chain.low_cut or 0))
            self.across.set_extent((0.0, min(highest, bench.survey.axis.nyquist)))
            self.model.ask()
            self.redraw()

    def _draw(self, canvas: Canvas) -> None:
        if (spectrum := self.model.result.value) is None:
            return
        corners, theme = self._corners.corners(), self.theme
        canvas.line(*spectrum.decibels(canvas.frame.right), theme.faint)
        x, y = spectrum.decibels(canvas.frame.right, *corners)
        closed = np.pad(x, 1, "edge"), np.pad(y, 1, constant_values=y.min() + _FLOOR)
        canvas.area(*closed, tint(theme.link, 0.25), smooth=False)
        canvas.line(x, y, theme.link)
        for corner in filter(None, corners):
            canvas.vertical(corner, theme.a)
