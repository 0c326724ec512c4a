"""The worker's side of a job on a Dask cluster: opens the same data and runs one chunk."""

import pickle
import socket
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from velpick.core.errors import SeismicFileError, SettingError
from velpick.core.source import DataFile, SyntheticData
from velpick.core.version import __version__
from velpick.io.fingerprint import file_fingerprint, files_fingerprint
from velpick.workflows.allocator import keep_freed_memory
from velpick.workflows.survey import Survey, open_survey

_open_lock = threading.Lock()


@dataclass(frozen=True)
class JobMessage:
    """A job as it is sent to workers: the data by name, and the work, pickled once."""

    version: str
    data: DataFile | SyntheticData
    fingerprint: bytes
    work: bytes

    @classmethod
    def of(cls, data: DataFile | SyntheticData, work: Callable[..., object]) -> Self:
        """The message for running `work` on `data`, with a file's absolute path and fingerprint."""
        fingerprint = b""
        if isinstance(data, DataFile):
            # Links stay as they are: their targets may be mounted elsewhere on the workers.
            data = replace(data, path=str(Path(data.path).absolute()))
            try:
                fingerprint = _fingerprint(data)
            except OSError as error:
                raise SeismicFileError(
                    f"Cannot read {error.filename or data.path}: {error.strerror}. Put it back, or "
                    "open it again."
                ) from error
        return cls(__version__, data, fingerprint, pickle.dumps(work))


def check_version(who: str, found: str | None, wanted: str) -> None:
    """Refuse a machine of the cluster whose version of velpick is not the one `wanted`."""
    if found != wanted:
        has = f"has velpick {found}" if found else "has no velpick"
        raise SettingError(
            f"{who} {has}. Install velpick {wanted}, as here, on the scheduler and on every "
            "worker, and restart them."
        )


def run_chunk(message: JobMessage, chunk: Sequence[object]) -> tuple[Any, tuple[str, ...]]:
    """Run one chunk, and return its result with the survey's warnings on this worker."""
    worker = f"A worker on {socket.gethostname()}"
    check_version(worker, __version__, message.version)
    stamp = _verified_stamp(message.data, message.fingerprint, worker)
    with _open_lock:
        survey, work = _survey(message.data, stamp), _work(message.work)
    keep_freed_memory()
    return work(survey, chunk), tuple(survey.warnings)


def _fingerprint(data: DataFile) -> bytes:
    first, *others = data.files
    return file_fingerprint(first) + (files_fingerprint(others) if others else b"")


def _verified_stamp(data: DataFile | SyntheticData, fingerprint: bytes, worker: str) -> object:
    """A value that changes when the file does, once it is known to be the client's file."""
    if isinstance(data, SyntheticData):
        return None
    remedy = "Put the data on storage that every worker sees under the same path."
    path = Path(data.path)
    try:
        found, status = _fingerprint(data), path.stat()
    except OSError as error:
        raise SeismicFileError(
            f"{worker} cannot read {error.filename or path}: {error.strerror}. {remedy}"
        ) from error
    if found != fingerprint:
        raise SeismicFileError(f"{worker} finds a different file at {path}. {remedy}")
    return found, status.st_ino, status.st_mtime_ns


@lru_cache(maxsize=2)
def _survey(data: DataFile | SyntheticData, stamp: object) -> Survey:
    # An evicted survey is not closed: another thread may still be reading it.
    return open_survey(data)


@lru_cache(maxsize=2)
def _work(pickled: bytes) -> Callable[[Survey, Sequence[object]], object]:
    work: Callable[[Survey, Sequence[object]], object] = pickle.loads(pickled)
    return work
