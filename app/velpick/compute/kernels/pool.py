"""A thread pool that runs chunks of work in parallel, for kernels that release the GIL.

Numba's `parallel=True` can abort the process when two threads enter it, and cannot be cancelled.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import TypeVar

from velpick.core.progress import Monitor

_Chunk = TypeVar("_Chunk")

_DEFAULT_THREADS: ContextVar[int | None] = ContextVar("threads", default=None)


def core_count() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def one_thread() -> Iterator[None]:
    """Within the block, the calling thread runs its chunks alone unless it asks for more."""
    token = _DEFAULT_THREADS.set(1)
    try:
        yield
    finally:
        _DEFAULT_THREADS.reset(token)


def _niceness() -> int:
    """The calling thread's niceness on Linux. Elsewhere all threads of a process share one."""
    return os.getpriority(os.PRIO_PROCESS, 0) if sys.platform == "linux" else 0


@cache
def _pool(process_id: int, niceness: int) -> ThreadPoolExecutor:
    """The threads that help the callers of one process and one priority.

    A forked child inherits a pool but not its threads. A thread inherits the priority of the
    caller that starts it, and cannot raise it again.
    """
    return ThreadPoolExecutor(core_count(), thread_name_prefix="velpick-kernel")


def run_chunks(
    work: Callable[[_Chunk], object],
    chunks: Sequence[_Chunk],
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> None:
    """Call `work` on every chunk, on up to `threads` threads (by default one per core).

    The caller is one of them, so a call never waits for the pool to finish other work, and with
    one thread the pool is not involved. The others run at the caller's priority.
    """
    # Only this list holds the work, since a cancelled helper stays in a busy pool's queue.
    pending = [partial(work, chunk) for chunk in reversed(chunks)]

    def drain() -> None:
        try:
            while True:
                if monitor is not None:
                    monitor.check()
                try:
                    call = pending.pop()
                except IndexError:
                    return
                call()
        finally:
            pending.clear()

    extra = min(threads or _DEFAULT_THREADS.get() or core_count(), len(chunks)) - 1
    helpers = [_pool(os.getpid(), _niceness()).submit(drain) for _ in range(extra)]
    try:
        drain()
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        wait(started)
    for helper in started:
        helper.result()
