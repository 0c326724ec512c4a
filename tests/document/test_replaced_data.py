"""A project whose data file is located, or replaced, and may then hold other traces."""

import json
import os
import shutil
from dataclasses import replace

import pytest

from tests.document.test_session import said
from tests.seismic_files import line, write_segy
from velpick.core.project.project import Project
from velpick.core.project.review import Review
from velpick.core.source import DataFile
from velpick.document.project.adapt_to_data import adapted_to
from velpick.io.project.file import read_project
from velpick.workflows.survey import open_survey

KILLS = frozenset({3, 30})


@pytest.fixture
def path(session, picked, tmp_path):
    picked.condition("Kill", kills=KILLS)
    session.save(tmp_path / "line.velpick")
    return tmp_path / "line.velpick"


def write_other(path):
    return write_segy(path, line(folds=(20,) * 6))


def kills(session):
    return session.bench.value.project.conditioning.kills


def locate(session, path):
    session.change_data("Locate", replace(session.document.project.data, path=str(path)))


def test_locating_a_copy_keeps_the_kills_and_another_file_does_not(session, path, tmp_path):
    locate(session, shutil.move(tmp_path / "line.sgy", tmp_path / "moved.sgy"))
    assert (kills(session), "differs" in said(session)) == (KILLS, False)
    locate(session, write_other(tmp_path / "other.sgy"))
    assert not kills(session)
    assert "differs" in said(session)
    assert "2 killed traces" in said(session)
    session.bench.value.undo()
    assert (kills(session), session.document.project.data.name) == (KILLS, "moved.sgy")


def test_undo_to_a_file_that_was_replaced_meanwhile_drops_the_kills(session, path, tmp_path):
    locate(session, shutil.copy(tmp_path / "line.sgy", tmp_path / "copy.sgy"))
    write_other(tmp_path / "line.sgy")
    session.bench.value.undo()
    assert (kills(session), session.document.project.data.name) == (frozenset(), "line.sgy")


def test_a_project_on_a_changed_file_opens_without_kills_until_undone(session, path, tmp_path):
    session.close_project()
    write_other(tmp_path / "line.sgy")
    session.open(path)
    assert (kills(session), said(session).count("differs")) == (frozenset(), 1)
    session.bench.value.undo()
    session.save()
    session.close_project()
    session.open(path)
    assert (kills(session), "differs" in said(session)) == (KILLS, False)


@pytest.mark.parametrize("has_fingerprint", [True, False])
def test_lost_data_is_checked_when_it_is_located(session, path, tmp_path, has_fingerprint):
    session.close_project()
    document = json.loads(path.read_bytes())
    document["data"]["path"] = "gone.sgy"
    mark = {"size": 1, "digest": "0", "last_seen": "gone.sgy"}
    path.write_text(json.dumps(document | {"fingerprint": mark if has_fingerprint else None}))
    session.open(path)
    refusal = session.refusal.value
    refusal.retry(replace(refusal.data, path=str(write_other(tmp_path / "other.sgy"))))
    assert (kills(session), "killed traces" in said(session)) == (frozenset(), True)


@pytest.mark.parametrize("name", ["line.velpick", "line.sgy"])
def test_opening_again_reads_replaced_data_and_keeps_the_work(session, path, tmp_path, name):
    document, picks = session.document, session.document.project.picks
    write_other(tmp_path / "line.sgy")
    assert session.has_open(tmp_path / name)
    session.open(tmp_path / name)
    bench = session.bench.value
    assert (bench.document, bench.project.picks, kills(session)) == (document, picks, frozenset())
    assert (len(bench.survey.geometry), bench.gather.problem) == (6, None)
    session.save()
    assert read_project(path).notes == ()
    session.open(path)
    assert session.bench.value is bench


def test_opening_again_reads_a_file_of_the_same_size_and_time(session, path, tmp_path):
    data, before = tmp_path / "line.sgy", session.bench.value.gather.value.gather
    other = write_segy(tmp_path / "other.sgy", line(folds=(24,) * 5, noise=0.2))
    status = data.stat()
    os.utime(other, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert other.replace(data).stat().st_size == status.st_size
    session.open(path)
    assert (session.bench.value.gather.value.gather.data != before.data).any()


def test_a_save_keeps_the_fingerprint_of_the_data_that_was_picked(session, picked, tmp_path):
    session.save(tmp_path / "line.velpick")
    session.close_project()
    session.open(tmp_path / "line.velpick")
    write_other(tmp_path / "line.sgy")
    session.save()
    assert "differs" in read_project(tmp_path / "line.velpick").notes[0]


def test_opening_again_reads_a_replaced_project(session, path):
    document = json.loads(path.read_bytes())
    document["conditioning"]["kills"] = [5]
    path.write_text(json.dumps(document))
    session.open(path)
    assert (kills(session), session.document.autosave.read_only) == ({5}, False)


def test_sign_offs_that_cannot_follow_are_named(tmp_path):
    project = Project(DataFile(str(write_other(tmp_path / "other.sgy"))))
    with open_survey(project.data) as survey:
        adapted_to(project.with_review(Review((((1, 2), 7),))), survey, notes := [])
    assert ["sign-offs" in note for note in notes] == [True]
