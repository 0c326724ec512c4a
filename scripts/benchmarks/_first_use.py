"""The window as a user starts it, which prints the cost of one action's first use, as JSON."""

import json
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QEventLoop, QTimer

from velpick.document.session.session import Session
from velpick.gui.qt_startup import application
from velpick.gui.shell.launch import run_window, wait_until_idle
from velpick.workflows.precompile.process import is_compiled

if TYPE_CHECKING:
    from velpick.gui.shell.project_window import ProjectWindow

_PATIENCE = 600


def _pick(window: "ProjectWindow", turn: int) -> None:
    from velpick.document.pick.autopick import pick_automatically

    pick_automatically(window.bench, window.bench.survey.locations[turn::20])


def _crs(window: "ProjectWindow", turn: int) -> None:
    from velpick.gui.crs.workspace import CrsWorkspace

    window.switch_to("CRS")
    assert isinstance(window.workspace, CrsWorkspace)
    window.workspace.model.change("Search", "search", v0=2000 + turn)


def _go_far(window: "ProjectWindow", turn: int) -> None:
    """Go where nothing is computed yet, not even the neighbours that are stacked."""
    window.bench.go_to(window.bench.survey.locations[7 + 26 * turn])


def _measure(name: str) -> Callable[["ProjectWindow", int], None]:
    def choose(window: "ProjectWindow", turn: int) -> None:
        window.bench.choose_measure(name)
        _go_far(window, turn)

    return choose


def _fence(window: "ProjectWindow", turn: int) -> None:
    from velpick.document.conditioning.fence_editor import FenceEditor

    FenceEditor(window.bench).store({0.5: 1800.0})
    _go_far(window, turn)


def _statics(window: "ProjectWindow", turn: int) -> None:
    from velpick.core.picks import VelocityFunction
    from velpick.document.pick.pick_editor import PickEditor
    from velpick.document.statics.search import SearchDraft

    # Without picks a search takes seconds, whose scatter would hide what is measured.
    PickEditor(window.bench).store("Pick", VelocityFunction([0.5], [2000 + turn]))
    draft = SearchDraft(window.bench)
    draft.start()
    while draft.busy:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    assert draft.preview is not None, draft.problem
    draft.apply()


# The second turn does as much work as the first, with nothing from a cache of results.
ACTIONS: dict[str, Callable[["ProjectWindow", int], None]] = {
    "the picker": _pick,
    "CRS": _crs,
    "selective correlation": _measure("selective_normalised"),
    "the histogram stack": _measure("histogram_stack"),
    "the Radon fence": _fence,
    "statics": _statics,
}


def _wait(session: Session) -> dict[str, float]:
    """The seconds until all is compiled, and the event loop's longest pause after the panel."""
    start = time.perf_counter()
    wait_until_idle(session)
    ticks = [time.perf_counter()]
    timer = QTimer()
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start(1)
    while ticks[-1] - start < _PATIENCE:
        loop = QEventLoop()
        QTimer.singleShot(2000, loop.quit)
        loop.exec()
        if is_compiled() and not session.running:
            break
        ticks.append(-1.0)
        ticks.append(time.perf_counter())
    pause = max(late - early for early, late in pairwise(ticks) if early > 0)
    return {"ready": time.perf_counter() - start, "pause": pause}


def _use(session: Session, action: str) -> dict[str, float]:
    """The seconds that the first use takes beyond the second, and the kernels that it compiles."""
    from numba.core import event

    (window,) = (
        each.project_window
        for each in application().topLevelWidgets()
        if hasattr(each, "project_window")
    )
    seconds = []
    with event.install_recorder("numba:compile") as recorder:
        for turn in range(2):
            start = time.perf_counter()
            ACTIONS[action](window, turn)
            wait_until_idle(session)
            seconds.append(time.perf_counter() - start)
    if errors := [each.text for each in session.notices.shown if each.level == "error"]:
        raise RuntimeError(errors)
    return {"added": seconds[0] - seconds[1], "compiled": len(recorder.buffer) / 2}


def main(path: str, action: str) -> None:
    def measure(session: Session) -> None:
        try:
            print(json.dumps(_wait(session) | _use(session, action)))
        finally:
            session.give_up_changes()
            application().closeAllWindows()
            application().quit()

    def start(session: Session) -> None:
        session.open(Path(path))
        QTimer.singleShot(0, lambda: measure(session))

    application(windowless=True)
    run_window(start)


if __name__ == "__main__":
    main(*sys.argv[1:])
