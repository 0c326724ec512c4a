"""The stack strip's cost to picking, and the Line workspace on 600 reference gathers."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from PyQt6.QtCore import QEventLoop

from benchmarks._window import Rig, reference_window
from benchmarks.harness import REFERENCE_RMS, REFERENCE_TIMES, Result
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.document.base.preferences import prefer
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.line.workspace import LineWorkspace
from velpick.gui.pick.workspace import PickWorkspace
from velpick.gui.qt_startup import application

_CMPS = 600


def run() -> Iterator[Result]:
    with reference_window(_CMPS) as rig:
        function = VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS)
        field = VelocityField(dict.fromkeys(range(1, _CMPS, 20), function))
        rig.bench.edit("Set up", rig.bench.project.with_picks(field))
        rig.bench.go_to(301)
        yield from _strip(rig)
        yield from _line(rig)


def _strip(rig: Rig) -> Iterator[Result]:
    pick, velocity, t0 = rig.project_window.workspace, REFERENCE_RMS[8], REFERENCE_TIMES[8]
    assert isinstance(pick, PickWorkspace)
    nmo, nearby = pick.nmo_model.result, pick.nearby_model.result
    for name, shown, done in (
        ("Pick drag to NMO drawn, without the stack strip", False, lambda: nmo.fresh),
        ("Pick drag to NMO drawn, with the stack strip", True, lambda: nmo.fresh),
        ("Pick drag to the stack strip drawn", True, lambda: nmo.fresh and nearby.fresh),
    ):
        prefer(rig.bench.preferences, show_stack=shown)
        rig.settle()
        with rig.pressed(pick.panel, velocity, t0):
            drags = [partial(rig.move, pick.panel, velocity + 60 + 12 * i, t0) for i in range(30)]
            elapsed = unbroken_ms(drags, done)
        yield Result(name, elapsed, "ms")


def unbroken_ms(moves: Iterable[Callable[[], object]], done: Callable[[], bool]) -> float:
    """The median of moves that follow at once, so that the strip's work can get in their way."""
    times = []
    for move in moves:
        start = time.perf_counter()
        move()
        while not done():
            application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        application().processEvents()
        application().processEvents()
        times.append(time.perf_counter() - start)
    return 1000 * float(np.median(times))


def _line(rig: Rig) -> Iterator[Result]:
    start = time.perf_counter()
    rig.project_window.switch_to("Line")
    rig.settle()
    yield Result(f"Line workspace, {_CMPS} CMPs stacked", time.perf_counter() - start, "s")
    line = rig.project_window.workspace
    assert isinstance(line, LineWorkspace)
    edits = [partial(PickEditor(rig.bench).scale, 1.002)] * 6
    elapsed = rig.response_ms(edits, lambda: line.model.stacks.complete)
    yield Result("An edit to its 39 CMPs restacked", elapsed, "ms")
    stalls = rig.stalls_ms([partial(line.model.change, agc=False), *edits])
    yield Result("Stalls while stacking, 99th percentile", np.percentile(stalls, 99), "ms", 50)
