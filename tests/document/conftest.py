"""Models with no window. Their jobs are synchronous, so a result is there once it is asked for."""

import queue

import pytest

from tests.seismic_files import line, write_segy
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.source import SyntheticData
from velpick.document.session.session import Session

PLANE = """
layout = { cmps = 7 }
spread = { near = 50, far = 800, step = 50 }
recording = { samples = 201 }
medium = { velocity = 2000, planes = [{ depth = 400 }] }
noise = { rms = 0.1 }
"""


@pytest.fixture
def session():
    session = Session(lambda call: call(), synchronous=True)
    yield session
    session.close()


@pytest.fixture
def bench(session, tmp_path):
    """CDPs 1 to 5, of 24 traces from 100 m by 50, with one event at 0.4 s and 2000 m/s."""
    session.open(write_segy(tmp_path / "line.sgy", line(folds=(24,) * 5)))
    return session.bench.value


@pytest.fixture
def picked(bench):
    """`bench` at CDP 3, with the event picked at both ends of the line."""
    function = VelocityFunction([0.4], [2000])
    bench.edit("Pick", bench.project.with_picks(VelocityField({1: function, 5: function})))
    bench.go_to(3)
    return bench


@pytest.fixture
def plane(session):
    """A synthetic line of seven CMPs over a flat reflector at 0.4 s and 2000 m/s."""
    session.open_data(SyntheticData("plane", PLANE))
    return session.bench.value


class ThreadedSession(Session):
    """A session with worker threads, for tests of what waits for what."""

    def __init__(self):
        self.calls = queue.Queue()
        super().__init__(self.calls.put)

    def run_until(self, condition, timeout=100):
        while not condition():
            self.calls.get(timeout=timeout)()

    def settled(self):
        self.run_until(lambda: not self.running)
        return self.bench.value


@pytest.fixture
def threaded():
    """`plane` in a `ThreadedSession`."""
    session = ThreadedSession()
    session.open_data(SyntheticData("plane", PLANE))
    session.settled()
    yield session
    session.close()
