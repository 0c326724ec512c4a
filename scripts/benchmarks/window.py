"""The Pick workspace's response times, and the time from launch to the first panel."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks._files import write_reference_line
from benchmarks._window import Rig, reference_window
from benchmarks.harness import REFERENCE_RMS, REFERENCE_TIMES, Result
from velpick.document.pick.autopick import pick_automatically
from velpick.gui.pick.workspace import PickWorkspace

# The real command, which says when its window is up and when a panel has been painted in it.
_LAUNCH = """
import os
from velpick.cli.main import main
from velpick.gui.qt_startup import application
from PyQt6.QtCore import QTimer

def watch():
    for window in application().topLevelWidgets():
        if hasattr(window, "project_window") and window.isVisible():
            print("window", flush=True)
            if window.project_window and window.project_window.workspace.panel.colour_bar:
                print("panel", flush=True)
                os._exit(0)

application(windowless=True)
timer = QTimer()
timer.timeout.connect(watch)
timer.start(20)
main()
"""


def run() -> Iterator[Result]:
    with reference_window() as rig:
        yield from _responses(rig)
    with tempfile.TemporaryDirectory() as folder:
        path = write_reference_line(Path(folder, "line.sgy"), 30)
        launches = [_launch(path, {}) for _ in range(6)][1:]
        yield Result("Launch to first panel", statistics.median(t for _, t in launches), "s", 3)
        shown, panel = _launch(path, {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))})
    yield Result("Very first launch, to the window", shown, "s")
    yield Result("Very first launch, to first panel", panel, "s", 15)


def _responses(rig: Rig) -> Iterator[Result]:
    bench, pick = rig.bench, rig.project_window.workspace
    assert isinstance(pick, PickWorkspace)
    places = np.random.default_rng(0).uniform((1500, 0.5), (3800, 3.8), (60, 2)).tolist()
    moves = [partial(rig.move, pick.panel, x, y) for x, y in places]
    elapsed = rig.response_ms(moves, lambda: pick.inspector_model.a.fresh)
    yield Result("Cursor move to hyperbola and inspector drawn", elapsed, "ms", 20)

    velocity, t0 = REFERENCE_RMS[8], REFERENCE_TIMES[8]
    with rig.pressed(pick.panel, velocity, t0):
        drags = [partial(rig.move, pick.panel, velocity + 60 + 12 * i, t0) for i in range(40)]
        elapsed = rig.response_ms(drags, lambda: pick.nmo_model.result.fresh)
    yield Result("Pick drag to NMO drawn", elapsed, "ms", 20)

    def panel_drawn() -> bool:
        return pick.panel_model.result.fresh

    def stretch(value: float) -> None:
        bench.analyse("Change", options=replace(bench.project.analysis.options, stretch=value))

    settings = [partial(stretch, 1.5 + i / 1000) for i in range(1, 21)]
    yield Result(
        "Changed setting to semblance drawn", rig.response_ms(settings, panel_drawn), "ms", 35
    )
    jumps = [partial(bench.go_to, cdp) for cdp in range(30, 10, -1)]
    elapsed = rig.response_ms(jumps, panel_drawn)
    yield Result("Another location, not computed ahead, to semblance drawn", elapsed, "ms", 45)
    bench.go_to(1)
    steps = [partial(bench.step, 1)] * 9
    yield Result("Next location to semblance drawn", rig.response_ms(steps, panel_drawn), "ms", 45)

    names = ("histogram_stack", "skewness", "cc_complex", "minimum", "semblance")
    jobs: list[Callable[[], object]] = [partial(bench.choose_measure, name) for name in names]
    jobs.append(partial(pick_automatically, bench, list(range(1, 31, 3))))
    # The first round loads the kernels, which happens once in a run.
    rig.stalls_ms(jobs)
    stalls = rig.stalls_ms([partial(stretch, 1.6), *jobs, *jumps, *settings])
    yield Result("Stalls of the event loop, 99th percentile", np.percentile(stalls, 99), "ms", 50)


def _launch(path: Path, environment: dict[str, str]) -> tuple[float, float]:
    """Seconds to the window, and to the first panel."""
    seen: dict[str, float] = {}
    start = time.perf_counter()
    command = [sys.executable, "-c", _LAUNCH, str(path)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        for line in process.stdout or ():
            seen.setdefault(line.strip(), time.perf_counter() - start)
    return seen["window"], seen["panel"]
