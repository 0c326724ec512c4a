"""The `stack` command on a long line, start-up and header index included: speed and memory."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numba
import numpy as np

import velpick
from benchmarks._files import write_reference_line
from benchmarks.harness import (
    REFERENCE_RMS,
    REFERENCE_TIMES,
    REFERENCE_VELOCITIES,
    Result,
    median_seconds,
    reference_gather,
)
from benchmarks.scan import plain_semblance
from velpick.workflows.export.line_files import write_stack
from velpick.workflows.runner.line_jobs import StackRecipe

_LONG, _SHORT = 2000, 200
_RUNS = 2
# A child's own figure would start from the size of the process that forked it.
_PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        short, long = (write_reference_line(folder / f"{n}.su", n) for n in (_SHORT, _LONG))
        table = _write_picks(folder)

        def stack(line: Path, *flags: str) -> list[str]:
            arguments = ["stack", line, "--picks", table, "-o", folder / "stack.su", *flags]
            return [sys.executable, "-m", "velpick", *map(str, arguments)]

        _seconds(stack(short))
        first = _seconds(stack(long))
        ours = min(_seconds(stack(long)) for _ in range(_RUNS))
        alone = min(_seconds(stack(long, "--jobs", "1")) for _ in range(_RUNS))
        label = f"stack of {_LONG:,} reference gathers"
        yield Result(f"{label}, first run on the file", first, "s")
        yield Result(f"{label}, per gather", ours / _LONG * 1e3, "ms")
        yield Result(f"{label}, per gather, one thread", alone / _LONG * 1e3, "ms")
        yield Result(
            "gathers stacked per plain-loop scan", _plain_scan() / ours * _LONG, "x", at_least=43
        )
        if shutil.which("sunmo") and shutil.which("sustack"):
            peer = min(_su_seconds(long, table, folder / "peer.su") for _ in range(_RUNS))
            yield Result("sunmo | sustack, per gather", peer / _LONG * 1e3, "ms")
            for name, seconds in (("stack", ours), ("stack, first run,", first)):
                yield Result(f"{name} against sunmo | sustack", peer / seconds, "x", at_least=1)
        yield Result("stack, per gather of 4 × 100 samples", _fixed_ms(folder, table), "ms", 0.25)
        if os.name == "posix":
            less, more = (peak_megabytes(stack(line)) for line in (short, long))
            yield Result(f"peak memory, {_SHORT} gathers", less, "MB")
            yield Result(f"peak memory, {_LONG:,} gathers", more, "MB", at_most=1.1 * less)


def _fixed_ms(folder: Path, table: Path) -> float:
    """What a gather costs however small it is, once the program has started."""
    line = write_reference_line(folder / "small.su", _LONG, reference_gather(4, 100))
    recipe = StackRecipe(velpick.read_picks(table, units="m"))
    with velpick.open(line) as survey:
        seconds = median_seconds(lambda: write_stack(survey, recipe, folder / "small-stack.su"), 5)
    return seconds / _LONG * 1e3


def _plain_scan() -> float:
    gather, loop = reference_gather(), numba.njit(plain_semblance)
    return median_seconds(
        lambda: loop(gather.data, gather.offsets, gather.dt, REFERENCE_VELOCITIES)
    )


def _write_picks(folder: Path) -> Path:
    """Functions that differ, so that every CMP between them has its own."""
    cdps = range(1, _LONG + 50, 50)
    lines = ["cdp=" + ",".join(map(str, cdps))]
    for cdp in cdps:
        velocities = REFERENCE_RMS * (1 + 0.02 * np.sin(cdp))
        for key, values in (("tnmo", REFERENCE_TIMES), ("vnmo", velocities)):
            lines.append(f"{key}=" + ",".join(f"{value:g}" for value in values))
    path = folder / "picks.par"
    path.write_text("\n".join(lines) + "\n")
    return path


def _seconds(command: Sequence[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def _su_seconds(line: Path, table: Path, output: Path) -> float:
    start = time.perf_counter()
    with line.open("rb") as source, output.open("wb") as target:
        command = ["sunmo", f"par={table}", "smute=1.5"]
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE) as sunmo:
            subprocess.run(["sustack"], stdin=sunmo.stdout, stdout=target, check=True)
    if sunmo.returncode:
        raise subprocess.CalledProcessError(sunmo.returncode, command)
    return time.perf_counter() - start


def peak_megabytes(command: Sequence[str]) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, *command]))
