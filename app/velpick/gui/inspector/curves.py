"""The inspector's curves over the velocities around a trajectory."""

import math
import re
from dataclasses import replace
from typing import Literal

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QSizePolicy, QWidget

from velpick.compute.measures import Measure, find_measure
from velpick.compute.measures.spectral import aligned_skewness
from velpick.compute.scan.inspection import Inspection
from velpick.core.arrays import FloatArray
from velpick.core.units import VELOCITY
from velpick.document.pick.inspector import InspectorModel
from velpick.document.workbench import Workbench
from velpick.gui.inspector.plots import InspectorPlot
from velpick.gui.plot.axes import velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.header import LegendEntry, draw_legend, legend_width
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen, tip
from velpick.gui.widgets.measure_colours import measure_colours
from velpick.gui.widgets.theme import THEMES

_HIGHEST_KURTOSIS = 6.0
# Not where they are all that tells two measures apart.
_SHARED_WORDS = re.compile(r"(?<!Optimum-weight) (semblance|correlation)")


class _HoldTool(Tool):
    """Holds trajectory A at the clicked velocity, while the curves stay where they are."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        self._bench, self._model = bench, model

    def claims(self, press: Pointer) -> bool:
        return press.left

    def click(self, press: Pointer) -> None:
        if (request := self._model.a.answered) is not None and press.x > 0:
            along = request.along
            self._bench.focus.hold(replace(along.trajectory, velocity=press.x), along.centre)

    def drag(self, press: Pointer, now: Pointer) -> None:
        if now.frame.left <= now.x <= now.frame.right:
            self.click(now)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.PointingHandCursor if self._model.a.value else None


class _VelocityPlot(InspectorPlot):
    """The base of the inspector's plots against velocity. A's curves are solid, and B's dashed."""

    def __init__(self, bench: Workbench, model: InspectorModel, title: str, hint: str) -> None:
        scale = velocity_scale(bench.display_units)
        super().__init__(bench, model, title, scale, f"{hint} A click holds A at that velocity.")
        self.tools.append(_HoldTool(bench, model))

    def fit(self, shown: list[Inspection]) -> None:
        ends = [float(each.velocities[end]) for each in shown for end in (0, -1)]
        self.across.set_extent((min(ends), max(ends)))

    def draw_curve(
        self, canvas: Canvas, inspection: Inspection, name: str, values: FloatArray, colour: str
    ) -> None:
        """The `values` of a measure, with a dot at its best velocity."""
        is_a, best = inspection is self.model.a.value, inspection.best[name]
        canvas.line(inspection.velocities, values, colour, dash="solid" if is_a else "dashed")
        if not math.isnan(best):
            height = np.interp(best, inspection.velocities, values)
            canvas.markers(best, height, colour if is_a else None, 5.0, edge=colour)


