import os
import subprocess
import sys

import pytest

SOURCES = {
    "__init__": "",
    "constants": "GAIN = 2",
    "unrelated": "LIMIT = 1",
    "callee": """
from velpick.compute.kernels.jit import kernel
from .constants import GAIN

@kernel
def gained(x):
    return GAIN * x
""",
    "caller": """
from velpick.compute.kernels.jit import kernel
from trial import (
    callee,
)

@kernel
def answer(x):
    return callee.gained(x) + 1
""",
}
SCRIPT = """
import trial.unrelated
from trial.caller import answer
print(answer(10), "cached" if answer.stats.cache_hits else "compiled")
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "trial"
    folder.mkdir()
    for name, source in SOURCES.items():
        (folder / f"{name}.py").write_text(source)
    return folder


def run(package, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    # Python's own cache would miss an edit of the same length within the same second.
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(
        command, cwd=package.parent, env=environment | variables, text=True
    ).strip()


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_the_cache_follows_what_a_kernel_imports_and_keeps_no_stale_files(package):
    assert run(package) == "21 compiled"
    count = len(list(package.rglob("*.nb?")))

    edit(package / "unrelated.py", "1", "2")
    assert run(package) == "21 cached"

    edit(package / "constants.py", "2", "3")
    assert run(package) == "31 compiled"

    edit(package / "callee.py", "GAIN * x", "GAIN + x")
    edit(package / "callee.py", "@kernel", "\n@kernel")
    assert run(package) == "14 compiled"
    assert len(list(package.rglob("*.nb?"))) == count


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME names the user's cache")
def test_a_read_only_install_uses_the_users_cache_or_else_none(package, tmp_path):
    # A file in the folder's place stops root as well, which permissions would not.
    blocked = package / "__pycache__"
    blocked.touch()
    assert run(package, XDG_CACHE_HOME=str(blocked)) == "21 compiled"
    assert run(package, XDG_CACHE_HOME=str(tmp_path / "cache")) == "21 compiled"
    assert run(package, XDG_CACHE_HOME=str(tmp_path / "cache")) == "21 cached"


def test_a_file_that_holds_the_code_for_other_types_is_not_used(package):
    command = [sys.executable, "-B", "-c", SCRIPT + "answer(0.5)"]
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    subprocess.run(command, cwd=package.parent, env=environment, check=True, capture_output=True)
    for_integers, for_floats = sorted(package.rglob("caller.*.nbc"))
    for_integers.write_bytes(for_floats.read_bytes())
    assert run(package) == "21 compiled"
