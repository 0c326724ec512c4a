"""The scan on the reference gather: beside its peers, measure against measure, and by size."""

import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numba
import numpy as np

from benchmarks.harness import (
    REFERENCE_VELOCITIES,
    Result,
    in_turn,
    median_seconds,
    reference_gather,
)
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.measures.user import measure
from velpick.compute.scan.inspection import curve_velocities, inspect_trajectory
from velpick.compute.scan.scan import scan_panels
from velpick.compute.scan.snapping import snap_trajectory
from velpick.core.analysis import MeasureChoice, ScanOptions
from velpick.core.arrays import BoolArray, FloatArray, SampleArray
from velpick.core.gather import Gather
from velpick.core.moveout import Trajectory
from velpick.io.seismic.writer import SeismicWriter

_SIX = ("semblance", "mean", "normalised_mean", "cc", "cc_energy", "kurtosis")
# In times our own semblance. The measures that are not listed are made of running sums.
_COSTS = {
    "selective": 3,
    "selective_normalised": 3,
    "weighted": 4,
    "trimmed_mean": 4,
    "trimmed_semblance": 4,
    "cc_stat": 5,
    "cc_complex": 9,
    "skewness": 10,
    "histogram_stack": 25,
}
_RUNNING_SUM_COST = 2
# For ten times the size. Sorting and Fourier transforms add log(1200) / log(120).
_LINEAR, _WITH_LOGARITHM = 12, 17.8
_LOGARITHMIC = ("trimmed_semblance", "skewness")
_SCALED = ("semblance", "selective_normalised", "weighted", "cc_stat", *_LOGARITHMIC)


def run() -> Iterator[Result]:
    gather = reference_gather()
    yield from _against_peers(gather)
    yield from _costs(gather)
    yield from _scaling(gather)
    yield from _own_measure(gather)

    prepared, options, choice = prepare(gather), ScanOptions(), MeasureChoice()

    def cursor() -> None:
        at = Trajectory(2.2, 2640)
        snap_trajectory(prepared, at, choice, options, 0.04)
        velocities = curve_velocities(gather, at, options, 0.04)
        inspect_trajectory(prepared, at, velocities, [choice], options)

    yield Result("snap and inspect", median_seconds(cursor, 99) * 1e3, "ms", at_most=3)


def _scan(gather: Gather, *names: str, threads: int = 2) -> Callable[[], object]:
    """A whole scan, from the samples on: preparing the gather counts too."""
    choices = [MeasureChoice(name) for name in names]
    return lambda: scan_panels(
        prepare(gather), REFERENCE_VELOCITIES, choices, ScanOptions(), threads=threads
    )


