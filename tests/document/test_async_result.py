import queue
import threading

import pytest

from velpick.core.errors import SettingError
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.cache import LruCache
from velpick.document.base.jobs import Jobs


class Loop:
    """Stands in for the window's event loop."""

    def __init__(self):
        self.calls, self.errors = queue.Queue(), []
        self.jobs = Jobs(self.calls.put, self.errors.append)

    def run(self):
        while self.jobs.running:
            self.calls.get(timeout=10)()


@pytest.fixture
def loop():
    loop = Loop()
    yield loop
    loop.jobs.close()


def recorded(live):
    seen = []
    live.changed.connect(lambda: live.value is None or seen.append(live.value))
    return seen


def test_a_superseded_result_is_never_shown(loop):
    live = AsyncResult(loop.jobs, "panel", lambda request, monitor: request * 10)
    seen = recorded(live)
    for request in (1, 2, 3):
        live.ask(request)
    loop.run()
    assert (seen, live.fresh) == ([30], True)


def test_following_finishes_the_running_request_and_skips_to_the_newest(loop):
    live = AsyncResult(
        loop.jobs, "cursor", lambda request, monitor: request * 10, keep_running=True
    )
    seen = recorded(live)
    for request in (1, 2, 3):
        live.ask(request)
    loop.run()
    assert seen == [10, 30]


def test_cursor_work_does_not_wait_for_a_panel(loop):
    release, order = threading.Event(), []
    loop.jobs.run("panel", lambda monitor: release.wait(10), lambda _: order.append("panel"))
    loop.jobs.run("cursor", lambda monitor: None, lambda _: (order.append("cursor"), release.set()))
    loop.run()
    assert order == ["cursor", "panel"]


def test_a_failure_takes_the_old_value_away_until_it_is_retried(loop):
    failing = {2}

    def compute(request, monitor):
        if request in failing:
            raise SettingError("No good.")
        return request

    live = AsyncResult(loop.jobs, "panel", compute)
    for request in (1, 2):
        live.ask(request)
        loop.run()
    assert (live.value, live.problem) == (None, "No good.")
    failing.clear()
    loop.jobs.retried.emit()
    loop.run()
    assert (live.value, live.problem) == (2, None)


def test_a_bug_in_a_job_is_raised_on_the_windows_thread(loop):
    loop.jobs.run("line", lambda monitor: 1 / 0, print)
    with pytest.raises(ZeroDivisionError):
        loop.run()
    assert "unexpected" in str(loop.errors[0])
    assert not loop.jobs.running


def test_closing_stops_work_and_delivers_nothing(loop):
    started, results = threading.Event(), []

    def endless(monitor):
        started.set()
        while True:
            monitor.check()

    loop.jobs.run("line", endless, results.append, on_stop=results.append)
    assert started.wait(10)
    loop.jobs.close()
    while not loop.calls.empty():
        loop.calls.get()()
    assert results == []


def test_a_memo_forgets_the_least_recently_used_beyond_its_budget():
    memo, computed = LruCache(300, len), []

    def get(key):
        return memo.get(key, lambda: computed.append(key) or "x" * 100)

    for key in "abcadab":
        get(key)
    assert computed == list("abcdb")
