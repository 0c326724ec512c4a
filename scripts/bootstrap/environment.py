"""The checkout's own Python environment, `.venv`."""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

from bootstrap.pip_failures import explain
from bootstrap.system_packages import offer_to_install, package_manager, say


class SetupError(Exception):
    """The set-up cannot go on. The message names the cause and the remedy."""


class Environment:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        self._stamp = self.folder / "velpick-installed"

    def program(self, name: str) -> str:
        if os.name == "nt":
            return str(self.folder / "Scripts" / f"{name}.exe")
        return str(self.folder / "bin" / name)

    def prepare(self, *, dev: bool) -> None:
        """Install velpick in editable form, unless that is done and pyproject.toml is unchanged."""
        # The path counts too, because an editable install points at the checkout.
        state = os.fsencode(self.root) + (self.root / "pyproject.toml").read_bytes()
        digest = hashlib.sha256(state).hexdigest()
        accepted = [f"{digest} dev"] if dev else [f"{digest} run", f"{digest} dev"]
        if self._installed() in accepted and self._works():
            return
        if self._has_moved() or not self._works() or not self._pip():
            self._create()
        self._stamp.unlink(missing_ok=True)
        say("Installing velpick and the packages it needs. This is done once, and takes a minute.")
        target = ".[dev]" if dev else "."
        # An older release with a wheel is better than the newest, if that needs a compiler.
        options = ["--disable-pip-version-check", "--quiet", "--prefer-binary"]
        status, output = _run_and_record(
            [*self._pip(), "install", *options, "-e", target], self.root
        )
        if status:
            raise SetupError(f"pip could not install velpick. {explain(output, self._python())}")
        self._stamp.write_text(f"{accepted[0]}\n{self.root.as_uri()}", encoding="utf-8")

    def _stamp_lines(self) -> list[str]:
        try:
            return self._stamp.read_text(encoding="utf-8", errors="replace").splitlines()
        except OSError:
            return []

    def _installed(self) -> str:
        return next(iter(self._stamp_lines()), "")

    def _has_moved(self) -> bool:
        """The programs of an environment name its Python by the path at which it was made."""
        return self._stamp_lines()[1:] not in ([], [self.root.as_uri()])

    def _works(self) -> bool:
        return _succeeds(
            self.program("python"), "-c", "import sys; assert sys.version_info >= (3, 11)"
        )

    def _python(self) -> str:
        """The environment's Python, which may not be the one that runs this, and its system."""
        script = (
            "import sys, sysconfig; print(sys.version.split()[0], 'on', sysconfig.get_platform())"
        )
        asked = [self.program("python"), "-c", script]
        return subprocess.run(asked, capture_output=True, text=True, check=False).stdout.strip()

    def _pip(self) -> list[str]:
        """The command that installs into the environment; empty if there is none."""
        python = self.program("python")
        for command in ([python, "-m", "pip"], [sys.executable, "-m", "pip", "--python", python]):
            if _succeeds(*command, "--version"):
                return command
        return []

    def _create(self) -> None:
        foreign = self.folder.exists() and not (self.folder / "pyvenv.cfg").exists()
        if foreign and (not self.folder.is_dir() or any(self.folder.iterdir())):
            raise SetupError(f"{self.folder} is not a Python environment. Move it away.")
        say(f"Making a Python environment in {self.folder}")
        if self._made_with_pip():
            return
        # Debian and Ubuntu leave the part of Python that installs pip to a package of its own.
        if not _has("ensurepip") and package_manager() == "apt-get":
            say("This Python cannot put pip into an environment.")
            offer_to_install("apt-get", [f"python3.{sys.version_info.minor}-venv"])
            if self._made_with_pip():
                return
        raise SetupError(
            f"No environment with pip could be made in {self.folder}. Check that the checkout "
            "is writable and that this Python has its venv and ensurepip modules."
        )

    def _made_with_pip(self) -> bool:
        """Without ensurepip, a recent pip outside the environment can still install into it."""
        options = [] if _has("ensurepip") else ["--without-pip"]
        create = [sys.executable, "-m", "venv", "--clear", *options, str(self.folder)]
        made = subprocess.run(create, stdout=sys.stderr, check=False).returncode == 0
        return made and bool(self._pip())


def _run_and_record(command: list[str], folder: Path) -> tuple[int, str]:
    """A command's exit status and its output, which is also shown as it comes."""
    lines = []
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        for line in process.stdout or ():
            say(line.rstrip())
            lines.append(line)
    return process.returncode, "".join(lines)


def _has(module: str) -> bool:
    importlib.invalidate_caches()
    return importlib.util.find_spec(module) is not None


def _succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False
