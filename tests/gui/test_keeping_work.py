import errno
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.seismic_files import line, write_segy
from velpick.core.errors import SeismicFileError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.document.project.autosave import Autosave, find_unsaved_work
from velpick.document.session import open_data
from velpick.io.project.file import read_project


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return write_segy(tmp_path / "data" / "line.sgy")


@pytest.fixture
def project(tmp_path):
    (tmp_path / "work").mkdir()
    return tmp_path / "work" / "line.velpick"


@pytest.fixture
def saved(user, data, project):
    """A window on a saved project with one pick, of 2000 m/s."""
    pick(user.open(data), 2000)
    user.session.save(project)
    return user


@pytest.fixture
def gate(monkeypatch):
    """While it is closed, opening waits with its survey in hand. `surveys` are all of those."""
    gate, real = threading.Event(), open_data.open_data
    gate.surveys, gate.reached = [], threading.Event()

    def held(*arguments):
        opened = real(*arguments)
        gate.surveys.append(opened.survey)
        gate.reached.set()
        assert gate.wait(30)
        return opened

    monkeypatch.setattr(open_data, "open_data", held)
    yield gate
    gate.set()


def pick(user, velocity):
    field = VelocityField({2: VelocityFunction([0.4], [velocity])})
    user.bench.edit("Pick", user.bench.project.with_picks(field))
    user.settle()


def velocity_in(project):
    return project.picks[2].velocities[0]


def abandon(user, velocity):
    pick(user, velocity)
    user.session.close_project()


def is_free(project):
    autosave, _ = Autosave.open(project, print)
    autosave.close(discard=False)
    return not autosave.read_only


def picks_until_killed(*arguments):
    script = Path(__file__).with_name("picking_process.py")
    with subprocess.Popen([sys.executable, script, *arguments], stdout=subprocess.PIPE) as process:
        deadline = threading.Timer(120, process.kill)
        deadline.start()
        try:
            return json.loads(process.stdout.readline())
        finally:
            deadline.cancel()
            process.kill()


def test_the_next_start_gives_back_the_picks_of_a_killed_process(data):
    picks = picks_until_killed(data)
    assert len(picks) == 2
    assert picks_until_killed() == picks
    assert [work.pick_count for work in find_unsaved_work()] == [2]


def test_reopening_a_project_offers_its_abandoned_work(saved, project):
    abandon(saved, 2100)
    seen = saved.answer("Later")
    saved.open(project)
    assert (seen, velocity_in(saved.bench.project)) == (["Recover unsaved work"], 2000)
    saved.answer("Recover")
    saved.menu("Recover unsaved work…")
    assert velocity_in(saved.bench.project) == 2100
    saved.key("Ctrl+S")
    assert velocity_in(read_project(project).project) == 2100
    assert not find_unsaved_work()


def test_abandoned_work_is_discarded_only_on_confirmation(saved, project, tmp_path):
    abandon(saved, 2100)
    saved.open(write_segy(tmp_path / "unrelated.sgy"))

    def reply(dialog):
        for answer, left in (("Keep", 1), ("Delete", 0)):
            saved.answer(answer)
            saved.press("Discard", within=dialog)
            assert len(find_unsaved_work()) == left

    saved.answer(reply)
    saved.menu("Recover unsaved work…")
    assert not find_unsaved_work()
    assert velocity_in(read_project(project).project) == 2000


def test_a_screenshot_asks_nothing_and_leaves_abandoned_work(saved, tmp_path):
    abandon(saved, 2100)
    refused = write_segy(tmp_path / "a.sgy", line().having(dt=0))
    command = [sys.executable, "-m", "velpick", refused, "--screenshot", tmp_path / "a.png"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, "--dt" in result.stderr) == (2, True)
    assert len(find_unsaved_work()) == 1


def test_an_untouched_file_closes_without_a_question_or_a_trace(user, data):
    user.open(data).key("PgDown", "Ctrl+W")
    assert user.bench is None
    assert not find_unsaved_work()
    assert list(data.parent.iterdir()) == [data]


