"""The plot of coherence against location and velocity along a horizon."""

import numpy as np
from PyQt6.QtCore import Qt

from velpick.compute.measures import find_measure
from velpick.core.arrays import FloatArray
from velpick.document.line.along_horizon import AlongHorizon
from velpick.document.line.model import LineModel
from velpick.gui.line.layers import ImageLayer
from velpick.gui.line.section_view import section_place
from velpick.gui.plot.axes import Scale, velocity_scale
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.colour_maps import Pixels, colour_table
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets.theme import OverlayColour

# The plot opens on the field's velocities, with this fraction to spare.
_MARGIN = 0.3


class _PickTool(Tool):
    """Picks at a click, or along a dragged line."""

    def __init__(self, along: AlongHorizon, model: LineModel) -> None:
        self._along, self._bench = along, model.bench
        self._path: list[tuple[float, float]] = []

    def claims(self, press: Pointer) -> bool:
        self._path = [(press.x, press.y)]
        return press.left

    def click(self, press: Pointer) -> None:
        (xs, velocities), self._path = np.transpose(self._path), []
        with self._bench.notices.refusing():
            self._along.pick(xs, velocities, snap=self._bench.preferences.value.snap != press.shift)

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._path.append(now.clamped)

    def drop(self, press: Pointer, now: Pointer) -> None:
        self.click(press)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.CrossCursor

    def draw(self, canvas: Canvas) -> None:
        if len(self._path) > 1:
            xs, velocities = np.transpose(self._path)
            canvas.line(xs, velocities, OverlayColour.SELECTED, 1.4, outlined=True)


class AlongView(Plot):
    """Plots the measure along the chosen horizon, under the field's velocity and its picks."""

    def __init__(self, model: LineModel, along: AlongHorizon) -> None:
        bench = model.bench
        scale = velocity_scale(bench.display_units)
        super().__init__(bench.preferences, "", Scale(), scale, across=model.span)
        self.model, self.result, self._bench = model, along.result, bench
        self._fitted: str | None = None
        self._velocities: tuple[object, FloatArray] = (None, np.zeros(0))
        self.layers += [ImageLayer(lambda: self.result.value, self._table), self._draw_field]
        self.tools += [ZoomTool(self.across, self.down), _PickTool(along, model)]
        for event in (self.result.changed, bench.changed, bench.preferences.changed):
            self.listen(event, self._update)

    def showEvent(self, event: object) -> None:
        self._update()

    def _table(self) -> Pixels:
        return colour_table(self.preferences.value.panel_colours)

    def _update(self) -> None:
        horizon, image, bench = self.model.horizon, self.result.value, self._bench
        if not self.isVisible() or horizon is None:
            return
        if (name := section_place(self.model)[0]) != self._x_scale.label:
            self.set_scales(Scale(name, whole=True), self._y_scale)
        measure = find_measure(bench.measure.name)
        self.set_title(f"{measure.label} along “{horizon.name}”")
        self.colour_bar = None
        if image is not None:
            step = 1 if measure.best == "max" else -1
            low, high = sorted((step * image.low, step * image.high))
            self.colour_bar = ColourBar(self._table()[::step], low, high, measure.label)
        self.down.set_extent((bench.velocities.vmin, bench.velocities.vmax))
        if self._fitted != horizon.name and self.result.fresh and len(velocities := self._field()):
            self._fitted = horizon.name
            self.down.show((1 - _MARGIN) * velocities.min(), (1 + _MARGIN) * velocities.max())
        if self.result.request is None:
            self.show_message("The horizon does not cross this section.")
        else:
            self.show_result(self.result)

    def _field(self) -> FloatArray:
        """The field's velocity (m/s) at each point of the horizon on show."""
        request, field = self.result.answered, self._bench.field
        if self._velocities[0] != (request, field):
            pairs = zip(request.locations, request.times, strict=True) if request and field else ()
            self._velocities = (
                (request, field),
                np.array([field.at(at)(time) for at, time in pairs]),
            )
        return self._velocities[1]

    def _draw_field(self, canvas: Canvas) -> None:
        request, bench = self.result.answered, self._bench
        if not self.in_figure:
            canvas.vertical(self.model.here, OverlayColour.SELECTED)
        if request is None or not bench.field:
            return
        canvas.line(request.xs, self._field(), OverlayColour.PICK, 1.4, outlined=True)
        for x, at, time in zip(request.xs, request.locations, request.times, strict=True):
            for pick in bench.project.picks.get(at, ()):
                if not pick.is_support and abs(pick.time - time) <= bench.period / 2:
                    is_own = pick.origin != "automatic"
                    colour = OverlayColour.PICK if is_own else OverlayColour.AUTOMATIC
                    canvas.rings(x, pick.velocity, colour, 7, "circle" if is_own else "diamond")
