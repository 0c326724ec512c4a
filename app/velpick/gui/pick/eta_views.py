"""The plots of eta: coherence against time and eta, and against velocity and eta at one pick."""

from collections.abc import Sequence

import numpy as np

from velpick.core.picks import Pick
from velpick.core.units import TIME
from velpick.document.pick.eta import NEEDS_OFFSETS, EtaModel
from velpick.document.workbench import Workbench
from velpick.gui.pick.eta_tools import EtaMapTool, EtaPanelTool
from velpick.gui.plot.axes import Scale, velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.panel_layer import PanelLayer
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour

_SCALE = Scale("Eta")
_MARKER = 12.0
# Hatched times are labelled where they are at least this many pixels high.
_LABELLED_PIXELS = 40


class EtaPanelView(TimePlot):
    """A plot of coherence against time and eta, hatched where the offsets cannot resolve it."""

    caches_layers = True

    def __init__(self, bench: Workbench, model: EtaModel) -> None:
        super().__init__(bench, "Eta", _SCALE, model.eta, time_axis=False)
        self.model = model
        picture = PanelLayer(self, lambda: model.panel.value)
        self.layers += [picture, self.draw_grid, self._draw_picks, self._draw_unresolved]
        self.cursor_layers.append(self._draw_cursor)
        # Without the usual cursor tool, since here the mouse points at a whole trajectory.
        self.tools = [EtaPanelTool(bench, model), ZoomTool(self.across, self.down)]
        for event in (model.panel.changed, bench.changed, bench.focus.selection.changed):
            self.listen(event, self._update)
        self._update()

    def _update(self) -> None:
        result = self.model.panel
        # Its function may lag behind a drag.
        is_current = result.answered is not None and result.answered.scan == self.model.scan
        if not self.bench.function:
            self.show_message("Eta bends a velocity function. Pick velocities first.")
        elif is_current and result.value is not None and not result.value.fold.any():
            self.show_message(f"Eta cannot be resolved on this gather. {NEEDS_OFFSETS}")
        else:
            self.show_result(result, current=is_current)
        self.redraw()

    def _draw_unresolved(self, canvas: Canvas) -> None:
        panel, frame = self.model.panel.value, canvas.frame
        if panel is None or not panel.fold.any():
            return
        edges = np.flatnonzero(np.diff(~panel.fold.any(axis=1), prepend=False, append=False))
        for first, stop in edges.reshape(-1, 2):
            top, bottom = panel.times[[first, stop - 1]].clip(frame.top, frame.bottom)
            if frame.py(bottom) - frame.py(top) >= _LABELLED_PIXELS:
                canvas.text(frame.right, bottom - (bottom - top) / 8, "not resolved")

    def _draw_picks(self, canvas: Canvas) -> None:
        bench, frame = self.bench, canvas.frame
        if not bench.function:
            return
        times = np.union1d(bench.function.times, [frame.top, frame.bottom])
        eta, colour = bench.function.eta_at(times), OverlayColour.PICK
        canvas.line(eta, times, colour, 1.0, "solid" if bench.picks else "dashed", outlined=True)
        picks = [pick for pick in bench.picks if not pick.is_support]
        selected = list(bench.focus.selection.value)
        ring = OverlayColour.SELECTED_PICK
        canvas.rings(bench.function.eta_at(selected), selected, ring, _MARKER + 8)
        _draw_markers(canvas, picks, [pick.time for pick in picks])

    def _draw_cursor(self, canvas: Canvas) -> None:
        if (cursor := self.bench.focus.cursor.value) is not None:
            canvas.horizontal(cursor.time, tint(OverlayColour.A, 0.75))
            if cursor.eta is not None:
                canvas.vertical(cursor.eta, tint(OverlayColour.A, 0.45))


class EtaMapView(Plot):
    """A plot of coherence against eta and velocity at the selected pick, where they trade off."""

    caches_layers = True

    def __init__(self, bench: Workbench, model: EtaModel) -> None:
        scale = velocity_scale(bench.display_units)
        super().__init__(
            bench.preferences, "Map", _SCALE, scale, across=model.eta, down=model.velocity
        )
        self.bench, self.model, self._label = bench, model, _SCALE.label
        self.layers += [PanelLayer(self, lambda: model.map.value), self.draw_grid, self._draw_pick]
        self.tools += [EtaMapTool(bench, model), ZoomTool(self.across, self.down)]
        for event in (model.map.changed, bench.changed, bench.focus.selection.changed):
            self.listen(event, self._update)
        self._update()

    def _update(self) -> None:
        pick, units = self.model.selected, self.bench.display_units
        label = f"Eta at {formatting.amount(pick.time, TIME, units)}" if pick else _SCALE.label
        if label != self._label:
            self._label = label
            self.set_scales(Scale(label), velocity_scale(units))
        if pick is None:
            self.show_message("Select a pick to see how its velocity and eta trade off.")
        elif self.model.map.request is None:
            self.show_message(f"Eta cannot be resolved at this pick. {NEEDS_OFFSETS}")
        else:
            self.show_result(self.model.map)
        self.redraw()

    def _draw_pick(self, canvas: Canvas) -> None:
        if (pick := self.model.selected) is not None and self.model.map.value is not None:
            _draw_markers(canvas, [pick], [pick.velocity])


def _draw_markers(canvas: Canvas, picks: Sequence[Pick], ys: Sequence[float]) -> None:
    """Draw the picks at their eta, with one standard error each way beyond the marker."""
    frame = canvas.frame
    eta, y = np.array([pick.eta or 0.0 for pick in picks]), np.array(ys)
    errors = np.array([pick.eta_sigma or 0.0 for pick in picks])
    inner = _MARKER / 2 * (frame.right - frame.left) / frame.rect.width()
    if (wide := errors > inner).any():
        bars = [(-each, -inner, np.nan, inner, each, np.nan) for each in errors[wide]]
        spans = (eta[wide, None] + bars).ravel()
        canvas.line(spans, y[wide].repeat(6), OverlayColour.AUTOMATIC, 1.6, outlined=True)
    automatic = np.array([pick.origin == "automatic" for pick in picks], bool)
    canvas.rings(eta[automatic], y[automatic], OverlayColour.AUTOMATIC, _MARKER, "diamond")
    canvas.rings(eta[~automatic], y[~automatic], OverlayColour.PICK, _MARKER)
