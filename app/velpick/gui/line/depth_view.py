"""The plot of the section in depth."""

import numpy as np

from velpick.compute.display.section import Section
from velpick.core.location import Location
from velpick.core.units import LENGTH
from velpick.document.line.in_depth import InDepth
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.line.horizon_tool import draw_horizons_and_wells
from velpick.gui.line.layers import StackDisplay
from velpick.gui.line.section_view import section_place
from velpick.gui.plot.axes import Scale, quantity_scale
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.tool import Pointer
from velpick.gui.plot.zoom_tool import ZoomTool
from velpick.gui.widgets.theme import OverlayColour


class DepthDisplay(StackDisplay):
    """The stack and the field as they are after the conversion to depth."""

    @property
    def section(self) -> Section | None:
        return shown.stack if (shown := self.model.depth.value) else None

    @property
    def field(self) -> SectionImage | None:
        return shown.image if (shown := self.model.depth.value) else None


class DepthView(Plot):
    """Plots the stack under the field against depth. A click goes to a location."""

    def __init__(self, model: LineModel) -> None:
        bench = model.bench
        self._depth_scale = quantity_scale("Depth", LENGTH, bench.display_units)
        super().__init__(bench.preferences, "", Scale(), self._depth_scale, across=model.span)
        self.model, self.display = model, DepthDisplay(model, 0)
        self._is_fitted = False
        self.layers += [self.display.layer(self), self._draw_here]
        self.go_to_tool = GoToTool(bench, self._location)
        self.tools += [ZoomTool(self.across, self.down), self.go_to_tool]
        for event in (model.changed, model.depth.changed, bench.changed, bench.preferences.changed):
            self.listen(event, self._update)

    def showEvent(self, event: object) -> None:
        self._is_fitted = False
        self._update()

    def _update(self) -> None:
        if not self.isVisible():
            return
        name, where = section_place(self.model)
        if name != self._x_scale.label:
            self.set_scales(Scale(name, whole=True), self._depth_scale)
        result = self.model.depth
        if result.value is not None:
            self.down.set_extent((0.0, result.value.axis.t_last))
            if not self._is_fitted:
                self._fit(result.value)
        self.display.update_plot(self, where)
        if self.model.bench.field and (result.problem or result.value is None):
            self.show_message(result.problem or "Computing…", at_once=bool(result.problem))

    def _fit(self, shown: InDepth) -> None:
        """Show the depths of the times that were on show."""
        count = len(shown.depths)
        top, bottom = (shown.of(np.full(count, end)) for end in self.model.bench.focus.time.value)
        self.down.show(float(top.min()), float(bottom.max()))
        self._is_fitted = True

    def _location(self, at: Pointer) -> Location | None:
        cut = self.model.cut
        return cut.locations[int(np.abs(cut.xs - at.x).argmin())] if cut.locations else None

    def _draw_here(self, canvas: Canvas) -> None:
        if (shown := self.model.depth.value) is not None and shown.request.cut == self.model.cut:
            draw_horizons_and_wells(self.model, canvas, shown.of)
        if not self.in_figure:
            canvas.vertical(self.model.here, OverlayColour.SELECTED)
