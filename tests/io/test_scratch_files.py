import os
import subprocess
import sys

import pytest

from velpick.io.atomic import whole_file

WRITER = """
import sys
from velpick.io.atomic import whole_file
with whole_file(sys.argv[1]):
    print(flush=True)
    input()
"""


def write(path):
    with whole_file(path) as scratch:
        scratch.write_text("whole")


@pytest.mark.skipif(os.name != "posix", reason="asks whether a process runs")
def test_a_killed_writers_file_is_swept_up_and_a_live_ones_is_not(tmp_path):
    command = [sys.executable, "-c", WRITER, tmp_path / "stack.sgy"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        (scratch,) = tmp_path.iterdir()
        os.utime(scratch, (0, 0))
        write(tmp_path / "other.csv")
        assert scratch.exists()
        writer.kill()
    write(tmp_path / "other.csv")
    assert [each.name for each in tmp_path.iterdir()] == ["other.csv"]


def test_the_file_of_an_unknown_writer_is_swept_up_only_when_old(tmp_path):
    kept = [".a.00000000-7-0123abcd.part.sgy", ".notes.part.txt", "a.0123abcd.part.sgy"]
    swept = [".b.00000000-7-0123abcd.part.sgy", ".b.0123abcd.part.sgy"]
    for name in kept + swept:
        (tmp_path / name).touch()
    for name in kept[1:] + swept:
        os.utime(tmp_path / name, (0, 0))
    write(tmp_path / "out.csv")
    assert {each.name for each in tmp_path.iterdir()} == {*kept, "out.csv"}