def test_a_full_disk_keeps_the_window_the_work_and_the_last_file(saved, project, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    pick(saved, 2100)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        saved.answer("Save")
        saved.key("Ctrl+Q")
    assert saved.window.isVisible()
    assert "No space left" in saved.notice
    assert velocity_in(read_project(project).project) == 2000
    saved.key("Ctrl+S")
    assert velocity_in(read_project(project).project) == 2100


def test_work_on_a_read_only_folder_is_saved_elsewhere(
    user, data, project, file_dialog, monkeypatch
):
    def touch(path, touch=Path.touch, **options):
        if path.parent == data.parent:
            raise PermissionError(errno.EACCES, "Permission denied")
        touch(path, **options)

    data.parent.chmod(0o555)
    if os.access(data.parent, os.W_OK):
        # Permissions do not bind an administrator.
        monkeypatch.setattr(Path, "touch", touch)
    pick(user.open(data), 2000)
    file_dialog.extend([data.with_suffix(".velpick"), project])
    user.key("Ctrl+S")
    assert "Permission denied" in user.notice
    user.press("Save as…")
    assert velocity_in(read_project(project).project) == 2000
    assert list(data.parent.iterdir()) == [data]
    data.parent.chmod(0o755)


def test_a_second_window_cannot_overwrite_the_first(saved, project, launch, file_dialog):
    second = launch().open(project)
    assert "Another window" in second.notice
    pick(second, 2200)
    file_dialog.extend([project, project.with_stem("copy")])
    second.key("Ctrl+S")
    assert "open in another window" in second.notice
    second.key("Ctrl+S")
    pick(saved, 2100)
    saved.key("Ctrl+S")
    assert velocity_in(read_project(project).project) == 2100
    assert velocity_in(read_project(project.with_stem("copy")).project) == 2200


def test_data_that_vanishes_costs_no_pick_and_can_be_located(user, tmp_path, project, file_dialog):
    data = write_segy(tmp_path / "long.sgy", line([10] * 40))
    pick(user.open(data), 2000)
    moved = data.rename(tmp_path / "moved.sgy")
    user.type("CDP", "38")
    assert "is gone" in user.notice
    pick(user, 2100)
    file_dialog.extend([project, moved])
    user.key("Ctrl+S")
    assert velocity_in(read_project(project).project) == 2100
    user.press("Locate…")
    assert user.bench.gather.value.gather.location == 38
    assert not user.notice

    # Undo would go back to the file that is gone. The window stays on the one that is there.
    user.answer("Cancel")
    user.key("Ctrl+Z")
    assert user.bench.project.data.path == str(moved)
    pick(user, 2200)
    assert velocity_in(user.session.document.project) == 2200


def test_a_project_asks_where_its_data_went(saved, data, project, file_dialog, tmp_path_factory):
    saved.key("Ctrl+W")
    data.unlink()
    saved.answer("Cancel")
    saved.open(project)
    assert saved.bench is None
    assert is_free(project)
    other = write_segy(tmp_path_factory.mktemp("away") / "b.sgy", line(noise=0.03))
    file_dialog.append(other)
    saved.press("Locate…")
    assert velocity_in(saved.bench.project) == 2000
    assert "differs from the file that was picked" in saved.notice
    saved.key("Ctrl+S")
    assert read_project(project).project.data.path == str(other)


@pytest.mark.parametrize("name", ["broken.velpick", "broken.sgy"])
def test_changes_given_up_for_what_does_not_open_count_again(saved, tmp_path, name):
    pick(saved, 2100)
    (tmp_path / name).write_text("{")
    saved.answer("Don't save")
    saved.open(tmp_path / name)
    assert name in saved.notice
    assert saved.session.has_unsaved_work


def test_edits_made_while_another_file_opens_can_be_recovered(saved, gate, tmp_path):
    saved.window.files.open(write_segy(tmp_path / "other.sgy"))
    saved.bench.edit("Clear", saved.bench.project.with_picks(VelocityField()))
    gate.set()
    saved.settle()
    assert "are kept" in saved.notice
    saved.answer("Recover")
    saved.press("Recover…")
    assert saved.session.document.autosave.path.name == "line.velpick"
    assert not saved.bench.project.picks


def test_an_opening_that_is_dropped_leaves_no_survey_and_no_lock(saved, project, gate):
    saved.key("Ctrl+W")
    saved.session.open(project)
    assert gate.reached.wait(30)
    assert not is_free(project)
    saved.session.close_project()
    assert is_free(project)
    gate.set()
    saved.settle()
    assert saved.bench is None
    with pytest.raises(SeismicFileError, match="has been closed"):
        gate.surveys[0].source.gather(0)
