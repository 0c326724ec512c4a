"""The set-up's decisions. Nothing is installed: the programs that it would run are recorded."""

import io
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from bootstrap import commands, environment, qt_libraries, system_packages
from bootstrap.environment import Environment, SetupError


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def system(monkeypatch):
    """A Debian machine with an ordinary user, no terminal and no display."""
    state = SimpleNamespace(
        ran=[], root=False, programs={"apt-get", "sudo"}, absent=set(), fails=lambda line: False
    )

    def run(command, *_, **__):
        line = " ".join(command)
        state.ran.append(line)
        if "install" in command and state.programs & set(command):
            state.absent.clear()
        if "venv" in command:
            Path(command[-1]).mkdir(exist_ok=True)
            (Path(command[-1]) / "pyvenv.cfg").touch()
        unmade = ".venv" in command[0] and not Path(command[0]).parents[1].is_dir()
        return int(unmade or state.fails(line))

    def finished(command, **_):
        return SimpleNamespace(returncode=run(command), stdout="3.15.1 on win-amd64\n")

    state.printed = ""
    monkeypatch.setattr(subprocess, "run", finished)
    monkeypatch.setattr(environment, "_run_and_record", lambda c, _: (run(c), state.printed))
    monkeypatch.setattr(commands, "_run", run)
    monkeypatch.setattr(system_packages.shutil, "which", lambda name: name in state.programs)
    monkeypatch.setattr(system_packages, "_is_root", lambda: state.root)
    monkeypatch.setattr(environment, "_has", lambda module: module not in state.absent)
    monkeypatch.setattr(qt_libraries, "_is_linux", lambda: True)
    monkeypatch.setattr(qt_libraries, "_loads", lambda name: name not in state.absent)
    monkeypatch.setattr(qt_libraries, "_has_font", lambda: "font" not in state.absent)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    for name in ("CI", "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    return state


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "a checkout"
    root.mkdir()
    (root / "pyproject.toml").write_text("[project]")
    return Environment(root)


def installs(system):
    return [line.split()[-1] for line in system.ran if " -e " in line]


@pytest.mark.parametrize(
    ("manager", "packages"),
    [
        ("apt-get", "--no-install-recommends libegl1 fonts-dejavu-core"),
        ("dnf", "-y 'libEGL.so.1()(64bit)' dejavu-sans-fonts"),
        ("pacman", "--noconfirm libglvnd ttf-dejavu"),
    ],
)
def test_missing_libraries_get_their_exact_command(system, capsys, manager, packages):
    system.programs, system.absent = {manager, "sudo"}, {"libEGL.so.1", "font", "libxcb-util.so.1"}
    assert not qt_libraries.ensure_qt_libraries("none")
    message = capsys.readouterr().err
    assert f"sudo {manager}" in message
    assert f"{packages}\n" in message
    assert system.ran == []


@pytest.mark.parametrize("consent", ["root", "ci", "y", "n", ""])
def test_libraries_are_installed_only_with_consent(system, monkeypatch, consent):
    system.absent, system.root = {"libxcb-cursor.so.0"}, consent == "root"
    if consent == "ci":
        monkeypatch.setenv("CI", "true")
    elif consent != "root":
        monkeypatch.setattr("sys.stdin", Terminal(f"{consent}\n"))
    agreed = consent in ("root", "ci", "y")
    assert qt_libraries.ensure_qt_libraries("x11") is agreed
    apt = "apt-get" if system.root else "sudo apt-get"
    expected = [f"{apt} update", f"{apt} install -y --no-install-recommends libxcb-cursor0"]
    assert system.ran == (expected if agreed else [])


@pytest.mark.parametrize(
    ("variables", "display"),
    [
        ({}, "none"),
        ({"DISPLAY": ":0"}, "x11"),
        ({"DISPLAY": ":0", "WAYLAND_DISPLAY": "w"}, "wayland"),
        ({"DISPLAY": ":0", "WAYLAND_DISPLAY": "w", "QT_QPA_PLATFORM": "xcb"}, "x11"),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": "offscreen"}, "none"),
    ],
)
def test_the_display_is_the_one_that_qt_will_choose(system, monkeypatch, variables, display):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert qt_libraries.find_display() == display


def test_macos_and_windows_need_no_libraries(system, monkeypatch):
    monkeypatch.setattr(qt_libraries, "_is_linux", lambda: False)
    system.absent = {"libGL.so.1"}
    assert qt_libraries.find_display() == "native"
    assert qt_libraries.ensure_qt_libraries("native")


def test_installing_is_repeated_only_when_more_is_needed(system, checkout):
    for dev in (False, False, True, False, True):
        checkout.prepare(dev=dev)
    assert installs(system) == [".", ".[dev]"]
    (checkout.root / "pyproject.toml").write_text("[project]\ndependencies = []")
    checkout.prepare(dev=False)
    assert installs(system) == [".", ".[dev]", "."]
    assert sum("-m venv" in line for line in system.ran) == 1


def test_a_failed_install_is_tried_again(system, checkout):
    system.fails = lambda line: " -e " in line
    for _ in range(2):
        with pytest.raises(SetupError, match="pip could not install"):
            checkout.prepare(dev=False)
    assert installs(system) == [".", "."]


NOT_FOUND = "ERROR: No matching distribution found for numba>=0.61\n"
RETRY = "WARNING: Retrying (Retry(total={}, connect=None)) after connection broken by '{}'\n"


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        (NOT_FOUND, "no numba that suits Python 3.15.1 on win-amd64"),
        (RETRY.format(4, "NewConnectionError") + NOT_FOUND, "no numba that suits"),
        (RETRY.format(0, "NewConnectionError") + NOT_FOUND, "Check the network"),
        (RETRY.format(0, "[SSL: CERTIFICATE_VERIFY_FAILED]") + NOT_FOUND, "PIP_CERT"),
        (NOT_FOUND + "ERROR: Failed to build 'file:///a' when installing", "no numba that suits"),
        ("ERROR: Failed building wheel for llvmlite", "llvmlite has no wheel for Python 3.15.1"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [Errno 13] Permission denied: 'a'", "may not write"),
        ("Something new", "reason is above"),
    ],
)
def test_a_failed_install_names_its_cause(system, checkout, printed, cause):
    system.fails, system.printed = lambda line: " -e " in line, printed
    with pytest.raises(SetupError, match=cause) as caught:
        checkout.prepare(dev=False)
    assert ("network" in str(caught.value)) == ("network" in cause)


