"""What eta costs: in a panel, in NMO, in picking, and in the drags that set it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks._window import reference_window
from benchmarks.harness import (
    REFERENCE_RMS,
    REFERENCE_TIMES,
    REFERENCE_VELOCITIES,
    Result,
    in_turn,
    reference_gather,
)
from velpick import VelocityFunction, autopick, nmo, scan
from velpick.document.base.preferences import prefer
from velpick.gui.pick.workspace import PickWorkspace

_BENT = VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS, np.linspace(0, 0.15, len(REFERENCE_TIMES)))


def run() -> Iterator[Result]:
    gather, plain = reference_gather(), _BENT.with_eta(0)
    for measure in ("semblance", "weighted", "trimmed_semblance"):
        panel = partial(scan, gather, REFERENCE_VELOCITIES, measure)
        times = in_turn({"plain": panel, "bent": partial(panel, eta=_BENT)}, 9)
        yield Result(f"Panel of {measure} with eta", 1000 * times["bent"], "ms")
        yield Result("  over one without", times["bent"] / times["plain"], "×", 3)
    times = in_turn({"plain": partial(nmo, gather, plain), "bent": partial(nmo, gather, _BENT)}, 19)
    yield Result("NMO with eta, over one without", times["bent"] / times["plain"], "×")
    pick = partial(autopick, gather)
    times = in_turn({"plain": pick, "bent": partial(pick, eta=True)}, 3)
    yield Result("Picking with eta, over picking without", times["bent"] / times["plain"], "×")
    yield from _drags()


def _drags() -> Iterator[Result]:
    with reference_window() as rig:
        workspace = rig.project_window.workspace
        assert isinstance(workspace, PickWorkspace)
        prefer(rig.bench.preferences, show_eta=True)
        rig.settle()
        panel, chart = workspace.eta.panel, workspace.eta.map
        assert panel is not None
        assert chart is not None
        at = rig.bench.picks.picks[4].trajectory
        far = 0.95 * workspace.eta.model.farthest(at)
        late = float(at.arrivals(far))
        rig.bench.focus.time.show(at.time - 0.1, late + 0.1)
        steps = np.linspace(0.2, 1, 17).tolist()
        for name, plot, start, end in (
            ("a far end on the gather", workspace.gather, (far, late), (far, late - 0.05)),
            ("eta on its panel", panel, (0.35, at.time), (0.0, at.time)),
            ("eta on the map", chart, (0.0, at.velocity), (0.3, 0.93 * at.velocity)),
        ):
            places = [np.add(start, step * np.subtract(end, start)).tolist() for step in steps]
            with rig.pressed(plot, *start):
                drags = [partial(rig.move, plot, x, y) for x, y in places]
                elapsed = rig.response_ms(drags, lambda: workspace.nmo_model.result.fresh)
            yield Result(f"Drag of {name} to NMO drawn", elapsed, "ms", 33)
