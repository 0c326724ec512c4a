"""The horizons and the wells, as they are drawn over a velocity panel."""

import numpy as np

from velpick.core.project.horizon import Horizon
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.widgets.theme import OverlayColour

# A well is drawn within this many location numbers, or one step of the plan if that is more.
_WELL_REACH = 25


def horizon_colour(bench: Workbench, horizon: Horizon) -> str:
    """The colour that a horizon has in every view."""
    names = [each.name for each in bench.project.horizons]
    return OverlayColour.HORIZONS[names.index(horizon.name) % len(OverlayColour.HORIZONS)]


def draw_horizon_times(bench: Workbench, canvas: Canvas) -> None:
    """Draw a named line at each horizon's time."""
    frame = canvas.frame
    for horizon in bench.project.horizons:
        time = horizon.at(bench.location)
        if time is not None and frame.top <= time <= frame.bottom:
            colour = horizon_colour(bench, horizon)
            canvas.horizontal(time, colour, "dashed")
            canvas.text(frame.right, time, horizon.name, colour)


def draw_wells(bench: Workbench, canvas: Canvas) -> None:
    """Draw the nearest well's RMS velocity bold and its interval velocity thin, if it is near."""
    wells, here, frame = bench.project.wells, bench.location, canvas.frame
    distances = [float(np.linalg.norm(np.subtract(well.location, here))) for well in wells]
    if not wells or min(distances) > max(_WELL_REACH, bench.project.plan.along.step):
        return
    for well, distance in zip(wells, distances, strict=True):
        bottom = min(frame.bottom, well.times[-1])
        if distance == min(distances) and frame.top < bottom:
            times = np.linspace(max(frame.top, 0), bottom, 120)
            rms = well.rms(times)
            canvas.line(*well.steps, tint(OverlayColour.WELL, 0.85))
            canvas.line(rms, times, OverlayColour.WELL, 2.0, outlined=True)
            name = well.name + f", at {bench.describe(well.location)}" * bool(distance)
            canvas.text(rms[-12], times[-12], name, OverlayColour.WELL)
