"""The maps of a 3-D survey: its locations and fold, or a time slice."""

import numpy as np

from velpick.core.location import Location
from velpick.core.units import TIME
from velpick.document.line import slices
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.location_status import LocationStatus
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.line.layers import ImageLayer, StackDisplay, draw_marks, nearest_mark
from velpick.gui.plot.axes import Scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import Pixels, colour_table, ramp
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.tool import Pointer
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour

_MOST_DOTS = 600


class _MapZoomTool(ZoomTool):
    """Pans a map, and zooms it both ways at once with the wheel."""

    def wheel(self, now: Pointer, steps: float) -> None:
        self._across.scale(0.8**steps, now.x)
        self._down.scale(0.8**steps, now.y)


class _Map(Plot):
    """The base of the plots of inline against crossline, on which a click goes to a location."""

    def __init__(self, model: LineModel) -> None:
        scales = Scale("Crossline", whole=True), Scale("Inline", whole=True)
        super().__init__(
            model.bench.preferences, "", *scales, across=model.map_x, down=model.map_y, y_up=True
        )
        self.model, self.bench = model, model.bench
        self._xs, self._ys = slices.numbers(model.geometry, "time")
        self.go_to_tool = GoToTool(model.bench, self._location)
        self.tools += [_MapZoomTool(self.across, self.down), self.go_to_tool]
        for event in (model.changed, model.bench.changed, model.bench.marks.changed):
            self.listen(event)

    @property
    def states(self) -> np.ndarray:
        marks = self.bench.marks.value
        return np.zeros(len(self._xs), np.int8) if marks is None else marks.states

    def _location(self, at: Pointer) -> Location:
        return self.model.geometry.locations[nearest_mark(at, self._xs, self._ys, self.states)]

    def _draw_marks(self, canvas: Canvas) -> None:
        draw_marks(canvas, self._xs, self._ys, self.states)
        here = self.model.geometry.position(self.bench.location)
        for size, edge in ((17, OverlayColour.OUTLINE), (15, OverlayColour.SELECTED)):
            canvas.markers(self._xs[here], self._ys[here], None, size, edge=edge)


class LocationMap(_Map):
    """A map of the fold and of the planned and picked locations, with the section's line."""

    def __init__(self, model: LineModel) -> None:
        super().__init__(model)
        fold = model.geometry.fold.astype(np.float32)
        self._fold = slices.map_image(self._xs, self._ys, fold, 0.0, float(fold.max()))
        self.set_title("Locations and fold")
        self.layers += [ImageLayer(lambda: self._fold, self._table), self._draw_plan]
        self.layers.append(self._draw_marks)
        self.listen(self.preferences.changed, self._show_bar)
        self._show_bar()

    def _table(self) -> Pixels:
        return ramp(self.theme.base, self.theme.border)

    def _show_bar(self) -> None:
        self.colour_bar = ColourBar(self._table(), self._fold.low, self._fold.high, "Fold")

    def _draw_plan(self, canvas: Canvas) -> None:
        waiting = np.flatnonzero(self.states == LocationStatus.UNVISITED)
        if len(waiting) <= _MOST_DOTS:
            canvas.markers(self._xs[waiting], self._ys[waiting], self.theme.faint, 3, edge=None)
        here = self.model.geometry.position(self.bench.location)
        if self.model.kind == "inline":
            canvas.horizontal(self._ys[here], tint(self.theme.a, 0.9))
        else:
            canvas.vertical(self._xs[here], tint(self.theme.a, 0.9))


class SliceView(_Map):
    """A map of stack `index` at one time, under the velocity field."""

    def __init__(self, model: LineModel, index: int) -> None:
        super().__init__(model)
        self.display = StackDisplay(model, index)
        self._sliced: tuple[object, SectionImage | None] = (None, None)
        stack = ImageLayer(
            self.amplitudes, lambda: colour_table(self.preferences.value.gather_colours)
        )
        self.layers += [stack, self.display.draw_field, self._draw_marks]
        for event in (
            model.changed,
            model.stacks.changed,
            model.field.changed,
            model.coherence.changed,
        ):
            self.listen(event, self._update)
        self.listen(self.preferences.changed, self._update)

    @property
    def states(self) -> np.ndarray:
        is_active = self.display.pick_set == self.bench.project.active
        return super().states if is_active else np.zeros(len(self._xs), np.int8)

    def amplitudes(self) -> SectionImage | None:
        stack, row, gain = self.display.stack, self.model.row, self.preferences.value.gain
        if self._sliced[0] != (stack, row, gain):
            image, full = None, 10 ** (-gain / 20)
            if stack is not None:
                values = np.where(stack.ready, stack.section.traces[:, row], np.float32(np.nan))
                image = slices.map_image(stack.cut.xs, stack.cut.ys, values, -full, full)
            self._sliced = (stack, row, gain), image
        return self._sliced[1]

    def showEvent(self, event: object) -> None:
        self._update()

    def _update(self) -> None:
        if self.isVisible():
            self.display.update_plot(
                self, f"at {formatting.amount(self.model.time, TIME, self.bench.display_units)}"
            )
