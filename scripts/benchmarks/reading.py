"""Opening a 2 GB SEG-Y file from a warm disk: the wait for its first gather, and memory."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks._files import write_reference_line
from benchmarks.harness import Result, median_seconds
from velpick.core.source import DataFile
from velpick.io.seismic import open_seismic

_LONG, _SHORT = 2200, 220
_RUNS = 3
# A new process that starts a second one: a child's peak memory begins at its parent's.
_LAUNCHER = """
import json, os, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
seconds, megabytes = time.perf_counter() - start, None
if os.name == "posix":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([seconds, megabytes]))
"""
_READER = """
import sys, velpick
with velpick.open(sys.argv[1]) as survey:
    for location in survey.locations[: int(sys.argv[2])]:
        survey.gather(location)
"""


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        short, long = (write_reference_line(Path(name, f"{n}.sgy"), n) for n in (_SHORT, _LONG))
        label = f"{long.stat().st_size / 2**30:.1f} GB SEG-Y"
        first, _ = _in_new_process(long, 1)
        again = min(_in_new_process(long, 1)[0] for _ in range(_RUNS))
        yield Result(f"{label}: from launch to the first gather", first, "s", at_most=5)
        yield Result(f"{label}: the same on reopening", again, "s", at_most=1)

        less, more = (min(_indexing(path) for _ in range(_RUNS)) for path in (short, long))
        yield Result(f"{label}: indexing alone", more, "s")
        yield Result("indexing ten times the traces", more / less, "x", at_most=12)

        with closing(open_seismic(DataFile(str(long)))) as source:
            seconds = median_seconds(lambda: source.gather(_LONG // 2))
        yield Result("reading one reference gather", seconds * 1e3, "ms")

        long.touch()
        if (megabytes := _in_new_process(long, _LONG)[1]) is not None:
            label += ": peak memory, indexing and reading every gather"
            yield Result(label, megabytes, "MB", at_most=700)


def _in_new_process(path: Path, gathers: int) -> tuple[float, float | None]:
    """The seconds and the megabytes that it takes to open a file and read some gathers."""
    reader = [sys.executable, "-c", _READER, str(path), str(gathers)]
    seconds, megabytes = json.loads(
        subprocess.check_output([sys.executable, "-c", _LAUNCHER, *reader])
    )
    return seconds, megabytes


def _indexing(path: Path) -> float:
    # A file that seems to have changed is indexed anew.
    path.touch()
    start = time.perf_counter()
    with closing(open_seismic(DataFile(str(path)))):
        return time.perf_counter() - start
