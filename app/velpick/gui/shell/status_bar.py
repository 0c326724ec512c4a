"""The status bar: the mouse readout, the last message, running jobs and the saved state."""

import time

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QProgressBar, QStatusBar

from velpick.compute.kernels.compile_status import COMPILER
from velpick.document.base.jobs import Job
from velpick.document.session.session import Session
from velpick.gui.widgets.basics import ReadoutLabel, label, listen, tool_button
from velpick.gui.widgets.formatting import with_labels
from velpick.gui.widgets.theme import THEMES

_POLL_MS = 100
_MESSAGE_MS = 6000
# Seconds for which a job runs before it is worth showing.
_SHOW_JOB_AFTER = 0.3
_STEPS = 1000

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
        self.addWidget(self.readout, 3)
        self.addWidget(self.message, 2)
        for widget in (self.activity, self.progress, self.cancel, self.saved):
            self.addPermanentWidget(widget)
        # Its height must not depend on what shows, or the plots above would jump.
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)

        self._fade, self.poll = QTimer(self), QTimer(self)
        self._fade.setSingleShot(True)
        self._fade.timeout.connect(lambda: self.message.show_text(""))
        self.poll.timeout.connect(self.show_work)
        self.poll.start(_POLL_MS)
        listen(self, session.notices.status.changed, self._say)
        self.show_work()

    def _say(self) -> None:
        theme = THEMES[self._session.preferences.value.theme]
        self.message.show_text(with_labels(self._session.notices.status.value), theme.link)
        self._fade.start(_MESSAGE_MS)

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
