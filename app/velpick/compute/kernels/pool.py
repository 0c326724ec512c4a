"""Threads for kernels that release the GIL.

Numba's `parallel=True` can abort the process when two threads enter it, and cannot be cancelled.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from velpick.core.progress import Monitor

_Chunk = TypeVar("_Chunk")


def core_count() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    # Keyed by process, because a forked child inherits the pool but not its threads.
    return ThreadPoolExecutor(core_count(), thread_name_prefix="velpick-kernel")


def run_chunks(
    work: Callable[[_Chunk], object],
    chunks: Sequence[_Chunk],
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> None:
    """Call `work` on every chunk, on up to `threads` threads (by default one per core).

    The caller is one of them, so a call never waits for the pool to finish other work, and with
    one thread the pool is not involved.
    """
    pending = list(reversed(chunks))

    def drain() -> None:
        try:
            while True:
                if monitor is not None:
                    monitor.check()
                try:
                    chunk = pending.pop()
                except IndexError:
                    return
                work(chunk)
        finally:
            pending.clear()

    extra = min(threads or core_count(), len(chunks)) - 1
    helpers = [_pool(os.getpid()).submit(drain) for _ in range(extra)]
    try:
        drain()
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        wait(started)
    for helper in started:
        helper.result()
