"""The plots of the compared panels' values along velocity and along time."""

from typing import Literal

import numpy as np

from velpick.core.units import TIME
from velpick.document.compare.cursor_values import CUT_PERIODS, Reading
from velpick.document.compare.model import CompareModel
from velpick.gui.compare.colours import panel_colours
from velpick.gui.plot.axes import Scale, quantity_scale, velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.basics import tip
from velpick.gui.widgets.theme import OverlayColour

_TIP = (
    "Each panel through the cursor, in its own colour and as a share of its highest value; with "
    "shared levels, of the highest among panels of its kind. Widths are taken at the dashed line."
)
# A peak whose width is unknown is taken to have this share of its velocity.
_USUAL_WIDTH = 0.1


class CutPlot(Plot):
    """Plots every panel's cut through the cursor, along velocity or along time."""

    def __init__(self, comparison: CompareModel, along: Literal["velocity", "time"]) -> None:
        bench, self._comparison, self._in_velocity = (
            comparison.bench,
            comparison,
            along == "velocity",
        )
        units = bench.display_units
        scale = (
            velocity_scale(units) if self._in_velocity else quantity_scale("Δ time", TIME, units)
        )
        super().__init__(bench.preferences, f"Cut in {along}", scale, Scale(), y_up=True)
        self.setToolTip(tip(_TIP))
        self.layers += [self._draw_marks, self._draw_curves]
        self.listen(comparison.reading.changed, self._span_peaks)
        self.listen(comparison.arrived)
        self.listen(comparison.changed, self._fit)
        self._fit()

    def _fit(self) -> None:
        comparison = self._comparison
        signed = any(spec.measure.signed or spec.measure.sign < 0 for spec, _ in comparison.panels)
        self.down.set_extent((-0.55 if signed else -0.03, 1.08))
        if not self._in_velocity:
            reach = CUT_PERIODS * comparison.bench.period
            self.across.set_extent((-reach, reach))
        self._span_peaks()

    def _span_peaks(self) -> None:
        if self._in_velocity and (reading := self._comparison.reading.value) is not None:
            (start, end), (low, high) = _peaks_span(reading), self.across.value
            first, last = self._comparison.bench.velocity.extent
            # The axis holds still while it shows the peaks well enough.
            holds = low <= max(start, first) and min(end, last) <= high
            if not holds or high - low > 3 * (end - start):
                spare = (end - start) / 4
                self.across.set_extent((max(start - spare, first), min(end + spare, last)))
        self.redraw()

    def _draw_marks(self, canvas: Canvas) -> None:
        canvas.horizontal(0, self.theme.border)
        canvas.horizontal(0.5, self.theme.border, "dashed")
        if (reading := self._comparison.reading.value) is None:
            return
        at, reach = reading.at, self._comparison.bench.period / 2
        canvas.vertical(at.velocity if self._in_velocity else 0, tint(self.theme.a, 0.5))
        for event in self._comparison.truth:
            if abs(event.time - at.time) <= reach:
                place = event.velocity if self._in_velocity else event.time - at.time
                canvas.vertical(place, OverlayColour.TRUTH, "dashed")

    def _draw_curves(self, canvas: Canvas) -> None:
        comparison, curves = self._comparison, []
        if (reading := comparison.reading.value) is None:
            return
        tops: dict[object, float] = {}
        for place, (spec, slot) in enumerate(comparison.panels):
            if slot.panel is not None and (cuts := reading.cuts.get(slot.panel)):
                x, y = (
                    (cuts.velocities, cuts.across) if self._in_velocity else (cuts.lags, cuts.down)
                )
                kind = spec.scale if comparison.arrangement.shared_levels else place
                tops[kind] = float(np.fmax.reduce(y, initial=tops.get(kind, 0.0)))
                curves.append((place, kind, x, y))
        colours = panel_colours(comparison)
        for place, kind, x, y in curves:
            if tops[kind] > 0:
                canvas.line(x, np.maximum(y / tops[kind], -2), colours[place])


def _peaks_span(reading: Reading) -> tuple[float, float]:
    """The velocities (m/s) that hold the cursor, and each peak with its width on either side."""
    ends = [0.98 * reading.at.velocity, 1.02 * reading.at.velocity]
    for peak in filter(None, reading.peaks.values()):
        width = np.nan_to_num(peak.velocity_width, nan=_USUAL_WIDTH * peak.velocity)
        ends += [peak.velocity - width, peak.velocity + width]
    return min(ends), max(ends)
