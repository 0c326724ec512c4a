"""The function that one measure's own panel suggests."""

import numpy as np

from velpick.compute.autopick.balancing import running_mean
from velpick.compute.autopick.choosing import choose
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.seeds import local_maxima
from velpick.compute.measures import find_measure
from velpick.compute.peaks import peak_width, refine
from velpick.core.checks import positive
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction

_MAX_PEAKS = 300
_LEVEL_PERIODS = 10


def pick_from_panel(
    panel: Panel, period: float, guidance: Guidance | None = None
) -> VelocityFunction:
    """A few picks on the peaks of any measure's panel, for data of a dominant `period` (s).

    Only the panel is looked at, so the functions of two measures differ as their panels do.
    """
    positive(period, "The dominant period")
    return choose(_peaks(panel, period), guidance or Guidance(), measure=panel.measure)


def _peaks(panel: Panel, period: float) -> Events:
    if min(panel.values.shape) < 3:
        return Events.from_rows(period, [])
    measure = find_measure(panel.measure)
    live = panel.fold > 0
    heights = np.maximum(measure.sign * (panel.values.astype(np.float64) - measure.empty), 0) * live
    reach = max(1, round(period / (panel.times[1] - panel.times[0])))
    fold = panel.fold / max(panel.fold.max(), 1)
    if measure.degree:
        heights **= 2 / measure.degree
    else:
        heights *= fold
    level = running_mean(heights.sum(axis=1), _LEVEL_PERIODS * reach // 2)
    level /= np.maximum(running_mean(live.sum(axis=1) * 1.0, _LEVEL_PERIODS * reach // 2), 1e-9)
    contrast = heights / (level[:, None] + 1e-300)
    peaks = local_maxima(heights, reach, 1) & (contrast > 3) & (panel.times > 0)[:, None]
    peaks[:, [0, -1]] = False
    cells = np.argwhere(peaks)[np.argsort(-contrast[peaks])[:_MAX_PEAKS]]
    rows = []
    for row, column in cells.tolist():
        time, velocity = refine(panel, row, column)
        width = peak_width(panel.velocities, heights[row], column) / (2 * velocity)
        width = width if np.isfinite(width) else 0.15
        height = contrast[row, column]
        rows.append((time, velocity, 1.5 * height, 0.7, width, width / height, 1.0, 1.0))
    return Events.from_rows(period, rows)
