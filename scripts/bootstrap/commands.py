"""What start.py and check.py do."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from bootstrap.environment import Environment, SetupError
from bootstrap.qt_libraries import ensure_qt_libraries, find_display
from bootstrap.system_packages import say

_NO_QT = "Qt cannot start without those libraries. Install them, then run this again."
# Each test process compiles the kernels for itself, so more of them gain little.
_MAX_TEST_PROCESSES = 4


def exit_with(command: Callable[[Environment, list[str]], int]) -> NoReturn:
    try:
        sys.exit(command(Environment(Path(__file__).resolve().parents[2]), sys.argv[1:]))
    except (SetupError, OSError) as error:
        say(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def start(environment: Environment, arguments: list[str]) -> int:
    display = find_display()
    is_demo = arguments in ([], ["--demo"])
    if not ensure_qt_libraries(display):
        if is_demo:
            raise SetupError(_NO_QT)
        say("warning: until they are installed, only commands that draw nothing will work.")
    environment.prepare(dev=False)
    velpick = [environment.program("python"), "-m", "velpick"]
    if is_demo and display == "none":
        return _offscreen_demo(velpick, environment.root / "demo-output")
    return _run([*velpick, *(arguments or ["--demo"])])


def check(environment: Environment, arguments: list[str]) -> int:
    if not ensure_qt_libraries("none"):
        raise SetupError(_NO_QT)
    environment.prepare(dev=True)
    module = [environment.program("python"), "-m"]
    processes = ["-n", "auto", "--maxprocesses", str(_MAX_TEST_PROCESSES), "--dist", "worksteal"]
    steps = {
        "ruff check": [*module, "ruff", "check", "."],
        "ruff format": [*module, "ruff", "format", "--check", "."],
        "mypy": [*module, "mypy"],
        "import-linter": [environment.program("lint-imports")],
        "pytest": [*module, "pytest", *processes, *arguments],
    }
    failed = []
    for name, command in steps.items():
        say(f"\n== {name}")
        if _run(command, environment.root):
            failed.append(name)
    say(f"\nFailed: {', '.join(failed)}" if failed else "\nAll checks passed.")
    return 1 if failed else 0


def _offscreen_demo(velpick: list[str], folder: Path) -> int:
    say("There is no display, so the demo runs offscreen.")
    folder.mkdir(exist_ok=True)
    line, picks, picture = (str(folder / name) for name in ("demo.sgy", "picks.csv", "window.png"))
    for arguments in (
        ["synth", "demo", "-o", line],
        ["pick", line, "--every", "10", "-o", picks],
        ["--demo", "--picks", picks, "--screenshot", picture],
    ):
        say(
            "  velpick "
            + " ".join(part.removeprefix(f"{folder.parent}{os.sep}") for part in arguments)
        )
        if status := _run([*velpick, *arguments]):
            return status
    say(f"A picture of the window is in {picture}\nAutomatic picks are in {picks}")
    return 0


def _run(command: list[str], folder: Path | None = None) -> int:
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:
            # Ctrl+C has reached the program too, which needs time to save its work and tidy up.
            process.wait()
            raise
