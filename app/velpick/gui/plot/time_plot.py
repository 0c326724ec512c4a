"""The base of the plots whose vertical axis is the shared time axis."""

from velpick.document.base.zoom import Zoom
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, time_scale
from velpick.gui.plot.cursor_tool import CursorTool, Sideways
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.zoom_tool import ZoomTool


class TimePlot(Plot):
    """A plot whose time zoom and cursor line are shared with every other of its kind.

    `sideways` says what the mouse points at across it. Only the leftmost of a row needs a
    `time_axis`.
    """

    def __init__(
        self,
        bench: Workbench,
        title: str,
        x_scale: Scale,
        across: Zoom | None = None,
        *,
        sideways: Sideways = None,
        time_axis: bool = True,
    ) -> None:
        y_scale, focus = time_scale(bench.display_units) if time_axis else None, bench.focus
        super().__init__(bench.preferences, title, x_scale, y_scale, across=across, down=focus.time)
        self.bench, self.lone_scale = bench, time_scale(bench.display_units)
        self.set_scales(x_scale, y_scale)
        self.tools += [ZoomTool(self.across, self.down), CursorTool(focus, sideways)]
        self.listen(focus.cursor.changed, self.redraw_cursor)
