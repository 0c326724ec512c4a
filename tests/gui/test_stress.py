"""Random use while jobs run. VELPICK_STRESS=STEPS[,SEED] makes a longer or another run."""

import gc
import os
import threading
from dataclasses import replace

import psutil
import pytest
from land_cases import GROUND, RECEIVER_STATION, SOURCE_STATION, TOP_VELOCITY, LandSurvey
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication

from tests.gui.lines import automatic
from tests.gui.monkey import Monkey
from velpick.compute.kernels.pool import core_count
from velpick.core.project.horizon import Horizon
from velpick.core.project.well import Well
from velpick.core.statics import Statics
from velpick.document.base import jobs
from velpick.document.base.async_result import AsyncResult
from velpick.document.workbench import Workbench

STEPS, SEED, *_ = (*map(int, os.environ.get("VELPICK_STRESS", "125").split(",")), 0)
MODELS = ("crs-line", "survey-3d", "land")


def open_land(user, folder):
    """A line from a file, with picks, statics, a horizon and a well."""
    model = LandSurvey(22, cmps=32, hills=5)
    bench = user.open(model.write(folder / "land.sgy")).bench
    places, truth = bench.survey.locations, model.truth()
    picks = {at: automatic(truth.at(at), 0.9) for at in places[::6]} | {
        places[9]: truth.at(places[9])
    }
    time = truth.at(places[0]).times[1]
    project = replace(
        bench.project.with_picks(bench.project.picks.updated(picks)),
        horizons=(Horizon.through("Top", {places[2]: time, places[-3]: 1.05 * time}),),
        wells=(Well("Well", places[5], (time, 2 * time), (1800.0, 2400.0)),),
    )
    bench.edit("Set up", project)
    sources, receivers = (
        tuple((first + n, 0, 0.002 * (-1) ** n) for n in range(12)) for first in (1, 1001)
    )
    statics = Statics(sources, receivers, (SOURCE_STATION, RECEIVER_STATION))
    bench.condition("Set up", statics=statics, datum=GROUND, replacement_velocity=TOP_VELOCITY)
    bench.document.history.done.clear()


def assert_nothing_is_stale(user):
    user.settle()
    bench = user.bench
    assert "unexpected" not in " ".join(notice.text for notice in bench.notices.shown)
    assert bench.project is bench.document.project
    for live in (each for each in gc.get_objects() if isinstance(each, AsyncResult)):
        assert live._jobs is not bench.jobs or live.fresh or live.problem
    panel = user.switch_to("Pick").panel.result
    assert panel.problem or panel.answered == bench.panel_request()
    assert bench.gather.problem or bench.gather.answered == bench.gather_request()


def assert_nothing_is_left_behind(user):
    """A varied model replaces the workbench, with its caches and all its widgets."""
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    benches = [each for each in gc.get_objects() if type(each) is Workbench]
    assert [each for each in benches if each.document is user.bench.document] == [user.bench]


@pytest.mark.parametrize("model", MODELS)
def test_any_use_leaves_nothing_stale_and_can_all_be_undone(user, model, tmp_path):
    # The lanes', the kernels' and the recovery file's. A line job's own end with it.
    most_threads = threading.active_count() + sum(jobs._THREADS.values()) + core_count() + 1
    open_land(user, tmp_path) if model == "land" else user.open_model(model)
    start, monkey = user.bench.project, Monkey(user, f"{model} {SEED}")
    try:
        for step in range(1, STEPS + 1):
            monkey.act()
            if step % 125 == 0:
                assert_nothing_is_stale(user)
                assert_nothing_is_left_behind(user)
                assert threading.active_count() <= most_threads
                print(f"After {step} steps: {psutil.Process().memory_info().rss / 1e6:.0f} MB")
    finally:
        print(monkey.log[-40:])
    user.settle()
    assert user.bench.document.history.done
    while user.bench.document.history.done:
        user.bench.undo()
    assert_nothing_is_stale(user)
    assert user.bench.project == start

    # The fixture closes the window in the middle of this.
    for _ in range(20):
        monkey.act()