def test_what_pip_prints_is_both_shown_and_recorded(tmp_path, capsys):
    failing = [sys.executable, "-c", "raise SystemExit('no wheel')"]
    assert environment._run_and_record(failing, tmp_path) == (1, "no wheel\n")
    assert capsys.readouterr().err == "no wheel\n"


def test_a_moved_checkout_gets_a_new_environment(system, checkout):
    checkout.prepare(dev=False)
    Environment(checkout.root.rename(checkout.root.with_name("moved"))).prepare(dev=False)
    assert sum("-m venv" in line for line in system.ran) == 2


def test_a_folder_that_is_no_environment_is_never_cleared(system, checkout):
    checkout.folder.mkdir()
    (checkout.folder / "notes.txt").touch()
    system.fails = lambda line: True
    with pytest.raises(SetupError, match="Move it away"):
        checkout.prepare(dev=False)
    assert not any("--clear" in line for line in system.ran)


def test_without_ensurepip_an_outer_pip_installs(system, checkout):
    system.absent = {"ensurepip"}
    system.fails = lambda line: "-m pip" in line and "--python" not in line
    checkout.prepare(dev=False)
    assert any("--without-pip" in line for line in system.ran)
    assert "--python" in system.ran[-1]
    assert installs(system) == ["."]


def test_without_any_pip_debian_is_offered_its_venv_package(system, checkout, capsys):
    system.absent = {"ensurepip"}
    system.fails = lambda line: "-m pip" in line and "ensurepip" in system.absent
    with pytest.raises(SetupError, match="ensurepip"):
        checkout.prepare(dev=False)
    assert "-venv\n" in capsys.readouterr().err
    system.root = True
    checkout.prepare(dev=False)
    assert installs(system) == ["."]


@pytest.mark.parametrize(("given", "passed"), [([], "--demo"), (["info", "a.su"], "info a.su")])
def test_start_opens_the_demo_or_passes_arguments_on(system, checkout, monkeypatch, given, passed):
    monkeypatch.setenv("DISPLAY", ":0")
    system.fails = lambda line: "-m velpick" in line
    assert commands.start(checkout, given) == 1
    assert system.ran[-1].endswith(f"-m velpick {passed}")


def test_without_a_display_start_leaves_a_picture_and_picks(system, checkout, capsys):
    assert commands.start(checkout, []) == 0
    assert "no display" in capsys.readouterr().err
    assert system.ran[-2].endswith(f"-o {checkout.root / 'demo-output' / 'picks.csv'}")
    assert system.ran[-1].endswith(f"--screenshot {checkout.root / 'demo-output' / 'window.png'}")


def test_without_qt_libraries_only_commands_start(system, checkout):
    system.absent = {"libGL.so.1"}
    with pytest.raises(SetupError, match="Qt cannot start"):
        commands.start(checkout, [])
    assert commands.start(checkout, ["info", "a.su"]) == 0


@pytest.mark.parametrize(
    "step", ["ruff check", "ruff format", "-m mypy", "lint-imports", "-n auto"]
)
def test_check_runs_every_step_and_fails_with_any(system, checkout, step):
    assert commands.check(checkout, []) == 0
    system.fails = lambda line: step in line
    system.ran.clear()
    assert commands.check(checkout, ["-x"]) == 1
    assert "-m pytest" in system.ran[-1]
    assert system.ran[-1].endswith(" -x")
