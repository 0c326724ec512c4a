"""The Qt application, which also hears of the files that the desktop asks it to open."""

import sys
from pathlib import Path

from PyQt6.QtCore import QEvent, pyqtSignal
from PyQt6.QtGui import QFileOpenEvent
from PyQt6.QtWidgets import QApplication


class Application(QApplication):
    """Emits `file_requested` when a file is opened in the Finder, which passes no arguments."""

    file_requested = pyqtSignal(Path, arguments=["path"])

    def event(self, event: QEvent | None) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        # macOS also reports the words of the command line, which have been dealt with.
        path = Path(event.file()).resolve()
        if path.is_file() and all(path != Path(word).resolve() for word in sys.orig_argv):
            self.file_requested.emit(path)
        return True
