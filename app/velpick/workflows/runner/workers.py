"""The choice of where a whole-line job runs."""

from dataclasses import dataclass

from velpick.core.checks import whole
from velpick.core.errors import SettingError
from velpick.core.messages import Message
from velpick.core.settings import setting
from velpick.core.units import COUNT

MAX_JOBS = 1024


@dataclass(frozen=True)
class Workers:
    """Where a job runs: on local threads, or on a Dask cluster."""

    jobs: int | None = setting(
        None, "Threads", COUNT, help="The number of threads; by default one per core."
    )
    scheduler: str | None = setting(
        None, "Dask scheduler", help="Run on the Dask cluster of this scheduler."
    )

    def __post_init__(self) -> None:
        if self.jobs is not None:
            whole(self.jobs, "The number of jobs", 1, MAX_JOBS)
            if self.scheduler is not None:
                raise SettingError(
                    Message(
                        "{jobs} counts local threads, and a cluster has its own. "
                        "Give either {jobs} or {scheduler}.",
                        Workers,
                    )
                )
