"""The mouse tools that draw dip filters, and drag their fans on a gather or an f-k spectrum."""

from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QLineF, Qt

from velpick.compute.conditioning.dip_from_line import Point, with_edge
from velpick.core.conditioning import DipFilter
from velpick.core.units import VELOCITY
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.zoom import Zoom
from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.document.gather_cache import GatherRequest, LoadedGather
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.modes import DIP
from velpick.gui.plot.canvas import Canvas, Frame, tint
from velpick.gui.plot.tool import REACH_PIXELS, Pointer, Tool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour

# Steeper noise is aliased so often that its copies would only hatch the spectrum.
_MOST_ALIASES = 3
_COLOURS = ("#ff6ad5", "#4de3ff", "#ffb454", "#b79cff", "#7dffb0")


def fan_colour(index: int) -> str:
    """The colour of the dip filter at this place in the list."""
    return _COLOURS[index % len(_COLOURS)]


class DipLineTool(Tool):
    """Adds a dip filter for the line that is dragged on a gather, while the Dip tool is on."""

    def __init__(self, bench: Workbench, result: AsyncResult[GatherRequest, LoadedGather]) -> None:
        self._bench, self._result = bench, result
        self._line: tuple[Pointer, Pointer] | None = None

    @property
    def _chosen(self) -> bool:
        return self._bench.focus.tool.value == DIP.name

    def claims(self, press: Pointer) -> bool:
        return self._chosen and press.left and not press.alt

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._line = (press, now)

    def drop(self, press: Pointer, now: Pointer) -> None:
        self._line = None
        if self._chosen and (loaded := self._result.value) is not None:
            with self._bench.notices.refusing():
                DipFilterEditor(self._bench).draw(loaded.gather, (press.x, press.y), (now.x, now.y))

    def draw(self, canvas: Canvas) -> None:
        if self._line is not None and self._chosen:
            start, end = self._line
            canvas.line(
                [start.x, end.x], [start.y, end.y], OverlayColour.SELECTED, 1.8, outlined=True
            )
            if end.y != start.y:
                velocity = (end.x - start.x) / (end.y - start.y)
                canvas.text(
                    end.x, end.y, formatting.amount(velocity, VELOCITY, self._bench.display_units)
                )


