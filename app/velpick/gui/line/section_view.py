"""The plots of a stacked section under the velocity field, and of its 2-D spectrum."""

import numpy as np

from velpick.core.arrays import IntArray
from velpick.core.location import Location
from velpick.core.units import FREQUENCY, METRIC
from velpick.document.base.zoom import Zoom
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.location_status import LocationStatus
from velpick.gui.line.edit_tool import EditTool
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.line.horizon_tool import draw_horizons_and_wells
from velpick.gui.line.layers import CachedLayers, ImageLayer, StackDisplay, draw_marks, nearest_mark
from velpick.gui.plot.axes import Scale, quantity_scale, time_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import Pixels, colour_table
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.tool import Pointer
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.theme import OverlayColour

# Functions closer than this many pixels would hide the section with their picks.
_FUNCTION_PIXELS = 28
# More would hide the stack. Their marks in the strip remain.
_MOST_SUSPECT_LINES = 12
_MOST_PICKS = 1200
_MARK_ROW = 8


def section_place(model: LineModel) -> tuple[str, str]:
    """The label of the axis across a section, and in 3-D which section it is."""
    here, kind = model.bench.location, model.kind
    if not isinstance(here, tuple):
        return capitalised(model.bench.location_name), ""
    return "Inline" if kind == "crossline" else "Crossline", f"{kind} {here[kind == 'crossline']}"


