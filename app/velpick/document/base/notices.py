"""Warnings, errors and status messages that are shown without interrupting the user."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from velpick.core.errors import VelpickError
from velpick.document.base.signals import Observable, Signal


@dataclass(frozen=True)
class Notice:
    """A warning or an error for the bar above the workspace.

    One with the topic "import" is shown with a way to the import settings.
    """

    topic: str
    text: str
    level: Literal["error", "warning"] = "warning"


class Notices:
    """The current notices by topic, and the status bar's message about the last action."""

    def __init__(self) -> None:
        self.changed = Signal()
        self.status = Observable("")
        self._topics: dict[str, list[Notice]] = {}
        self._dismissed: set[Notice] = set()
        self._outdated: set[Notice] = set()

    @property
    def shown(self) -> list[Notice]:
        """The notices that are neither dismissed nor outdated, errors first."""
        notices = [notice for topic in self._topics.values() for notice in topic]
        kept = [notice for notice in notices if notice not in self._dismissed | self._outdated]
        # Two topics may come to the same words.
        unique = {notice.text: notice for notice in kept}.values()
        return sorted(unique, key=lambda notice: notice.level != "error")

    def of_topic(self, topic: str) -> list[Notice]:
        """The notices of a topic, shown or not."""
        return self._topics.get(topic, [])

    def set_outdated(self, notices: set[Notice]) -> None:
        """Hide these notices, whose causes have gone, and show again any that are not listed."""
        if notices != self._outdated:
            self._outdated = notices
            self.changed.emit()

    def warn(self, topic: str, texts: Iterable[str]) -> None:
        """Replace the warnings of a topic. One that was dismissed is not shown again."""
        self._replace(topic, [Notice(topic, text) for text in dict.fromkeys(texts)])

    def fail(self, error: VelpickError | str, topic: str = "refusal") -> None:
        """Show an error. One with the default topic stays until the next edit succeeds."""
        notice = Notice(topic, str(error), "error")
        self._dismissed.discard(notice)
        self._topics.pop(topic, None)
        self._replace(topic, [notice])

    def clear(self, topic: str) -> None:
        self._replace(topic, [])

    def dismiss(self, notice: Notice) -> None:
        listed = (each for topic in self._topics.values() for each in topic)
        self._dismissed |= {notice, *(each for each in listed if each.text == notice.text)}
        self.changed.emit()

    def reset(self) -> None:
        """Remove every notice, and forget which were dismissed."""
        self._topics.clear()
        self._dismissed.clear()
        self._outdated = set()
        self.changed.emit()

    def say(self, text: str) -> None:
        """Show a message in the status bar, even if it repeats the last one."""
        self.status.set("")
        self.status.set(text)

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """Catch a VelpickError raised in the block, and show it as a notice."""
        try:
            yield
        except VelpickError as error:
            self.fail(error)

    def _replace(self, topic: str, notices: list[Notice]) -> None:
        if notices != self._topics.get(topic, []):
            self._topics[topic] = notices
            self.changed.emit()
