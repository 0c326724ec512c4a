"""The base of the dialogs' models: options, with a background preview of their result."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.jobs import Jobs
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Options = TypeVar("_Options", bound="DataclassInstance")
_Preview = TypeVar("_Preview")


class Draft(ABC, Generic[_Options, _Preview]):
    """A dialog's options, with a preview that is computed again when they change.

    It changes nothing until it is carried out and emits `finished`. `notices` holds the dialog's
    own errors.
    """

    def __init__(self, jobs: Jobs, options: _Options) -> None:
        self.jobs, self.options = jobs, options
        self.notices, self.changed, self.finished = Notices(), Signal(), Signal()
        self._result: AsyncResult[_Options, _Preview] = AsyncResult(
            jobs, "dialog", self._make_preview
        )
        self._result.changed.connect(self.changed.emit)
        self.notices.changed.connect(self.changed.emit)

    @property
    def preview(self) -> _Preview | None:
        """The preview of the current options, once it is made."""
        return self._result.value if self._result.fresh else None

    @property
    def busy(self) -> bool:
        return not self._result.fresh and self._result.problem is None

    @property
    def fraction(self) -> float | None:
        """How much of the preview is made, if that is known."""
        return self._result.fraction

    @property
    def problem(self) -> str | None:
        """Why these options cannot be carried out."""
        refusal = self.refusal
        return self._result.problem if refusal is None else str(refusal)

    @property
    def refusal(self) -> VelpickError | None:
        """An error that a finished preview reports, if there is one."""
        return None

    @property
    @abstractmethod
    def summary(self) -> str:
        """What the options would give, in a line or two."""

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]:
        """What is assumed or would be lost."""

    def start(self) -> None:
        """Request the preview of the current options."""
        self._result.ask(self.options)

    def change(self, **changes: Any) -> None:
        """Change fields of the options, or raise a VelpickError and change nothing."""
        self.options = replace(self.options, **changes)
        self.notices.clear("refusal")
        self.start()

    def close(self) -> None:
        """Stop the preview, and drop it."""
        self._result.ask(None)

    @abstractmethod
    def _make_preview(self, options: _Options, monitor: Monitor) -> _Preview:
        """The preview of these options. A worker thread calls this."""
