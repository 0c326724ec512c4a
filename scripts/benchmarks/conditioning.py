"""The window's response to changed conditioning, and to a change of the strips."""

from collections.abc import Iterator
from functools import partial

from benchmarks._window import Rig, reference_window
from benchmarks.harness import Result
from velpick.core.conditioning import DipFilter
from velpick.document.conditioning.mute_editor import MuteEditor
from velpick.gui.conditioning.workspace import FilterWorkspace
from velpick.gui.pick.workspace import PickWorkspace
from velpick.gui.scans.workspace import ScansWorkspace

# Every action differs from those before it, so that no result comes from a cache.
_ROUNDS = range(12)


def run() -> Iterator[Result]:
    with reference_window() as rig:
        yield from _pick(rig)
        yield from _filter(rig)
        yield from _scans(rig)


def _pick(rig: Rig) -> Iterator[Result]:
    bench, pick = rig.bench, rig.project_window.workspace
    assert isinstance(pick, PickWorkspace)
    top = MuteEditor(bench, "top")
    bands = [partial(bench.condition, "Band", low_cut=8.0, high_cut=60.0 + i) for i in _ROUNDS]
    mutes = [partial(top.store, {0.0: 0.1, 3000.0: 1.5 + i / 100}) for i in _ROUNDS]
    for name, actions in (("band-pass", bands), ("mute", mutes)):
        elapsed = rig.response_ms(actions, lambda: bench.gather.fresh and pick.panel.result.fresh)
        yield Result(f"Changed {name} to gather and panel drawn", elapsed, "ms", 150)


def _filter(rig: Rig) -> Iterator[Result]:
    rig.project_window.switch_to("Filter")
    bench, views = rig.bench, rig.project_window.workspace
    assert isinstance(views, FilterWorkspace)
    lives = (views.filtered.result, views.panel.result, views.removed.result, views.fk.result)
    dips = [
        partial(bench.condition, "Dips", dip_filters=(DipFilter(3e-4, 7e-4 + i * 1e-6),))
        for i in _ROUNDS
    ]
    elapsed = rig.response_ms(dips, lambda: all(live.fresh for live in lives))
    yield Result("Changed dip filter to every view of Filter drawn", elapsed, "ms", 400)
    bench.condition("Dips", dip_filters=())


def _scans(rig: Rig) -> Iterator[Result]:
    rig.project_window.switch_to("Scans")
    bench, scans = rig.bench, rig.project_window.workspace
    assert isinstance(scans, ScansWorkspace)
    model = scans.model

    def drawn() -> bool:
        return model.result.fresh

    ranges = [partial(model.change, velocities=(1500.0, 3600.0 + i)) for i in _ROUNDS]
    for name, stacks in (("gathers", False), ("stacks of 11 CMPs", True)):
        model.change(count=15, cmps=11, stacks=stacks)
        elapsed = rig.response_ms(ranges, drawn)
        yield Result(f"15 constant-velocity {name} drawn", elapsed, "ms", 300)
    bench.go_to(6)
    elapsed = rig.response_ms([partial(bench.step, 1) for _ in _ROUNDS], drawn)
    yield Result("Next location to 15 constant-velocity stacks drawn", elapsed, "ms", 300)
