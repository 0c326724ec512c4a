"""A plot down the shared time axis."""

from velpick.document.base.zoom import Zoom
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import Scale, time_scale
from velpick.gui.plot.cursor_tool import PointingTool, Sideways
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.zoom_tool import NavigationTool


class TimePlot(Plot):
    """It zooms, pans and shows the cursor's line together with every other one.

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
        self.bench = bench
        self.tools += [NavigationTool(self.across, self.down), PointingTool(focus, sideways)]
        self.listen(focus.cursor.changed)