class CoherencePlot(_VelocityPlot):
    """Plots each chosen measure at the velocities around a trajectory."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        hint = (
            "Each measure around the trajectory, with a dot on its best value: the sharper the "
            "peak, the surer the velocity. B is dashed. Unbounded measures are scaled to 1."
        )
        super().__init__(bench, model, "Coherence", hint)

    def fit(self, shown: list[Inspection]) -> None:
        super().fit(shown)
        measures = [find_measure(choice.name) for choice in self.model.choices]
        self.down.set_extent((-0.25 if any(each.signed for each in measures) else 0, 1.05))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        names = [choice.name for choice in self.model.choices]
        canvas.vertical(inspection.velocity, tint(colour, 0.6))
        for name, own in reversed(
            list(zip(names, measure_colours(self.theme, names), strict=True))
        ):
            if name in inspection.curves:
                values = _within_one(find_measure(name), inspection.curves[name])
                self.draw_curve(canvas, inspection, name, values, own)

    def _update(self) -> None:
        shown, title = self.model.a.value, "Coherence"
        if shown and not math.isnan(best := shown.best.get(self.model.choices[0].name, math.nan)):
            title += f", best {formatting.amount(best, VELOCITY, self.bench.display_units)}"
        self.set_title(title)
        super()._update()


class CurveLegend(QWidget):
    """The legend of the coherence curves, for which the plot itself is too narrow."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        super().__init__()
        self._bench, self._model = bench, model
        self._keys: list[LegendEntry] = []
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        listen(self, bench.changed, self._follow_model)
        listen(self, bench.preferences.changed, self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        names = [choice.name for choice in self._model.choices]
        colours = measure_colours(THEMES[self._bench.preferences.value.theme], names)
        keys = [LegendEntry(find_measure(n).label, c) for n, c in zip(names, colours, strict=True)]
        if keys != self._keys:
            self._keys = keys
            self.setToolTip(tip("; ".join(key.text for key in keys)))
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(legend_width(self.fontMetrics(), self._keys), self.fontMetrics().height())

    def entries(self) -> list[LegendEntry]:
        """An entry for every curve, with names as short as the room makes them.

        First they lose the words that many measures share. Then the longest are cut.
        """
        metrics = self.fontMetrics()
        if legend_width(metrics, self._keys) <= self.width():
            return self._keys
        keys = short = [replace(k, text=_SHARED_WORDS.sub("", k.text)) for k in self._keys]
        room = max(metrics.horizontalAdvance(key.text) for key in keys)
        while room > 0 and legend_width(metrics, keys) > self.width():
            room -= metrics.averageCharWidth()
            elide = Qt.TextElideMode.ElideRight
            keys = [replace(k, text=metrics.elidedText(k.text, elide, room)) for k in short]
        return keys

    def paintEvent(self, event: object) -> None:
        theme = THEMES[self._bench.preferences.value.theme]
        with QPainter(self) as painter:
            draw_legend(painter, QRectF(self.rect()), theme, self.entries())


def _within_one(measure: Measure, curve: FloatArray) -> FloatArray:
    return curve if measure.high == 1 else curve / (np.abs(curve).max() or 1)


class StatisticPlot(_VelocityPlot):
    """Plots the kurtosis or the skewness around a trajectory, with lines for event and noise."""

    def __init__(
        self, bench: Workbench, model: InspectorModel, statistic: Literal["kurtosis", "skewness"]
    ) -> None:
        title, hint = {
            "kurtosis": (
                "Kurtosis",
                "1 for an aligned event, about 3 for noise, more for spikes: the least value is "
                "the best.",
            ),
            "skewness": (
                "Skewness of spatial spectrum",
                "How far the spatial spectrum leans towards zero wavenumber: the largest value is "
                "the best.",
            ),
        }[statistic]
        super().__init__(bench, model, title, hint)
        self._statistic = statistic
        self._aligned = 1.0
        self.layers.insert(0, self._draw_levels)

    def fit(self, shown: list[Inspection]) -> None:
        super().fit(shown)
        if self._statistic == "kurtosis":
            self.down.set_extent((0, _HIGHEST_KURTOSIS))
        else:
            self._aligned = aligned_skewness(len(shown[-1].spectrum))
            self.down.set_extent((-0.25 * self._aligned - 0.1, 1.25 * self._aligned + 0.1))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        canvas.vertical(inspection.velocity, tint(colour, 0.4))
        values = np.clip(inspection.curves[self._statistic], *self.down.extent)
        self.draw_curve(canvas, inspection, self._statistic, values, colour)

    def _draw_levels(self, canvas: Canvas) -> None:
        noise, painter = find_measure(self._statistic).empty, canvas.painter
        if self._aligned == noise:
            # Too few traces are live to tell the two apart.
            return
        for label, level, other in (
            ("aligned", self._aligned, noise),
            ("noise", noise, self._aligned),
        ):
            canvas.horizontal(level, self.theme.faint, "dotted")
            # On the side away from the other line, as the curve mostly runs between them.
            drop = -3 if level > other else painter.fontMetrics().ascent()
            painter.setPen(QColor(self.theme.muted))
            painter.drawText(canvas.frame.point(canvas.frame.left, level) + QPointF(3, drop), label)
