"""Labels, buttons and tooltips, and `listen`, which connects a widget to a model."""

import html
from collections.abc import Callable
from typing import Literal

from PyQt6.QtCore import QObject, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QLabel, QPushButton, QSizePolicy, QToolButton, QWidget

from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal
from velpick.gui.widgets.formatting import GAP
from velpick.gui.widgets.theme import icon

Role = Literal["muted", "error", "warning", "heading", "title"]


def listen(owner: QObject, event: Signal, listener: Callable[[], object]) -> None:
    """Call `listener` at each `event`, for as long as `owner` exists."""
    event.connect(listener)
    owner.destroyed.connect(lambda: event.disconnect(listener))


def label(text: str = "", role: Role | None = None, *, wrap: bool = False) -> QLabel:
    """A label whose text is never taken for markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def tip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """Text for a menu, a button or a tab, which would take an ampersand for a shortcut."""
    return text.replace("&", "&&")


def tool_button(
    text: str, slot: Callable[[], object], hint: str = "", picture: str | None = None
) -> QToolButton:
    """A flat button that does not take the keyboard focus."""
    button = QToolButton()
    button.setText(literal(text))
    button.setToolTip(tip(hint))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if picture is not None:
        button.setIcon(icon(picture))
    button.clicked.connect(lambda: slot())
    return button


def push_button(text: str, notices: Notices, slot: Callable[[], object], hint: str) -> QPushButton:
    """A button that takes no focus from a click. An error in `slot` becomes a notice."""

    def run() -> None:
        with notices.refusing():
            slot()

    button = QPushButton(literal(text))
    button.setToolTip(tip(hint))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(run)
    return button


class ReadoutLabel(QWidget):
    """A line of text that changes often. Unlike a QLabel, it never triggers a new layout."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self._colour: str | None = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_text(self, text: str, colour: str | None = None) -> None:
        if (text, colour) != (self.text, self._colour):
            self.text, self._colour = text, colour
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def fitted_text(self) -> str:
        """The text without the last figures, if there is no room for them whole."""
        text, metrics = self.text, self.fontMetrics()
        while GAP in text and metrics.horizontalAdvance(text) > self.width():
            text = text.rpartition(GAP)[0]
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        text = self.fitted_text()
        with QPainter(self) as painter:
            if self._colour is not None:
                painter.setPen(QColor(self._colour))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)
