"""The Filter workspace's plots of what the filters remove, and of the f-k spectrum."""

from PyQt6.QtGui import QImage

from velpick.compute.display import raster
from velpick.core.units import FREQUENCY, LENGTH, METRIC
from velpick.document.conditioning.filter_model import FK_DECIBELS, FilterModel, is_filtered
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.dip_tool import FkFanTool
from velpick.gui.plot.axes import Scale, offset_scale, quantity_scale
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.colour_maps import colour_table, coloured, to_image
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.plot.zoom_tool import ZoomTool

# Wavenumbers are counted per this many of the data's length units.
_WAVENUMBER_PER = 1000.0


class RemovedView(TimePlot):
    """Plots the difference between the raw and the filtered gather."""

    def __init__(self, bench: Workbench, model: FilterModel) -> None:
        scale = offset_scale(bench.display_units)
        super().__init__(bench, "Removed", scale, bench.offset, sideways="offset", time_axis=False)
        self.result = model.removed
        self.layers.append(TraceLayer(self, lambda: self.result.value))
        self.listen(self.result.changed, self._update)
        self._update()

    def _update(self) -> None:
        self.show_result(self.result)
        if self.result.request is None:
            self.show_message("No dip filter or fence is on.")


class FkView(Plot):
    """Plots the gather's f-k spectrum under the dip filters' fans.

    It opens at the frequencies that the signal has, and keeps its zoom from then on.
    """

    def __init__(self, bench: Workbench, model: FilterModel) -> None:
        per = "km" if bench.units == "m" else f"{_WAVENUMBER_PER:g} {bench.units}"
        across = Scale(f"Cycles per {per}", bench.display_units.to_si(_WAVENUMBER_PER, LENGTH))
        super().__init__(
            bench.preferences,
            "f-k",
            across,
            quantity_scale("Frequency", FREQUENCY, METRIC),
            y_up=True,
        )
        self.result, self._fitted = model.fk, False
        self._drawn: object = None
        self._image = QImage()
        self.down.set_extent((0.0, bench.survey.axis.nyquist))
        self.layers.append(self._draw_spectrum)
        self.tools += [
            FkFanTool(bench, model.raw, self.across),
            ZoomTool(self.across, self.down),
        ]
        self.listen(bench.changed)
        self.listen(self.result.changed, self._update)

    def _update(self) -> None:
        result = self.result
        if result.value is not None and result.answered is not None:
            self.across.set_extent(result.value.section.extent)
            if not self._fitted:
                self._fitted = True
                self.down.show(0.0, result.value.highest)
            filtered = is_filtered(result.answered)
            self.set_title(f"f-k, {'filtered' if filtered else 'raw'} (dB)")
        self.show_result(result)
        self.redraw_all()

    def _draw_spectrum(self, canvas: Canvas) -> None:
        if (fk := self.result.value) is None:
            return
        colours, shown = self.preferences.value.panel_colours, fk.section
        if (wanted := (fk, canvas.viewport, colours)) != self._drawn:
            table = colour_table(colours)
            values = raster.density(shown.traces, shown.positions, shown.axis, canvas.viewport)
            self._drawn, self._image = wanted, to_image(coloured(values, -FK_DECIBELS, 0, table))
            self.colour_bar = ColourBar(table, -FK_DECIBELS, 0, "Amplitude (dB)")
        canvas.picture(self._image)
