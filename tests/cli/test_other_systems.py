"""The program where segyio cannot be had, and where a pipe's encoding is Windows' own."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tests.seismic_files import line, segy_bytes
from velpick.cli.main import main

WITHOUT_SEGYIO = "import sys; sys.modules['segyio'] = None"
WINDOWS_PIPES = "import sys; [s.reconfigure(encoding='cp1252') for s in (sys.stdout, sys.stderr)]"


def run(setup, *arguments):
    script = f"{setup}; from velpick.cli.main import main; main()"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)


@pytest.fixture
def ibm_file(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    path = tmp_path / "Łódź.sgy"
    path.write_bytes(segy_bytes(line(), code=1))
    return path


def test_without_segyio_a_file_is_described_as_with_it(ibm_file):
    segyio = pytest.importorskip("segyio")
    arguments = ["info", str(ibm_file), "--headers", "--json"]
    described = json.loads(run(WITHOUT_SEGYIO, *arguments).stdout)
    assert described == json.loads(CliRunner().invoke(main, arguments).stdout)
    names = {word["name"]: word["byte"] for word in described["trace_headers"]}
    assert names == {name: byte for name, byte in segyio.tracefield.keys.items() if byte < 233}


def test_piped_output_is_utf_8(ibm_file):
    found = run(WINDOWS_PIPES, "info", ibm_file)
    assert (found.returncode, str(ibm_file) in found.stdout.decode()) == (0, True)
    assert "Łódź.su" in run(WINDOWS_PIPES, "info", ibm_file.with_suffix(".su")).stderr.decode()


def test_an_encoding_that_the_user_chose_is_kept(ibm_file, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    found = run(WINDOWS_PIPES, "info", ibm_file)
    assert (found.returncode, r"\u0141ód\u017a" in found.stdout.decode("cp1252")) == (0, True)
