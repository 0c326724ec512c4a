"""Background jobs, in queues that each have their own threads and never wait for each other."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, TypeAlias, TypeVar

from velpick.core.errors import VelpickError
from velpick.core.progress import Cancelled, Monitor
from velpick.document.base.signals import Signal
from velpick.workflows.allocator import without_trimming

JobQueue: TypeAlias = Literal[
    "cursor", "gather", "panel", "ahead", "side", "dialog", "analysis", "line", "opening"
]
Post: TypeAlias = Callable[[Callable[[], None]], None]
"""Has a function called soon on the window's thread. Any thread may call it."""

_Result = TypeVar("_Result")

_THREADS: dict[JobQueue, int] = {
    "cursor": 1,  # what follows the mouse: snapping, the inspector, NMO
    "gather": 1,  # reading and conditioning the gather on show
    "panel": 1,  # the panels or strips on show
    "ahead": 1,  # the next location's panel, warnings and spectra
    "side": 2,  # location status, the nearby stack, the velocity field
    "dialog": 4,  # previews, and the export of a table
    "analysis": 4,  # the picker, CRS, the stacks on show, and edits of a whole pick set
    "line": 4,  # exports of a whole line, which can last for hours
    "opening": 2,  # opening data, beside an attempt that is being cancelled
}
_WHOLE_LINE: tuple[JobQueue, ...] = ("analysis", "line")
_BACKGROUND: tuple[JobQueue, ...] = ("ahead", "side", "dialog", *_WHOLE_LINE)
_NICENESS = 10
# An "ahead" job waits for the urgent queues to empty, for at most `_AHEAD_DELAY` seconds.
_URGENT: tuple[JobQueue, ...] = ("gather", "panel")
_AHEAD_DELAY = 0.15
# The longest wait (s) of other jobs after `put_urgent_first`. Any longer, and they would be veiled.
_HEAD_START = 0.08


@dataclass(eq=False)
class Job:
    """One piece of background work, with its progress.

    With a `label` it shows in the status bar, where it can be cancelled. With
    `confirm_before_cancel`, the user is asked before closing stops it.
    """

    queue: JobQueue
    label: str | None
    fraction: float | None = None
    superseded: bool = False
    confirm_before_cancel: bool = False
    monitor: Monitor = field(init=False)

    def __post_init__(self) -> None:
        self.monitor = Monitor(self._progress)

    def _progress(self, done: int, total: int) -> None:
        self.fraction = done / total if total else None

    def drop(self) -> None:
        """Cancel the work, and call none of its callbacks from now on, not even `on_stop`."""
        self.superseded = True
        self.monitor.cancel()


