"""The CRS workspace's response times, on the test line."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks._window import Rig
from benchmarks.harness import Result
from velpick.gui.crs.workspace import CrsWorkspace
from velpick.workflows.export.model_files import write_model
from velpick.workflows.models import load_model


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        write_model(load_model("crs-line"), path := Path(folder, "line.sgy"))
        rig = Rig(path)
        try:
            yield from _responses(rig)
        finally:
            rig.window.session.give_up_changes()
            rig.window.close()


def _responses(rig: Rig) -> Iterator[Result]:
    rig.project_window.switch_to("CRS")
    rig.settle()
    crs = rig.project_window.workspace
    assert isinstance(crs, CrsWorkspace)
    model, view_state = crs.model, crs.view_state
    changes = [partial(model.change, "Smooth", "smoothing", half_width=w) for w in range(50, 80, 5)]
    elapsed = rig.response_ms(changes, lambda: view_state.pair_is_current)
    yield Result("Changed smoothing to attribute sections drawn", elapsed, "ms", 200)
    elapsed = rig.response_ms(changes, lambda: model.stacked is not None)
    yield Result("Changed smoothing to CRS stack drawn", elapsed, "ms")
    searches = [partial(model.change, "Search", "search", v0=v0) for v0 in (1900, 1950, 2050)]
    stall = float(np.percentile(rig.stalls_ms(searches) or [0], 99))
    yield Result("Longest stall during a search (99th percentile)", stall, "ms", 50)
