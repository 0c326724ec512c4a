"""Recovery of a project whose picks are in a journal."""

import json
import shutil
from dataclasses import replace

import pytest

from tests.document.test_autosave import full_disk, recovery_files, wait_until
from velpick.core.errors import OutputError, ProjectError
from velpick.core.field import VelocityField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.document.project.autosave import Autosave, find_unsaved_work
from velpick.io.project.file import read_project
from velpick.io.project.journal import Journal

MIXED = VelocityFunction.from_picks(
    [Pick(0.1 + 0.2, 1500), Pick(2, 2000, "automatic", "ab", 0.8, 12.5)]
)


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr("velpick.io.project.recovery._MOST_WHOLE_PICKS", 20)
    monkeypatch.setattr("velpick.document.project.autosave._PAUSE_SECONDS", 0)


@pytest.fixture
def project(tmp_path):
    functions = {(1, n): VelocityFunction([1, 2], [1500 + n, 2500]) for n in range(300)}
    return Project(DataFile(str(tmp_path / "line.sgy"))).with_picks(VelocityField(functions, "ft"))


@pytest.fixture
def path(project, tmp_path):
    autosave = Autosave(pytest.fail)
    autosave.save(project, {}, tmp_path / "line.velpick")
    autosave.close(discard=False)
    return autosave.path


def edited(project, at=(1, 7), function=MIXED):
    return project.with_picks(project.picks.updated({at: function}))


def recovered():
    (work,) = find_unsaved_work()
    autosave, stored = work.resume(pytest.fail)
    assert work.pick_count == sum(each.velocities.pick_count for each in stored.project.pick_sets)
    return autosave, stored


def after_a_kill(autosave, project, home, monkeypatch):
    """What another start finds in a copy of the user's folder as it is once `project` is noted."""
    autosave.note(project, {})
    wait_until(lambda: autosave._written is autosave._latest)
    copy = shutil.copytree(home, home.with_name(home.name + "-killed"))
    with monkeypatch.context() as patch:
        patch.setenv("VELPICK_HOME", str(copy))
        other, stored = recovered()
        other.close(discard=True)
    shutil.rmtree(copy)
    return stored.project


def test_every_kind_of_edit_is_recovered(path, home, monkeypatch):
    autosave, stored = Autosave.open(path, pytest.fail)
    first = edited(stored.project)
    copied = first.with_picks(stored.project.picks, "Copy")
    removal = replace(first.conditioning, nmo_removal=first.picks, kills=frozenset({3}))
    for state in (
        first,
        edited(first, (1, 8), VelocityFunction()),
        edited(first, (0, 1)),
        copied,
        replace(copied, pick_sets=(PickSet("Empty"), *copied.pick_sets[::-1]), active="Copy"),
        replace(first, conditioning=removal),
        replace(first, conditioning=replace(removal, fence=stored.project.picks, demultiple=94.0)),
        first.with_picks(VelocityField({5: MIXED})),
        first,
    ):
        assert after_a_kill(autosave, state, home, monkeypatch) == state
    autosave.save(first, {})
    assert after_a_kill(autosave, copied, home, monkeypatch) == copied
    autosave.close(discard=True)
    assert not list(home.glob("data/recovery/*"))


def test_an_edit_writes_no_more_than_it_changed(path, home):
    autosave, stored = Autosave.open(path, pytest.fail)
    (journal,) = home.glob("data/recovery/*.journal")
    autosave.note(edited(stored.project), {})
    autosave.close(discard=False)
    assert journal.stat().st_size - path.stat().st_size < 500
    assert recovery_files()[0].stat().st_size < path.stat().st_size / 20


def test_unsaved_work_is_recovered_twice_over(project):
    autosave = Autosave(pytest.fail)
    for state in (project, edited(project), edited(project, (2, 2))):
        autosave.note(state, {"at": 5})
        autosave.close(discard=False)
        autosave, stored = recovered()
        assert (stored.project, stored.view) == (state, {"at": 5})
    autosave.close(discard=True)


def test_recovery_needs_no_project_file_and_keeps_unknown_keys(path):
    document = json.loads(path.read_bytes())
    functions = document["pick_sets"][0]["velocities"]["functions"]
    document["later"] = functions[7]["later"] = functions[7]["picks"][1]["later"] = 1
    functions.reverse()
    functions.insert(3, {"location": [0, 0], "picks": []})
    path.write_text(json.dumps(document))
    autosave, stored = Autosave.open(path, pytest.fail)
    autosave.note(wanted := edited(stored.project), {})
    autosave.close(discard=False)
    path.unlink()
    autosave, stored = recovered()
    autosave.close(discard=True)
    function = stored.document["pick_sets"][0]["velocities"]["functions"][7]
    assert stored.project == wanted
    assert [each["later"] for each in (stored.document, function, function["picks"][1])] == [1] * 3


def test_a_reader_without_journals_refuses_the_file(project):
    autosave = Autosave(pytest.fail)
    autosave.note(project, {})
    autosave.close(discard=False)
    with pytest.raises(ProjectError, match="lacks data"):
        read_project(recovery_files()[0])


def test_a_journal_may_have_a_torn_end_but_may_not_be_short(project, home):
    autosave = Autosave(pytest.fail)
    autosave.note(project, {})
    autosave.close(discard=False)
    (journal,) = home.glob("data/recovery/*.journal")
    content = journal.read_bytes()
    journal.write_bytes(content[:-9])
    with pytest.raises(ProjectError, match="cut short"):
        recovered()
    journal.write_bytes(content + b'{"locat')
    autosave, stored = recovered()
    autosave.close(discard=True)
    assert stored.project == project


def test_a_journal_goes_on_after_a_failed_write_or_its_loss(project, tmp_path):
    journal = Journal(tmp_path / "a.journal")
    first = journal.record(project)
    with full_disk(), pytest.raises(OutputError, match="No space left"):
        journal.record(edited(project))
    assert journal.record(edited(project)).runs == (((0, 7), (300, 301), (8, 300)),)
    assert len(journal.path.read_bytes()[first.length :].splitlines()) == 1
    journal.path.unlink()
    assert journal.record(project) == first


def test_a_journal_without_edits_is_deleted_only_once_its_window_is_gone(path, home):
    autosave, _ = Autosave.open(path, pytest.fail)
    assert find_unsaved_work() == []
    (journal,) = home.glob("data/recovery/*.journal")
    autosave.close(discard=False)
    assert not journal.exists()
    journal.write_text("left by a crash")
    assert (find_unsaved_work(), journal.exists()) == ([], False)


def test_recovered_eta_is_in_format_2(path):
    autosave, stored = Autosave.open(path, pytest.fail)
    autosave.note(edited(stored.project, function=MIXED.with_eta(0.1)), {})
    autosave.close(discard=False)
    autosave, stored = recovered()
    autosave.close(discard=True)
    assert stored.project.picks.has_eta
    assert stored.document["format"] == 2
