"""The automatic picker: one gather on one core, and whole lines on all."""

import os
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from picker_cases import make_gather

from benchmarks.harness import Result, median_seconds, reference_gather
from velpick.compute.autopick import pick_gather
from velpick.core.source import DataFile, SyntheticData
from velpick.workflows.models import load_model
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.survey import open_survey


def run() -> Iterator[Result]:
    # With statics the events are found twice, which makes "mixed" the slowest class.
    for name in ("clean", "very_noisy", "mixed"):
        seconds = median_seconds(partial(pick_gather, make_gather(name, 200)[0]), 5)
        yield Result(f"autopick, 60 × 751, class {name}", seconds, "s", at_most=0.2)
    seconds = median_seconds(partial(pick_gather, reference_gather()), 3)
    yield Result("autopick, reference gather", seconds, "s")
    yield Result("every fifth CMP of the demo line", _line_seconds(load_model("demo"), 5), "s")
    if folder := os.environ.get("VELPICK_TEST_DATA"):
        line = DataFile(str(Path(folder) / "field" / "loma_blanca_sh_cmp.su"))
        yield Result("the 62 CMPs of the Loma Blanca line", _line_seconds(line, 1), "s", at_most=60)


def _line_seconds(data: DataFile | SyntheticData, step: int) -> float:
    start = time.perf_counter()
    with open_survey(data) as survey:
        pick_locations(survey, survey.locations[::step], PickRecipe())
    return time.perf_counter() - start
