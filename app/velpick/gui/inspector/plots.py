"""The inspector's plots of the amplitudes along a trajectory."""

from collections.abc import Iterator

import numpy as np

from velpick.compute.scan.inspection import Inspection
from velpick.core.arrays import FloatArray
from velpick.document.pick.inspector import InspectorModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, offset_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import colour_table, coloured, to_image
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.theme import OverlayColour

# The first is in units of an inspection's `level`, and the others in square roots of those.
_HISTOGRAM_REACH = 1.1
_AMPLITUDE_REACH = 1.45
_WINDOW_CLIP = 1.1
_AMPLITUDE_TICKS = {-1.0: "-1", -0.5: "-¼", 0.0: "0", 0.5: "¼", 1.0: "1"}


def _signed_root(amplitudes: FloatArray) -> FloatArray:
    """Square roots with the amplitudes' signs: one scale for a sea floor and for faint events."""
    return np.copysign(np.sqrt(np.abs(amplitudes)), amplitudes)


class InspectorPlot(Plot):
    """The base of the inspector's plots. It draws B, then A over it."""

    def __init__(
        self,
        bench: Workbench,
        model: InspectorModel,
        title: str,
        x_scale: Scale,
        tip: str,
        *,
        y_axis: bool = True,
    ) -> None:
        super().__init__(bench.preferences, title, x_scale, Scale() if y_axis else None, y_up=True)
        self.bench, self.model = bench, model
        self.setToolTip(f"<p>{tip}</p>")
        self.layers.append(self._draw_both)
        self.listen(model.a.changed, self._update)
        self.listen(model.b.changed, self._update)

    def fit(self, shown: list[Inspection]) -> None:
        """Set the axes for one or two inspections."""

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None: ...

    def _shown(self) -> Iterator[tuple[Inspection, str]]:
        for result, colour in ((self.model.b, self.theme.b), (self.model.a, self.theme.a)):
            if result.value is not None:
                yield result.value, colour

    def _update(self) -> None:
        if self.isVisible():
            if shown := [inspection for inspection, _ in self._shown()]:
                self.fit(shown)
            self.redraw()

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        self._update()

    def _draw_both(self, canvas: Canvas) -> None:
        for inspection, colour in self._shown():
            self.draw(canvas, inspection, colour)


class WindowPlot(InspectorPlot):
    """Shows A's window after moveout as a picture, with a line on its strongest lobe."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "The samples that are summed for A, with time running down. An aligned event is flat. "
            "The line marks the strongest lobe of their stack, where the amplitudes are read."
        )
        scale = offset_scale(bench.display_units)
        super().__init__(bench, model, "Window", scale, tip, y_axis=False)
        self.listen(bench.offset.changed, self._update)

    def fit(self, shown: list[Inspection]) -> None:
        self.across.set_extent(self.bench.offset.extent)
        reach = shown[-1].lags[-1] + self.bench.survey.axis.dt / 2
        self.down.set_extent((-reach, reach))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if inspection is not self.model.a.value or not inspection.fold:
            return
        order = np.argsort(inspection.window_offsets, kind="stable")
        offsets = inspection.window_offsets[order]
        columns = np.linspace(canvas.frame.left, canvas.frame.right, canvas.viewport.width)
        nearest = order[np.searchsorted((offsets[1:] + offsets[:-1]) / 2, columns)]
        samples = _signed_root(inspection.window[nearest].T / inspection.level).astype(np.float32)
        pixels = coloured(samples, -_WINDOW_CLIP, _WINDOW_CLIP, colour_table("grey"))
        canvas.picture(to_image(pixels))
        canvas.horizontal(-inspection.lobe, OverlayColour.A)


class AmplitudePlot(InspectorPlot):
    """Plots the amplitudes along a trajectory against offset."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "The samples on the window's strongest lobe, on a square-root scale where 1 is among "
            "the gather's largest. An aligned event keeps one sign at all offsets; crosses mark "
            "what trimming drops."
        )
        super().__init__(bench, model, "Amplitudes", offset_scale(bench.display_units), tip)
        self.down.set_extent((-_AMPLITUDE_REACH, _AMPLITUDE_REACH))
        self._left.name_ticks(_AMPLITUDE_TICKS)
        self.listen(bench.offset.changed, self._update)

    def fit(self, shown: list[Inspection]) -> None:
        self.across.set_extent(self.bench.offset.extent)

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if not inspection.fold:
            return
        order = np.argsort(inspection.offsets, kind="stable")
        # B on A's scale, so that what a filter takes away shows.
        level, edge = (self.model.a.value or inspection).level, 0.99 * _AMPLITUDE_REACH
        x = inspection.offsets[order]
        y = _signed_root(inspection.amplitudes[order] / level).clip(-edge, edge)
        canvas.horizontal(0, self.theme.border)
        # The curve breaks where traces are muted, or it would pass for a steady amplitude there.
        muted = np.setdiff1d(inspection.window_offsets, x)
        breaks = np.unique(x.searchsorted(muted))
        canvas.line(np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), colour)
        ends = np.concatenate([[0], breaks.repeat(2), [len(x)]])
        feet = x[(ends - np.arange(len(ends)) % 2).clip(0, len(x) - 1)]
        canvas.area(
            np.insert(x, ends, feet), np.insert(y, ends, 0), tint(colour, 0.3), smooth=False
        )
        dropped = inspection.trimmed[order]
        canvas.markers(x[dropped], y[dropped], None, 4, "cross", edge=self.theme.muted)


class HistogramPlot(InspectorPlot):
    """Plots the histogram of the amplitudes along a trajectory, with a Gaussian."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "How the amplitudes are distributed, beside a Gaussian of the same mean and variance. "
            "An aligned event is a narrow heap away from zero; noise is a wide one around it. The "
            "outer bars hold all that lies beyond them."
        )
        super().__init__(bench, model, "Histogram", Scale("Amplitude"), tip, y_axis=False)
        self.across.set_extent((-_HISTOGRAM_REACH, _HISTOGRAM_REACH))
        self.down.set_extent((0, 1.05))

    def draw(self, canvas: Canvas, inspection: Inspection, colour: str) -> None:
        if not inspection.fold:
            return
        edges = inspection.histogram_edges / (self.model.a.value or inspection).level
        top = max(inspection.histogram_counts.max(), inspection.fold / 3)
        outline = edges.repeat(2), np.pad(inspection.histogram_counts.repeat(2) / top, 1)
        canvas.vertical(0, self.theme.border)
        canvas.area(*outline, tint(colour, 0.35), smooth=False)
        canvas.line(*outline, colour)
        centres = (edges[1:] + edges[:-1]) / 2
        canvas.line(centres, inspection.gaussian / top, self.theme.text, dash="dashed")


class SpectrumPlot(InspectorPlot):
    """Plots the wavenumber spectrum of the amplitudes along a trajectory."""

    def __init__(self, bench: Workbench, model: InspectorModel) -> None:
        tip = (
            "The spatial spectrum along the trajectory. An aligned event peaks at zero; a second "
            "peak is another event crossing it, which a dip filter can remove."
        )
        scale = Scale("Cycles per trace")
        super().__init__(bench, model, "Spatial spectrum", scale, tip, y_axis=False)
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
