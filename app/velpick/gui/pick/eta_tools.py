"""The mouse tools that set a pick's eta: on its panel, on its map, and on the gather."""

import numpy as np
from PyQt6.QtCore import Qt

from velpick.core.moveout import Trajectory
from velpick.core.picks import VelocityFunction
from velpick.document.cursor_state import Cursor
from velpick.document.pick.eta import EtaModel
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas
from velpick.gui.plot.tool import REACH_PIXELS, Pointer, Tool
from velpick.gui.widgets.theme import OverlayColour

# A curve's far end begins at this many times its pivot. Nearer, a pixel would be a large eta.
_FAR_END = 1.25


class _EtaTool(Tool):
    """What the three tools share: the state at a gesture's start, and the edit of a drag."""

    def __init__(self, bench: Workbench, model: EtaModel) -> None:
        self._bench, self._model, self._editor = bench, model, PickEditor(bench)
        self._location, self._picks = bench.location, VelocityFunction()
        self._start: Trajectory | None = None

    def drop(self, press: Pointer, now: Pointer) -> None:
        self._bench.focus.dragging.set(False)

    def _begin(self, start: Trajectory | None) -> bool:
        self._location, self._picks, self._start = self._bench.location, self._bench.picks, start
        return start is not None

    def _dragged(self, to: Trajectory, press: Pointer) -> None:
        if self._bench.location == self._location:
            self._bench.focus.dragging.set(True)
            self._editor.bend(to, self._picks, gesture=press)

    def _snaps(self, press: Pointer) -> bool:
        return self._bench.preferences.value.snap != press.shift


class EtaPanelTool(_EtaTool):
    """Sets the eta of the pick level with the mouse, or adds a pick. A right click removes eta."""

    def claims(self, press: Pointer) -> bool:
        wanted = press.left or (press.right and self._pick_at(press, on_marker=True) is not None)
        return wanted and not press.alt and self._begin(self._curve_at(press))

    def click(self, press: Pointer) -> None:
        if (start := self._start) is None:
            return
        with self._bench.notices.refusing():
            if press.right:
                self._editor.bend(start.bent(0.0, self._model.pivot(start) or 0.0))
            elif self._pick_at(press, on_marker=True):
                self._editor.select([start.time])
            else:
                self._model.place(self._model.bent(start, press.x), snap=self._snaps(press))

    def drag(self, press: Pointer, now: Pointer) -> None:
        if press.left and self._start is not None:
            with self._bench.notices.refusing():
                to = self._model.bent(self._start, now.x)
                self._dragged(to, press)
                self._bench.focus.cursor.set(Cursor(to.time, to.velocity, eta=to.eta))

    def hover(self, now: Pointer | None) -> None:
        cursor = None if now is None else Cursor(now.y)
        if now and (curve := self._curve_at(now)) and self._model.pivot(curve):
            trial = self._model.bent(curve, now.x)
            cursor = Cursor(trial.time, trial.velocity, eta=trial.eta)
        self._bench.focus.cursor.set(cursor)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        is_on = self._pick_at(now, on_marker=True) is not None
        return Qt.CursorShape.SizeHorCursor if is_on else Qt.CursorShape.CrossCursor

    def _curve_at(self, at: Pointer) -> Trajectory | None:
        function = self._bench.function
        return self._pick_at(at) or (function.trajectory(max(at.y, 0.0)) if function else None)

    def _pick_at(self, at: Pointer, *, on_marker: bool = False) -> Trajectory | None:
        """The curve of the pick that is level with the mouse, or whose marker is under it."""
        picks = [pick.trajectory for pick in self._bench.picks if not pick.is_support]
        nearest = min(picks, key=lambda pick: abs(pick.time - at.y), default=None)
        if nearest is None:
            return None
        away = at.frame.point(nearest.eta, nearest.time) - at.pixel
        if on_marker:
            return nearest if np.hypot(away.x(), away.y()) <= REACH_PIXELS else None
        is_level = abs(away.y()) <= REACH_PIXELS or abs(nearest.time - at.y) <= self._bench.period
        return nearest if is_level else None


