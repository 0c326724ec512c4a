"""What the first use of each method costs in the window, once its kernels are compiled ahead.

The first launch has no compiled kernels. Each method then has a launch of its own, so that none
gains from what another has loaded.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks._first_use import ACTIONS
from benchmarks.harness import Result
from velpick.workflows.export.model_files import write_model
from velpick.workflows.models import load_model


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        model, path = load_model("crs-line"), Path(folder, "line.sgy")
        # Half an offset step apart, the CMPs share their sources and receivers, as statics need.
        recipe = model.recipe.replace("cmps = 161, spacing = 12.5", "cmps = 41, spacing = 25")
        write_model(replace(model, recipe=recipe), path)
        launches = {action: _launch(path, action) for action in ACTIONS}
    first, *_ = launches.values()
    yield Result("Very first launch, until every kernel is compiled", first["ready"], "s", 60)
    yield Result("Longest stall of the event loop meanwhile", 1000 * first["pause"], "ms", 100)
    for action, launch in launches.items():
        yield Result(f"First use of {action}, beyond the second", launch["added"], "s", 0.5)
    compiled = sum(launch["compiled"] for launch in launches.values())
    yield Result("Kernels that those uses had to compile", compiled, "", at_most=0)


def _launch(path: Path, action: str) -> dict[str, float]:
    environment = {"NUMBA_CACHE_DIR": str(path.with_name("kernels"))}
    printed = subprocess.check_output(
        [sys.executable, "-m", "benchmarks._first_use", str(path), action],
        cwd=Path(__file__).parents[1],
        env=os.environ | environment,
    )
    figures: dict[str, float] = json.loads(printed)
    return figures
