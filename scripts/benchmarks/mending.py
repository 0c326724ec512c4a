"""Drags with Line beside Pick on 600 reference gathers, and interpolation along a horizon."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from line_cases import Line

from benchmarks._window import Rig, reference_window
from benchmarks.harness import REFERENCE_RMS, REFERENCE_TIMES, Result
from benchmarks.line_window import unbroken_ms
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon
from velpick.core.project.shaped_field import shaped
from velpick.gui.line.workspace import LineWorkspace
from velpick.gui.pick.workspace import PickWorkspace

_CMPS = 600


def run() -> Iterator[Result]:
    yield from _sea_floor()
    with reference_window(_CMPS) as rig:
        rig.project_window.link_line("beside")
        for step in (20, 1):
            function = VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS)
            field = VelocityField(dict.fromkeys(range(1, _CMPS + 1, step), function))
            rig.bench.edit("Set up", rig.bench.project.with_picks(field))
            rig.bench.go_to(301)
            rig.settle()
            yield from _drags(rig, f"{len(field)} functions")


def _drags(rig: Rig, case: str) -> Iterator[Result]:
    pick, line = rig.project_window.on_show
    assert isinstance(pick, PickWorkspace)
    assert isinstance(line, LineWorkspace)
    nmo, velocity, t0 = pick.nmo_model.result, REFERENCE_RMS[8], REFERENCE_TIMES[8]
    for name, view, start, step in (
        ("Pick", pick.panel, velocity, 12.0),
        ("Line", line.stacks[0], 301, 4.0),
    ):
        with rig.pressed(view, start, t0):
            drags = [partial(rig.move, view, start + step * i, t0) for i in range(5, 45)]
            elapsed = unbroken_ms(drags[:30], lambda: nmo.fresh)
            stalls = rig.stalls_ms(drags[30:])
        rig.settle()
        yield Result(f"Drag in {name} to NMO drawn, {case}", elapsed, "ms", 33)
        yield Result(
            "  Its stalls, 99th percentile", float(np.percentile(stalls or [0], 99)), "ms", 50
        )


def _sea_floor() -> Iterator[Result]:
    errors = []
    for seed in range(1, 9):
        line = Line("slope", seed)
        picks = line.picks(len(line.cdps) - 1, 0.0)
        floor = Horizon("Floor", tuple(line.cdps.tolist()), tuple(line.times[:, 0]), followed=True)
        fields = picks, shaped(picks, Completion(), [floor])
        errors.append([np.sqrt(np.mean(line.errors(field)[1:-1] ** 2)) for field in fields])
    plain, followed = np.transpose(errors)
    yield Result("Error between two functions over a sloping sea floor", np.median(plain), "%")
    yield Result("The same, following the sea floor", np.median(followed), "%")
    yield Result("Their ratio", np.median(followed / plain), "", 0.5)
