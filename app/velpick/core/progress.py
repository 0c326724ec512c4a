"""Progress reports and cancellation for long work."""

import threading
from collections.abc import Callable


class Cancelled(Exception):
    """Raised inside work whose monitor was cancelled. It is no error."""


class Monitor:
    """Carries progress out of long work, and a request to cancel into it.

    The work calls `check` or `report` between its steps.
    """

    def __init__(self, on_progress: Callable[[int, int], None] | None = None) -> None:
        self._on_progress = on_progress
        self._cancelled = threading.Event()

    @property
    def cancelled(self) -> bool:
        """Whether the work has been asked to stop."""
        return self._cancelled.is_set()

    def cancel(self) -> None:
        """Ask the work to stop. Any thread may call this."""
        self._cancelled.set()

    def check(self) -> None:
        """Raise `Cancelled` if the work has been asked to stop."""
        if self.cancelled:
            raise Cancelled

    def report(self, done: int, total: int) -> None:
        """Check for cancellation, then report that `done` of `total` steps are finished."""
        self.check()
        if self._on_progress is not None:
            self._on_progress(done, total)

    def part(self, first: int, last: int, total: int) -> "Monitor":
        """A monitor for one stage of the work, which takes this one from `first` to `last`."""
        return _Part(self, first, last, total)


class _Part(Monitor):
    def __init__(self, whole: Monitor, first: int, last: int, total: int) -> None:
        def scaled(done: int, steps: int) -> None:
            whole.report(first + (last - first) * done // max(steps, 1), total)

        super().__init__(scaled)
        self._whole = whole

    @property
    def cancelled(self) -> bool:
        return self._whole.cancelled
