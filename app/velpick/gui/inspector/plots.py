"""The inspector's plots of the amplitudes along a trajectory."""

import math
from collections.abc import Iterator

import numpy as np

from velpick.compute.scan.inspection import Inspection
from velpick.document.base.zoom import Zoom
from velpick.document.pick.inspector import InspectorModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, offset_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.plot import Plot


class InspectorPlot(Plot):
    """The base of the inspector's plots.

    It draws B, then A over it. Its axes hold still as long as the data fits them.
    """

    def __init__(
        self, bench: Workbench, model: InspectorModel, title: str, x_scale: Scale, tip: str
    ) -> None:
        super().__init__(bench.preferences, title, x_scale, Scale(), y_up=True)
        self.bench, self.model = bench, model
        self.setToolTip(f"<p>{tip}</p>")
        self.layers.append(self._draw_both)
        self.listen(model.a.changed, self._update)
        self.listen(model.b.changed, self._update)

    def fit(self, shown: list[Inspection]) -> None:
        """Set the axes."""

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None: ...

    @property
    def level(self) -> float:
        """The amplitude that the gather's picture shows in full colour."""
        loaded = self.bench.gather.value
        return loaded.section.level if loaded else 1.0

    def _shown(self) -> Iterator[tuple[Inspection, str]]:
        for result, colour in ((self.model.b, self.theme.b), (self.model.a, self.theme.a)):
            if result.value is not None:
                yield result.value, colour

    def _update(self) -> None:
        if self.isVisible():
            self.fit([inspection for inspection, _ in self._shown()])
            self.redraw()

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        self._update()

    def _draw_both(self, canvas: Canvas) -> None:
        for inspection, colour in self._shown():
            self.draw(canvas, inspection, colour)


def fit_axis(zoom: Zoom, largest: float, least: float, start: float | None = 0.0) -> None:
    """Set an axis from `start` (None: symmetric) to `least`, doubled until `largest` fits.

    It shrinks only when most of it is unused, because a jumping axis cannot be read.
    """
    end = zoom.extent[1]
    if largest > end or end < least or end > max(4 * largest, least):
        end = least * 2 ** math.ceil(math.log2(max(largest / least, 1)))
    zoom.set_extent((-end if start is None else start, end))


def _largest_amplitude(shown: list[Inspection]) -> float:
    return max((float(np.abs(each.amplitudes).max(initial=0)) for each in shown), default=0)


class AmplitudePlot(InspectorPlot):
    """Plots the amplitudes along a trajectory against offset."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "The samples along the trajectory, where 1 is the gather's full colour. An aligned "
            "event keeps one sign at all offsets; crosses mark what a trimmed measure drops."
        )
        super().__init__(bench, model, "Amplitudes", offset_scale(bench.display_units), tip)
        self.listen(bench.offset.changed, self._update)

    def fit(self, shown: list[Inspection]) -> None:
        self.across.set_extent(self.bench.offset.extent)
        fit_axis(self.down, _largest_amplitude(shown) / self.level, 2.0, None)

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if not inspection.fold:
            return
        order = np.argsort(inspection.offsets, kind="stable")
        x, y = inspection.offsets[order], inspection.amplitudes[order] / self.level
        canvas.horizontal(0, self.theme.border)
        closed = np.concatenate([x[:1], x, x[-1:]])
        canvas.area(closed, np.pad(np.maximum(y, 0), 1), tint(colour, 0.3), smooth=False)
        canvas.line(x, y, colour)
        dropped = inspection.trimmed[order]
        canvas.markers(x[dropped], y[dropped], None, 4, "cross", edge=self.theme.muted)


class HistogramPlot(InspectorPlot):
    """Plots the histogram of the amplitudes along a trajectory, with a Gaussian."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "How the amplitudes are distributed, beside a Gaussian of the same mean and variance. "
            "An aligned event is a narrow heap away from zero; noise is a wide one around it."
        )
        super().__init__(bench, model, "Histogram", Scale("Amplitude"), tip)

    def fit(self, shown: list[Inspection]) -> None:
        fit_axis(self.across, _largest_amplitude(shown) / self.level, 2.0, None)
        tallest = max((int(each.histogram_counts.max()) for each in shown), default=0)
        loaded = self.bench.gather.value
        fit_axis(self.down, tallest, max(0.5 * loaded.gather.fold if loaded else 0, 4))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if not inspection.fold:
            return
        edges = inspection.histogram_edges / self.level
        outline = edges.repeat(2), np.pad(inspection.histogram_counts.repeat(2), 1)
        canvas.vertical(0, self.theme.border)
        canvas.area(*outline, tint(colour, 0.35), smooth=False)
        canvas.line(*outline, colour)
        centres = (edges[1:] + edges[:-1]) / 2
        canvas.line(centres, inspection.gaussian, self.theme.text, dash="dashed")


class SpectrumPlot(InspectorPlot):
    """Plots the wavenumber spectrum of the amplitudes along a trajectory."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "The spatial spectrum along the trajectory. An aligned event peaks at zero; a second "
            "peak is another event crossing it, which a dip filter can remove."
        )
        super().__init__(bench, model, "Spectrum", Scale("Cycles per trace"), tip)
        self.across.set_extent((-0.01, 0.5))
        self.down.set_extent((0, 1.05))
        self._peak = 1.0

    def fit(self, shown: list[Inspection]) -> None:
        self._peak = max((float(each.spectrum.max(initial=0)) for each in shown), default=0) or 1

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if not inspection.fold:
            return
        x, y = inspection.wavenumbers, inspection.spectrum / self._peak
        canvas.area(
            np.concatenate([x[:1], x, x[-1:]]), np.pad(y, 1), tint(colour, 0.2), smooth=False
        )
        canvas.line(x, y, colour)
