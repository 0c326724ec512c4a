import os
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from velpick.compute.kernels.pool import core_count, one_thread, run_chunks


def niceness_of_two_chunks(increment):
    """The niceness at which each chunk runs, above ours, for a caller that is so much nicer."""
    base, seen, both_running = os.nice(0), [], threading.Barrier(2, timeout=30)

    def work(_):
        both_running.wait()
        seen.append(os.nice(0) - base)

    with ThreadPoolExecutor(1, initializer=os.nice, initargs=(increment,)) as caller:
        caller.submit(run_chunks, work, range(2), 2).result()
    return seen


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each thread a priority")
def test_helpers_run_at_the_priority_of_each_caller():
    if os.nice(0) > 17:
        pytest.skip("there is no lower priority to give")
    for increment in (2, 0, 1, 2, 0):
        assert niceness_of_two_chunks(increment) == [increment, increment]


def test_one_thread_keeps_the_chunks_on_the_caller():
    seen = set()

    def work(_):
        seen.add(threading.get_ident())
        time.sleep(0.002)

    with one_thread():
        run_chunks(work, range(20))
    assert seen == {threading.get_ident()}


def test_a_busy_pool_does_not_keep_finished_work():
    count = core_count() + 1
    gate = threading.Barrier(count + 1, timeout=30)
    busy = threading.Thread(
        target=run_chunks, args=(lambda _: (gate.wait(), gate.wait()), range(count), count)
    )
    busy.start()
    gate.wait()

    def work(_):
        pass

    run_chunks(work, range(2), 2)
    kept = weakref.ref(work)
    del work
    is_kept = kept() is not None
    gate.wait()
    busy.join()
    assert not is_kept
