"""The dialog that imports a well, with its velocities beside the picked ones."""

from pathlib import Path

import numpy as np
from PyQt6.QtWidgets import QWidget

from velpick.core.location import format_location, parse_location
from velpick.core.settings import Setting, declared
from velpick.document.drafts.well import WellDraft
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import time_scale, velocity_scale
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.header import LegendEntry
from velpick.gui.plot.preview_plot import PreviewPlot
from velpick.gui.views.panel_overlays import draw_function
from velpick.gui.widgets.options_dialog import OptionsDialog
from velpick.io.line.wells import WellSettings

_LOCATION = Setting(
    "location", None, "Location", help="The number of a gather, or INLINE/CROSSLINE."
)
_BLANKS = {"holds": "as headed", "units": "as headed", "top_velocity": "its first value"}


class WellDialog(OptionsDialog):
    """Asks where a well stands and how its file is read, and adds it."""

    def __init__(self, parent: QWidget, bench: Workbench, path: Path) -> None:
        self.draft = draft = WellDraft(bench, path)
        units = bench.display_units
        super().__init__(parent, f"Import the well {path.name}", "Import", draft, units)
        self.resize(860, 560)
        self.form.text(
            _LOCATION,
            lambda: format_location(draft.options.location),
            lambda text: draft.move_to(parse_location(text or "")),
            "",
        )
        for name, each in declared(WellSettings).items():
            self.form.setting(each, *self.option(name), blank=_BLANKS.get(name, ""))
        self.plot = plot = PreviewPlot(self, bench.preferences, "Velocities", y_up=False)
        plot.set_scales(velocity_scale(units), time_scale(units))
        plot.layers.append(self._draw)
        self._colours = dict(zip(("RMS", "Interval", "Picked"), plot.theme.series, strict=False))
        plot.keys = [LegendEntry(*each) for each in self._colours.items()][: 2 + bool(bench.field)]
        self.previews.addWidget(plot)

    def show_preview(self) -> None:
        steps = [self.draft.preview[0].steps] if self.draft.preview else []
        self.plot.cover([each[0] for each in steps], [each[1] for each in steps])

    def carry_out(self) -> None:
        self.draft.apply()

    def _draw(self, canvas: Canvas) -> None:
        if self.draft.preview is not None:
            well, colours = self.draft.preview[0], self._colours
            times = np.linspace(0, well.times[-1], 300)
            canvas.line(*well.steps, colours["Interval"])
            draw_function(canvas, self.draft.bench.field.at(well.location), colours["Picked"], 1.0)
            canvas.line(well.rms(times), times, colours["RMS"], 2.0)
