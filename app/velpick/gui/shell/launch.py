"""Starts the window, for interactive use or for a screenshot."""

import gc
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from types import TracebackType

from PyQt6.QtCore import Qt, QTimer

from velpick.core.errors import VelpickError, warn
from velpick.document.session.session import Session
from velpick.gui.qt_application import Application
from velpick.gui.qt_startup import application
from velpick.gui.shell.window import MainWindow
from velpick.io.user_folders import log_path
from velpick.workflows.precompile.process import precompiling

SCREENSHOT_SIZE = (1600, 900)

# Seconds for which a worker may keep the interpreter from the window's thread. Drawing gives it
# up at every numpy call, and would wait the default 5 ms each time.
_SWITCH_INTERVAL = 0.0005
_IDLE_POLL_MS = 1000


def run_window(start: Callable[[Session], object]) -> int:
    """Show the window, have `start` open something in it, and return when it is closed."""
    window = make_window()
    sys.excepthook = lambda *error: _report(window.session, *error)
    # Every edit is in the recovery file, so Ctrl+C in the terminal may end the process at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    with window.session.notices.refusing():
        start(window.session)
    window.files.offer_unsaved_work()
    if isinstance(running := application(), Application):
        running.file_requested.connect(window.files.open)
    with ExitStack() as stack:
        _when_idle(window, lambda: stack.enter_context(precompiling()))
        _when_idle(window, lambda: _import_methods(window.session))
        return running.exec()


def make_window(*, temporary: bool = False) -> MainWindow:
    """Start Qt if need be, and build the main window. See `MainWindow` for `temporary`."""
    application(windowless=temporary)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    window = MainWindow(temporary=temporary)

    def freeze_objects() -> None:
        # A full collection walks all of the compiler's objects, which the mouse would feel.
        if window.session.bench.value is not None:
            window.session.bench.changed.disconnect(freeze_objects)
            gc.freeze()

    window.session.bench.changed.connect(freeze_objects)
    return window


def take_screenshot(start: Callable[[Session], object], path: Path) -> None:
    """Save a picture of the window.

    It is taken once the window is idle. An error that it would show is raised, and nothing saved.
    """
    from velpick.gui.plot.image_export import save_picture

    window, hook = make_window(temporary=True), sys.excepthook
    sys.excepthook = lambda *error: _report(window.session, *error)
    try:
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        window.resize(*SCREENSHOT_SIZE)
        window.show()
        start(window.session)
        wait_until_idle(window.session)
        for notice in window.session.notices.shown:
            if notice.level == "error":
                raise VelpickError(notice.text)
            warn(notice.text)
        window.status.show_work()
        application().processEvents()
        save_picture(window, path, 1.0)
    finally:
        window.session.give_up_changes()
        window.close()
        sys.excepthook = hook


def wait_until_idle(session: Session) -> None:
    """Run the event loop until no job is left, nor any that a result would start."""
    quiet = 0
    while quiet < 3:
        application().processEvents()
        quiet = 0 if session.running else quiet + 1
        time.sleep(0.002)


def _when_idle(window: MainWindow, action: Callable[[], object]) -> None:
    """Call `action` once no job is running, so that it does not delay the first panel."""
    timer = QTimer(window)

    def check() -> None:
        if not window.session.running:
            timer.stop()
            action()

    timer.timeout.connect(check)
    timer.start(_IDLE_POLL_MS)


def _import_methods(session: Session) -> None:
    """Import every method on a worker. With scipy, that takes half a second from its first use."""
    name = "velpick.workflows.precompile.exercises"
    session.jobs.run("side", lambda _: import_module(name), lambda _: None)


def _report(
    session: Session, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    if isinstance(error, VelpickError):
        session.notices.fail(error)
        return
    traceback.print_exception(kind, error, trace)
    is_logged = getattr(sys.stderr, "name", None) == str(log_path())
    where = log_path() if is_logged else "the terminal"
    session.notices.fail(
        f"Something went wrong inside velpick ({kind.__name__}: {error}). Your picks are kept; "
        f"save them, and report this with the details in {where}.",
        "fault",
    )
