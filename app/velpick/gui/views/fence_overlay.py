"""The fence on a velocity panel, and the marks on the picks that lie close to it."""

import numpy as np

from velpick.compute.radon.removal import close_to_fence
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.fence_line import draw_fence_line
from velpick.gui.widgets.theme import OverlayColour


def draw_fence(bench: Workbench, canvas: Canvas) -> None:
    """Draw the fence, dashed where it is interpolated, and ring the picks that it may have made."""
    fence, picks = bench.fence, bench.picks
    if not fence:
        return
    is_own = bench.location in (bench.project.conditioning.fence or ())
    draw_fence_line(canvas, fence, "solid" if is_own else "dashed")
    close = np.flatnonzero(close_to_fence(fence, picks))
    canvas.rings(picks.velocities[close], picks.times[close], OverlayColour.MUTE, 20)
    frame = canvas.frame
    beside = 6 * (frame.right - frame.left) / frame.rect.width()
    # One tag explains all the rings, and more would hide the panel.
    if shown := [picks.picks[i] for i in close if frame.top <= picks.times[i] <= frame.bottom]:
        pick = shown[-1]
        where = "behind" if pick.velocity < fence(pick.time) else "near"
        canvas.text(pick.velocity + beside, pick.time, f"{where} the fence", OverlayColour.MUTE)
