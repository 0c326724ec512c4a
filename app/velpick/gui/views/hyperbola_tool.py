"""Fitting a hyperbola to a gather by hand."""

import math

import numpy as np

from velpick.document.cursor_state import Cursor, Trajectory
from velpick.document.pick.inspector import trajectory_a
from velpick.document.workbench import Workbench
from velpick.gui.plot.tool import Pointer, Tool

# The share of the spread, from its near end, in which a drag moves the apex.
_APEX = 0.25


class HyperbolaTool(Tool):
    """A drag near the apex moves the held hyperbola up and down; further out it bends it."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._start: Trajectory | None = None

    def claims(self, press: Pointer) -> bool:
        held = trajectory_a(self._bench)
        self._start = held.trajectory if held else None
        return press.left and not press.alt

    def drag(self, press: Pointer, now: Pointer) -> None:
        bench = self._bench
        start = self._start or self._through(press, self._usual_velocity(press.y))
        if self._near_apex(press.x):
            fitted = self._through(now, start.velocity)
        else:
            moveout = math.sqrt(max(now.y**2 - start.time**2, 1e-12))
            velocity = np.clip(abs(now.x) / moveout, *bench.velocity.extent)
            fitted = Trajectory(start.time, float(velocity))
        bench.focus.hold(fitted)
        bench.focus.cursor.set(Cursor(now.y, offset=now.x))

    def _near_apex(self, offset: float) -> bool:
        first, last = self._bench.offset.extent
        near, far = max(first, -last, 0.0), max(last, -first)
        return abs(offset) <= near + _APEX * (far - near)

    def _usual_velocity(self, time: float) -> float:
        function = self._bench.function
        return function(time) if function else sum(self._bench.velocity.extent) / 2

    @staticmethod
    def _through(at: Pointer, velocity: float) -> Trajectory:
        return Trajectory(math.sqrt(max(max(at.y, 0) ** 2 - (at.x / velocity) ** 2, 0)), velocity)
