"""The plots of the CRS workspace's sections, which share their zoom and their cursor."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QImage

from velpick.compute.display.section import Section
from velpick.document.crs.attributes import ATTRIBUTES, Attribute, AttributeSection, levels
from velpick.document.crs.view_state import CrsViewState, SectionSample
from velpick.gui.plot.axes import Scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.colour_maps import colour_table, coloured, to_image
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.tool import Pointer, Tool
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.theme import OverlayColour

# Levels come from a grid of this size, so that two plots of unequal size share them.
_LEVEL_GRID = 160


class _SpotTool(Tool):
    """Outlines the smoothing window under the mouse, and goes to that location on a click."""

    def __init__(self, view_state: CrsViewState, *, raw: bool) -> None:
        self._view_state, self._raw = view_state, raw

    def hover(self, now: Pointer | None) -> None:
        self._view_state.spot.set(self._spot(now) if now else None)

    def claims(self, press: Pointer) -> bool:
        return press.left and not press.alt

    def click(self, press: Pointer) -> None:
        if (spot := self._spot(press)) is not None:
            self._view_state.bench.go_to(self._view_state.location(spot))

    def cursor(self, now: Pointer) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def draw(self, canvas: Canvas) -> None:
        view_state, frame = self._view_state, canvas.frame
        if (here := view_state.here()) is not None:
            canvas.vertical(here, tint(OverlayColour.B, 0.9), "dashed")
        if (window := view_state.window()) is not None:
            canvas.line(*window, OverlayColour.SELECTED, 1.4, outlined=True)
        if view_state.model.outdated:
            corner = frame.values(frame.rect.topLeft() + QPointF(-3, 14))
            canvas.text(*corner, "Earlier settings", OverlayColour.SELECTED)

    def _spot(self, at: Pointer) -> SectionSample | None:
        return self._view_state.spot_at(at.x, at.y, raw=self._raw)


class _SectionView(TimePlot):
    """The base of the CRS plots of time against CMP."""

    def __init__(self, view_state: CrsViewState, title: str, *, raw: bool, time_axis: bool) -> None:
        bench = view_state.bench
        name = "Crossline" if bench.survey.geometry.is_3d else capitalised(bench.location_name)
        scale = Scale(name, whole=True)
        super().__init__(bench, title, scale, view_state.across, time_axis=time_axis)
        self.view_state = view_state
        self.tools.append(_SpotTool(view_state, raw=raw))
        self.listen(view_state.spot.changed)
        self.listen(view_state.changed, self._update)

    def _update(self) -> None:
        self.redraw_all()

    def _dim_unless(self, current: bool) -> None:
        model = self.view_state.model
        problem = model.smoothing.problem or model.stacking.problem or self.view_state.pair.problem
        self.show_message(None if current else problem or "Computing…", at_once=problem is not None)


class StackView(_SectionView):
    """Plots the CMP stack or the raw CRS stack, which come with the search."""

    def __init__(
        self,
        view_state: CrsViewState,
        title: str,
        source: Callable[[], Section | None],
        *,
        raw: bool = True,
        time_axis: bool = False,
    ) -> None:
        super().__init__(view_state, title, raw=raw, time_axis=time_axis)
        self.layers.append(TraceLayer(self, source))


class SmoothedStackView(StackView):
    """Plots the CRS stack made with the smoothed attributes."""

    def __init__(self, view_state: CrsViewState) -> None:
        self._last: Section | None = None
        super().__init__(view_state, "CRS stack, smoothed", lambda: self._last, raw=False)

    def _update(self) -> None:
        stacked = self.view_state.model.stacked
        # The last picture stays, dimmed, so that the eye can compare the next with it.
        self._last = stacked.stack if stacked else self._last
        self._dim_unless(stacked is not None)
        self.redraw_all()


class _CellsView(_SectionView):
    """The base of the plots of an attribute in colour. Masked cells show the background."""

    def __init__(
        self, view_state: CrsViewState, title: str, *, raw: bool, time_axis: bool = False
    ) -> None:
        super().__init__(view_state, title, raw=raw, time_axis=time_axis)
        self._drawn: object = None
        self._image = QImage()
        self.layers.append(self._draw)

    @abstractmethod
    def _draw(self, canvas: Canvas) -> None: ...

    def _draw_cells(
        self, canvas: Canvas, cells: AttributeSection, reference: AttributeSection, kind: Attribute
    ) -> None:
        """Draw `cells` in the colour levels that suit `reference`."""
        view = canvas.viewport
        colours = "red-white-blue" if kind.signed else self.preferences.value.panel_colours
        if (cells, view, colours) != self._drawn:
            self._drawn, table = (cells, view, colours), colour_table(colours)
            grid = replace(view, width=_LEVEL_GRID, height=_LEVEL_GRID)
            self.colour_bar = bar = ColourBar(table, *levels(reference, grid, kind))
            self._image = to_image(coloured(cells.picture(view), bar.low, bar.high, table))
        canvas.painter.fillRect(canvas.frame.rect, QColor(self.theme.hover))
        canvas.picture(self._image)


class CoherenceView(_CellsView):
    """Plots the coherence that the search reached."""

    def __init__(self, view_state: CrsViewState) -> None:
        super().__init__(view_state, "Coherence, raw", raw=True, time_axis=True)

    def _draw(self, canvas: Canvas) -> None:
        if (cells := self.view_state.coherence) is not None:
            self._draw_cells(canvas, cells, cells, ATTRIBUTES["coherence"])


class AttributeView(_CellsView):
    """Plots the chosen attribute, raw or smoothed. Both take the smoothed one's colours."""

    def __init__(self, view_state: CrsViewState, *, raw: bool) -> None:
        super().__init__(view_state, "", raw=raw)
        self._raw = raw

    def _draw(self, canvas: Canvas) -> None:
        if (pair := self.view_state.pair.value) is not None:
            cells = pair.raw if self._raw else pair.smoothed
            self._draw_cells(canvas, cells, pair.smoothed, pair.attribute)

    def _update(self) -> None:
        # The title belongs to the picture, so it changes only when that does.
        pair = self.view_state.pair.value
        attribute = pair.attribute if pair else ATTRIBUTES[self.view_state.choice("attribute")]
        unit = f" ({attribute.unit.format(self.bench.units)})" if attribute.unit else ""
        self.set_title(f"{attribute.short}, {'raw' if self._raw else 'smoothed'}{unit}")
        self._dim_unless(self.view_state.pair_is_current)
        self.redraw_all()
