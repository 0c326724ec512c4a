"""The narrow view of the stack around the current location."""

import numpy as np

from velpick.core.location import Location
from velpick.document.line.nearby import NearbyStackModel, along
from velpick.document.workbench import Workbench
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.plot.axes import Scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.tool import Pointer
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.views.line_overlays import horizon_colour
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.theme import OverlayColour


class NearbyView(TimePlot):
    """Plots the stack of the CMPs around the location. A click goes to one of them."""

    caches_layers = True

    def __init__(self, bench: Workbench, model: NearbyStackModel) -> None:
        name = "Crossline" if bench.survey.geometry.is_3d else capitalised(bench.location_name)
        super().__init__(bench, "Stack", Scale(name, whole=True), time_axis=False)
        self.model = model
        traces = TraceLayer(
            self, lambda: model.result.value.section if model.result.value else None
        )
        self.layers += [traces, self._draw_horizons]
        self.cursor_layers.append(self._draw_here)
        self.tools.append(GoToTool(bench, self._location))
        self.listen(model.result.changed, self._update)
        self.listen(bench.focus.location.changed, self._update)
        self.listen(bench.changed, self.redraw_cursor)

    def _update(self) -> None:
        if (nearby := self.model.result.value) is not None:
            self.across.set_extent(nearby.section.extent)
        self.show_result(self.model.result, current=self.model.current)

    def _location(self, at: Pointer) -> Location | None:
        if (nearby := self.model.result.value) is None:
            return None
        return nearby.locations[int(np.abs(nearby.section.positions - at.x).argmin())]

    def _draw_horizons(self, canvas: Canvas) -> None:
        if (nearby := self.model.result.value) is not None:
            for horizon in self.bench.project.horizons:
                times = horizon.along(nearby.locations)
                canvas.line(nearby.section.positions, times, horizon_colour(self.bench, horizon))

    def _draw_here(self, canvas: Canvas) -> None:
        if self.model.current:
            here = along(self.bench.location)
            canvas.vertical(here, tint(OverlayColour.SELECTED, 0.55), "dotted")
            times = [pick.time for pick in self.bench.picks if not pick.is_support]
            canvas.markers(here, times, OverlayColour.PICKED_HYPERBOLA, 4.5, edge=None)
