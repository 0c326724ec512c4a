"""What goes on while every thread for exports is taken."""

import threading

import pytest

from velpick.core.moveout import Trajectory
from velpick.document.base.jobs import _THREADS
from velpick.document.crs.model import CrsModel
from velpick.document.drafts.export import ExportDraft
from velpick.document.pick.autopick import pick_automatically
from velpick.document.pick.pick_editor import PickEditor


@pytest.fixture
def exporting(threaded):
    """A session whose exports last until the test is over."""
    release = threading.Event()
    for _ in range(_THREADS["line"]):
        threaded.bench.value.jobs.run("line", lambda _: release.wait(), print)
    yield threaded
    release.set()


def test_a_table_is_previewed_and_exported(exporting, tmp_path):
    bench, path = exporting.bench.value, tmp_path / "picks.csv"
    PickEditor(bench).add(Trajectory(0.4, 2000))
    draft = ExportDraft(bench)
    draft.start()
    exporting.run_until(lambda: draft.preview)
    draft.write(path)
    exporting.run_until(lambda: "export" in bench.document.view)
    assert "2000" in path.read_text()


def test_the_picker_runs(exporting):
    bench = exporting.bench.value
    pick_automatically(bench, [bench.location])
    exporting.run_until(lambda: bench.picks)
    assert bench.picks(0.4) == pytest.approx(2000, rel=0.03)


def test_a_crs_stack_is_made(exporting):
    model = CrsModel(exporting.bench.value)
    model.request_results()
    exporting.run_until(lambda: model.stacked)
    assert len(model.stacked.stack.traces) == 7


def test_a_throttle_holds_a_drag_back_but_never_loses_its_last_step(threaded):
    bench, calls = threaded.bench.value, []
    throttle = bench.throttled(lambda: calls.append(step), 0.2)
    bench.focus.dragging.set(True)
    for step in range(5):  # noqa: B007 (the action reads it)
        throttle()
    assert calls == []
    threaded.settled()
    bench.focus.dragging.set(False)
    throttle()
    assert calls == [4, 4]
