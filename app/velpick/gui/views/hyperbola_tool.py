"""The mouse tool that fits a hyperbola to a gather."""

from dataclasses import replace

import numpy as np

from velpick.core.moveout import Trajectory
from velpick.document.cursor_state import Cursor
from velpick.document.pick.inspector import trajectory_a
from velpick.document.workbench import Workbench
from velpick.gui.plot.tool import Pointer, Tool

# The share of the spread, from its near end, in which a drag moves the apex.
_APEX = 0.25


class HyperbolaTool(Tool):
    """Fits the held hyperbola to a gather by dragging.

    A drag near the apex moves the held hyperbola up and down; further out it bends it.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._start: Trajectory | None = None

    def claims(self, press: Pointer) -> bool:
        held = trajectory_a(self._bench)
        self._start = held.trajectory if held else None
        return press.left and not press.alt

    def drag(self, press: Pointer, now: Pointer) -> None:
        bench = self._bench
        start = self._start or _moved_to(press, self._usual(press.y))
        if self._near_apex(press.x):
            fitted = _moved_to(now, start)
        else:
            velocity = np.clip(start.velocity_through(now.x, now.y), *bench.velocity.extent)
            fitted = replace(start, velocity=float(velocity))
        bench.focus.hold(fitted)
        bench.focus.cursor.set(Cursor(now.y, offset=now.x))

    def _near_apex(self, offset: float) -> bool:
        first, last = self._bench.offset.extent
        near, far = max(first, -last, 0.0), max(last, -first)
        return abs(offset) <= near + _APEX * (far - near)

    def _usual(self, time: float) -> Trajectory:
        function, middle = self._bench.function, sum(self._bench.velocity.extent) / 2
        return function.trajectory(time) if function else Trajectory(time, middle)


def _moved_to(at: Pointer, trajectory: Trajectory) -> Trajectory:
    """The trajectory moved up or down until it passes through the pointer."""
    return replace(trajectory, time=trajectory.zero_offset_time(at.x, at.y))
