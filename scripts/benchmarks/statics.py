"""Residual statics: the whole loop with no picks, and how its cost grows with the line."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from land_cases import LandSurvey, coherence, corrected

import velpick
from benchmarks.harness import Result
from benchmarks.line import peak_megabytes
from velpick.core.conditioning import Conditioning
from velpick.workflows.tables.statics import import_statics

_SEED, _SCORED = 10, (0.3, 2.4)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _solve(folder, 24)
        seconds, megabytes, share = _solve(folder, 160)
        yield Result("velpick statics, 160 CMPs, no picks", seconds, "s", at_most=20)
        yield Result("its coherence, of the ideal", share, "×", at_least=0.88)
        longer, more, share = _solve(folder, 1600)
        yield Result("ten times the CMPs take", longer / seconds, "×", at_most=12)
        yield Result("their coherence, of the ideal", share, "×", at_least=0.88)
        yield Result("their further memory", more - megabytes, "MB", at_most=200)


def _solve(folder: Path, cmps: int) -> tuple[float, float, float]:
    """The seconds and megabytes that a line takes, and the share of the ideal that it reaches."""
    line = LandSurvey(_SEED, cmps)
    path, table, picks = line.write(folder / "line.sgy"), folder / "s.csv", folder / "p.csv"
    command = ["statics", str(path), "-o", str(table), "--picks-out", str(picks)]
    start = time.perf_counter()
    megabytes = peak_megabytes([sys.executable, "-m", "velpick", *command])
    seconds = time.perf_counter() - start
    with velpick.open(path) as survey:
        conditioning = Conditioning(statics=import_statics(table, survey.units))
        reached = coherence(corrected(survey, conditioning, velpick.read_picks(picks)), *_SCORED)
        return seconds, megabytes, reached / coherence(line.ideal_gathers(survey), *_SCORED)
