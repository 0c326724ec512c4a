"""The entry point that an icon starts, in a process of its own and with no streams."""

import subprocess
import sys
from pathlib import Path

import pytest

from velpick.io.user_folders import log_path

PROJECT = Path(__file__).parents[1] / "fixtures" / "format-1.velpick"
SCRIPT = """
import sys
from velpick.cli.commands import windowed
{setup}
sys.stdout = sys.stderr = None
windowed.main()
"""
RECORD_DIALOGS = "windowed._show = lambda text: print('dialog:', text)"
FINDER = """
from PyQt6.QtCore import QTimer
from velpick.gui.qt_startup import application
from velpick.gui.shell.file_actions import FileActions
from velpick.gui.shell.window import MainWindow
from velpick.gui import qt_application

class Request:
    "Stands for QFileOpenEvent, which PyQt cannot make."
    def __init__(self, name):
        self.file = lambda: name

def ask():
    qt_application.QFileOpenEvent = Request
    for name in ("velpick.cli.commands.windowed", sys.orig_argv[0], {project!r}):
        application().event(Request(name))
    QTimer.singleShot(0, report)
    raise KeyError("a fault")

def report():
    [window] = [w for w in application().topLevelWidgets() if isinstance(w, MainWindow)]
    print(*[notice.text for notice in window.session.notices.shown])
    application().exit(0)

FileActions.open = lambda self, path: print("opens", path)
application()
QTimer.singleShot(0, ask)
"""


def run(setup, *arguments):
    command = [sys.executable, "-c", SCRIPT.format(setup=setup), *arguments]
    return subprocess.run(command, capture_output=True, timeout=120).returncode


def log():
    return log_path().read_text("utf-8")


def test_a_refusal_is_shown_and_logged_and_a_long_log_is_set_aside():
    log_path().parent.mkdir()
    log_path().write_text("earlier\n" * 200_000)
    assert run(RECORD_DIALOGS, "Łódź.sgy", "--demo") == 2
    start, error, dialog = log().splitlines()
    assert "Łódź.sgy" in start
    assert error.startswith("error: --demo brings its own data")
    assert dialog.startswith("dialog: --demo brings its own data")
    assert log_path().with_suffix(".old.log").read_text().startswith("earlier")


def test_a_broken_installation_is_shown_and_logged():
    assert run(f"{RECORD_DIALOGS}; sys.modules['click'] = None") == 2
    assert "Traceback" in log()
    assert log().endswith(f"The details are in {log_path()}.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")
def test_a_crash_leaves_its_stack_in_the_log():
    no_core = "import os, resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    assert run(f"{no_core}; windowed._run = lambda: (os.write(2, b'last words'), os.abort())") != 0
    assert "last wordsFatal Python error: Aborted" in log()


def test_the_window_opens_what_the_finder_sends_and_names_the_log_after_a_fault():
    assert run(FINDER.format(project=str(PROJECT))) == 0
    opened = [line for line in log().splitlines() if line.startswith("opens")]
    assert opened == [f"opens {PROJECT.resolve()}"]
    assert "KeyError: 'a fault'" in log()
    assert f"the details in {log_path()}" in log()
