"""Holds work back during a drag, so that what follows the mouse keeps the cores."""

import time
from collections.abc import Callable

from velpick.document.base.jobs import Jobs

# So that the move which asks for the work is painted before it starts (s).
_LEAST_WAIT = 0.03


class Throttle:
    """Calls `action` at once or, while `is_dragging`, at most every `interval` seconds.

    The last call is never lost. Its wait is a job, so that the window does not count as idle.
    """

    def __init__(
        self,
        jobs: Jobs,
        is_dragging: Callable[[], bool],
        action: Callable[[], object],
        interval: float,
    ) -> None:
        self._jobs, self._is_dragging = jobs, is_dragging
        self._action, self._interval = action, interval
        self._last, self._is_waiting = -interval, False

    def __call__(self) -> None:
        rest = max(self._last + self._interval - time.monotonic(), _LEAST_WAIT)
        if not self._is_dragging() or self._jobs.synchronous:
            self._act()
        elif not self._is_waiting:
            self._is_waiting = True
            self._jobs.run("dialog", lambda _: time.sleep(rest), self._resume, on_stop=self._resume)

    def _resume(self, _: object) -> None:
        self._is_waiting = False
        self._act()

    def _act(self) -> None:
        self._last = time.monotonic()
        self._action()