def _against_peers(gather: Gather) -> Iterator[Result]:
    plain = partial(
        numba.njit(plain_semblance), gather.data, gather.offsets, gather.dt, REFERENCE_VELOCITIES
    )
    works: dict[str, Callable[[], object]] = {
        "plain loop": plain,
        "semblance, one thread": _scan(gather, "semblance", threads=1),
        "semblance": _scan(gather, "semblance"),
        "selective_normalised": _scan(gather, "selective_normalised"),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gather.su"
        with SeismicWriter(path, gather.axis, "m", []) as out:
            out.write(gather.data, {"cdp": np.ones(gather.fold), "offset": gather.offsets})
        # A threshold of 0.52 keeps a quarter of this spread's pairs, as ours does.
        peers = {"suvelan": [], "suvelan_nsel": [f"nx={gather.fold}", "dx=25", "tau=0.52"]}
        for name, flags in peers.items():
            if shutil.which(name):
                works[name] = partial(_seismic_unix, [name, *flags], path)
        seconds = in_turn(works, 7)
    for name, taken in seconds.items():
        yield Result(name, taken * 1e3, "ms")
    for ours, peer, least in (
        ("semblance", "semblance, one thread", 1.8),
        ("semblance", "plain loop", 9),
        ("semblance", "suvelan", 16),
        ("selective_normalised", "suvelan_nsel", 20),
    ):
        if peer in seconds:
            yield Result(
                f"{ours}, speed against {peer}", seconds[peer] / seconds[ours], "x", at_least=least
            )


def _seismic_unix(command: list[str], path: Path) -> None:
    first, step = REFERENCE_VELOCITIES[0], REFERENCE_VELOCITIES[1] - REFERENCE_VELOCITIES[0]
    scan = f"nv={len(REFERENCE_VELOCITIES)} fv={first} dv={step} dtratio=1 nsmooth=11 smute=1.5"
    with path.open("rb") as source:
        quiet = subprocess.DEVNULL
        subprocess.run(
            [*command, *scan.split()], stdin=source, stdout=quiet, stderr=quiet, check=True
        )


def plain_semblance(
    data: SampleArray, offsets: FloatArray, dt: float, velocities: FloatArray
) -> FloatArray:
    """The baseline: double precision, and a branch for each sample."""
    count = data.shape[1]
    panel = np.zeros((count, len(velocities)))
    for v in range(len(velocities)):
        s, e, n = np.zeros(count), np.zeros(count), np.zeros(count)
        for j in range(len(offsets)):
            moveout = (offsets[j] / velocities[v] / dt) ** 2
            for i in range(count):
                position = np.sqrt(i * i + moveout)
                if position <= 1.5 * i and position < count - 1:
                    below = int(position)
                    a = data[j, below] + (position - below) * (data[j, below + 1] - data[j, below])
                    s[i] += a
                    e[i] += a * a
                    n[i] += 1
        for i in range(count):
            stacked = total = 0.0
            for k in range(max(i - 5, 0), min(i + 6, count)):
                stacked += s[k] * s[k]
                total += n[k] * e[k]
            if total > 0:
                panel[i, v] = stacked / total
    return panel


def _costs(gather: Gather) -> Iterator[Result]:
    # The Radon spectrum is solved once and then cached, so it has a section of its own.
    names = [name for name in MEASURES if name != "radon"]
    works = {name: _scan(gather, name) for name in names} | {"six": _scan(gather, *_SIX)}
    seconds = in_turn(works, 9)
    for name in names[1:]:
        cost = seconds[name] / seconds["semblance"]
        yield Result(
            f"{name}, cost against semblance", cost, "x", _COSTS.get(name, _RUNNING_SUM_COST)
        )
    share = seconds["six"] / sum(seconds[name] for name in _SIX)
    yield Result("six running-sum measures together, against their sum", share, "x", at_most=0.5)


def _own_measure(gather: Gather) -> Iterator[Result]:
    @measure("own_semblance")
    def semblance(a: SampleArray, live: BoolArray, offsets: FloatArray) -> tuple[object, object]:
        return a.sum(0) ** 2, live.sum(0) * (a * a).sum(0)

    scan = _scan(gather, "own_semblance")
    yield Result("semblance as a user's measure", median_seconds(scan, 3) * 1e3, "ms", at_most=1000)
    # The window's thread needs the GIL as often as this one does.
    worker, pauses = threading.Thread(target=scan), []
    worker.start()
    while worker.is_alive():
        start = time.perf_counter()
        time.sleep(0.001)
        pauses.append(time.perf_counter() - start)
    yield Result("longest pause of another thread meanwhile", max(pauses) * 1e3, "ms", at_most=50)
    del MEASURES["own_semblance"]


def _scaling(gather: Gather) -> Iterator[Result]:
    larger = {"traces": reference_gather(traces=1200), "samples": reference_gather(samples=20_000)}
    for name in _SCALED:
        seconds = in_turn({key: _scan(g, name) for key, g in (larger | {"": gather}).items()}, 3)
        for key in larger:
            most = _WITH_LOGARITHM if key == "traces" and name in _LOGARITHMIC else _LINEAR
            yield Result(
                f"{name}, cost of ten times the {key}", seconds[key] / seconds[""], "x", most
            )
