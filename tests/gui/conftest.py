import threading

import pytest
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QFileDialog

from tests.gui.driver import Driver
from velpick.gui.shell.window import MainWindow


@pytest.fixture
def launch(qapp, qtbot):
    """Starts windows. A test fails if one outlives its closing, or leaves a worker running."""
    qapp.setStyle("Fusion")
    drivers = []

    def start(**options):
        drivers.append(Driver(**options))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.close()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [each for each in qapp.topLevelWidgets() if isinstance(each, MainWindow)]
    assert not [each for each in qapp.topLevelWidgets() if each.isVisible()]
    workers = [thread.name for thread in threading.enumerate() if thread.name.startswith("velpick")]
    assert not [name for name in workers if not name.startswith("velpick-kernel")]


@pytest.fixture
def user(launch):
    """A window with nothing open."""
    return launch()


@pytest.fixture
def demo(user):
    """A window on the demo line."""
    return user.open_model("demo")


@pytest.fixture
def file_dialog(monkeypatch):
    """Stands in for the system's file dialogs, which answer with the paths put in this list."""
    answers = []

    def answer(*_):
        return str(answers.pop(0)) if answers else "", ""

    def answer_many(*_):
        return answers.pop(0) if answers else [], ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", answer)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", answer_many)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: answer()[0])
    return answers
