"""Installing packages of the operating system, with the user's consent."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence

_INSTALL = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "zypper": ["--non-interactive", "install"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def package_manager() -> str | None:
    return next((name for name in _INSTALL if shutil.which(name)), None)


def offer_to_install(manager: str, packages: Sequence[str]) -> None:
    """Print the exact command. Run it as root or in CI, and otherwise only if the user agrees."""
    as_root = _is_root()
    program = [manager] if as_root else ["sudo", manager]
    commands = [[*program, *_INSTALL[manager], *packages]]
    if manager == "apt-get":
        # A fresh system has no package lists yet.
        commands.insert(0, [*program, "update"])
    say(
        "This command installs what is missing:\n\n    "
        + "; ".join(map(shlex.join, commands))
        + "\n"
    )
    if shutil.which(program[0]) and (as_root or _in_ci() or _agrees()):
        for command in commands:
            subprocess.run(command, stdout=sys.stderr, check=False)


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _in_ci() -> bool:
    return os.environ.get("CI", "").lower() not in ("", "0", "false")


def _agrees() -> bool:
    if sys.stdin is None or not sys.stdin.isatty():
        return False
    try:
        return input("Run it now? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False
