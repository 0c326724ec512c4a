"""The plot of a velocity panel, on which picks are made."""

from functools import partial

import numpy as np
from PyQt6.QtGui import QShowEvent

from velpick.compute.measures import find_measure
from velpick.core.panel import Panel
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import PanelRequest
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import velocity_scale
from velpick.gui.plot.panel_layer import PanelLayer
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.views import line_overlays, panel_overlays
from velpick.gui.views.fence_overlay import draw_fence
from velpick.gui.views.pick_tool import PickTool
from velpick.gui.widgets import formatting


class PanelView(TimePlot):
    """A plot of the panel in `result`, under the location's picks."""

    caches_layers = True

    def __init__(
        self, bench: Workbench, result: AsyncResult[PanelRequest, Panel], *, time_axis: bool = True
    ) -> None:
        scale = velocity_scale(bench.display_units)
        super().__init__(bench, "", scale, bench.velocity, sideways="velocity", time_axis=time_axis)
        self.result = result
        self.picture = PanelLayer(self, lambda: result.value, bench.focus.colour_limits)
        overlays = (
            line_overlays.draw_horizon_times,
            line_overlays.draw_wells,
            panel_overlays.draw_references,
            panel_overlays.draw_dix,
            panel_overlays.draw_crs,
            draw_fence,
            panel_overlays.draw_picks,
            panel_overlays.draw_trajectories,
        )
        self.overlays = [partial(draw, bench) for draw in overlays]
        self.layers += [self.picture, self.draw_grid, *self.overlays]
        picking = PickTool(bench, lambda: result.request)
        self.tools.insert(0, picking)
        self.cursor_layers.append(partial(panel_overlays.draw_multiples, bench))
        self.listen(picking.snap_preview.changed, self.redraw_cursor)
        for model in (
            bench,
            bench.crs,
            bench.focus.held,
            bench.focus.pinned,
            bench.focus.selection,
        ):
            self.listen(model.changed)
        self.listen(bench.focus.colour_limits.lock_changed)
        self.listen(bench.changed, self._show_title)
        self.listen(result.changed, self._update)
        self._update()

    def caption(self, request: PanelRequest) -> str:
        """The plot's title for a panel: by default, its measure, and what a fence has done."""
        label = find_measure(request.choice.name).label
        if not self.bench.fence:
            return label
        return f"{'Cleaned' if request.gather.conditioning.removes_multiples else 'Raw'}: {label}"

    def set_alone(self, alone: bool) -> None:
        super().set_alone(alone)
        self._update()

    def readout(self) -> str:
        """The value and the fold of the cell under the mouse."""
        panel, at = self.result.value, self.bench.focus.pointer
        if panel is None or at is None or not self.result.fresh:
            return ""
        cell = (
            np.abs(panel.times - at.time).argmin(),
            np.abs(panel.velocities - at.velocity).argmin(),
        )
        if not panel.fold[cell]:
            return "empty cell"
        value = formatting.number(float(panel.values[cell]))
        return f"{find_measure(panel.measure).label} {value}{formatting.GAP}fold {panel.fold[cell]}"

    def names_datum(self, caption: str) -> bool:
        """Whether a title with this caption also says that times are on the floating datum."""
        return True

    def enterEvent(self, event: object) -> None:
        self._offer_limits()

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        self._offer_limits()

    def _offer_limits(self) -> None:
        if self.isVisible() and (request := self.result.request) is not None:
            self.bench.focus.colour_limits.point_at(request.choice.name)

    def _show_title(self) -> None:
        # The title belongs to the picture, so it changes only when that does.
        if request := self.result.answered or self.result.request:
            place = formatting.location(request.gather.location, self.bench.location_name)
            where = f" at {place}" if self.alone else ""
            parts = [self.caption(request) + where]
            if request.gather.conditioning.datum is not None and self.names_datum(parts[0]):
                parts.append("floating datum")
            self.set_title(", ".join(filter(None, parts)))

    def _update(self) -> None:
        self._show_title()
        self._offer_limits()
        # A panel that only lags behind an edit of eta is not veiled.
        request, shown = self.result.request, self.result.answered
        lags = request is not None and request.differs_only_in_eta(shown)
        self.show_result(self.result, current=self.result.fresh or lags)
