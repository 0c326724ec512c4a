"""A result that is kept in step with a request."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.document.base.jobs import Job, JobQueue, Jobs
from velpick.document.base.signals import Signal

_Request = TypeVar("_Request")
_Value = TypeVar("_Value")


class AsyncResult(Generic[_Request, _Value]):
    """One consumer's channel to a worker. Requests are frozen values, compared by equality.

    A new request cancels the one before it, whose result is dropped. Work that follows the mouse
    sets `keep_running`: the running request then finishes and is shown, and only the newest waits,
    because a mouse that never rests would otherwise never see a result.

    `value` answers `answered`, which is the current `request` only when it is `fresh`.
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
        self.request: _Request | None = None
        self.answered: _Request | None = None
        self.value: _Value | None = None
        self.problem: str | None = None
        self.label = label
        self.changed = Signal()
        self._jobs, self._queue, self._compute, self._keep_running = (
            jobs,
            queue,
            compute,
            keep_running,
        )
        self._job: Job | None = None
        jobs.retried.connect(self._retry)

    @property
    def fresh(self) -> bool:
        return self.answered == self.request

    @property
    def fraction(self) -> float | None:
        """How much of the running work is done, if that is known."""
        return self._job.fraction if self._job else None

    def ask(self, request: _Request | None) -> None:
        """Want this request's result from now on; None wants nothing."""
        if request == self.request:
            return
        self.request, self.problem = request, None
        if self._job is not None and (request is None or not self._keep_running):
            self._job.drop()
            self._job = None
        if request is None:
            self.answered = self.value = None
        self._start()
        if request is None or not self._keep_running:
            self.changed.emit()

    def _start(self) -> None:
        if self._job is None and self.request is not None and not self.fresh:
            self._job = self._jobs.run(
                self._queue,
                partial(self._compute, self.request),
                partial(self._arrive, self.request),
                on_stop=partial(self._stop, self.request),
                label=self.label,
            )

    def _arrive(self, request: _Request, value: _Value) -> None:
        self._job, self.answered, self.value = None, request, value
        self._start()
        self.changed.emit()

    def _stop(self, request: _Request, error: VelpickError | None) -> None:
        self._job = self.answered = self.value = None
        if request == self.request:
            self.problem = "Cancelled. F5 starts it again." if error is None else str(error)
        else:
            self._start()
        self.changed.emit()

    def _retry(self) -> None:
        if self.problem is not None:
            self.problem = None
            self._start()
            self.changed.emit()
