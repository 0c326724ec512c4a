"""Runs a whole-line job in chunks, on local threads or through `cluster`, with results in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from velpick.compute.kernels.pool import core_count, one_thread
from velpick.core.progress import Monitor
from velpick.workflows.allocator import keep_freed_memory
from velpick.workflows.runner.cluster import Executor, cluster_executor
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# One chunk at work and one waiting keeps a thread busy while a result is being written.
_CHUNKS_PER_THREAD = 2
_CANCEL_POLL = 0.05


def run_job(
    survey: Survey,
    work: Callable[[Survey, Sequence[_Item]], _Result],
    items: Sequence[_Item],
    chunk_size: int,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Generator[_Result, None, None]:
    """Yield `work(survey, chunk)` for each slice of `chunk_size` items, in order.

    `work` must pickle (a `functools.partial` of a module's function will do) and holds settings,
    never samples: a cluster's workers open the survey themselves. Its kernels get one thread.
    It returns anything it has to say rather than warning, and may run twice for a chunk.

    Only a few chunks run ahead of the consumer. Progress counts items, and cancelling takes
    effect between chunks. A consumer that may stop early wraps this in `contextlib.closing`.
    """
    workers, monitor = workers or Workers(), monitor or Monitor()
    monitor.report(0, len(items))
    work = partial(_on_one_thread, work)
    if workers.scheduler is None:
        executor = _local_executor(survey, work, workers.jobs or core_count(), monitor)
    else:
        executor = cluster_executor(survey, work, workers.scheduler, monitor)
    starts = range(0, len(items), chunk_size)
    waiting = deque(starts)
    running: deque[Callable[[], _Result]] = deque()
    with executor as (submit, threads):
        for start in starts:
            while waiting and len(running) <= _CHUNKS_PER_THREAD * threads():
                first = waiting.popleft()
                running.append(submit(items[first : first + chunk_size]))
            yield running.popleft()()
            monitor.report(min(start + chunk_size, len(items)), len(items))


def _on_one_thread(
    work: Callable[[Survey, Sequence[_Item]], _Result], survey: Survey, chunk: Sequence[_Item]
) -> _Result:
    with one_thread():
        return work(survey, chunk)


@contextmanager
def _local_executor(
    survey: Survey,
    work: Callable[[Survey, Sequence[_Item]], _Result],
    threads: int,
    monitor: Monitor,
) -> Iterator[Executor[_Item, _Result]]:
    """An executor on a pool of local threads. Leaving it cancels the chunks not yet started."""

    def collect(future: Future[_Result]) -> _Result:
        while not wait([future], _CANCEL_POLL).done:
            monitor.check()
        return future.result()

    keep_freed_memory()
    # Not the kernels' pool: the window's panels must never queue behind a line job.
    pool = ThreadPoolExecutor(threads, thread_name_prefix="velpick-line")
    try:
        yield lambda chunk: partial(collect, pool.submit(work, survey, chunk)), lambda: threads
    finally:
        pool.shutdown(cancel_futures=True)
