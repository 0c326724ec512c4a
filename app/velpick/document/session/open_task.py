"""A cancellable background attempt to open data, and the record of one that failed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.document.base.jobs import Job, Jobs
from velpick.document.project.autosave import Autosave

if TYPE_CHECKING:
    from velpick.document.session.open_data import Opened


@dataclass(frozen=True, eq=False)
class OpenFailure:
    """A seismic file that failed to open, with the error.

    `retry` tries again with other settings, or another path. It is `lost` if a project needs the
    file and it is not there.
    """

    error: VelpickError
    data: DataFile
    lost: bool
    retry: Callable[[DataFile], None]

    @property
    def needs_settings(self) -> bool:
        """Whether an import setting could mend the error."""
        return self.error.setting in vars(self.data.settings)


class OpenTask:
    """One attempt to open data in the background.

    It owns the survey that it opens, and `autosave` with its lock, until `ready` is given them.
    """

    def __init__(self, label: str, autosave: Autosave | None) -> None:
        self._job, self._autosave = Job("opening", label), autosave
        self._opened: Opened | None = None

    def start(
        self,
        jobs: Jobs,
        work: Callable[[Monitor], "Opened"],
        ready: Callable[["Opened"], object],
        stopped: Callable[[VelpickError | None], object],
    ) -> None:
        """Run `work`, and then call `ready`, or `stopped` with its error or None if cancelled."""

        def perform(monitor: Monitor) -> "Opened":
            opened = self._opened = work(monitor)
            if monitor.cancelled:
                opened.survey.close()
            return opened

        def arrive(opened: "Opened") -> None:
            if self._job.monitor.cancelled:
                stopped(None)
            else:
                self._opened = self._autosave = None
                ready(opened)

        jobs.start(self._job, perform, arrive, on_stop=stopped)

    def abandon(self) -> None:
        """Cancel the attempt, and close whatever it still owns."""
        self._job.drop()
        if self._opened is not None:
            self._opened.survey.close()
        if self._autosave is not None:
            self._autosave.close(discard=False)
