"""The plugins that the window has loaded, which are loaded again whenever they are saved."""

from pathlib import Path

from velpick.core.errors import VelpickError
from velpick.document.base.signals import Signal


class Plugins:
    """Keeps the measures of some Python files up to date.

    `revision` rises with each load. It is part of the requests that a measure answers, so that no
    result of older code is reused. `problems` holds the error of each file that failed to load.
    """

    def __init__(self) -> None:
        self.revision = 0
        self.problems: dict[Path, str] = {}
        self.changed = Signal()
        self._stamps: dict[Path, tuple[int, int] | None] = {}

    def load(self, path: Path) -> list[str]:
        """Load a file and follow it from now on. Returns its measures' names; none if it fails."""
        from velpick.compute.measures.plugins import load_plugin

        path, names = path.absolute(), []
        self._stamps[path] = _stamp(path)
        try:
            names = load_plugin(path)
            self.problems.pop(path, None)
            self.revision += 1
        except VelpickError as error:
            self.problems[path] = str(error)
        self.changed.emit()
        return names

    def load_saved(self) -> None:
        """Load the files that have changed. One that is gone keeps its measures."""
        for path, stamp in list(self._stamps.items()):
            if _stamp(path) not in (stamp, None):
                self.load(path)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


PLUGINS = Plugins()
"""There is one for the whole process, as there is one list of measures."""
