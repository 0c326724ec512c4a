"""The bar that says what was assumed, what looks wrong and what was refused."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from velpick.document.base.notices import Notice, Notices
from velpick.gui.widgets.basics import label, listen, tool_button
from velpick.gui.widgets.formatting import with_labels


class NoticeBar(QFrame):
    """Shows the warnings and errors, one at a time.

    `remedies` holds, by topic, a button's text and what it does.
    """

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.remedies: dict[str, tuple[str, Callable[[], object]]] = {}
        self.notice: Notice | None = None
        self._notices = notices
        self._known: list[Notice] = []
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedy = QPushButton()
        self.remedy.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.remedy.clicked.connect(self._apply_remedy)
        self.pager = tool_button("", self._turn, "Show the next notice")
        self.closer = tool_button("Dismiss", self._dismiss, "Dismiss", "close")
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 4, 2)
        row.addWidget(self.text, 1)
        for button in (self.remedy, self.pager, self.closer):
            row.addWidget(button)
        listen(self, notices.changed, self._update)
        self._update()

    def bring_forward(self, topic: str) -> None:
        """Show the notice of this topic, unless an error is on show."""
        if self.notice is None or self.notice.level != "error":
            self.notice = next((each for each in self._known if each.topic == topic), self.notice)
            self._present()

    def _update(self) -> None:
        shown = self._notices.shown
        news = [notice for notice in shown if notice not in self._known]
        self._known = shown
        if self.notice not in shown or (news and news[0].level == "error"):
            self.notice = next(iter(news or shown), None)
        self._present()

    def _present(self) -> None:
        notice, shown = self.notice, self._known
        self.setVisible(notice is not None)
        if notice is None:
            return
        self.text.setText(with_labels(notice.text))
        self.pager.setText(f"{shown.index(notice) + 1} of {len(shown)}  ›")
        self.pager.setVisible(len(shown) > 1)
        self.remedy.setVisible(notice.topic in self.remedies)
        if notice.topic in self.remedies:
            self.remedy.setText(self.remedies[notice.topic][0])
        if self.property("level") != notice.level and (style := self.style()) is not None:
            self.setProperty("level", notice.level)
            style.unpolish(self)
            style.polish(self)

    def _turn(self) -> None:
        if self.notice is not None:
            self.notice = self._known[(self._known.index(self.notice) + 1) % len(self._known)]
            self._present()

    def _dismiss(self) -> None:
        if self.notice is not None:
            self._notices.dismiss(self.notice)

    def _apply_remedy(self) -> None:
        if self.notice is not None:
            with self._notices.refusing():
                self.remedies[self.notice.topic][1]()
