"""The plots of a stacked section under the velocity field, and of its 2-D spectrum."""

import numpy as np

from velpick.core.arrays import IntArray
from velpick.core.location import Location
from velpick.core.units import FREQUENCY, METRIC
from velpick.document.base.zoom import Zoom
from velpick.document.line import slices
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.location_status import LocationStatus
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.line.layers import ImageLayer, StackDisplay, draw_marks, nearest_mark
from velpick.gui.plot.axes import Scale, quantity_scale, time_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import Pixels, colour_table
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.tool import Pointer
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets.theme import OverlayColour

# Functions closer than this many pixels would hide the section with their picks.
_FUNCTION_PIXELS = 14
# More would hide the stack. Their marks at the top remain.
_MOST_SUSPECT_LINES = 12
_MOST_PICKS = 1200
_MARK_ROW = 8


class SectionView(TimePlot):
    """Plots stack `index` under the velocity field, with the picked locations marked."""

    def __init__(self, model: LineModel, index: int) -> None:
        bench = model.bench
        super().__init__(bench, "", Scale(), model.span)
        self.model, self.display = model, StackDisplay(model, index)
        self._row: tuple[object, IntArray] = (None, np.zeros(0, np.int64))
        traces = TraceLayer(self, lambda: stack.section if (stack := self.display.stack) else None)
        self.layers += [traces, self.display.draw_field, self._dim_unstacked, self._draw_picked]
        self.go_to_tool = GoToTool(bench, self._location)
        self.tools.append(self.go_to_tool)
        for event in (model.changed, model.stacks.changed, model.field.changed):
            self.listen(event, self._update)
        for event in (bench.preferences.changed, bench.changed):
            self.listen(event, self._update)
        self.listen(bench.marks.changed)

    def showEvent(self, event: object) -> None:
        self._update()

    def _update(self) -> None:
        if not self.isVisible():
            return
        here, kind = self.bench.location, self.model.kind
        name, where = "CDP", ""
        if isinstance(here, tuple):
            name = "Inline" if kind == "crossline" else "Crossline"
            where = f"{kind} {here[kind == 'crossline']}"
        if name != self._x_scale.label:
            self.set_scales(Scale(name, whole=True), time_scale(self.bench.display_units))
        self.display.update_plot(self, where)

    def _members(self) -> tuple[IntArray, IntArray, np.ndarray]:
        """The positions, numbers and states of the row's gathers, however few are stacked."""
        geometry, kind = self.model.geometry, self.model.kind
        xs, ys = slices.numbers(geometry, kind)
        row = ys[geometry.position(self.bench.location)]
        if self._row[0] != (kind, row):
            self._row = (kind, row), np.flatnonzero(ys == row)
        members, marks = self._row[1], self.bench.marks.value
        if marks is None or self.display.pick_set != self.bench.project.active:
            return members, xs[members], np.zeros(len(members), np.int8)
        return members, xs[members], marks.states[members]

    def _location(self, at: Pointer) -> Location:
        members, xs, states = self._members()
        return self.model.geometry.locations[int(members[nearest_mark(at, xs, at.y, states)])]

    def _dim_unstacked(self, canvas: Canvas) -> None:
        if (stack := self.display.stack) is None or stack.ready.all():
            return
        xs, (first, last) = stack.section.positions, stack.section.extent
        edges = np.concatenate([[first], (xs[1:] + xs[:-1]) / 2, [last]])
        turns = np.flatnonzero(np.diff(np.pad(~stack.ready, 1)))
        down = (canvas.frame.top, canvas.frame.bottom)
        for span in edges[turns].reshape(-1, 2):
            canvas.box(span, down, tint(self.theme.base, 0.75))

    def _draw_picked(self, canvas: Canvas) -> None:
        frame, geometry = canvas.frame, self.model.geometry
        members, xs, states = self._members()
        picks = self.bench.project.picks
        visible = (xs >= frame.left) & (xs <= frame.right)
        picked = np.flatnonzero(visible & (states > LocationStatus.UNVISITED))
        if not self.model.settings.two and len(picked) * _FUNCTION_PIXELS < frame.rect.width():
            functions = {i: picks.get(geometry.locations[members[i]]) for i in picked.tolist()}
            sparse = sum(len(function or ()) for function in functions.values()) <= _MOST_PICKS
            few = np.count_nonzero(states[picked] == LocationStatus.SUSPECT) <= _MOST_SUSPECT_LINES
            for index, function in functions.items():
                if few and states[index] == LocationStatus.SUSPECT:
                    canvas.vertical(xs[index], tint(OverlayColour.BAD, 0.9), "dashed")
                if function and sparse:
                    canvas.markers(
                        xs[index], function.times, OverlayColour.PICK, 4, edge=tint("black", 0.5)
                    )
        here = slices.numbers(geometry, self.model.kind)[0][geometry.position(self.bench.location)]
        if not self.in_figure:
            canvas.vertical(here, OverlayColour.SELECTED)
        top = frame.top + (frame.bottom - frame.top) * _MARK_ROW / frame.rect.height()
        draw_marks(canvas, xs, top, states)


class SpectrumView(Plot):
    """Plots the 2-D spectrum of the visible part of stack `index`."""

    def __init__(self, model: LineModel, index: int, across: Zoom, up: Zoom) -> None:
        super().__init__(
            model.bench.preferences,
            "2-D spectrum (dB)",
            Scale("Wavenumber (cycles per CMP)"),
            quantity_scale("Frequency", FREQUENCY, METRIC),
            across=across,
            down=up,
            y_up=True,
        )
        self._result, self._index = model.spectra, index
        self.layers.append(ImageLayer(lambda: self.image, self._table))
        self.tools.append(ZoomTool(across, up))
        for event in (self._result.changed, self.preferences.changed):
            self.listen(event, self._update)
        self._update()

    @property
    def image(self) -> SectionImage | None:
        return self._result.value[self._index] if self._result.value else None

    def _table(self) -> Pixels:
        return colour_table(self.preferences.value.panel_colours)

    def _update(self) -> None:
        result, image = self._result, self.image
        self.colour_bar = (
            ColourBar(self._table(), image.low, image.high, "Amplitude (dB)") if image else None
        )
        if result.problem or result.request is None:
            self.show_message(
                result.problem or "The spectrum follows when the stacks are complete."
            )
        elif result.fresh:
            self.show_message(
                None if image else "There is too little of the stack on show for a spectrum."
            )
        else:
            self.show_message("Computing…", at_once=False)
        self.redraw_all()
