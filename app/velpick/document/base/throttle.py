"""Holds work back during a drag, so that what follows the mouse keeps the cores."""

import time
from collections.abc import Callable

from velpick.document.base.jobs import Jobs

# The mouse counts as resting after this long (s), which is a few frames.
_PAUSE = 0.06


class Throttle:
    """Calls `action` at once or, while `is_dragging`, when the calls pause.

    Calls that never pause get one action every `interval` seconds. The last call is never lost.
    Its wait is a job, so that the window does not count as idle.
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
        self._called, self._is_waiting = 0.0, False

    def __call__(self) -> None:
        self._called = now = time.monotonic()
        if not self._is_dragging() or self._jobs.synchronous:
            self._action()
        elif not self._is_waiting:
            self._is_waiting, latest = True, now + self._interval
            self._jobs.run(
                "dialog", lambda _: self._wait(latest), self._resume, on_stop=self._resume
            )

    def _wait(self, latest: float) -> None:
        while (rest := min(self._called + _PAUSE, latest) - time.monotonic()) > 0:
            time.sleep(rest)

    def _resume(self, _: object) -> None:
        self._is_waiting = False
        self._action()