class SectionView(TimePlot):
    """Plots stack `index` under the velocity field, with the picks, which can be edited."""

    caches_layers = True

    def __init__(self, model: LineModel, index: int) -> None:
        bench = model.bench
        super().__init__(bench, "", Scale(), model.span)
        self.model, self.display = model, StackDisplay(model, index)
        self._columns: tuple[object, list[tuple[float, Location]]] = (None, [])
        picks = CachedLayers(self._picks_key, self._draw_picked)
        self.layers += [self.display.layer(self), self._dim_unstacked, picks]
        self.cursor_layers.append(self._draw_here)
        self.go_to_tool = GoToTool(bench, self._location)
        self.tools += [EditTool(model, self._drawn, self._picked, self._location), self.go_to_tool]
        for result in (model.stacks, model.field, model.coherence, model.gathers):
            self.listen(result.changed, self._update)
        for event in (model.changed, bench.preferences.changed, bench.focus.dragging.changed):
            self.listen(event, self._update)
        self.listen(bench.changed, self._follow_edit)
        self.listen(bench.marks.changed)
        for event in (bench.focus.pointed, bench.focus.tool.changed):
            self.listen(event, self.redraw_cursor)

    def show_time_axis(self, is_shown: bool) -> None:
        """Draw the time axis, or leave it to the view on the left."""
        if is_shown == (self._y_scale is None):
            scale = time_scale(self.bench.display_units)
            self.set_scales(self._x_scale, scale if is_shown else None)

    def showEvent(self, event: object) -> None:
        self._update()

    def _follow_edit(self) -> None:
        # During a drag, the rest of the picture waits for the next field or stack.
        if self.bench.focus.dragging.value:
            self.redraw_cursor()
        else:
            self._update()

    def _update(self) -> None:
        if not self.isVisible():
            return
        name, where = section_place(self.model)
        if name != self._x_scale.label:
            self.set_scales(Scale(name, whole=True), self._y_scale)
        self.display.update_plot(self, where)

    @property
    def _has_marks(self) -> bool:
        """Whether it marks the locations' status, which on a 2-D line the strip above does."""
        return self.alone or self.model.geometry.is_3d

    def _members(self) -> tuple[IntArray, IntArray, np.ndarray]:
        """The positions, numbers and states of the row's gathers, however few are stacked."""
        (members, xs), marks = self.model.members, self.bench.marks.value
        if marks is None or self.display.pick_set != self.bench.project.active:
            return members, xs, np.zeros(len(members), np.int8)
        return members, xs, marks.states[members]

    def _location(self, at: Pointer) -> Location:
        if self.model.shows_gathers and (row := self.model.gathers.answered):
            return row.locations[int(np.abs(np.subtract(row.centres, at.x)).argmin())]
        members, xs, states = self._members()
        return self.model.geometry.locations[int(members[nearest_mark(at, xs, at.y, states)])]

    def _picked(self) -> list[tuple[float, Location]]:
        """The picked locations within the zoom, each after its number."""
        (members, xs), picks = self.model.members, self.bench.project.picks
        key = picks.locations, members.tobytes(), self.across.value, self.model.settings.two
        if self._columns[0] != key:
            (left, right), everywhere = self.across.value, self.model.geometry.locations
            within = (xs >= left) & (xs <= right) & (not self.model.settings.two)
            pairs = zip(xs[within].tolist(), members[within].tolist(), strict=True)
            self._columns = key, [(x, everywhere[at]) for x, at in pairs if everywhere[at] in picks]
        return self._columns[1]

    def _drawn(self) -> list[tuple[float, Location]]:
        """Those whose picks are drawn: all if they leave the stack in sight, else the current."""
        picked, picks, row = self._picked(), self.bench.project.picks, self.model.gathers.answered
        if self.model.shows_gathers:
            return [each for each in picked if row and each[1] in row.locations]
        is_sparse = len(picked) * _FUNCTION_PIXELS < self.frame.rect.width()
        dots = (not pick.is_support for _, at in picked for pick in picks[at])
        if is_sparse and sum(dots) <= _MOST_PICKS:
            return picked
        here = self.bench.location
        return [each for each in picked if each[1] == here]

    def _picks_key(self) -> object:
        """What the marks depend on, but for the current location's picks, which a drag changes."""
        picks, here = self.bench.project.picks, self.bench.location
        others = [(x, picks[at]) for x, at in self._drawn() if at != here]
        model, project, row = self.model, self.bench.project, self.model.gathers.answered
        looks = model.settings, self.preferences.value, model.cut, row and row.centres, self.alone
        return others, self._members()[2].tobytes(), project.horizons, project.wells, looks

    def _dim_unstacked(self, canvas: Canvas) -> None:
        if (stack := self.display.stack) is None or stack.ready.all():
            return
        xs, (first, last) = stack.section.positions, stack.section.extent
        edges = np.concatenate([[first], (xs[1:] + xs[:-1]) / 2, [last]])
        turns = np.flatnonzero(np.diff(np.pad(~stack.ready, 1)))
        down = (canvas.frame.top, canvas.frame.bottom)
        for span in edges[turns].reshape(-1, 2):
            # Traces from before an edit stay legible, since they are a drag's preview.
            is_blank = not stack.section.traces[xs.searchsorted(span[0])].any()
            canvas.box(span, down, tint(self.theme.base, 0.75 if is_blank else 0.25))

    def _draw_picked(self, canvas: Canvas) -> None:
        frame, (_, xs, states) = canvas.frame, self._members()
        if self.model.shows_gathers and (row := self.model.gathers.answered):
            for centre in row.centres:
                for edge in (centre - row.pitch / 2, centre + row.pitch / 2):
                    canvas.line(edge, (frame.top, frame.bottom), self.theme.base, 4.0)
        suspect = xs[(states == LocationStatus.SUSPECT) & (xs >= frame.left) & (xs <= frame.right)]
        if len(suspect) <= _MOST_SUSPECT_LINES and not self.model.settings.two:
            for x in suspect.tolist():
                canvas.vertical(x, tint(OverlayColour.BAD, 0.9), "dashed")
        draw_horizons_and_wells(self.model, canvas)
        for x, at in self._drawn():
            if at != self.bench.location:
                self._draw_picks(canvas, x, at, 4)
        if self._has_marks:
            top = frame.top + (frame.bottom - frame.top) * _MARK_ROW / frame.rect.height()
            draw_marks(canvas, xs, top, states)

    def _draw_here(self, canvas: Canvas) -> None:
        if not self.in_figure:
            canvas.vertical(self.model.here, OverlayColour.SELECTED)
        if self.bench.picks and not self.model.settings.two:
            self._draw_picks(
                canvas, self.model.here, self.bench.location, 4 if self.in_figure else 6
            )

    def _draw_picks(self, canvas: Canvas, x: float, at: Location, size: float) -> None:
        times = [pick.time for pick in self.bench.project.picks[at] if not pick.is_support]
        canvas.markers(x, times, OverlayColour.PICK, size, edge=tint("black", 0.5))


class SpectrumView(Plot):
    """Plots the 2-D spectrum of the visible part of stack `index`."""

    def __init__(self, model: LineModel, index: int, across: Zoom, up: Zoom) -> None:
        super().__init__(
            model.bench.preferences,
            "2-D spectrum (dB)",
            Scale("Cycles per trace"),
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
