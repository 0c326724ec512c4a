import json
import subprocess
import sys

from velpick.io.user_folders import cache_folder
from velpick.workflows.precompile import process
from velpick.workflows.precompile.process import (
    code_state,
    is_compiled,
    precompiling,
    record_compiled,
)

# At the lowest priority it would starve beside the other tests.
EAGER = """
import os, runpy
os.nice = lambda _: 0
runpy.run_module("velpick.workflows.precompile", run_name="__main__")
"""


def test_every_exercise_runs_and_then_no_launch_starts_the_process_again():
    assert not is_compiled()
    done = subprocess.run([sys.executable, "-c", EAGER], capture_output=True, check=True)
    assert done.stderr == b""
    (record,) = (cache_folder() / "kernels").iterdir()
    files = " ".join(json.loads(record.read_text())["files"])
    for kernel in ("_passes", "follow_operators", "_spread", "align_stations", "_rank_pairs"):
        assert f".{kernel}-" in files
    with precompiling() as child:
        assert child is None


def test_other_code_a_lost_file_and_a_damaged_record_each_call_for_compiling(tmp_path):
    kernel = tmp_path / "kernel.nbc"
    kernel.touch()
    record_compiled("older code", [kernel])
    assert not is_compiled()
    record_compiled(code_state(), [kernel])
    assert is_compiled()
    kernel.unlink()
    assert not is_compiled()
    next((cache_folder() / "kernels").iterdir()).write_text("[]")
    assert not is_compiled()


def test_the_process_ends_with_the_block_and_records_nothing():
    with precompiling() as child:
        assert child.poll() is None
    assert child.returncode not in (None, 0)
    assert not is_compiled()


def test_the_process_ends_by_itself_if_the_window_dies():
    with precompiling() as child:
        child.stdout.close()
        assert child.wait(100) == 1
    assert not is_compiled()


def test_without_a_folder_for_its_record_it_is_not_started(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(process, "cache_folder", lambda: tmp_path / "file")
    with precompiling() as child:
        assert child is None
