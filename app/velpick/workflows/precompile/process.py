"""Starts and ends the process that compiles ahead, and records that it has finished.

Numba's compiler holds the GIL, so a thread would stall the window. The process leaves its work in
the kernels' disk cache, where the window finds it. Importing this module does not load numba.
"""

import hashlib
import json
import os
import platform
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from velpick.core.errors import VelpickError
from velpick.io.atomic import whole_file
from velpick.io.user_folders import cache_folder

_PACKAGE = Path(__file__).parents[2]
_LAYERS = ("core", "compute", "workflows")


@contextmanager
def precompiling() -> Iterator["subprocess.Popen[bytes] | None"]:
    """The process, which ends with the block; None if it is not needed or cannot be started."""
    process = None
    # Without it, each kernel is compiled on its first use.
    with suppress(OSError, VelpickError):
        if not is_compiled():
            # If nothing can be recorded, the process would run at every launch.
            record_compiled(None)
            process = _start()
    if process is None:
        yield None
        return
    with process:
        try:
            yield process
        finally:
            process.kill()


def is_compiled() -> bool:
    """Whether the process has finished for this code, and the files that it made are all there."""
    try:
        record = json.loads(_record_path().read_bytes())
        return record["code"] == code_state() and all(map(os.path.exists, record["files"]))
    except (OSError, ValueError, LookupError, TypeError):
        return False


def record_compiled(code: str | None, files: Iterable[Path] = ()) -> None:
    """Record that `files` hold the kernels of this `code_state`. None says that none do."""
    path = _record_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as scratch:
        scratch.write_text(json.dumps({"code": code, "files": sorted(map(str, files))}))


def code_state() -> str:
    """A hash that changes with velpick's engine or with numba, even if only installed anew."""
    sources = sorted(path for layer in _LAYERS for path in (_PACKAGE / layer).rglob("*.py"))
    if (numba := find_spec("numba")) and numba.origin:
        sources.append(Path(numba.origin))
    return _digest([(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, sources)])


def _record_path() -> Path:
    # Machines can share a home folder, and each compiles for its own processor.
    installation = (_PACKAGE, sys.version, platform.node(), os.environ.get("NUMBA_CACHE_DIR"))
    return cache_folder() / "kernels" / f"{_digest(installation)}.json"


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]


def _start() -> "subprocess.Popen[bytes]":
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    try:
        errors = sys.stderr.fileno()
    except (AttributeError, OSError):
        errors = subprocess.DEVNULL
    # It imports from where this process does, and never from a folder of data that it runs in.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "velpick.workflows.precompile"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=flags,
    )
