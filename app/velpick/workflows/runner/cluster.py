"""The client's side of a job on a Dask cluster."""

import logging
import pkgutil
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeAlias, TypeVar
from urllib.parse import urlsplit

from velpick.core.errors import SettingError, VelpickError, warn
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.version import __version__
from velpick.workflows.runner.cluster_worker import JobMessage, check_version, run_chunk
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

Executor: TypeAlias = tuple[Callable[[Sequence[_Item]], Callable[[], _Result]], Callable[[], int]]
"""Two calls: one starts a chunk and returns the call that awaits it, one counts the threads."""

CONNECT_SECONDS = 4.0
# How long a cluster may be without workers: before the job, and while lost ones are restarted.
FIRST_WORKER_SECONDS = 60.0
RESTART_SECONDS = 60.0
_TRANSFER_SECONDS = 120.0
_THREAD_COUNT_SECONDS = 1.0
_POLL_SECONDS = 0.005


class ClusterError(VelpickError):
    """A cluster that cannot be reached, or cannot finish a job."""


@contextmanager
def cluster_executor(
    survey: Survey,
    work: Callable[[Survey, Sequence[_Item]], _Result],
    address: str,
    monitor: Monitor,
) -> Iterator[Executor[_Item, _Result]]:
    """An executor on the Dask scheduler at `address`. Leaving it withdraws unfinished chunks."""
    message = JobMessage.of(survey.data, work)
    with _quiet_client(), _connected(address) as client:
        job = _ClusterJob(client, address, message, survey, monitor)
        yield job.submit, lambda: job.threads


@contextmanager
def _quiet_client() -> Iterator[None]:
    """Silence the Dask client's log within the block.

    Dask logs each failure with a traceback; here they become errors of one line.
    """
    logger = logging.getLogger("distributed.client")
    disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = disabled


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    _check_address(address)
    try:
        import distributed
    except ImportError as error:
        raise SettingError(
            Message(
                '{scheduler} needs Dask, which is not installed. Run pip install ".[cluster]" in '
                "velpick's folder, or leave it out to use this machine's cores.",
                Workers,
            )
        ) from error
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ImportError, RuntimeError, TypeError, ValueError) as error:
        cause = str(error.__cause__ or error).rpartition(">: ")[2] or "no answer"
        raise ClusterError(
            f"Cannot reach a Dask scheduler at {address} ({cause}). Start one with "
            "'dask scheduler' and give the address that it prints."
        ) from error
    try:
        yield client
    finally:
        with suppress(OSError, CancelledError):
            client.close(timeout=CONNECT_SECONDS)


def _check_address(address: str) -> None:
    # Given anything less, Dask would start a cluster of its own or guess at a host.
    with suppress(ValueError):
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        if parts.hostname and parts.port and parts.scheme != "inproc":
            return
    raise SettingError(
        f"{address!r} is no scheduler's address. Give its host and port, such as "
        "tcp://127.0.0.1:8786."
    )


class _ClusterJob:
    """One job on a cluster: submits its chunks, collects their results and watches the workers."""

    def __init__(
        self, client: Any, address: str, message: JobMessage, survey: Survey, monitor: Monitor
    ) -> None:
        self._client, self._address, self._message = client, address, message
        self._monitor = monitor
        self._warned = set(survey.warnings)
        self.threads = 0
        self._counted_at = 0.0
        with self._plain_errors():
            # An adaptive cluster starts workers only for tasks, and keeps one that holds a result.
            self._first_task = client.submit(int, pure=False)
            self._await_workers(FIRST_WORKER_SECONDS)
            self._check_versions()

    def submit(self, chunk: Sequence[object]) -> Callable[[], Any]:
        """Start a chunk, and return the function that waits for its result."""
        with self._plain_errors():
            # Bound beforehand, or Dask would search the arguments for tasks of its own.
            future = self._client.submit(partial(run_chunk, self._message, chunk), pure=False)
        return partial(self._collect, future)

    def _collect(self, future: Any) -> Any:
        with self._plain_errors():
            while True:
                self._monitor.check()
                if time.monotonic() > self._counted_at + _THREAD_COUNT_SECONDS:
                    self._await_workers(RESTART_SECONDS)
                if not future.done():
                    time.sleep(_POLL_SECONDS)
                    continue
                try:
                    result, warnings = future.result(_TRANSFER_SECONDS)
                    break
                except TimeoutError:
                    # Either the work's own error, or the result was lost with its worker.
                    if future.status == "error":
                        raise
        warn(*(warning for warning in warnings if warning not in self._warned))
        self._warned.update(warnings)
        return result

    def _await_workers(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not (threads := sum(self._client.nthreads().values())):
            self._monitor.check()
            if time.monotonic() > deadline:
                raise ClusterError(
                    f"The scheduler at {self._address} has had no workers for {seconds:g} s. Start "
                    f"some with 'dask worker {self._address}'. If the cluster is adaptive and "
                    "takes longer to start one, give it a minimum of one."
                )
            time.sleep(0.1)
        self.threads, self._counted_at = threads, time.monotonic()

    def _check_versions(self) -> None:
        """Refuse a scheduler or a worker with another version of velpick, or with none.

        Ask through the standard library: a task of ours would not unpickle without velpick.
        """
        ask = pkgutil.resolve_name, "velpick.core.version:__version__"
        try:
            version = self._client.run_on_scheduler(*ask)
        except ImportError:
            version = None
        check_version(f"The scheduler at {self._address}", version, __version__)
        for worker, answer in self._client.run(*ask, on_error="return").items():
            if isinstance(answer, str | ImportError):
                found = answer if isinstance(answer, str) else None
                check_version(f"The worker at {worker}", found, __version__)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker as error:
            raise ClusterError(
                "Workers died repeatedly on the same part of the data. Look at their logs; they "
                "may need more memory."
            ) from error
        except Exception as error:
            lost = isinstance(error, OSError | CancelledError) or self._client.status != "running"
            if not lost or self._monitor.cancelled:
                raise
            raise ClusterError(
                f"Lost contact with the cluster at {self._address}. Check that it is still "
                "running, and start the job again."
            ) from error
