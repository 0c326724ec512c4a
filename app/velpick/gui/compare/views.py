"""The plots of one compared panel, and of the gather corrected with its own function."""

from velpick.compute.display.section import Section
from velpick.document.compare.arrangement import PanelSpec
from velpick.document.compare.model import CompareModel, PanelSlot
from velpick.document.gather_cache import PanelRequest
from velpick.gui.plot.axes import offset_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.views.gather_view import shade_muted
from velpick.gui.views.panel_overlays import draw_function
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets.theme import OverlayColour


class ComparedView(PanelView):
    """Plots one panel of a comparison, with its own function and the true events.

    The measure's name stands above it, so its own title holds only the details.
    """

    def __init__(self, comparison: CompareModel, slot: PanelSlot) -> None:
        self._comparison, self._slot = comparison, slot
        super().__init__(comparison.bench, slot.result, time_axis=False)
        self.layers[1:1] = [self._draw_resting_cursor, self._draw_own, self._draw_truth]
        self.listen(comparison.resting_at.changed)
        self.listen(slot.own.changed)
        self.listen(comparison.truth_changed)
        self.listen(comparison.changed, self._update)

    def caption(self, request: PanelRequest) -> str:
        specs = (spec for spec, slot in self._comparison.panels if slot is self._slot)
        spec = next(specs, PanelSpec())
        return spec.title if self.alone else spec.details

    def names_datum(self, caption: str) -> bool:
        return self.alone or not caption

    def _draw_resting_cursor(self, canvas: Canvas) -> None:
        if (at := self._comparison.resting_at.value) is not None and not self.in_figure:
            canvas.horizontal(at.time, tint(OverlayColour.A, 0.55), "dotted")
            canvas.vertical(at.velocity, tint(OverlayColour.A, 0.55), "dotted")

    def _draw_own(self, canvas: Canvas) -> None:
        if function := self._slot.function:
            draw_function(canvas, function, OverlayColour.AUTOMATIC)
            canvas.markers(
                function.velocities, function.times, OverlayColour.AUTOMATIC, 5.5, "square"
            )

    def _draw_truth(self, canvas: Canvas) -> None:
        if truth := self._comparison.truth:
            canvas.markers(truth.velocities, truth.times, None, 7, "cross", OverlayColour.TRUTH)


class OwnNmoView(TimePlot):
    """Plots the gather corrected with one panel's own function."""

    def __init__(self, comparison: CompareModel, slot: PanelSlot) -> None:
        bench = comparison.bench
        scale = offset_scale(bench.display_units)
        super().__init__(bench, "NMO", scale, bench.offset, sideways="offset", time_axis=False)
        self._slot = slot
        self.layers += [TraceLayer(self, self._section), self._draw_mute]
        for event in (slot.own.changed, slot.result.changed):
            self.listen(event, self._update)
        self._update()

    def _section(self) -> Section | None:
        own = self._slot.own.value
        return own.corrected.section if own and own.corrected else None

    def _draw_mute(self, canvas: Canvas) -> None:
        if (own := self._slot.own.value) and (corrected := own.corrected):
            shade_muted(canvas, corrected.gather, corrected.section, self.theme.base)

    def _update(self) -> None:
        slot = self._slot
        if slot.panel is None:
            self.show_result(slot.result, current=False)
        elif slot.own.fresh and slot.own.value and not slot.function:
            self.show_message("No peak stands out in this panel.")
        else:
            self.show_result(slot.own)
