"""A window on the reference gather, and the time from a gesture to its picture."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from PyQt6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PyQt6.QtTest import QTest

from benchmarks._files import write_reference_line
from benchmarks.harness import REFERENCE_RMS, REFERENCE_TIMES, REFERENCE_VELOCITIES
from velpick.core.analysis import ScanOptions, VelocityRange
from velpick.core.picks import VelocityFunction
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.plot.plot import Plot
from velpick.gui.qt_startup import application
from velpick.gui.shell.launch import make_window, wait_until_idle

_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Rig:
    """A window of 1600 × 900, with the reference scan and the true picks at the first CDP."""

    def __init__(self, path: Path) -> None:
        self.window = make_window(temporary=True)
        self.window.resize(1600, 900)
        self.window.show()
        self.window.session.open(path)
        self.settle()
        assert self.window.project_window is not None
        self.project_window, self.bench = (
            self.window.project_window,
            self.window.project_window.bench,
        )
        self._worked = False
        self.bench.jobs.changed.connect(lambda: setattr(self, "_worked", True))
        scan = VelocityRange(min(REFERENCE_VELOCITIES), max(REFERENCE_VELOCITIES), 200)
        self.bench.go_to(1)
        self.bench.analyse("Set up", velocities=scan, options=ScanOptions())
        PickEditor(self.bench).store("Set up", VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS))
        self.bench.focus.time.show_all()
        self.settle()

    def settle(self) -> None:
        wait_until_idle(self.window.session)

    def move(self, plot: Plot, x: float, y: float) -> None:
        QTest.mouseMove(self.window.windowHandle(), self._pixel(plot, x, y))  # type: ignore[call-overload]

    @contextmanager
    def pressed(self, plot: Plot, x: float, y: float) -> Iterator[None]:
        """The left button is down, from this place on the plot, while the block runs."""
        handle, at = self.window.windowHandle(), self._pixel(plot, x, y)
        self.move(plot, x, y)
        QTest.mousePress(handle, _LEFT, _PLAIN, at)  # type: ignore[call-overload]
        yield
        QTest.mouseRelease(handle, _LEFT, _PLAIN, at)  # type: ignore[call-overload]

    def response_ms(
        self, actions: Iterable[Callable[[], object]], done: Callable[[], bool]
    ) -> float:
        """The median time from each action until `done` holds and everything has been painted.

        The window is idle before each, and the first is not counted.
        """
        times = []
        for action in actions:
            self.settle()
            self._worked, start = False, time.perf_counter()
            action()
            if not self._worked:
                raise RuntimeError("The action started no work, so there is nothing to time.")
            self._run_until(done)
            times.append(time.perf_counter() - start)
        return 1000 * statistics.median(times[1:])

    def stalls_ms(self, actions: Iterable[Callable[[], object]]) -> list[float]:
        """Every pause of the event loop that is over 5 ms, while each action's jobs run."""
        ticks: list[float] = []
        pauses = []
        timer = QTimer()
        timer.setTimerType(Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start(1)
        for action in actions:
            self.settle()
            ticks[:] = [time.perf_counter()]
            action()
            self._run_until(lambda: not self.window.session.running)
            ticks.append(time.perf_counter())
            pauses += [1000 * (late - early) for early, late in pairwise(ticks)]
        timer.stop()
        return [pause for pause in pauses if pause > 5]

    def _run_until(self, done: Callable[[], bool]) -> None:
        while not done():
            application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        # A result only asks for a repaint, which the next pass of the loop makes.
        application().processEvents()
        application().processEvents()

    def _pixel(self, plot: Plot, x: float, y: float) -> QPoint:
        pixel: QPoint = plot.viewport().mapTo(self.window, plot.frame.point(x, y).toPoint())
        return pixel


@contextmanager
def reference_window(cmps: int = 30) -> Iterator[Rig]:
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(write_reference_line(Path(folder, "line.sgy"), cmps))
        try:
            yield rig
        finally:
            rig.window.session.give_up_changes()
            rig.window.close()
