"""Zooming the velocity axis to the function, or to the panel's trend."""

import numpy as np

from velpick.compute.display.panel_picture import trend_span
from velpick.core.errors import SettingError
from velpick.core.panel import Panel
from velpick.document.workbench import Workbench

_MARGIN = 0.08


def fit_velocities(bench: Workbench, panel: Panel | None) -> None:
    """Show the velocities that the function, or else the trend, has at the times on show."""
    top, bottom = bench.focus.time.value
    span: tuple[float, float] | None = None
    if function := bench.function:
        velocities = function(np.append(function.times, (top, bottom)).clip(top, bottom))
        span = float(velocities.min()), float(velocities.max())
    elif panel is not None:
        span = trend_span(panel, top, bottom)
    if span is None:
        raise SettingError("There are no picks or peaks to fit the view to. Show more times.")
    first, last = bench.velocity.extent
    start, end = max((1 - _MARGIN) * span[0], first), min((1 + _MARGIN) * span[1], last)
    if start >= end:
        raise SettingError("The function lies outside the panel. Widen the scan's velocities.")
    bench.velocity.show(start, end)
