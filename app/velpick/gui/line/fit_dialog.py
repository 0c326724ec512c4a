"""The dialog that fits a smooth surface to a pick set, with the result beside the picks."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.core.arrays import FloatArray
from velpick.core.dix import interval_velocities
from velpick.core.neighbours import nearest_first
from velpick.core.picks import VelocityFunction
from velpick.document.drafts.fit import FitDraft
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import time_scale, velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.preview_plot import PreviewPlot
from velpick.gui.widgets.fields import NumberField
from velpick.gui.widgets.job_rows import add_stiffness_row
from velpick.gui.widgets.options_dialog import OptionsDialog

_Curve = Callable[[VelocityFunction], tuple[FloatArray, FloatArray]]

_MOST_CURVES = 12
_EXPLANATION = (
    "Every pick, manual or not, counts as a measurement with some noise. The picks are grey, and "
    "the surface is blue. The bold pair lies nearest to the current location."
)


class FitDialog(OptionsDialog):
    """Asks for the stiffness of the surface through the active set, and adds it as a new set."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft = draft = FitDraft(bench)
        units = bench.display_units
        super().__init__(parent, "Fit a smooth surface", "Add as a new set", draft, units)
        self.resize(1080, 600)
        geometry = bench.survey.geometry
        self._stiffness = add_stiffness_row(self.form, geometry, *self.option("stiffness"))
        self.form.note(lambda: _EXPLANATION)
        locations = draft.picks.locations
        spread = locations[:: 1 + len(locations) // _MOST_CURVES]
        self._locations = [*spread, *nearest_first(locations, bench.location)[:1]]
        self._fitted: list[VelocityFunction] = []
        self._plots: dict[PreviewPlot, _Curve] = {}
        both = QWidget()
        row = QHBoxLayout(both)
        row.setContentsMargins(0, 0, 0, 0)
        for title, curve in (("RMS velocity", _rms), ("Interval velocity", _layers)):
            plot = PreviewPlot(self, bench.preferences, title, y_up=False)
            plot.set_scales(velocity_scale(units), time_scale(units))
            plot.layers.append(partial(self._draw, plot))
            self._plots[plot] = curve
            row.addWidget(plot, 1)
        self.previews.addWidget(both)

    def show_preview(self) -> None:
        fitted = self.draft.preview.fitted if self.draft.preview else None
        self._fitted = [fitted.field[at] for at in self._locations] if fitted else []
        if isinstance(self._stiffness, NumberField) and self.draft.options.stiffness is None:
            self._stiffness.suggest(fitted.stiffness if fitted else None)
        for plot, curve in self._plots.items():
            curves = [curve(function) for function in self._fitted]
            plot.cover([[0.9 * x.min(), 1.1 * x.max()] for x, _ in curves], [y for _, y in curves])

    def carry_out(self) -> None:
        self.draft.apply()

    def _draw(self, plot: PreviewPlot, canvas: Canvas) -> None:
        picked = [self.draft.picks[at] for at in self._locations]
        for functions, colour in ((picked, plot.theme.muted), (self._fitted, plot.theme.link)):
            for function in functions[:-1]:
                canvas.line(*self._plots[plot](function), tint(colour, 0.4))
            for function in functions[-1:]:
                canvas.line(*self._plots[plot](function), colour, 2.0)


def _rms(function: VelocityFunction) -> tuple[FloatArray, FloatArray]:
    return function.velocities, function.times


def _layers(function: VelocityFunction) -> tuple[FloatArray, FloatArray]:
    """The Dix layers as a staircase of velocities and times, with a gap at an impossible one."""
    velocities = interval_velocities(function.times, function.velocities)
    return np.repeat(velocities, 2), np.append(0.0, np.repeat(function.times, 2)[:-1])
