import errno
import os
import queue
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, nullcontext
from pathlib import Path

import pytest

from velpick.core.errors import OutputError, ProjectError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.document.project.autosave import Autosave, find_unsaved_work
from velpick.io.project.file import read_project

NOBODY = 65534
WINDOW = """
import sys
from velpick import VelocityField, VelocityFunction
from velpick.document.project.autosave import Autosave

autosave, stored = Autosave.open(sys.argv[1], print)
field = VelocityField({5: VelocityFunction([1, 2, 3], [1500] * 3)})
autosave.note(stored.project.with_picks(field), {"at": 5})
sys.stdin.read()
"""


def picked(count, data="line.sgy"):
    field = VelocityField({5: VelocityFunction(range(1, count + 1), [1500] * count)})
    return Project(DataFile(str(Path(data).absolute()))).with_picks(field)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def recovery_files():
    return list(Path(os.environ["VELPICK_HOME"]).glob("data/recovery/[!.]*.velpick"))


@pytest.fixture
def problems():
    """What keepers report. A test takes out those that it expects."""
    reported = queue.Queue()
    yield reported
    assert reported.empty()


@pytest.fixture
def path(tmp_path, problems):
    autosave = Autosave(problems.put)
    autosave.save(picked(1), {}, tmp_path / "line.velpick")
    autosave.close(discard=False)
    return autosave.path


@contextmanager
def full_disk():
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        yield


@contextmanager
def ordinary_user():
    """Permissions do not bind root."""
    is_root = os.getuid() == 0
    if is_root:
        os.setresuid(NOBODY, NOBODY, 0)
    try:
        yield
    finally:
        if is_root:
            os.setresuid(0, 0, 0)


def test_a_killed_process_leaves_its_edits_and_frees_its_project(path, problems):
    with subprocess.Popen([sys.executable, "-c", WINDOW, path], stdin=subprocess.PIPE) as window:
        wait_until(recovery_files)
        second, _ = Autosave.open(path, problems.put)
        assert (second.read_only, find_unsaved_work()) == (True, [])
        second.close(discard=True)
        window.kill()
    (work,) = find_unsaved_work()
    assert (work.title, work.pick_count) == ("line.velpick", 3)
    autosave, stored = work.resume(problems.put)
    assert (stored.project, stored.view, autosave.path) == (picked(3), {"at": 5}, path)
    autosave.save(stored.project, stored.view)
    autosave.close(discard=False)
    assert (read_project(path).project, find_unsaved_work()) == (picked(3), [])


def test_work_that_was_never_saved_is_offered_until_it_is_discarded(problems, home):
    autosave = Autosave(problems.put)
    for count in range(1, 30):
        autosave.note(picked(count), {})
    autosave.close(discard=False)
    (work,) = find_unsaved_work()
    autosave, stored = work.resume(problems.put)
    assert (work.title, autosave.path, stored.project) == ("line.sgy", None, picked(29))
    with pytest.raises(ProjectError, match="Another window"):
        work.resume(problems.put)
    work.discard()
    with pytest.raises(ProjectError, match="no file yet"):
        autosave.save(stored.project, {})
    autosave.close(discard=False)
    find_unsaved_work()[0].discard()
    assert not [file for file in home.rglob("*") if file.is_file()]


@pytest.mark.parametrize("ending", ["saved", "undone", "discarded"])
def test_nothing_is_offered_when_nothing_would_be_lost(ending, path, problems):
    autosave, stored = Autosave.open(path, problems.put)
    autosave.note(picked(2), {})
    wait_until(recovery_files)
    if ending == "saved":
        autosave.note(picked(3), {})
        autosave.save(picked(4), {})
    elif ending == "undone":
        autosave.note(stored.project, {"zoom": 2})
    autosave.close(discard=ending == "discarded")
    assert find_unsaved_work() == []


def test_a_second_window_cannot_overwrite_the_first(path, problems, tmp_path):
    first, _ = Autosave.open(path, problems.put)
    second, _ = Autosave.open(tmp_path / ".." / tmp_path.name / path.name, problems.put)
    assert (first.read_only, second.read_only) == (False, True)
    first.save(picked(2), {})
    for autosave, target in ((second, None), (Autosave(problems.put), path)):
        with pytest.raises(ProjectError, match="another window"):
            autosave.save(picked(3), {}, target)
    second.save(picked(3), {}, tmp_path / "mine.velpick")
    assert (second.read_only, read_project(path).project) == (False, picked(2))
    first.save(picked(2), {}, tmp_path / "renamed.velpick")
    second.save(picked(3), {}, path)
    assert read_project(path).project == picked(3)


