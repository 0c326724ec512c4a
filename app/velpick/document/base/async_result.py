"""Results that a background job computes again whenever their request changes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Generic, TypeVar

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.document.base.jobs import Job, JobQueue, Jobs
from velpick.document.base.signals import Signal

_Request = TypeVar("_Request")
_Value = TypeVar("_Value")


class _LatestRequest(ABC, Generic[_Request]):
    """What both kinds of result share: the latest request, its job, and retrying after a failure.

    Requests are frozen values, compared by equality. `problem` says why the latest one failed or
    stopped. `label` and `confirm_before_cancel` are given to each job as it starts.
    """

    def __init__(self, jobs: Jobs, queue: JobQueue, label: str | None) -> None:
        self.request: _Request | None = None
        self.answered: _Request | None = None
        self.problem: str | None = None
        self.label = label
        self.confirm_before_cancel = False
        self.changed = Signal()
        self._jobs, self._queue = jobs, queue
        self._job: Job | None = None

    @property
    def fresh(self) -> bool:
        """Whether the value belongs to the latest request."""
        return self.answered == self.request

    @property
    def fraction(self) -> float | None:
        """How much of the running work is done, if that is known."""
        return self._job.fraction if self._job else None

    @abstractmethod
    def _start(self) -> None:
        """Start a job for the latest request, if it needs one."""

    def _new_job(self) -> Job:
        # Stored before it starts, because a synchronous job ends before the start returns.
        self._job = Job(self._queue, self.label, confirm_before_cancel=self.confirm_before_cancel)
        return self._job

    def _drop_job(self) -> None:
        if self._job is not None:
            self._job.drop()
        self._job = None

    def _set_problem(self, problem: str | None) -> None:
        # Connected only while there is something to retry, or `jobs` would keep the owner alive.
        self._jobs.retried.disconnect(self._retry)
        self.problem = problem
        if problem is not None:
            self._jobs.retried.connect(self._retry)

    def _retry(self) -> None:
        if self.problem is not None:
            self._set_problem(None)
            self._start()
            self.changed.emit()


class AsyncResult(_LatestRequest[_Request], Generic[_Request, _Value]):
    """The value of `compute` for the latest request, computed in the background.

    A new request cancels the one before it, whose result is dropped. Work that follows the mouse
    sets `keep_running`: the running request then finishes and is shown, and only the newest waits,
    because a mouse that never rests would otherwise never see a result.

    `value` belongs to the request `answered`, which is the latest only when it is `fresh`.
    """

    def __init__(
        self,
        jobs: Jobs,
        queue: JobQueue,
        compute: Callable[[_Request, Monitor], _Value],
        *,
        label: str | None = None,
        keep_running: bool = False,
    ) -> None:
        super().__init__(jobs, queue, label)
        self.value: _Value | None = None
        self._compute, self._keep_running = compute, keep_running

    def ask(self, request: _Request | None) -> None:
        """Make this the latest request. None stops the work and clears the value."""
        if request == self.request:
            return
        self.request = request
        self._set_problem(None)
        interrupts = request is None or not self._keep_running
        if interrupts:
            self._drop_job()
        if request is None:
            self.answered = self.value = None
        self._start()
        if interrupts:
            self.changed.emit()

    def _start(self) -> None:
        if self._job is None and self.request is not None and not self.fresh:
            self._jobs.start(
                self._new_job(),
                partial(self._compute, self.request),
                partial(self._on_result, self.request),
                on_stop=partial(self._on_stop, self.request),
            )

    def _on_result(self, request: _Request, value: _Value) -> None:
        self._job, self.answered, self.value = None, request, value
        self._start()
        self.changed.emit()

    def _on_stop(self, request: _Request, error: VelpickError | None) -> None:
        self._job = self.answered = self.value = None
        if request == self.request:
            self._set_problem("Cancelled. F5 starts it again." if error is None else str(error))
        else:
            self._start()
        self.changed.emit()


class AsyncStream(_LatestRequest[_Request], Generic[_Request, _Value]):
    """A result that fills in: `value` is the last thing that `compute` has yielded.

    It starts as `empty`, and stays through a new request, a failure and a cancellation.
    """

    def __init__(
        self,
        jobs: Jobs,
        queue: JobQueue,
        compute: Callable[[_Request, Monitor], Iterable[_Value]],
        empty: _Value,
        *,
        label: str | None = None,
    ) -> None:
        super().__init__(jobs, queue, label)
        self.value, self._compute = empty, compute

    @property
    def complete(self) -> bool:
        """Whether the value is the final one of the latest request."""
        return self.fresh and self._job is None and self.problem is None

    def ask(self, request: _Request | None) -> None:
        """Make this the latest request. None stops the work."""
        if request != self.request:
            self.request = request
            self._set_problem(None)
            self._drop_job()
            self._start()
            self.changed.emit()

    def _start(self) -> None:
        if self.request is not None:
            self._jobs.stream(
                self._new_job(),
                partial(self._compute, self.request),
                self._on_item,
                on_done=self._on_done,
                on_stop=self._on_stop,
            )

    def _on_item(self, value: _Value) -> None:
        self.answered, self.value = self.request, value
        self.changed.emit()

    def _on_done(self) -> None:
        self._job = None
        self.changed.emit()

    def _on_stop(self, error: VelpickError | None) -> None:
        self._set_problem("Cancelled. F5 goes on with it." if error is None else str(error))
        self._on_done()
