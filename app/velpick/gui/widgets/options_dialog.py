"""The base class of the dialogs of options, and the widgets of their previews."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QFontDatabase, QKeyEvent
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from velpick.core.units import METRIC, DisplayUnits
from velpick.document.drafts.draft import Draft
from velpick.gui.widgets.basics import label, listen, tip
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.formatting import with_labels

_FORM_WIDTH, _LONE_FORM_WIDTH = 310, 410
_MOST_WARNINGS = 4
_POLL_MS = 100
_STEPS = 1000


class OptionsDialog(QDialog):
    """The base of every dialog that edits a draft's options and then carries it out.

    Subclasses fill `form` and `previews`, and say how to show and to carry out the draft. With an
    `explanation` there is no preview: the text stands above the form, in a dialog of fixed size.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        verb: str,
        draft: Draft[Any, Any],
        units: DisplayUnits = METRIC,
        explanation: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._draft = draft
        self._accept_when_ready = False
        self.form = Form(draft.notices, units, draft.changed)
        self.form.setFixedWidth(_LONE_FORM_WIDTH if explanation else _FORM_WIDTH)
        self.previews = QVBoxLayout()
        self.summary = label(wrap=True)
        self.warnings, self.problem = (label(role=r, wrap=True) for r in ("warning", "error"))
        self.progress = QProgressBar()
        self.progress.setTextVisible(False)
        self.progress.setFixedWidth(160)
        self.go = QPushButton(verb)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
        for button in buttons.findChildren(QPushButton):
            # Enter never cancels, and a click leaves a half-typed value for `accept` to judge.
            button.setAutoDefault(button is self.go)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        self.body = body = QHBoxLayout()
        foot = QHBoxLayout()
        body.setSpacing(14)
        body.addWidget(self.form, 0, Qt.AlignmentFlag.AlignTop)
        body.addLayout(self.previews, 1)
        foot.addWidget(self.progress)
        foot.addWidget(buttons, 1)
        column = QVBoxLayout(self)
        if explanation:
            column.setSpacing(10)
            column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
            column.addWidget(label(explanation, wrap=True))
        column.addLayout(body, 1)
        for words in (self.summary, self.warnings, self.problem):
            words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(words)
        column.addLayout(foot)
        self.go.setDefault(True)

        self._poll = QTimer(self)
        self._poll.timeout.connect(self._show_progress)
        self._poll.start(_POLL_MS)
        listen(self, draft.changed, self._refresh)
        listen(self, draft.finished, partial(self.done, QDialog.DialogCode.Accepted))

    def run(self) -> None:
        """Show it until it is carried out or cancelled."""
        self._draft.start()
        self.go.setFocus()
        self.exec()
        self.deleteLater()

    def done(self, result: int) -> None:
        if self.isVisible():
            self._poll.stop()
            self._draft.changed.disconnect(self._refresh)
            self._draft.close()
            super().done(result)

    def option(self, name: str) -> tuple[Callable[[], Any], Callable[[Any], object]]:
        """How a row of the form reads and changes one field of the options."""
        draft = self._draft
        return lambda: getattr(draft.options, name), lambda value: draft.change(**{name: value})

    def show_preview(self) -> None:
        """Fill `previews` from the draft."""

    @abstractmethod
    def carry_out(self) -> None:
        """Act on the options, or raise a VelpickError. The draft's `finished` closes it."""

    def accept(self) -> None:
        typed = [field for field in self.form.findChildren(QLineEdit) if field.isModified()]
        for field in typed:
            field.editingFinished.emit()
        if typed and self._draft.notices.shown:
            return
        if self._draft.preview is None:
            self._accept_when_ready = self._draft.busy
        elif not self._draft.busy and self._draft.problem is None:
            with self._draft.notices.refusing():
                self.carry_out()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        is_enter = event is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(self.focusWidget(), QLineEdit):
            # The first Enter shows what the value gives, and the second goes ahead.
            self.go.setFocus()
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        draft = self._draft
        if not draft.busy:
            warnings = [with_labels(each) for each in draft.warnings[:_MOST_WARNINGS]]
            if more := len(draft.warnings) - len(warnings):
                warnings[-1] += f" (Point here for {more} more.)"
            self.summary.setText(with_labels(draft.summary))
            self.warnings.setText("\n".join(warnings))
            self.warnings.setToolTip("".join(tip(with_labels(each)) for each in draft.warnings))
            self.show_preview()
        problems = [notice.text for notice in draft.notices.shown] + [draft.problem]
        self.problem.setText("\n".join(with_labels(each) for each in problems if each))
        for words in (self.summary, self.warnings, self.problem):
            words.setVisible(bool(words.text()))
        self.go.setEnabled(draft.problem is None)
        self._show_progress(waited=False)
        if self._accept_when_ready and not draft.busy:
            self._accept_when_ready = False
            QTimer.singleShot(0, self.accept)

    def _show_progress(self, *, waited: bool = True) -> None:
        """While a new preview takes long, the old one is greyed."""
        slow, fraction = self._draft.busy and waited, self._draft.fraction
        self.progress.setVisible(slow)
        self.progress.setRange(0, 0 if fraction is None else _STEPS)
        self.progress.setValue(round((fraction or 0) * _STEPS))
        for index in range(self.previews.count()):
            if (item := self.previews.itemAt(index)) and (widget := item.widget()):
                widget.setEnabled(not slow)
        self.summary.setEnabled(not slow)


def text_view(name: str) -> QPlainTextEdit:
    """A read-only view of text in a fixed-width font."""
    view = QPlainTextEdit()
    view.setAccessibleName(name)
    view.setReadOnly(True)
    view.setTabChangesFocus(True)
    view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


def table_view(name: str) -> QTableWidget:
    """A read-only table without row numbers."""
    table = QTableWidget()
    table.setAccessibleName(name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    if (rows := table.verticalHeader()) is not None:
        rows.hide()
        rows.setDefaultSectionSize(table.fontMetrics().height() + 6)
    return table


def fill_table(
    table: QTableWidget, headings: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Replace a table's contents.

    Numbers are aligned right. Cells beyond the headings are left out.
    """
    table.setRowCount(0)
    table.setColumnCount(len(headings))
    table.setHorizontalHeaderLabels(headings)
    for row, cells in enumerate(rows):
        table.insertRow(row)
        for column, cell in enumerate(cells[: len(headings)]):
            is_text = isinstance(cell, str)
            item = QTableWidgetItem(str(cell) if is_text else f"{cell:.12g}")
            if not is_text:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            table.setItem(row, column, item)
