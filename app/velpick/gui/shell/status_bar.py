"""The status bar: the mouse readout, the last message, running jobs and the saved state."""

import time

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QStatusBar, QWidget

from velpick.compute.kernels.compile_status import COMPILER
from velpick.document.base.jobs import Job
from velpick.document.session.session import Session
from velpick.gui.widgets.basics import ReadoutLabel, label, listen, tip, tool_button
from velpick.gui.widgets.formatting import with_labels
from velpick.gui.widgets.theme import THEMES

_POLL_MS = 100
_MESSAGE_MS, _CHARACTER_MS = 6000, 90
# Seconds for which a job runs before it is worth showing.
_SHOW_JOB_AFTER = 0.3
_STEPS = 1000
# A message takes the width that it needs, up to this many times that of the readout.
_MESSAGE_STRETCH = 5

COMPILING = "Compiling for this computer, which happens only once"


class StatusBar(QStatusBar):
    """The main window's status bar, which polls the session for its jobs' progress."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._since: dict[Job, float] = {}
        self.job: Job | None = None
        self.readout, self.message = ReadoutLabel(), ReadoutLabel()
        self.activity, self.saved = label(role="muted"), label(role="muted")
        self.progress = QProgressBar()
        self.progress.setTextVisible(False)
        self.progress.setFixedWidth(110)
        self.cancel = tool_button("Cancel", self._cancel, "Stop this work")
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 8, 0)
        words = QWidget()
        row = QHBoxLayout(words)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.readout, 1)
        row.addWidget(self.message, _MESSAGE_STRETCH)
        self.addWidget(words, 1)
        for widget in (self.activity, self.progress, self.cancel, self.saved):
            self.addPermanentWidget(widget)
        # Its height must not depend on what shows, or the plots above would jump.
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)

        self._fade, self.poll = QTimer(self), QTimer(self)
        self._fade.setSingleShot(True)
        self._fade.timeout.connect(lambda: self._show_message(""))
        self.poll.timeout.connect(self.show_work)
        self.poll.start(_POLL_MS)
        listen(self, session.notices.status.changed, self._say)
        listen(self, session.preferences.changed, lambda: self._show_message(self.message.text))
        self._show_message("")
        self.show_work()

    def _say(self) -> None:
        text = with_labels(self._session.notices.status.value)
        self._show_message(text)
        self._fade.start(max(_MESSAGE_MS, _CHARACTER_MS * len(text)))

    def _show_message(self, text: str) -> None:
        self.message.show_text(text, THEMES[self._session.preferences.value.theme].link)
        self.message.setMaximumWidth(self.message.fontMetrics().horizontalAdvance(text + "  "))
        self.message.setToolTip(tip(text))

    def show_work(self) -> None:
        """Show the newest slow job, with its progress and a Cancel button."""
        now, running = time.monotonic(), self._session.running
        self._since = {job: self._since.get(job, now) for job in running if job.label}
        slow = [
            j
            for j, since in self._since.items()
            if now - since > _SHOW_JOB_AFTER and not j.superseded
        ]
        job = self.job = slow[-1] if slow else None
        if running and COMPILER.busy:
            self.activity.setText(f"{COMPILING}…")
        else:
            others = f" (and {len(slow) - 1} more)" if len(slow) > 1 else ""
            self.activity.setText(f"{job.label}{others}…" if job else "")
        for widget in (self.progress, self.cancel):
            widget.setVisible(job is not None)
        if job is not None:
            self.progress.setRange(0, 0 if job.fraction is None else _STEPS)
            self.progress.setValue(round((job.fraction or 0) * _STEPS))

    def _cancel(self) -> None:
        if self.job is not None:
            self.job.monitor.cancel()
