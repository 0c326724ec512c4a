"""The CRS stack's velocities over a velocity panel."""

import numpy as np
from PyQt6.QtCore import QPointF

from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.widgets.theme import Ink


def draw_crs(bench: Workbench, canvas: Canvas) -> None:
    """A dot at each coherent sample; pale if the settings have changed since the search."""
    if bench.crs.value is None or not bench.preferences.value.show_crs:
        return
    sections, outdated = bench.crs.value
    velocities = sections.coherent_velocities(bench.location)
    if velocities is None:
        return
    frame, times = canvas.frame, sections.searched.axis.times
    rows = np.flatnonzero(np.isfinite(velocities) & (times >= frame.top) & (times <= frame.bottom))
    # One dot in every other row of pixels is as many as can be told apart.
    rows = rows[np.unique(frame.py(times[rows]) // 2, return_index=True)[1]]
    if len(rows):
        colour = tint(Ink.CRS, 0.45 if outdated else 1.0)
        canvas.markers(velocities[rows], times[rows], colour, 3.5, edge=None)
        corner = frame.values(frame.rect.topRight() + QPointF(0, 12))
        canvas.text(*corner, "• CRS, earlier settings" if outdated else "• CRS", Ink.CRS)
