import errno
import os
import queue
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from velpick.core.errors import OutputError, ProjectError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project import Project
from velpick.core.source import DataFile
from velpick.document.keeper import Keeper, abandoned
from velpick.workflows.projects import read_project

NOBODY = 65534
WINDOW = """
import sys
from velpick import VelocityField, VelocityFunction
from velpick.document.keeper import Keeper

keeper, stored = Keeper.open(sys.argv[1], print)
field = VelocityField({5: VelocityFunction([1, 2, 3], [1500] * 3)})
keeper.note(stored.project.with_picks(field), {"at": 5})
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
    keeper = Keeper(problems.put)
    keeper.save(picked(1), {}, tmp_path / "line.velpick")
    keeper.close(discard=False)
    return keeper.path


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
        second, _ = Keeper.open(path, problems.put)
        assert (second.read_only, abandoned()) == (True, [])
        second.close(discard=True)
        window.kill()
    (work,) = abandoned()
    assert (work.title, work.pick_count) == ("line.velpick", 3)
    keeper, stored = work.resume(problems.put)
    assert (stored.project, stored.view, keeper.path) == (picked(3), {"at": 5}, path)
    keeper.save(stored.project, stored.view)
    keeper.close(discard=False)
    assert (read_project(path).project, abandoned()) == (picked(3), [])


def test_work_that_was_never_saved_is_offered_until_it_is_discarded(problems, home):
    keeper = Keeper(problems.put)
    for count in range(1, 30):
        keeper.note(picked(count), {})
    keeper.close(discard=False)
    (work,) = abandoned()
    keeper, stored = work.resume(problems.put)
    assert (work.title, keeper.path, stored.project) == ("line.sgy", None, picked(29))
    with pytest.raises(ProjectError, match="Another window"):
        work.resume(problems.put)
    work.discard()
    with pytest.raises(ProjectError, match="no file yet"):
        keeper.save(stored.project, {})
    keeper.close(discard=False)
    abandoned()[0].discard()
    assert not [file for file in home.rglob("*") if file.is_file()]


@pytest.mark.parametrize("ending", ["saved", "undone", "discarded"])
def test_nothing_is_offered_when_nothing_would_be_lost(ending, path, problems):
    keeper, stored = Keeper.open(path, problems.put)
    keeper.note(picked(2), {})
    wait_until(recovery_files)
    if ending == "saved":
        keeper.note(picked(3), {})
        keeper.save(picked(4), {})
    elif ending == "undone":
        keeper.note(stored.project, {"zoom": 2})
    keeper.close(discard=ending == "discarded")
    assert abandoned() == []


def test_a_second_window_cannot_overwrite_the_first(path, problems, tmp_path):
    first, _ = Keeper.open(path, problems.put)
    second, _ = Keeper.open(tmp_path / ".." / tmp_path.name / path.name, problems.put)
    assert (first.read_only, second.read_only) == (False, True)
    first.save(picked(2), {})
    for keeper, target in ((second, None), (Keeper(problems.put), path)):
        with pytest.raises(ProjectError, match="another window"):
            keeper.save(picked(3), {}, target)
    second.save(picked(3), {}, tmp_path / "mine.velpick")
    assert (second.read_only, read_project(path).project) == (False, picked(2))
    first.save(picked(2), {}, tmp_path / "renamed.velpick")
    second.save(picked(3), {}, path)
    assert read_project(path).project == picked(3)


def test_another_users_save_is_not_overwritten(path, problems, tmp_path, monkeypatch):
    mine, _ = Keeper.open(path, problems.put)
    monkeypatch.setenv("VELPICK_HOME", str(tmp_path / "other"))
    Keeper.open(path, problems.put)[0].save(picked(2), {})
    with pytest.raises(ProjectError, match="changed from elsewhere"):
        mine.save(picked(3), {})
    assert read_project(path).project == picked(2)


def test_recovered_work_does_not_overwrite_a_later_save(path, problems):
    for count in (2, 3):
        keeper, _ = Keeper.open(path, problems.put)
        (keeper.note if count == 2 else keeper.save)(picked(count), {})
        keeper.close(discard=False)
    keeper, stored = abandoned()[0].resume(problems.put)
    with pytest.raises(ProjectError, match="changed from elsewhere"):
        keeper.save(stored.project, {})


def test_a_failed_save_leaves_the_last_file_and_the_recovery_file(path, problems):
    keeper, _ = Keeper.open(path, problems.put)
    keeper.note(picked(2), {})
    wait_until(recovery_files)
    with full_disk(), pytest.raises(OutputError, match="No space left"):
        keeper.save(picked(2), {})
    keeper.close(discard=False)
    assert (list(path.parent.iterdir()), read_project(path).project) == ([path], picked(1))
    assert abandoned()[0].pick_count == 2


def test_a_failed_recovery_file_is_reported_once_and_tried_again(problems, monkeypatch):
    monkeypatch.setattr("velpick.document.keeper._RETRY", 0.01)
    keeper = Keeper(problems.put)
    with full_disk():
        keeper.note(picked(2), {})
        assert "No space left" in problems.get(timeout=60)
        keeper.note(picked(3), {})
    wait_until(recovery_files)
    assert read_project(recovery_files()[0]).project == picked(3)
    keeper.close(discard=True)


def test_a_save_never_replaces_the_data(tmp_path, problems):
    data = tmp_path / "line.sgy"
    data.write_text("traces")
    with pytest.raises(OutputError, match="never replaced"):
        Keeper(problems.put).save(picked(1, data), {}, data)
    assert data.read_text() == "traces"


def test_a_damaged_recovery_file_hides_no_other(problems):
    keeper = Keeper(problems.put)
    keeper.note(picked(2), {})
    keeper.close(discard=False)
    recovery_files()[0].with_stem("broken").write_text('{"format": 1, "da')
    assert [work.pick_count for work in abandoned()] == [2]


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
        keeper, _ = Keeper.open(path, problems.put)
        keeper.note(picked(2), {})
        with pytest.raises(OutputError, match="writable"):
            keeper.save(picked(2), {})
        keeper.close(discard=False)
        assert (abandoned()[0].pick_count, path.read_bytes()) == (2, content)
