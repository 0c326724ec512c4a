"""The Radon transform against semblance and `suradon`, and the window's response to the fence.

It uses the Gulf of Mexico gather if VELPICK_TEST_DATA is set, and else the reference gather.
"""

import os
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

import velpick
from benchmarks._files import gulf_gather
from benchmarks._window import Rig
from benchmarks.harness import (
    REFERENCE_RMS,
    REFERENCE_TIMES,
    Result,
    in_turn,
    reference_gather,
)
from velpick import Gather, VelocityFunction
from velpick.compute.kernels.live_samples import live_samples
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.radon.solver import solve
from velpick.core.progress import Cancelled, Monitor
from velpick.document.conditioning.fence_editor import FenceEditor
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.conditioning.modes import FENCE
from velpick.gui.pick.workspace import PickWorkspace
from velpick.io.seismic.writer import SeismicWriter

# Every action differs from those before it, so that no result comes from a cache.
_ROUNDS = range(1, 8)


def run() -> Iterator[Result]:
    name, gather = "reference gather", reference_gather()
    primaries = VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS)
    if data := os.environ.get("VELPICK_TEST_DATA"):
        name, (gather, primaries) = "Gulf gather", gulf_gather(Path(data))
    with tempfile.TemporaryDirectory() as folder:
        yield from _solving(name, gather, primaries, Path(folder))
        yield Result("Cancelling a solution takes", _cancel_seconds(gather) * 1e3, "ms", 100)
        line = [_varied(gather, seed) for seed in range(2 * len(_ROUNDS) + 2)]
        rig = Rig(_write(Path(folder, "line.sgy"), line))
        try:
            yield from _window(rig, primaries)
        finally:
            rig.window.session.give_up_changes()
            rig.window.close()


def _solving(
    name: str, gather: Gather, primaries: VelocityFunction, folder: Path
) -> Iterator[Result]:
    velocities = 1 / solve(prepare(gather)).slownesses[::-1]
    fresh = iter([_varied(gather, seed) for seed in range(100, 108)])
    works: dict[str, Callable[[], object]] = {
        "solved": lambda: solve(prepare(gather)),
        "solved on one thread": lambda: solve(prepare(gather), 1),
        "semblance on the same grid": lambda: velpick.scan(gather, velocities),
        "solved and cleaned": lambda: velpick.demultiple(next(fresh), primaries),
        "cleaned with another fence": lambda: velpick.demultiple(gather, primaries),
    }
    if shutil.which("suradon"):
        corrected = velpick.nmo(gather, primaries)
        path = _write(folder / "gather.su", [corrected.replace(data=live_samples(corrected))])
        works["suradon"] = partial(_suradon, path, np.abs(gather.offsets).max(), len(velocities))
    seconds = in_turn(works, 7)
    for work, taken in seconds.items():
        yield Result(f"{name}, {work}", taken * 1e3, "ms", 600 if work == "solved" else None)
    cost = seconds["solved"] / seconds["semblance on the same grid"]
    yield Result(f"cost against semblance, at {len(velocities)} velocities", cost, "x", at_most=40)
    if "suradon" in seconds:
        speed = seconds["suradon"] / seconds["solved and cleaned"]
        yield Result("solved and cleaned, speed against suradon", speed, "x")


def _suradon(path: Path, far: float, curves: int) -> None:
    """Its parabolic least-squares removal, with as many curves over the same span of moveout."""
    flags = f"choose=1 offref={far} pmin=-200 pmax=1400 dp={1600 / (curves - 1)} pmula=90 pmulb=90"
    with path.open("rb") as source:
        quiet = subprocess.DEVNULL
        command = ["suradon", *flags.split()]
        subprocess.run(
            command, stdin=source, stdout=quiet, stderr=quiet, check=True, cwd=path.parent
        )


def _cancel_seconds(gather: Gather) -> float:
    """The longest that a solution runs on after it is cancelled, at several moments."""

    def work(monitor: Monitor) -> None:
        with suppress(Cancelled):
            solve(prepare(gather), monitor=monitor)

    longest = 0.0
    for delay in (0.0, 0.02, 0.05, 0.08):
        thread = threading.Thread(target=work, args=[monitor := Monitor()])
        thread.start()
        time.sleep(delay)
        start = time.perf_counter()
        monitor.cancel()
        thread.join()
        longest = max(longest, time.perf_counter() - start)
    return longest


def _window(rig: Rig, primaries: VelocityFunction) -> Iterator[Result]:
    bench, pick = rig.bench, rig.project_window.workspace
    assert isinstance(pick, PickWorkspace)
    shown = (bench.gather, pick.panel.result, pick.nmo_model.result)

    def drawn() -> bool:
        return all(each.fresh for each in shown)

    def move_fence() -> None:
        fence_editor.store(fence_editor.scaled(0.997))

    fence_editor = FenceEditor(bench)
    times = np.linspace(0.1, 0.9, 12) * bench.survey.axis.t_last
    PickEditor(bench).store("Set up", VelocityFunction(times, primaries(times)))
    for measure in ("semblance", "radon"):
        bench.choose_measure(measure)
        bench.focus.tool.set(FENCE.name)
        moved = rig.response_ms([move_fence for _ in _ROUNDS], drawn)
        yield Result(f"Moved fence to gathers and panel drawn, {measure}", moved, "ms", 150)
        bench.focus.tool.set(None)
        stepped = rig.response_ms([partial(bench.step, 1) for _ in _ROUNDS], drawn)
        yield Result(f"Next location, solved ahead, {measure}", stepped, "ms", 100)


def _varied(gather: Gather, seed: int) -> Gather:
    """A gather that is all but the same, and so has a solution of its own."""
    factors = 1 + 0.01 * np.random.default_rng(seed).random((len(gather.data), 1), np.float32)
    return gather.replace(data=gather.data * factors)


def _write(path: Path, gathers: Sequence[Gather]) -> Path:
    with SeismicWriter(path, gathers[0].axis, "m", []) as out:
        for cdp, gather in enumerate(gathers, 1):
            out.write(gather.data, {"cdp": cdp, "offset": np.rint(gather.offsets)})
    return path
