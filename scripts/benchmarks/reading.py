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
# Times the opening of the file in a window that is up, then pages through some of it.
_WINDOW = """
import sys, time
from pathlib import Path
from velpick.gui.qt_startup import application
from velpick.gui.shell.launch import make_window, wait_until_idle

window = make_window(temporary=True)
window.resize(1600, 900)
window.show()
session = window.session
if sys.argv[3] == "warm":
    session.open_data("demo")
    wait_until_idle(session)
start, before = time.perf_counter(), session.bench.value
session.open(Path(sys.argv[1]))
while (bench := session.bench.value) is before or bench.gather.value is None:
    assert session.running, [notice.text for notice in session.notices.shown]
    application().processEvents()
    time.sleep(0.002)
window.repaint()
print(time.perf_counter() - start, flush=True)
locations = bench.survey.geometry.locations
for number in range(int(sys.argv[2])):
    bench.go_to(locations[number * len(locations) // int(sys.argv[2])])
    wait_until_idle(session)
window.close()
"""
_PAGES = 120


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        short, long = (write_reference_line(Path(folder, f"{n}.sgy"), n) for n in (_SHORT, _LONG))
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
            name = f"{label}: peak memory, indexing and reading every gather"
            yield Result(name, megabytes, "MB", at_most=700)
        yield from _in_the_window(long, f"{label} in the window")


def _in_the_window(path: Path, label: str) -> Iterator[Result]:
    # The first run compiles whatever is not cached yet.
    _open_window(path, 1, "new")
    path.touch()
    first, megabytes = _open_window(path, _PAGES, "new")
    yield Result(f"{label}: the first gather, with indexing", first, "s", at_most=5)
    again = min(_open_window(path, 0, "warm")[0] for _ in range(_RUNS))
    yield Result(f"{label}: reopening, after other data", again, "s", at_most=1)
    again = min(_open_window(path, 0, "new")[0] for _ in range(_RUNS))
    yield Result(f"{label}: reopening, with imports", again, "s")
    if megabytes is not None:
        yield Result(f"{label}: peak memory over {_PAGES} locations", megabytes, "MB", at_most=700)


def _open_window(path: Path, pages: int, state: str) -> tuple[float, float | None]:
    """The seconds until the first gather is painted, and the process's megabytes."""
    window = [sys.executable, "-c", _WINDOW, str(path), str(pages), state]
    seconds, usage = subprocess.check_output(
        [sys.executable, "-c", _LAUNCHER, *window]
    ).splitlines()
    return float(seconds), json.loads(usage)[1]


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
