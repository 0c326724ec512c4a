"""A session with no window: what is carried over when the data is replaced, and what is said."""

import json
import queue
import threading
from dataclasses import replace

import pytest

from tests.seismic_files import write_segy
from velpick.core.analysis import MeasureChoice
from velpick.core.import_settings import ImportSettings
from velpick.core.moveout import Trajectory
from velpick.core.source import SyntheticData
from velpick.document.compare.model_variants import Variation
from velpick.document.conditioning.kill_editor import killed_here
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.session.session import Session


class Windowless(Session):
    def __init__(self):
        self.calls = queue.Queue()
        super().__init__(self.calls.put)

    def settled(self):
        while self.running:
            self.calls.get(timeout=100)()
        return self.bench.value

    @property
    def said(self):
        return " ".join(notice.text for notice in self.notices.shown)


@pytest.fixture
def session(tmp_path):
    session = Windowless()
    session.open(write_segy(tmp_path / "line.sgy"))
    session.settled()
    yield session
    session.close()


def test_a_project_with_a_measure_of_a_later_version_opens_and_takes_picks(session, tmp_path):
    path = tmp_path / "line.velpick"
    session.save(path)
    session.close_project()
    document = json.loads(path.read_text("utf-8"))
    document["analysis"]["measure"]["name"] = "yet_to_come"
    path.write_text(json.dumps(document))
    session.open(path)
    bench = session.settled()
    assert "yet_to_come" in session.said
    assert bench.project.analysis.measure == MeasureChoice("semblance")
    PickEditor(bench).add(Trajectory(0.4, 2000))
    assert bench.picks.velocities.tolist() == [2000]


def test_work_that_new_import_settings_stop_is_named(session):
    def export(monitor):
        while not threading.Event().wait(0.005):
            monitor.check()

    bench = session.bench.value
    bench.jobs.run("line", export, print, label="Writing stack.sgy").confirm_before_cancel = True
    session.change_data("Feet", replace(bench.project.data, settings=ImportSettings(units="ft")))
    assert session.settled().units == "ft"
    assert "Writing stack.sgy was stopped" in session.said


def test_the_kills_here_are_never_those_of_the_last_location(session):
    bench = session.bench.value
    bench.go_to(1)
    bench.condition("Kill", kills=frozenset({3, 12}))
    assert killed_here(session.settled()) == {3}
    bench.go_to(2)
    assert killed_here(bench) == frozenset()
    assert killed_here(session.settled()) == {12}


def test_kills_last_through_other_noise_but_not_through_another_spread(session):
    recipe = "layout = { cmps = 3 }\nrecording = { samples = 200 }\nnoise = { rms = 1 }"
    session.open_data(SyntheticData("small", recipe))
    session.settled().condition("Kill", kills=frozenset({70}))
    Variation(session.bench.value).change("noise", 2.0)
    assert session.settled().project.conditioning.kills == {70}
    Variation(session.bench.value).change("spread", 1000.0)
    assert session.settled().project.conditioning.kills == frozenset()
