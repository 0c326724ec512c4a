"""Starts Qt, after checking for the missing libraries and displays on which it would abort."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from velpick.core.errors import VelpickError

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

_LIBRARY_REMEDY = "Install it; in a checkout, python scripts/start.py prints the command."

# PyQt destroys the application, and every widget with it, when the last reference goes.
_applications: "list[QApplication]" = []


def application(*, windowless: bool = False) -> "QApplication":
    """The running application, or a new one. A `windowless` one needs no display."""
    try:
        from PyQt6.QtCore import qInstallMessageHandler
        from PyQt6.QtWidgets import QApplication

        from velpick.gui.qt_application import Application
    except ImportError as error:
        raise VelpickError(f"Qt lacks a system library: {error}. {_LIBRARY_REMEDY}") from error
    running: object = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    arguments = ["velpick"]
    if sys.platform.startswith("linux") and not os.environ.get("QT_QPA_PLATFORM"):
        if windowless:
            arguments += ["-platform", "offscreen"]
        elif not os.environ.get("WAYLAND_DISPLAY"):
            _check_x11()
    qInstallMessageHandler(_print_message)
    _applications.append(Application(arguments))
    _applications[-1].setApplicationName("velpick")
    _applications[-1].setStyle("Fusion")
    return _applications[-1]


def _print_message(kind: object, context: object, message: str | None) -> None:
    # The offscreen platform reports each window feature that it has no use for.
    if message and not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def _check_x11() -> None:
    from PyQt6.QtCore import QLibraryInfo

    display = os.environ.get("DISPLAY")
    remedy = "Run it on a desktop or with ssh -X; --screenshot and the commands need no display."
    if not display:
        raise VelpickError(f"There is no display to open the window on. {remedy}")
    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms/libqxcb.so")
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        raise VelpickError(f"Qt lacks a system library: {error}. {_LIBRARY_REMEDY}") from error
    with suppress(OSError):
        xcb = ctypes.CDLL("libxcb.so.1")
        xcb.xcb_connect.restype = ctypes.c_void_p
        connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
        failed = xcb.xcb_connection_has_error(connection)
        xcb.xcb_disconnect(connection)
        if failed:
            raise VelpickError(f"The display {display} does not answer. {remedy}")
