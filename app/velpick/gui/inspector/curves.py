"""The inspector's curves over the velocities around a trajectory."""

from typing import Literal, get_args

import numpy as np
from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QPainter
from PyQt6.QtWidgets import QSizePolicy, QWidget

from velpick.compute.measures import Measure, find_measure
from velpick.compute.scan.inspection import Inspection
from velpick.core.arrays import FloatArray
from velpick.core.moveout import Trajectory
from velpick.core.units import VELOCITY
from velpick.document.pick.inspector import CURVE_STEPS, InspectorModel
from velpick.document.workbench import Workbench
from velpick.gui.inspector.plots import InspectorPlot, fit_axis
from velpick.gui.plot.axes import quantity_scale
from velpick.gui.plot.canvas import Canvas, Dash, tint
from velpick.gui.plot.header import LegendEntry, draw_legend, legend_width
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.theme import THEMES

_DASHES: tuple[Dash, ...] = get_args(Dash)


class _HoldTool(Tool):
    """Holds trajectory A at the clicked velocity, while the curves stay where they are."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        self._bench, self._model = bench, model

    def claims(self, press: Pointer) -> bool:
        return press.left

    def click(self, press: Pointer) -> None:
        if (request := self._model.a.answered) is not None:
            along = request.along
            velocity = along.centre + request.spacing * round(press.x / request.spacing)
            if velocity > 0:
                self._bench.focus.hold(Trajectory(along.trajectory.time, velocity), along.centre)

    def drag(self, press: Pointer, now: Pointer) -> None:
        if now.frame.left <= now.x <= now.frame.right:
            self.click(now)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.PointingHandCursor if self._model.a.value else None


class _VelocityPlot(InspectorPlot):
    """The base of the inspector's plots against velocity.

    Velocity is counted from the curves' centre, so that A and B can lie over each other.
    """

    def __init__(self, bench: Workbench, model: InspectorModel, title: str, tip: str) -> None:
        scale = quantity_scale("Δ velocity", VELOCITY, bench.display_units)
        super().__init__(bench, model, title, scale, f"{tip} A click holds A at that velocity.")
        self.tools.append(_HoldTool(bench, model))

    def fit(self, shown: list[Inspection]) -> None:
        reach = (CURVE_STEPS + 0.5) * self.model.spacing
        self.across.set_extent((-reach, reach))

    def draw_curve(
        self,
        canvas: Canvas,
        inspection: Inspection,
        values: FloatArray,
        sign: int,
        colour: str,
        dash: Dash = "solid",
    ) -> int:
        """A curve with its best value marked, whose index is returned."""
        velocities = inspection.velocities
        centre = velocities[-1 - CURVE_STEPS]
        best = int(np.argmax(sign * values))
        if dash == "solid":
            canvas.vertical(inspection.velocity - centre, tint(colour, 0.4))
        canvas.line(velocities - centre, values, colour, dash=dash)
        if np.ptp(values):
            canvas.markers(velocities[best] - centre, values[best], colour, 5.5, edge=None)
        return best


class CoherencePlot(_VelocityPlot):
    """Plots each chosen measure at the velocities around a trajectory."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "Each measure at 21 velocities around the trajectory, with a dot on its best value: "
            "the sharper the peak, the surer the velocity. Unbounded measures are scaled to 1."
        )
        super().__init__(bench, model, "Coherence", tip)

    def fit(self, shown: list[Inspection]) -> None:
        super().fit(shown)
        measures = [find_measure(choice.name) for choice in self.model.choices]
        self.down.set_extent((-0.25 if any(each.signed for each in measures) else 0, 1.05))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        result = self.model.a if inspection is self.model.a.value else self.model.b
        choices = result.answered.choices if result.answered else ()
        for choice, curve, dash in zip(choices, inspection.curves, _DASHES, strict=False):
            measure = find_measure(choice.name)
            values = _within_one(measure, curve)
            best = self.draw_curve(canvas, inspection, values, measure.sign, colour, dash)
            if dash == "solid" and result is self.model.a and np.ptp(values):
                # In the upper corner away from the peak, where the curves are lowest.
                frame, speed = canvas.frame, inspection.velocities[best]
                faster = best > len(values) - 1 - CURVE_STEPS
                text = f"best {formatting.amount(speed, VELOCITY, self.bench.display_units)}"
                canvas.text(frame.left if faster else frame.right, frame.top, text)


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
        colour = THEMES[self._bench.preferences.value.theme].muted
        labels = (find_measure(choice.name).label for choice in self._model.choices)
        keys = [
            LegendEntry(label, colour, dash) for label, dash in zip(labels, _DASHES, strict=False)
        ]
        if keys != self._keys:
            self._keys = keys
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(legend_width(self.fontMetrics(), self._keys), self.fontMetrics().height())

    def paintEvent(self, event: object) -> None:
        theme = THEMES[self._bench.preferences.value.theme]
        with QPainter(self) as painter:
            draw_legend(painter, QRectF(self.rect()), theme, self._keys)


def _within_one(measure: Measure, curve: FloatArray) -> FloatArray:
    return curve if measure.high == 1 else curve / (np.abs(curve).max() or 1)


class StatisticPlot(_VelocityPlot):
    """Plots the kurtosis or the skewness at the velocities around a trajectory."""

    def __init__(
        self, bench: Workbench, model: InspectorModel, statistic: Literal["kurtosis", "skewness"]
    ) -> None:
        tips = {
            "kurtosis": "1 for an aligned event, about 3 for noise, more for spikes: the least "
            "value is the best.",
            "skewness": "How far the spatial spectrum leans towards zero wavenumber: the largest "
            "value is the best.",
        }
        super().__init__(bench, model, statistic.capitalize(), tips[statistic])
        self._statistic = statistic

    def fit(self, shown: list[Inspection]) -> None:
        super().fit(shown)
        largest = max((float(self._curve(each).max()) for each in shown), default=0)
        fit_axis(self.down, largest, 6.0, 0.0 if self._statistic == "kurtosis" else -1.5)

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        canvas.horizontal(find_measure(self._statistic).empty, self.theme.border)
        sign = find_measure(self._statistic).sign
        self.draw_curve(canvas, inspection, self._curve(inspection), sign, colour)

    def _curve(self, inspection: Inspection) -> FloatArray:
        return inspection.kurtosis if self._statistic == "kurtosis" else inspection.skewness
