"""Loading a plugin into the window, and watching its file."""

from functools import cache
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from velpick.document.base.plugins import PLUGINS

_POLL_MS = 300


def watch_plugin(path: Path) -> list[str]:
    """Load a plugin now and whenever it is saved. Returns its measures' names; none if it fails."""
    _timer().start(_POLL_MS)
    return PLUGINS.load(path)


@cache
def _timer() -> QTimer:
    # QFileSystemWatcher loses a file that an editor saves by renaming, and misses network drives.
    timer = QTimer(QApplication.instance())
    timer.timeout.connect(PLUGINS.load_saved)
    return timer
