import threading
from contextlib import closing

import pytest

from tests.flags import refused
from velpick.core.errors import SettingError
from velpick.core.progress import Cancelled, Monitor
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers

SURVEY = object()


def listed(survey, chunk):
    return list(chunk)


def line_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("velpick-line")]


def test_results_keep_their_order_when_a_later_chunk_ends_first():
    second_done = threading.Event()

    def work(survey, chunk):
        if chunk[0] == 0:
            assert second_done.wait(30)
        second_done.set()
        return list(chunk)

    results = run_job(SURVEY, work, range(7), 3, Workers(jobs=2))
    assert list(results) == [[0, 1, 2], [3, 4, 5], [6]]


def test_progress_counts_items():
    seen = []
    monitor = Monitor(lambda done, total: seen.append((done, total)))
    list(run_job(SURVEY, listed, range(5), 2, monitor=monitor))
    assert seen == [(0, 5), (2, 5), (4, 5), (5, 5)]


def test_no_items_give_no_results():
    assert list(run_job(SURVEY, listed, [], 4)) == []


def test_only_a_few_chunks_run_ahead_and_closing_ends_the_threads():
    started, before = [], line_threads()
    job = run_job(SURVEY, lambda _, chunk: started.append(chunk), range(1000), 1, Workers(jobs=2))
    with closing(job):
        next(job)
    assert 1 <= len(started) <= 5
    assert set(line_threads()) <= set(before)


def test_cancelling_stops_the_job():
    monitor = Monitor()
    job = run_job(SURVEY, listed, range(100), 1, monitor=monitor)
    assert next(job) == [0]
    monitor.cancel()
    with pytest.raises(Cancelled):
        next(job)


def test_an_error_in_a_chunk_reaches_the_consumer():
    def work(survey, chunk):
        if 4 in chunk:
            raise SettingError("the fourth")

    with pytest.raises(SettingError, match="the fourth"):
        list(run_job(SURVEY, work, range(9), 2))


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"jobs": 0}, "between 1"), ({"jobs": 2, "scheduler": "127.0.0.1:1"}, "either --jobs")],
)
def test_senseless_workers_are_refused(settings, message):
    with refused(SettingError, message):
        Workers(**settings)
