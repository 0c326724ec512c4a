"""The CRS stack of the test line, read from SEG-Y, and of a line ten times as long."""

import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Result, median_seconds
from velpick.core.conditioning import Conditioning
from velpick.core.project.crs import CrsSearch, CrsSmoothing
from velpick.core.source import DataFile
from velpick.workflows.crs.files import FILES, crs_folder, write_crs
from velpick.workflows.crs.plan import plan_crs
from velpick.workflows.crs.sections import CrsSections
from velpick.workflows.crs.stack import search_crs, smooth_crs, stack_crs
from velpick.workflows.export.model_files import write_model
from velpick.workflows.models import load_model
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey, open_survey

_CMPS, _LONGER, _THREADS = 161, 10, 2


def run() -> Iterator[Result]:
    with (
        tempfile.TemporaryDirectory() as name,
        _line(folder := Path(name), _CMPS) as short,
        _line(folder, _LONGER * _CMPS) as long,
    ):
        seconds = median_seconds(lambda: _chain(short), repeats=5)
        yield Result("CRS test line: defaults, search, smoothing, stacks", seconds, "s", at_most=3)
        searched = _chain(short).searched
        again = median_seconds(lambda: smooth_crs(searched, CrsSmoothing(), _THREADS))
        yield Result("Smoothing again", again, "s", at_most=0.2)
        smoothed = smooth_crs(searched, CrsSmoothing())
        stacking = median_seconds(lambda: stack_crs(short, smoothed, Workers(_THREADS)), repeats=5)
        yield Result("Stacking again", stacking, "s")
        ratio = _processor_seconds(long, 1) / _processor_seconds(short, 3)
        yield Result("Processor time of ten times the line", ratio, "x", at_most=1.2 * _LONGER)
        growth = _peak_bytes(long, folder) - _peak_bytes(short, folder)
        sections = len(FILES) * (_LONGER - 1) * _CMPS * short.axis.count * 4
        yield Result("Its added memory, over that of its sections", growth / sections, "x", 1)


def _line(folder: Path, cmps: int) -> Survey:
    model, path = load_model("crs-line"), folder / f"{cmps}.sgy"
    recipe = model.recipe.replace(f"cmps = {_CMPS}", f"cmps = {cmps}")
    write_model(replace(model, recipe=recipe), path)
    return open_survey(DataFile(str(path)))


def _chain(survey: Survey) -> CrsSections:
    # The long line's events leave the record, so both lines are given the same velocity range.
    plan = plan_crs(survey, CrsSearch(v0=2000, vmin=1600, vmax=4000), Conditioning())
    searched = search_crs(survey, plan, workers=Workers(_THREADS))
    return stack_crs(survey, smooth_crs(searched, CrsSmoothing(), _THREADS), Workers(_THREADS))


def _processor_seconds(survey: Survey, repeats: int) -> float:
    start = time.process_time()
    for _ in range(repeats):
        _chain(survey)
    return (time.process_time() - start) / repeats


def _peak_bytes(survey: Survey, folder: Path) -> int:
    tracemalloc.start()
    try:
        with crs_folder(survey, folder / "sections") as scratch:
            write_crs(survey, _chain(survey), scratch)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
