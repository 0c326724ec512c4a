"""What a menu entry consists of on every system."""

import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from velpick.io.atomic import whole_file

DESCRIPTION = "Seismic velocity analysis"
PROJECT_KIND = "velpick project"


@dataclass(frozen=True)
class Shortcut:
    """The command that opens the window, and a function that gives its icon as a PNG.

    The command starts with an absolute path, and may be followed by a file. `icon` takes the size
    in pixels.
    """

    command: tuple[str, ...]
    icon: Callable[[int], bytes]


def write_file(path: Path, content: bytes) -> None:
    """Write a file, and make its folders."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as scratch:
        scratch.write_bytes(content)


def run_tool(name: str, *arguments: str | Path) -> bool:
    """Run one of the desktop's programs. Returns whether it is installed and succeeded."""
    if (program := shutil.which(name)) is None:
        return False
    return subprocess.run([program, *arguments], capture_output=True, check=False).returncode == 0
