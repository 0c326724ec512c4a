"""The Compare workspace's response times with six panels open."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks._window import Rig, reference_window
from benchmarks.harness import REFERENCE_RMS, REFERENCE_TIMES, Result
from velpick.compute.measures import MEASURES
from velpick.core.analysis import MeasureChoice
from velpick.document.compare.arrangement import PanelSpec
from velpick.gui.compare.workspace import CompareWorkspace


def run() -> Iterator[Result]:
    with reference_window() as rig:
        yield from _responses(rig)


def _responses(rig: Rig) -> Iterator[Result]:
    rig.project_window.switch_to("Compare")
    bench, compare = rig.bench, rig.project_window.workspace
    assert isinstance(compare, CompareWorkspace)
    comparison = compare.comparison
    featured = [measure.name for measure in MEASURES.values() if measure.featured]
    comparison.arrange(panels=tuple(PanelSpec(MeasureChoice(name)) for name in featured))
    rig.settle()
    panel, slots = compare.row.columns[2].panel, comparison.slots

    def read() -> bool:
        return comparison.reading.fresh

    places = np.random.default_rng(0).uniform((1500, 0.5), (3800, 3.8), (60, 2)).tolist()
    moves = [partial(rig.move, panel, x, y) for x, y in places]
    elapsed = rig.response_ms(moves, read)
    yield Result("Six panels: cursor move to cuts and table drawn", elapsed, "ms", 33)

    velocity, t0 = REFERENCE_RMS[8], REFERENCE_TIMES[8]
    with rig.pressed(panel, velocity, t0):
        drags = [partial(rig.move, panel, velocity + 120 + 20 * i, t0) for i in range(40)]
        elapsed = rig.response_ms(drags, read)
    yield Result("Six panels: pick drag to all drawn", elapsed, "ms", 33)

    def stretch(value: float) -> None:
        bench.analyse("Change", options=replace(bench.project.analysis.options, stretch=value))

    def first() -> bool:
        return any(slot.panel for slot in slots)

    def last() -> bool:
        return all(slot.panel for slot in slots)

    settings = [partial(stretch, 1.5 + i / 1000) for i in range(1, 31)]
    elapsed = rig.response_ms(settings[:12], first)
    yield Result("Six panels: changed setting to the first drawn", elapsed, "ms", 100)
    elapsed = rig.response_ms(settings[12:20], last)
    yield Result("Six panels: changed setting to the last drawn", elapsed, "ms")
    elapsed = rig.response_ms([partial(bench.step, 1)] * 10, first)
    yield Result("Six panels: next location to the first drawn", elapsed, "ms", 100)

    jumps = [partial(bench.go_to, cdp) for cdp in range(30, 20, -1)]
    stalls = rig.stalls_ms([*jumps, *settings[20:]])
    yield Result("Six panels: stalls, 99th percentile", np.percentile(stalls, 99), "ms", 50)
