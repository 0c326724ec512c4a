"""How long work reports its progress and learns that it is no longer wanted."""

import threading
from collections.abc import Callable


class Cancelled(Exception):
    """Raised inside work whose monitor was cancelled. It is no error."""


class Monitor:
    """Handed to long work, which calls `check` or `report` between its steps."""

    def __init__(self, on_progress: Callable[[int, int], None] | None = None) -> None:
        self._on_progress = on_progress
        self._cancelled = threading.Event()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def cancel(self) -> None:
        """Ask the work to stop. Any thread may call this."""
        self._cancelled.set()

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def report(self, done: int, total: int) -> None:
        self.check()
        if self._on_progress is not None:
            self._on_progress(done, total)
