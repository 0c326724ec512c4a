"""A session with no window: what is carried over when the data is replaced, and what is said."""

import json
import threading
from dataclasses import replace

import pytest

from tests.seismic_files import line, write_segy
from velpick.core.analysis import MeasureChoice
from velpick.core.import_settings import ImportSettings
from velpick.core.moveout import Trajectory
from velpick.core.source import SyntheticData
from velpick.document.compare.model_variants import SyntheticModelEditor
from velpick.document.conditioning.kill_editor import killed_here
from velpick.document.pick.pick_editor import PickEditor


def said(session):
    return " ".join(notice.text for notice in session.notices.shown)


@pytest.fixture
def opened(threaded, tmp_path):
    threaded.open(write_segy(tmp_path / "line.sgy"))
    threaded.settled()
    return threaded


def test_a_project_with_a_measure_of_a_later_version_opens_and_takes_picks(opened, tmp_path):
    path = tmp_path / "line.velpick"
    opened.save(path)
    opened.close_project()
    document = json.loads(path.read_text("utf-8"))
    document["analysis"]["measure"]["name"] = "yet_to_come"
    path.write_text(json.dumps(document))
    opened.open(path)
    bench = opened.settled()
    assert "yet_to_come" in said(opened)
    assert bench.project.analysis.measure == MeasureChoice("yet_to_come")
    PickEditor(bench).add(Trajectory(0.4, 2000))
    assert bench.picks.velocities.tolist() == [2000]


def test_work_that_new_import_settings_stop_is_named(opened):
    def export(monitor):
        while not threading.Event().wait(0.005):
            monitor.check()

    bench = opened.bench.value
    bench.jobs.run("line", export, print, label="Writing stack.sgy").confirm_before_cancel = True
    opened.change_data("Feet", replace(bench.project.data, settings=ImportSettings(units="ft")))
    assert opened.settled().units == "ft"
    assert "Writing stack.sgy was stopped" in said(opened)


def test_the_kills_here_are_never_those_of_the_last_location(opened):
    bench = opened.bench.value
    bench.go_to(1)
    bench.condition("Kill", kills=frozenset({3, 12}))
    assert killed_here(opened.settled()) == {3}
    bench.go_to(2)
    assert killed_here(bench) == frozenset()
    assert killed_here(opened.settled()) == {12}


def test_kills_last_through_other_noise_but_not_through_another_spread(opened):
    recipe = "layout = { cmps = 3 }\nrecording = { samples = 200 }\nnoise = { rms = 1 }"
    opened.open_data(SyntheticData("small", recipe))
    opened.settled().condition("Kill", kills=frozenset({70}))
    SyntheticModelEditor(opened.bench.value).change("noise", 2.0)
    assert opened.settled().project.conditioning.kills == {70}
    SyntheticModelEditor(opened.bench.value).change("spread", 1000.0)
    assert opened.settled().project.conditioning.kills == frozenset()


def test_a_synchronous_session_opens_and_reads_without_worker_threads(bench):
    assert bench.gather.fresh
    assert bench.offset.extent == bench.gather.value.section.extent
    workers = ("velpick-opening", "velpick-gather", "velpick-side", "velpick-ahead")
    assert not [each for each in threading.enumerate() if each.name.startswith(workers)]


def test_a_project_whose_data_is_lost_is_refused_and_left_unlocked(session, tmp_path):
    path, data = tmp_path / "line.velpick", tmp_path / "line.sgy"
    # Unlike any other test's file, or the search for moved data would find that copy.
    session.open(write_segy(data, line(count=187, noise=0.037)))
    session.save(path)
    session.close_project()
    content = data.read_bytes()
    data.unlink()
    session.open(path)
    refusal = session.refusal.value
    assert (session.bench.value, refusal.lost) == (None, True)
    data.write_bytes(content)
    refusal.retry(refusal.data)
    assert not session.document.autosave.read_only


def test_undo_of_a_change_of_data_opens_the_earlier_data(session, bench):
    session.change_data("Feet", replace(bench.project.data, settings=ImportSettings(units="ft")))
    assert session.bench.value.units == "ft"
    session.bench.value.undo()
    assert session.bench.value.units == "m"
