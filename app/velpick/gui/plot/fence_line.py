"""How a fence is drawn on a velocity panel, in the window and in a saved picture."""

import numpy as np

from velpick.core.picks import VelocityFunction
from velpick.gui.plot.canvas import Canvas, Dash
from velpick.gui.widgets.theme import OverlayColour

# In pixels.
_TICK_SPACING, _TICK_LENGTH = 22, 6


def draw_fence_line(canvas: Canvas, fence: VelocityFunction, dash: Dash = "solid") -> None:
    """Draw a fence from the top of the plot to its bottom, with ticks on the side that is removed.

    Beyond the plot it runs along the edge, so that a fence is never at work unseen.
    """
    frame = canvas.frame
    pixel = (frame.right - frame.left) / frame.rect.width()
    ends = frame.left + 2 * pixel, frame.right - 2 * pixel
    rows = np.linspace(frame.top, frame.bottom, max(int(frame.rect.height() / _TICK_SPACING), 2))
    times = np.union1d(fence.times, rows)
    canvas.line(fence(times).clip(*ends), times, OverlayColour.MUTE, 1.6, dash, outlined=True)
    ticks = fence(rows).clip(*ends)[:, None] - np.array([0, _TICK_LENGTH * pixel, np.nan])
    canvas.line(ticks.ravel(), rows.repeat(3), OverlayColour.MUTE)
