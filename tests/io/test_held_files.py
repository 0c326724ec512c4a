"""Writing over a file that another program holds open, as only Windows and its shares forbid."""

import errno
import os
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.seismic_files import line, segy_bytes
from velpick.core.errors import OutputError
from velpick.io import atomic
from velpick.io.overwrite import refuse_replacing_seismic


@pytest.fixture
def holder(monkeypatch):
    """Makes a method of `Path` fail until some seconds have been slept, which take no time."""
    state = SimpleNamespace(slept=0.0)

    def sleep(seconds):
        state.slept += seconds

    def hold(method, seconds, number=errno.EBUSY):
        free = getattr(Path, method)

        def held(*arguments, **options):
            if state.slept < seconds:
                raise OSError(number, os.strerror(number))
            return free(*arguments, **options)

        monkeypatch.setattr(Path, method, held)

    monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=sleep))
    state.hold = hold
    return state


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "picks.csv"
    path.write_text("old")
    return path


def write(path):
    with atomic.whole_file(path) as scratch:
        scratch.write_text("new")


def test_a_file_that_is_held_for_a_moment_is_replaced(table, holder):
    holder.hold("replace", 1.0)
    write(table)
    assert table.read_text() == "new"


def test_a_file_that_stays_held_is_kept_and_the_holder_is_blamed(table, holder):
    holder.hold("replace", 2.0)
    with pytest.raises(OutputError, match=r"picks\.csv: it is open in another program"):
        write(table)
    assert [each.read_text() for each in table.parent.iterdir()] == ["old"]


def test_other_failures_are_not_waited_for(table, holder):
    holder.hold("replace", 1.0, errno.ENOSPC)
    with pytest.raises(OutputError, match="has room"):
        write(table)
    assert holder.slept == 0


def test_seismic_data_that_is_held_for_a_moment_is_still_recognised(table, holder):
    table.write_bytes(segy_bytes(line()))
    holder.hold("open", 0.5)
    with pytest.raises(OutputError, match="holds seismic"):
        refuse_replacing_seismic(table)


@pytest.mark.skipif(os.name != "nt", reason="elsewhere an open file can be replaced")
def test_windows_refuses_an_open_file_until_it_is_closed(table, monkeypatch):
    with ExitStack() as stack:
        stack.enter_context(table.open())
        with pytest.raises(OutputError, match="open in another program"):
            write(table)
        monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=lambda _: stack.close()))
        write(table)
    assert table.read_text() == "new"
