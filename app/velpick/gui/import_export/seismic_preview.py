"""The import dialog's preview of a seismic file: its offsets, midpoints, fold and headers."""

import numpy as np
from PyQt6.QtWidgets import QDialog, QGridLayout, QHeaderView, QTabWidget, QWidget

from velpick.core.units import DisplayUnits
from velpick.document.base.preferences import Preferences
from velpick.document.base.signals import Observable
from velpick.gui.plot.axes import Scale, map_scales, offset_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.header import LegendEntry
from velpick.gui.plot.preview_plot import PreviewPlot
from velpick.gui.widgets.options_dialog import fill_table, table_view, text_view
from velpick.io.seismic import SeismicPreview

_MOST_DOTS = 3000
_MOST_BARS = 400


class SeismicPreviewPane(QWidget):
    """Plots of offsets, of midpoints if there are any, and of fold, over the file's headers."""

    def __init__(self, dialog: QDialog, preferences: Observable[Preferences]) -> None:
        super().__init__()
        self._shown: SeismicPreview | None = None
        self._dots = self._bars = np.zeros((2, 0))
        self.offsets = PreviewPlot(dialog, preferences, "Offsets", y_up=True)
        self._midpoints = self._centres = np.zeros((2, 0))
        self.midpoints = PreviewPlot(dialog, preferences, "Midpoints", y_up=True)
        self.midpoints.layers.append(self._draw_midpoints)
        self.midpoints.hide()
        self.fold = PreviewPlot(dialog, preferences, "Fold", y_up=True)
        self.offsets.layers.append(self._draw_offsets)
        self.fold.layers.append(self._draw_fold)
        self.text = text_view("Text header")
        self.binary, self.words = table_view("Binary header"), table_view("Trace headers")
        self.tabs = QTabWidget()
        for page in (self.text, self.binary, self.words):
            self.tabs.addTab(page, page.accessibleName())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, plot in enumerate((self.offsets, self.fold)):
            plot.setFixedHeight(190)
            grid.addWidget(plot, 0, column)
            grid.setColumnStretch(column, 1)
        self.midpoints.setFixedHeight(170)
        grid.addWidget(self.midpoints, 1, 0, 1, 2)
        grid.addWidget(self.tabs, 2, 0, 1, 2)

    def show_preview(self, preview: SeismicPreview) -> None:
        if preview is self._shown:
            return
        self._shown = preview
        if preview.text != self.text.toPlainText():
            self.text.setPlainText(preview.text)
        values = [(each.byte, each.name, each.value) for each in preview.binary]
        fill_table(self.binary, ("Byte", "Name", "Value"), values)
        # The words that are in use come first.
        words = sorted(preview.words, key=lambda word: not (word.low or word.high))
        fill_table(
            self.words,
            ("Byte", "Name", "Size", "First trace", "Lowest", "Highest"),
            [(w.byte, w.name, w.size, w.first, w.low, w.high) for w in words],
        )
        for table in (self.binary, self.words):
            if (header := table.horizontalHeader()) is not None:
                header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for index, content in enumerate((preview.text.strip(), values, words)):
            self.tabs.setTabVisible(index, bool(content))
        self._plot_offsets(preview)
        self._plot_fold(preview)
        self._plot_midpoints(preview)

    def _plot_offsets(self, preview: SeismicPreview) -> None:
        dots = np.stack([preview.offset_traces + 1, preview.offsets])
        self.offsets.set_scales(
            Scale("Trace", whole=True), offset_scale(DisplayUnits(preview.units or "m"))
        )
        self.offsets.cover([dots[0]], [preview.offset_range or ()])
        # Every n-th trace could beat with the fold.
        self._dots = np.random.default_rng(0).permutation(dots, axis=1)[:, :_MOST_DOTS]

    def _plot_fold(self, preview: SeismicPreview) -> None:
        fold = np.zeros(0) if preview.geometry is None else preview.geometry.fold
        starts = np.arange(0, len(fold), 1 + len(fold) // _MOST_BARS)
        tops = np.maximum.reduceat(fold, starts) if len(fold) else fold
        edges = np.append(starts, len(fold)) + 0.5
        self._bars = np.stack([edges.repeat(2), np.pad(tops.repeat(2), 1)])
        self.fold.set_scales(Scale("Gather, in order", whole=True), Scale("Traces", whole=True))
        self.fold.cover(*(([row] if len(fold) else []) for row in self._bars))

    def _plot_midpoints(self, preview: SeismicPreview) -> None:
        self.midpoints.setVisible(bool(len(preview.midpoints)))
        if preview.geometry is None or not len(preview.midpoints):
            return
        corner, *scales = map_scales(preview.midpoints, DisplayUnits(preview.units or "m"))
        centres = np.column_stack([preview.geometry.x, preview.geometry.y])
        self._midpoints = (preview.midpoints - corner).T
        self._centres = (centres[:: 1 + len(centres) // _MOST_BARS] - corner).T
        self.midpoints.set_scales(*scales)
        self.midpoints.cover([self._midpoints[0]], [self._midpoints[1]])
        theme = self.midpoints.theme
        self.midpoints.keys = [LegendEntry("Traces", theme.link), LegendEntry("Gathers", theme.a)]

    def _draw_midpoints(self, canvas: Canvas) -> None:
        theme = self.midpoints.theme
        canvas.markers(
            self._midpoints[0], self._midpoints[1], tint(theme.link, 0.6), 2.5, edge=None
        )
        canvas.markers(self._centres[0], self._centres[1], None, 5, edge=theme.a, width=1)

    def _draw_offsets(self, canvas: Canvas) -> None:
        size = 3.5 if self._dots.shape[1] < 500 else 2
        canvas.markers(self._dots[0], self._dots[1], self.offsets.theme.link, size, edge=None)

    def _draw_fold(self, canvas: Canvas) -> None:
        canvas.area(self._bars[0], self._bars[1], tint(self.fold.theme.link, 0.3))
        canvas.line(self._bars[0], self._bars[1], self.fold.theme.link)
