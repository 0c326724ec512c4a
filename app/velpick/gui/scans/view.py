"""The plot of the Scans workspace."""

import math

import numpy as np

from velpick.core.units import NUMBER, VELOCITY
from velpick.document.scans.model import StripRequest, StripsModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.scans.pick_tool import StripPickTool
from velpick.gui.widgets.theme import OverlayColour

_GAP_PIXELS = 3
_DIGIT_PIXELS, _LABEL_GAP = 7, 10
_CURVE_POINTS = 200


class StripsView(TimePlot):
    """Plots a strip for each trial velocity, under the location's function."""

    def __init__(self, bench: Workbench, model: StripsModel, *, time_axis: bool = True) -> None:
        super().__init__(bench, "", Scale(), time_axis=time_axis)
        self.model, self.result = model, model.result
        self.labels: list[str] = []
        traces = TraceLayer(self, lambda: self.result.value.section if self.result.value else None)
        self.layers += [traces, self._draw_gaps, self._draw_function]
        self.tools.append(StripPickTool(bench, model))
        for event in (bench.changed, bench.focus.selection.changed):
            self.listen(event)
        self.listen(self.result.changed, self._update)
        self.listen(self.across.changed, self._label_strips)
        self.resized.connect(self._label_strips)

    def _update(self) -> None:
        # The title and the labels belong to the picture, so they change only when that does.
        if request := self.result.answered or self.result.request:
            units, constant = self.bench.display_units, request.field is None
            quantity = VELOCITY if constant else NUMBER
            self.labels = [f"{units.from_si(trial, quantity):.6g}" for trial in request.trials]
            name = velocity_scale(units).label if constant else "% of the function"
            self.set_scales(Scale(name), self._y_scale)
            self.set_title(_title(request, self.bench.describe(request.gather.location)))
            self.across.set_extent((0, len(request.trials)))
            self._label_strips()
        self.show_result(self.result)

    def _label_strips(self) -> None:
        frame = self.frame
        room = _DIGIT_PIXELS * max(map(len, self.labels), default=0) + _LABEL_GAP
        every = math.ceil(room * (frame.right - frame.left) / frame.rect.width())
        ticks = [(strip + 0.5, text) for strip, text in enumerate(self.labels)]
        self._bottom.name_ticks(dict(ticks[::every]))

    def _draw_gaps(self, canvas: Canvas) -> None:
        frame = canvas.frame
        half = _GAP_PIXELS / 2 * (frame.right - frame.left) / frame.rect.width()
        # Between wiggles a plain gap would pass for one in the spread.
        is_paper = self.preferences.value.gather_style == "wiggle"
        colour = self.theme.accent if is_paper else self.theme.base
        for side in range(1, len(self.labels)):
            canvas.box((side - half, side + half), (frame.top, frame.bottom), colour)

    def _draw_function(self, canvas: Canvas) -> None:
        """Draw the function and its picks, dashed where it is interpolated."""
        bench, layout, frame = self.bench, self.model.sheet, canvas.frame
        function, picks = bench.function, bench.picks
        if layout is None or not function:
            return
        times = np.union1d(function.times, np.linspace(frame.top, frame.bottom, _CURVE_POINTS))
        colour, x = OverlayColour.PICKED_HYPERBOLA, layout.places(times, function(times))
        canvas.line(x, times, tint(colour, 0.9), 1.4, "solid" if picks else "dashed")
        chosen = np.isin(picks.times, list(bench.focus.selection.value))
        x = layout.places(picks.times, picks.velocities)
        support = np.array([pick.is_support for pick in picks], bool)
        for part, fill, size in (
            (~chosen & support, colour, 4.5),
            (~chosen & ~support, colour, 8.5),
            (chosen, OverlayColour.SELECTED_PICK, 11),
        ):
            shown = part & np.isfinite(x)
            canvas.markers(x[shown], picks.times[shown], fill, size)


def _title(request: StripRequest, where: str) -> str:
    trials = "Constant-velocity" if request.field is None else "Percentage"
    data = "gathers at" if request.stack is None else "stacks around"
    return f"{trials} {data} {where}"
