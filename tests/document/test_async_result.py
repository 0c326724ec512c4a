import ctypes
import queue
import sys
import threading
from unittest.mock import Mock

import pytest

from velpick.compute.kernels.cache import LruCache
from velpick.core.errors import SettingError
from velpick.document.base.async_result import AsyncResult, AsyncStream
from velpick.document.base.jobs import Jobs
from velpick.workflows.allocator import give_back_memory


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


def recorded(result):
    seen = []
    result.changed.connect(lambda: result.value is None or seen.append(result.value))
    return seen


def test_a_superseded_result_is_never_shown(loop):
    result = AsyncResult(loop.jobs, "panel", lambda request, monitor: request * 10)
    seen = recorded(result)
    for request in (1, 2, 3):
        result.ask(request)
    loop.run()
    assert (seen, result.fresh) == ([30], True)


def test_following_finishes_the_running_request_and_skips_to_the_newest(loop):
    result = AsyncResult(
        loop.jobs, "cursor", lambda request, monitor: request * 10, keep_running=True
    )
    seen = recorded(result)
    for request in (1, 2, 3):
        result.ask(request)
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

    result = AsyncResult(loop.jobs, "panel", compute)
    for request in (1, 2):
        result.ask(request)
        loop.run()
    assert (result.value, result.problem) == (None, "No good.")
    failing.clear()
    loop.jobs.retried.emit()
    loop.run()
    assert (result.value, result.problem) == (2, None)


def test_a_bug_in_a_job_is_raised_on_the_windows_thread(loop):
    loop.jobs.run("line", lambda monitor: 1 / 0, print)
    with pytest.raises(ZeroDivisionError):
        loop.run()
    assert "unexpected" in str(loop.errors[0])
    assert not loop.jobs.running


def test_closing_stops_work_and_deresultrs_nothing(loop):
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


def test_a_cache_forgets_the_least_recently_used_beyond_its_budget():
    cache, computed = LruCache(300, len), []

    def get(key):
        return cache.get(key, lambda: computed.append(key) or "x" * 100)

    for key in "abcadab":
        get(key)
    assert computed == list("abcdb")


@pytest.fixture
def at_once():
    return Jobs(pytest.fail, pytest.fail, synchronous=True)


@pytest.mark.parametrize("keep_running", [False, True])
def test_a_synchronous_result_is_there_after_every_request(at_once, keep_running):
    result = AsyncResult(at_once, "ahead", lambda n, _: n * 10, keep_running=keep_running)
    for request in (1, 2, 3):
        result.ask(request)
        assert (result.value, result.fresh, at_once.running) == (request * 10, True, [])


def test_a_stream_is_complete_only_after_its_last_value(at_once):
    stream, seen = AsyncStream(at_once, "analysis", lambda n, _: range(1, n + 1), 0), []
    stream.changed.connect(lambda: seen.append((stream.value, stream.complete)))
    stream.ask(2)
    assert seen[:3] == [(1, False), (2, False), (2, True)]


def test_a_new_request_drops_the_rest_of_a_stream(at_once):
    stream, seen = AsyncStream(at_once, "analysis", lambda text, _: text, ""), []
    stream.changed.connect(lambda: (seen.append(stream.value), stream.ask("xy")))
    stream.ask("abc")
    assert list(dict.fromkeys(seen)) == ["a", "x", "y"]
    assert (stream.value, stream.complete) == ("y", True)


def test_a_failed_stream_keeps_its_value_and_can_be_retried(loop):
    errors = [SettingError("No good.")]

    def count(request, monitor):
        yield 1
        if errors:
            raise errors.pop()
        yield 2

    stream = AsyncStream(loop.jobs, "analysis", count, 0)
    stream.ask("go")
    loop.run()
    assert (stream.value, stream.problem, stream.complete) == (1, "No good.", False)
    loop.jobs.retried.emit()
    loop.run()
    assert (stream.value, stream.complete) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="Only glibc is trimmed")
@pytest.mark.parametrize("name", ["line", "analysis"])
def test_memory_is_not_trimmed_while_a_line_job_runs(at_once, monkeypatch, name):
    libc = Mock()
    monkeypatch.setattr(ctypes, "CDLL", lambda _: libc)
    at_once.run(name, lambda _: give_back_memory(), lambda _: None)
    assert libc.malloc_trim.call_count == 0
    at_once.run("side", lambda _: give_back_memory(), lambda _: None)
    assert libc.malloc_trim.call_count == 1