class EtaMapTool(_EtaTool):
    """Sets the selected pick's eta and velocity together."""

    def claims(self, press: Pointer) -> bool:
        return press.left and not press.alt and self._begin(self._curve_at(press))

    def click(self, press: Pointer) -> None:
        if self._start is not None:
            with self._bench.notices.refusing():
                self._model.place(self._start, snap=self._snaps(press))

    def drag(self, press: Pointer, now: Pointer) -> None:
        if (to := self._curve_at(now)) is not None:
            with self._bench.notices.refusing():
                self._dragged(to, press)
            self.hover(now)

    def hover(self, now: Pointer | None) -> None:
        at = None if now is None else self._curve_at(now)
        self._bench.focus.cursor.set(Cursor(at.time, at.velocity, eta=at.eta) if at else None)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.CrossCursor

    def _curve_at(self, at: Pointer) -> Trajectory | None:
        request, (eta, velocity) = self._model.map.request, at.clamped
        return Trajectory(request.time, velocity, self._model.on_axis(eta)) if request else None


class BendTool(_EtaTool):
    """Bends the held trajectory, or a pick's, by a drag of its far end on the gather.

    It acts only while the panels of eta are on show.
    """

    def claims(self, press: Pointer) -> bool:
        return press.left and not press.alt and self._begin(self._curve_at(press))

    def click(self, press: Pointer) -> None:
        if self._start is not None and not self._is_held(self._start):
            self._editor.select([self._start.time])

    def drag(self, press: Pointer, now: Pointer) -> None:
        bench, start = self._bench, self._start
        if start is None:
            return
        with bench.notices.refusing():
            offset = max(abs(now.x), _FAR_END * self._model.resolving_pivot(start))
            # The curve keeps its place under the mouse, so that taking hold does not move it.
            to = self._model.through(
                start, offset, now.y - press.y + float(start.arrivals(press.x))
            )
            if self._is_held(start):
                bench.focus.hold(to)
            else:
                self._dragged(to, press)
        bench.focus.cursor.set(Cursor(now.y, offset=now.x))

    def drop(self, press: Pointer, now: Pointer) -> None:
        """Snap the pick, since a pixel of the gather is coarse and the middle may be off too."""
        was_dragged, pick = self._bench.focus.dragging.value, self._model.selected
        super().drop(press, now)
        if was_dragged and pick is not None and self._snaps(press):
            with self._bench.notices.refusing():
                self._model.place(pick.trajectory, snap=True, gesture=press)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return Qt.CursorShape.SizeVerCursor if self._curve_at(now) else None

    def draw(self, canvas: Canvas) -> None:
        """Mark the far end of the held trajectory or the selected pick, as something to drag."""
        if not self._is_on:
            return
        held, pick = self._bench.focus.held.value, self._model.selected
        at = held.trajectory if held else pick.trajectory if pick else None
        if at is not None and self._model.pivot(at):
            far = self._model.farthest(at)
            ends = np.array([-far, far])
            canvas.rings(ends, at.arrivals(ends), OverlayColour.A, 9, "square")

    @property
    def _is_on(self) -> bool:
        return self._bench.preferences.value.show_eta and self._bench.focus.tool.value is None

    def _is_held(self, at: Trajectory) -> bool:
        held = self._bench.focus.held.value
        return held is not None and held.trajectory.time == at.time

    def _curve_at(self, at: Pointer) -> Trajectory | None:
        """The curve whose far end is under the mouse. The held one comes first."""
        if not self._is_on:
            return None

        def miss(curve: Trajectory) -> float:
            return abs(float(at.frame.py(curve.arrivals(at.x))) - at.pixel.y())

        held = self._bench.focus.held.value
        picks = sorted((p.trajectory for p in self._bench.picks if not p.is_support), key=miss)
        slack = REACH_PIXELS * abs(at.frame.right - at.frame.left) / at.frame.rect.width()
        for curve in ([held.trajectory] if held else []) + picks:
            if miss(curve) > REACH_PIXELS or (pivot := self._model.pivot(curve)) is None:
                continue
            if _FAR_END * pivot <= abs(at.x) <= self._model.farthest(curve) + slack:
                return curve
        return None
