"""The dialog that shows the evidence for residual statics, before they are accepted."""

from functools import partial

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.compute.display.section import Section
from velpick.compute.statics.windows import spans_of
from velpick.core.arrays import FloatArray
from velpick.core.project.project import Project
from velpick.core.statics import ENDS
from velpick.core.units import LENGTH, METRIC, TIME
from velpick.document.statics.search import ReviewDraft
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, map_scales, quantity_scale, time_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import colour_table
from velpick.gui.plot.header import ColourBar, LegendEntry
from velpick.gui.plot.preview_plot import PreviewPlot
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.options_dialog import OptionsDialog
from velpick.workflows.statics.evidence import FoundStatics

_NAMES = tuple(f"{end.capitalize()}s" for end in ENDS)
_MOST_MARKED, _MOST_MAPPED, _MAP_COLOURS = 600, 20_000, 31
_BAR_PIXELS = 6


class ReviewDialog(OptionsDialog):
    """Shows the statics, the stack before and after, and the gain. The window stays usable."""

    def __init__(
        self, parent: QWidget, bench: Workbench, found: FoundStatics, asked: Project
    ) -> None:
        self.draft = draft = ReviewDraft(bench, found, asked)
        verb = "Accept" if found.helps else "Accept anyway"
        super().__init__(parent, "Residual statics", verb, draft, bench.display_units)
        self.resize(1180, 690)
        # The plots need the whole width, so the form goes below them.
        self.form.setMinimumWidth(0)
        self.form.setMaximumWidth(self.maximumWidth())
        self.stations = [self._map(end) for end in range(2)] if draft.is_map else [self._profile()]
        self.stacks = self._stacks()
        for plots, share in ((self.stations, 3 if draft.is_map else 2), (self.stacks, 5)):
            both = QWidget()
            row = QHBoxLayout(both)
            row.setContentsMargins(0, 0, 0, 0)
            for plot in plots:
                row.addWidget(plot, 1)
            self.previews.addWidget(both, share)
        self.previews.addWidget(self.form)
        if found.has_new_picks:
            self.form.check(
                "Take the velocities that were found with them",
                *self.option("take_picks"),
                tip=f"They become the automatic picks of “{asked.active}”.",
            )

    def show_beside(self) -> None:
        """Show it without taking the keys, since it arrives while the user does something else."""
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.finished.connect(self.deleteLater)
        self.show()
        # Enter must not accept what is advised against. Showing makes it the default button.
        self.go.setAutoDefault(self.draft.found.helps)
        self.go.setDefault(self.draft.found.helps)
        self.draft.start()

    def carry_out(self) -> None:
        self.draft.apply()

    def _plot(
        self, title: str, x: Scale, y: Scale, *, y_up: bool, like: PreviewPlot | None = None
    ) -> PreviewPlot:
        plot = PreviewPlot(self, self.draft.bench.preferences, title, y_up=y_up, like=like)
        plot.set_scales(x, y)
        return plot

    def _profile(self) -> PreviewPlot:
        statics, units = self.draft.found.statics, self.draft.bench.display_units
        along = quantity_scale("Distance along the line", LENGTH, units)
        along = Scale("Station", whole=True) if statics.station_bytes else along
        plot = self._plot("Statics", along, quantity_scale("Static", TIME, units), y_up=True)
        places, shifts = self.draft.along_line(), [table[:, 2] for table in statics.tables]
        colours = plot.theme.a, plot.theme.b
        plot.keys = [LegendEntry(*each) for each in zip(_NAMES, colours, strict=True)]

        def draw(canvas: Canvas) -> None:
            canvas.horizontal(0, plot.theme.faint)
            for x, y, colour in reversed([*zip(places, shifts, colours, strict=True)]):
                order = np.argsort(x, kind="stable")
                canvas.line(x[order], y[order], tint(colour, 0.7))
                if len(x) <= _MOST_MARKED:
                    canvas.markers(x, y, colour, 5, edge=None)

        plot.layers.append(draw)
        plot.cover(places, shifts)
        return plot

    def _map(self, end: int) -> PreviewPlot:
        tables, units = list(self.draft.found.statics.tables), self.draft.bench.display_units
        corner, *scales = map_scales(np.concatenate(tables)[:, :2], units)
        tables = [each - [*corner, 0] for each in tables]
        plot = self._plot(f"{_NAMES[end][:-1]} statics (ms)", *scales, y_up=True)
        limit = float(np.quantile(np.abs(np.concatenate(tables)[:, 2]), 0.98)) or 1e-3
        colours, shown = colour_table("red-white-blue"), METRIC.from_si(limit, TIME)
        plot.colour_bar = ColourBar(colours, -shown, shown)
        plot.layers.append(partial(_draw_map, tables[end], limit, plot))
        plot.cover([each[:, 0] for each in tables], [each[:, 1] for each in tables])
        return plot

    def _stacks(self) -> list[PreviewPlot]:
        draft, plots = self.draft, list[PreviewPlot]()
        name = capitalised(draft.bench.location_name)
        along = name if draft.inline is None else f"Crossline, on inline {draft.inline}"
        scales = Scale(along, whole=True), time_scale(draft.bench.display_units)
        for name, stack in zip(("before", "after"), draft.stacks, strict=True):
            plot = self._plot(f"Stack {name}", *scales, y_up=False, like=next(iter(plots), None))
            plot.layers += [
                TraceLayer(plot, partial(_same, stack)),
                partial(self._draw_times, plot),
            ]
            plot.across.set_extent(stack.extent)
            plot.down.set_extent((stack.axis.t_first, stack.axis.t_last))
            plots.append(plot)
        fitted, checked = self._time_colours(plots[0])
        plots[0].keys = [LegendEntry("Fitted times", fitted), LegendEntry("Checked times", checked)]
        plots[0].down.show(*draft.found.telling_times)
        return plots

    def _draw_times(self, plot: PreviewPlot, canvas: Canvas) -> None:
        """A bar at the left edge, which marks the times that were fitted and those checked."""
        found, frame = self.draft.found, canvas.frame
        edge = frame.left + _BAR_PIXELS * (frame.right - frame.left) / frame.rect.width()
        masks = found.windows.fitted, found.windows.checked
        for mask, colour in zip(masks, self._time_colours(plot), strict=True):
            for span in spans_of(mask, found.axis):
                canvas.box([frame.left, edge], span, colour)

    def _time_colours(self, plot: PreviewPlot) -> tuple[str, str]:
        return plot.theme.series[4], plot.theme.series[2]


def _same(stack: Section) -> Section:
    return stack


def _draw_map(table: FloatArray, limit: float, plot: PreviewPlot, canvas: Canvas) -> None:
    """A dot for each station, in the colour of its static. Very many are thinned."""
    x, y, shifts = table[:: 1 + len(table) // _MOST_MAPPED].T
    steps = np.rint((shifts / limit + 1).clip(0, 2) / 2 * (_MAP_COLOURS - 1)).astype(np.int64)
    colours, size = colour_table("red-white-blue"), float(np.clip(150 / np.sqrt(len(x)), 3, 9))
    for step in np.unique(steps).tolist():
        colour: QColor = QColor.fromRgba(int(colours[step * 255 // (_MAP_COLOURS - 1)]))
        edge = plot.theme.faint if size > 5 else None
        canvas.markers(x[steps == step], y[steps == step], colour, size, edge=edge, width=0.7)