@pytest.mark.parametrize("has_saved", [False, True])
def test_a_project_that_another_window_has_closed_is_taken_over(path, problems, has_saved):
    first, second = (Autosave.open(path, problems.put)[0] for _ in range(2))
    if has_saved:
        first.save(picked(2), {})
    first.close(discard=False)
    assert not second.read_only
    with pytest.raises(ProjectError, match="changed from") if has_saved else nullcontext():
        second.save(picked(3), {})
    assert read_project(path).project == picked(2 if has_saved else 3)
    assert Autosave.open(path, problems.put)[0].read_only


def test_another_users_save_is_not_overwritten(path, problems, tmp_path, monkeypatch):
    mine, _ = Autosave.open(path, problems.put)
    monkeypatch.setenv("VELPICK_HOME", str(tmp_path / "other"))
    Autosave.open(path, problems.put)[0].save(picked(2), {})
    with pytest.raises(ProjectError, match="changed from elsewhere"):
        mine.save(picked(3), {})
    assert read_project(path).project == picked(2)


def test_recovered_work_does_not_overwrite_a_later_save(path, problems):
    for count in (2, 3):
        autosave, _ = Autosave.open(path, problems.put)
        (autosave.note if count == 2 else autosave.save)(picked(count), {})
        autosave.close(discard=False)
    autosave, stored = find_unsaved_work()[0].resume(problems.put)
    with pytest.raises(ProjectError, match="changed from elsewhere"):
        autosave.save(stored.project, {})


def test_a_failed_save_leaves_the_last_file_and_the_recovery_file(path, problems):
    autosave, _ = Autosave.open(path, problems.put)
    autosave.note(picked(2), {})
    wait_until(recovery_files)
    with full_disk(), pytest.raises(OutputError, match="No space left"):
        autosave.save(picked(2), {})
    autosave.close(discard=False)
    assert (list(path.parent.iterdir()), read_project(path).project) == ([path], picked(1))
    assert find_unsaved_work()[0].pick_count == 2


def test_a_failed_recovery_file_is_reported_once_and_tried_again(problems, monkeypatch):
    monkeypatch.setattr("velpick.document.project.autosave._RETRY_SECONDS", 0.01)
    autosave = Autosave(problems.put)
    with full_disk():
        autosave.note(picked(2), {})
        assert "No space left" in problems.get(timeout=60)
        autosave.note(picked(3), {})
    wait_until(recovery_files)
    assert read_project(recovery_files()[0]).project == picked(3)
    autosave.close(discard=True)


def test_a_save_never_replaces_the_data(tmp_path, problems):
    data = tmp_path / "line.sgy"
    data.write_text("traces")
    with pytest.raises(OutputError, match="never replaced"):
        Autosave(problems.put).save(picked(1, data), {}, data)
    assert data.read_text() == "traces"


def test_a_damaged_recovery_file_hides_no_other(problems):
    autosave = Autosave(problems.put)
    autosave.note(picked(2), {})
    autosave.close(discard=False)
    recovery_files()[0].with_stem("broken").write_text('{"format": 1, "da')
    assert [work.pick_count for work in find_unsaved_work()] == [2]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's users and permissions")
@pytest.mark.parametrize("protected", ["job", "job/line.velpick"])
def test_work_in_a_read_only_place_is_recoverable(protected, path, problems, monkeypatch):
    content = path.read_bytes()
    with ordinary_user(), tempfile.TemporaryDirectory() as name:
        root = Path(name)
        monkeypatch.setenv("VELPICK_HOME", str(root / "home"))
        path = root / "job" / "line.velpick"
        path.parent.mkdir()
        path.write_bytes(content)
        (root / protected).chmod(0o555)
        autosave, _ = Autosave.open(path, problems.put)
        autosave.note(picked(2), {})
        with pytest.raises(OutputError, match="writable"):
            autosave.save(picked(2), {})
        autosave.close(discard=False)
        assert (find_unsaved_work()[0].pick_count, path.read_bytes()) == (2, content)
