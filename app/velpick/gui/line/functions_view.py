"""The plot of all velocity functions of the pick set."""

import numpy as np

from velpick.core.location import Location
from velpick.document.line.model import LineModel
from velpick.gui.line.go_to_tool import GoToTool
from velpick.gui.line.layers import CachedLayers
from velpick.gui.plot.axes import velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.tool import REACH_PIXELS, Pointer
from velpick.gui.views.panel_overlays import draw_function

# More would only fill in the same band. Suspect ones are drawn besides, up to as many again.
_MOST_FUNCTIONS = 150
_MARGIN = 0.06


class FunctionsView(TimePlot):
    """Plots every function, with suspect ones in red and the current one bold.

    A click on one goes to its location.
    """

    def __init__(self, model: LineModel) -> None:
        bench = model.bench
        super().__init__(
            bench, "All functions", velocity_scale(bench.display_units), time_axis=False
        )
        self._shown: dict[Location, bool] = {}
        self.go_to_tool = GoToTool(bench, self._location)
        self.tools.append(self.go_to_tool)
        self._field = bench.field
        others = CachedLayers(lambda: (self._field, self._shown, self.theme), self._draw_all)
        self.layers += [self.draw_grid, others, self._draw_current]
        self.listen(bench.marks.changed, self._update)
        self.listen(bench.changed)

    def showEvent(self, event: object) -> None:
        self._update()

    def _update(self) -> None:
        """Choose the functions, once the statuses have caught up with an edit."""
        bench, marks = self.bench, self.bench.marks.value
        if not self.isVisible() or marks is None:
            return
        field = self._field = bench.field
        picked = [at for at in field if at in bench.survey.geometry]
        self._shown = dict.fromkeys(picked[:: 1 + len(picked) // _MOST_FUNCTIONS], False)
        self._shown |= {at: True for at in list(marks.suspects)[:_MOST_FUNCTIONS] if at in field}
        if self._shown:
            velocities = np.concatenate([field[at].velocities for at in self._shown])
            low, high = float(velocities.min()), float(velocities.max())
            self.across.set_extent(((1 - _MARGIN) * low, (1 + _MARGIN) * high))
        step = 1 + len(picked) // _MOST_FUNCTIONS
        self.set_title("All functions" if step == 1 else f"Functions, 1 in {step}")
        self.show_message(None if picked else "There are no picks yet.")
        self.redraw()

    def _draw_all(self, canvas: Canvas) -> None:
        plain = tint(self.theme.link, 0.75 if len(self._shown) < 30 else 0.35)
        for at in sorted(self._shown, key=self._shown.__getitem__):
            draw_function(
                canvas, self._field[at], self.theme.danger if self._shown[at] else plain, 1.0
            )

    def _draw_current(self, canvas: Canvas) -> None:
        bench, tool = self.bench, self.go_to_tool
        draw_function(canvas, bench.function, self.theme.a, 2.2)
        picks = [pick for pick in bench.picks if not pick.is_support]
        canvas.markers([p.velocity for p in picks], [p.time for p in picks], self.theme.a, 6)
        if tool.pointer is not None and tool.location in self._shown:
            draw_function(canvas, self._field[tool.location], self.theme.text, 1.4)
            canvas.text(tool.pointer.x, tool.pointer.y, bench.describe(tool.location))

    def _location(self, at: Pointer) -> Location | None:
        frame = at.frame
        reach = (frame.bottom - frame.top) / frame.rect.height() * np.arange(-6.0, 7.0)
        times, places = at.y + reach, list(self._shown)
        if not places:
            return None
        velocities = np.array([self._field[place](times) for place in places])
        across, down = frame.px(velocities) - at.pixel.x(), frame.py(times) - at.pixel.y()
        distances = np.hypot(across, down).min(axis=1)
        return places[int(distances.argmin())] if distances.min() <= REACH_PIXELS else None