class Jobs:
    """Runs work on worker threads and delivers its results on the window's thread.

    `on_error` is given bad input in a job that has no handler of its own.

    If `synchronous`, as in tests, there are no worker threads: a job runs and delivers before the
    call that starts it returns. A caller whose callbacks need the `Job` therefore makes and stores
    it first, and then calls `start` or `stream`.
    """

    def __init__(
        self, post: Post, on_error: Callable[[VelpickError], None], *, synchronous: bool = False
    ) -> None:
        self.post, self.synchronous = post, synchronous
        self.running: list[Job] = []
        self.changed = Signal()
        self.retried = Signal()
        self._on_error = on_error
        self._closed = False
        self._nothing_urgent = threading.Event()
        self._nothing_urgent.set()
        self._head_start_ends = 0.0
        self._queues = {
            queue: ThreadPoolExecutor(
                threads, f"velpick-{queue}", _lower_priority if queue in _BACKGROUND else None
            )
            for queue, threads in _THREADS.items()
        }

    def put_urgent_first(self) -> None:
        """Hold back, for a moment, the jobs that would compete with the gather and the panel."""
        self._head_start_ends = time.monotonic() + _HEAD_START

    def run(
        self,
        queue: JobQueue,
        work: Callable[[Monitor], _Result],
        on_result: Callable[[_Result], object],
        *,
        on_stop: Callable[[VelpickError | None], object] | None = None,
        label: str | None = None,
        confirm_before_cancel: bool = False,
    ) -> Job:
        """Make a job, `start` it and return it."""
        job = Job(queue, label, confirm_before_cancel=confirm_before_cancel)
        self.start(job, work, on_result, on_stop=on_stop)
        return job

    def start(
        self,
        job: Job,
        work: Callable[[Monitor], _Result],
        on_result: Callable[[_Result], object],
        *,
        on_stop: Callable[[VelpickError | None], object] | None = None,
    ) -> None:
        """Start work with one result. `on_stop` gets its error, or None if it was cancelled."""
        results: list[_Result] = []
        self.stream(
            job,
            lambda monitor: [work(monitor)],
            results.append,
            on_done=lambda: on_result(results.pop()),
            on_stop=on_stop,
        )

    def stream(
        self,
        job: Job,
        work: Callable[[Monitor], Iterable[_Result]],
        on_item: Callable[[_Result], object],
        *,
        on_done: Callable[[], object] = lambda: None,
        on_stop: Callable[[VelpickError | None], object] | None = None,
    ) -> None:
        """Start work whose results are delivered one by one, as they are ready."""

        def deliver(item: _Result) -> None:
            if not job.superseded:
                on_item(item)

        def stop(error: BaseException) -> None:
            problem = _as_problem(error)
            if on_stop is not None:
                on_stop(problem)
            elif problem is not None:
                self._on_error(problem)
            if not isinstance(error, Cancelled | VelpickError | MemoryError):
                raise error

        def perform(post: Post) -> None:
            ending = on_done
            try:
                self._wait_for_urgent(job)
                job.monitor.check()
                with without_trimming() if job.queue in _WHOLE_LINE else nullcontext():
                    for item in work(job.monitor):
                        post(partial(deliver, item))
            except Exception as error:
                ending = partial(stop, error)
            post(partial(self._end, job, ending))

        if self._closed:
            job.drop()
            return
        self.running.append(job)
        if job.queue in _URGENT:
            self._nothing_urgent.clear()
        if self.synchronous:
            # The work ends first, so that a callback cannot start a job that needs its locks.
            deliveries: list[Callable[[], None]] = []
            perform(deliveries.append)
            for delivery in deliveries:
                delivery()
        else:
            self._queues[job.queue].submit(perform, self.post)
            self.changed.emit()

    def _wait_for_urgent(self, job: Job) -> None:
        if not (job.queue in _URGENT or job.superseded or self.synchronous):
            rest = self._head_start_ends - time.monotonic()
            self._nothing_urgent.wait(_AHEAD_DELAY if job.queue == "ahead" else max(rest, 0))

    def _end(self, job: Job, ending: Callable[[], object]) -> None:
        if self._closed:
            return
        self.running.remove(job)
        try:
            if not job.superseded:
                ending()
        finally:
            if not any(each.queue in _URGENT for each in self.running):
                self._nothing_urgent.set()
            self.changed.emit()

    def close(self) -> None:
        """Stop everything and join the workers."""
        self._closed = True
        for job in self.running:
            job.drop()
        self.running.clear()
        self._nothing_urgent.set()
        for queue in self._queues.values():
            queue.shutdown(cancel_futures=True)


def _lower_priority() -> None:
    """Lower this thread's priority below the window's. Threads that it starts inherit that."""
    # Elsewhere a priority belongs to the whole process.
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)


def _as_problem(error: BaseException) -> VelpickError | None:
    """The error to show for an exception; None for a cancellation."""
    if isinstance(error, Cancelled):
        return None
    if isinstance(error, VelpickError):
        return error
    if isinstance(error, MemoryError):
        return VelpickError("There is not enough memory. Use fewer traces, times or velocities.")
    return VelpickError(f"Something unexpected went wrong: {error!r}")
