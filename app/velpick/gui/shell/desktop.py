"""What the desktop needs of velpick when an icon starts it."""

import ctypes
import sys

from PyQt6.QtCore import QBuffer, QSize, Qt
from PyQt6.QtGui import QGuiApplication
from PyQt6.QtWidgets import QMessageBox

from velpick.gui.qt_startup import application
from velpick.gui.widgets.theme import icon


def icon_png(size: int) -> bytes:
    """velpick's icon as a PNG of `size` by `size` pixels."""
    buffer = QBuffer()
    icon("velpick").pixmap(QSize(size, size), 1.0).save(buffer, "PNG")
    return buffer.data().data()


def match_shortcut() -> None:
    """Have the taskbar show velpick's icon for this process, and not Python's."""
    QGuiApplication.setDesktopFileName("velpick")
    if sys.platform == "win32":
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("velpick")


def show_refusal(text: str) -> None:
    """Say why the window cannot start, and wait until that is read."""
    application()
    dialog = QMessageBox(QMessageBox.Icon.Critical, "velpick cannot start", text)
    dialog.setTextFormat(Qt.TextFormat.PlainText)
    dialog.exec()
