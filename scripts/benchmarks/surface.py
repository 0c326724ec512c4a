"""Whole lines and maps as one surface: picking, the refit after an edit, and the fit."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from line_cases import Line, noisy_map

import velpick
from benchmarks.harness import Result, median_seconds
from benchmarks.line import peak_megabytes
from velpick.core.location import Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.workflows.picking.surface import refit_picks

_COMMAND = (sys.executable, "-m", "velpick")


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _pick_seconds(folder, "faint", 10)
        for kind in ("faint", "multiples"):
            seconds = _pick_seconds(folder, kind, 160)
            yield Result(f"velpick pick, 160 CMPs, class {kind}", seconds, "s", at_most=15)
        ratio = _pick_seconds(folder, "multiples", 1600) / seconds
        yield Result("ten times the CMPs take", ratio, "×", at_most=12)
        yield Result("refit of 200 locations", 1000 * _refit_seconds(folder), "ms", at_most=300)

        velpick.write_picks(noisy_map(71)[0], folder / "map.csv")
        fit = [
            *_COMMAND,
            "convert",
            str(folder / "map.csv"),
            "--fit",
            "-o",
            str(folder / "fit.csv"),
        ]
        start = time.perf_counter()
        megabytes = peak_megabytes(fit)
        yield Result("fit of 5,041 locations in 3-D", time.perf_counter() - start, "s", at_most=30)
        yield Result("its peak memory", megabytes, "MB", at_most=1000)


def _pick_seconds(folder: Path, kind: str, cmps: int) -> float:
    line = Line(kind, 10, cmps).write(folder / "line.su")
    start = time.perf_counter()
    command = [*_COMMAND, "pick", str(line), "-o", str(folder / "picks.csv")]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def _refit_seconds(folder: Path) -> float:
    with velpick.open(Line("anomaly", 10, 200).write(folder / "line.su")) as survey:
        field = velpick.autopick_survey(survey)
        edits: dict[Location, VelocityFunction] = {}
        for at in (40, 100, 160):
            *others, last = (pick for pick in field[at] if not pick.is_support)
            edits[at] = VelocityFunction.from_picks(
                [*others, Pick(last.time, 1.05 * last.velocity)]
            )
        return median_seconds(partial(refit_picks, field.updated(edits), survey))