class FanTool(Tool):
    """Draws the dip filters' fans on a gather. Drags move them, and a right click removes one.

    A fan's edges are lines `value = slope × run` from its apex: here, time against offset.
    """

    def __init__(self, bench: Workbench, result: AsyncResult[GatherRequest, LoadedGather]) -> None:
        self._bench, self._result, self._dip_editor = bench, result, DipFilterEditor(bench)
        self._taken: tuple[int, str] | None = None
        self._filters: tuple[DipFilter, ...] = ()
        self._dragged: Point | None = None

    def apex(self, dips: DipFilter) -> Point:
        bench = self._bench
        return dips.apex or (sum(bench.offset.extent) / 2, sum(bench.focus.time.value) / 2)

    def transposed(self, first: float, second: float) -> Point:
        """The plot's x and y as run and value, or the reverse."""
        return first, second

    def claims(self, press: Pointer) -> bool:
        self._taken, self._filters = self._part_at(press), self._dip_editor.filters
        return self._taken is not None and not press.alt and (press.left or press.right)

    def click(self, press: Pointer) -> None:
        if press.right and self._taken and self._filters == self._dip_editor.filters:
            with self._bench.notices.refusing():
                self._dip_editor.remove(self._taken[0])

    def drag(self, press: Pointer, now: Pointer) -> None:
        self._dragged = self.transposed(now.x, now.y) if press.left else None

    def drop(self, press: Pointer, now: Pointer) -> None:
        to, loaded, self._dragged = self._dragged, self._result.value, None
        if to and loaded and self._taken and self._filters == self._dip_editor.filters:
            index, part = self._taken
            with self._bench.notices.refusing():
                if part == "apex":
                    self._dip_editor.change(index, "Move a fan", apex=to)
                else:
                    apex = self.apex(self._filters[index])
                    self._dip_editor.drag_edge(loaded.gather, index, apex, to)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SizeAllCursor if self._part_at(now) else None

    def draw(self, canvas: Canvas) -> None:
        for index, dips in enumerate(self._dip_editor.filters):
            held = self._taken[1] if self._taken and self._taken[0] == index else None
            self.draw_fan(canvas, index, self._as_dragged(dips, held))

    def draw_fan(self, canvas: Canvas, index: int, dips: DipFilter) -> None:
        apex, colour = self.apex(dips), fan_colour(index)
        self.draw_wedge(canvas, apex, dips, colour, 1.5)
        if canvas.frame.rect.contains(canvas.frame.point(*apex)):
            canvas.markers(*apex, colour if dips.enabled else None, 9)
            canvas.text(*apex, str(index + 1), colour)

    def draw_wedge(
        self, canvas: Canvas, apex: Point, dips: DipFilter, colour: str, width: float
    ) -> None:
        low, high = (self._end(canvas.frame, apex, dips, p) for p in (dips.p_low, dips.p_high))
        x, y = np.transpose([low, self.transposed(*apex), high])
        if dips.enabled:
            canvas.area(x, y, tint(colour, 0.1), smooth=False)
        canvas.line(x, y, colour, width, "solid" if dips.enabled else "dotted", outlined=width > 1)

    def reach(self, frame: Frame, apex: Point, dips: DipFilter) -> float:
        """The run from the apex to the side of the plot towards which the fan opens."""
        sides = (frame.left - apex[0], frame.right - apex[0])
        if dips.p_low < 0 < dips.p_high:
            return max(sides, key=abs)
        return max(sides[1], 0) if dips.centre > 0 else min(sides[0], 0)

    def _end(self, frame: Frame, apex: Point, dips: DipFilter, slope: float) -> Point:
        run = self.reach(frame, apex, dips)
        # A corner far off the plot would be clipped in pixels, and that bends its lines.
        room = 8 * abs(self.transposed(frame.right - frame.left, frame.bottom - frame.top)[1])
        run *= min(1, room / (abs(run) * dips.steepest or room))
        return self.transposed(apex[0] + run, apex[1] + slope * run)

    def _as_dragged(self, dips: DipFilter, part: str | None) -> DipFilter:
        to, apex = self._dragged, self.apex(dips)
        if to is None or part is None:
            return dips
        if part == "apex":
            return replace(dips, apex=to)
        return with_edge(dips, (to[1] - apex[1]) / (to[0] - apex[0])) if to[0] != apex[0] else dips

    def _part_at(self, at: Pointer) -> tuple[int, str] | None:
        if self._bench.focus.tool.value not in (None, DIP.name):
            return None
        parts = []
        for index, dips in enumerate(self._dip_editor.filters):
            apex = self.apex(dips)
            start = at.frame.point(*self.transposed(*apex))
            mouse = QLineF(start, at.pixel)
            if mouse.length() <= 1.5 * REACH_PIXELS:
                parts += [(0.0, index, "apex")] if apex == dips.apex else []
                continue
            for slope in (dips.p_low, dips.p_high):
                edge = QLineF(start, at.frame.point(*self._end(at.frame, apex, dips, slope)))
                angle = np.radians(edge.angleTo(mouse))
                if edge.length() and np.cos(angle) > 0:
                    parts.append((abs(np.sin(angle)) * mouse.length(), index, "edge"))
        nearest = min(parts, default=None)
        return nearest[1:] if nearest and nearest[0] <= REACH_PIXELS else None


class FkFanTool(FanTool):
    """The `FanTool` of an f-k spectrum, where a slope is wavenumber against frequency."""

    def __init__(
        self, bench: Workbench, result: AsyncResult[GatherRequest, LoadedGather], band: Zoom
    ) -> None:
        super().__init__(bench, result)
        self._band = band

    def apex(self, dips: DipFilter) -> Point:
        return 0.0, 0.0

    def transposed(self, first: float, second: float) -> Point:
        return second, first

    def reach(self, frame: Frame, apex: Point, dips: DipFilter) -> float:
        return frame.top

    def draw_fan(self, canvas: Canvas, index: int, dips: DipFilter) -> None:
        """Draw a fan with its aliases.

        Beyond the Nyquist wavenumber it comes back in from the other side, as the noise does.
        """
        first, last = self._band.extent
        for turn in range(-_MOST_ALIASES, _MOST_ALIASES + 1):
            apex = (0.0, turn * (last - first))
            self.draw_wedge(canvas, apex, dips, fan_colour(index), 1.0 if turn else 1.5)
