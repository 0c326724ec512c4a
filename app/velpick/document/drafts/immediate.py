"""The base of the drafts that have no preview to compute."""

from typing import TYPE_CHECKING, TypeVar

from velpick.core.progress import Monitor
from velpick.document.drafts.draft import Draft

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Options = TypeVar("_Options", bound="DataclassInstance")


class ImmediateDraft(Draft[_Options, _Options]):
    """A draft that is ready at once, so that its dialog never waits for a worker."""

    @property
    def preview(self) -> _Options:
        return self.options

    @property
    def busy(self) -> bool:
        return False

    @property
    def summary(self) -> str:
        return ""

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    def start(self) -> None:
        self.changed.emit()

    def _make_preview(self, options: _Options, monitor: Monitor) -> _Options:
        return options
