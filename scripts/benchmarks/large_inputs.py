"""Large projects, gathers and windows: the delay of recovery, memory in Scans, and smoothing."""

import os
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, median_seconds, reference_gather
from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing, field_section
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.core.time_axis import TimeAxis
from velpick.document.project.autosave import Autosave
from velpick.document.scans.model import StripsModel
from velpick.document.session.session import Session
from velpick.io.seismic.writer import SeismicWriter

_PICK_TIMES = np.linspace(0.3, 3.9, 20)
_FOLD = 5000


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        for picks in (100_000, 1_000_000):
            yield from _recovery(Path(scratch), picks)
        yield from _scans(Path(scratch))
    yield from _smoothing()


def _field(locations: list[Location]) -> VelocityField:
    rng = np.random.default_rng(0)
    speeds = 1500 + 500 * _PICK_TIMES + rng.normal(0, 10, (len(locations), len(_PICK_TIMES)))
    functions = map(partial(VelocityFunction, _PICK_TIMES), speeds)
    return VelocityField(dict(zip(locations, functions, strict=True)))


def _recovery(folder: Path, picks: int) -> Iterator[Result]:
    path, label = folder / f"{picks}.velpick", f"{picks:,} picks"
    field = _field(list(range(picks // len(_PICK_TIMES))))
    project = Project(DataFile(str(folder / "line.su"))).with_picks(field)
    autosave = Autosave(print)
    yield Result(f"{label} made at once, until recoverable", _delay(autosave, project), "s", 1)
    start = time.perf_counter()
    autosave.save(project, {}, path)
    yield Result(f"{label}, first save", time.perf_counter() - start, "s")
    autosave.close(discard=True)
    autosave, stored = Autosave.open(path, print)
    edited = stored.project.picks.updated({7: VelocityFunction([1], [2000])})
    delay = _delay(autosave, stored.project.with_picks(edited))
    yield Result(f"{label} opened, first edit until recoverable", delay, "s", 1)
    autosave.close(discard=True)


def _delay(autosave: Autosave, project: Project) -> float:
    folder, start = Path(os.environ["VELPICK_HOME"], "data", "recovery"), time.perf_counter()
    autosave.note(project, {})
    while not any(folder.glob("[!.]*.velpick")):
        time.sleep(0.005)
    return time.perf_counter() - start


def _scans(folder: Path) -> Iterator[Result]:
    gather, path = reference_gather(_FOLD), folder / "deep.su"
    with SeismicWriter(path, gather.axis, "m", ["Gathers of high fold"]) as out:
        for cdp in range(1, 12):
            out.write(gather.data, {"cdp": cdp, "offset": np.rint(gather.offsets)})
    session = Session(lambda call: call(), synchronous=True)
    session.open(path)
    assert session.bench.value is not None
    model = StripsModel(session.bench.value)
    for name, settings in (
        ("15 gathers", {}),
        ("60 gathers", {"count": 60}),
        ("15 mean stacks", {"count": 15, "stacks": True}),
        ("3 median stacks", {"count": 3, "method": "median"}),
    ):
        model.stop_work()
        model.change(**settings)
        session.bench.value.cache.clear()
        tracemalloc.start()
        model.ask()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert model.sheet is not None
        ratio = (peak - model.sheet.section.traces.nbytes) / gather.data.nbytes
        yield Result(f"Scans, fold {_FOLD:,}, {name}: peak less picture, in gathers", ratio, "x", 5)
    session.close()


def _smoothing() -> Iterator[Result]:
    axis = TimeAxis(1000, 0.004)
    line = _field(list(range(0, 5000, 5)))
    cube = _field([(a, b) for a in range(0, 500, 10) for b in range(0, 500, 10)])
    places: list[tuple[str, VelocityField, list[Location]]] = [
        ("a line", line, list(range(2000, 2500))),
        ("an inline", cube, [(40, b) for b in range(500)]),
    ]
    for name, field, locations in places:
        for width in (21, 201, 2001):
            recipe = FieldRecipe(smoothing=Smoothing(locations=width))
            seconds = median_seconds(partial(field_section, field, locations, axis, recipe), 3)
            yield Result(f"field at 500 CMPs of {name}, smoothed over {width:,}", seconds, "s", 0.5)
