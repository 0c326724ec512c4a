"""Take the manual's pictures of the window: python scripts/screenshots.py

They show the demo line, and go to docs/figures.
"""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from figures import FOLDER
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage

from velpick.core.moveout import Trajectory
from velpick.document.cursor_state import Cursor
from velpick.document.pick.autopick import pick_automatically
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.shell.launch import make_window, wait_until_idle
from velpick.gui.shell.project_window import ProjectWindow
from velpick.gui.shell.window import MainWindow

_SIZE = (1440, 860)
_PICKED, _HERE = range(1000, 1101, 10), 1050
# At that CDP, a primary near this time (s), and the peg-leg multiple of a shallower one.
_PRIMARY_TIME, _MULTIPLE = 2.37, Trajectory(2.78, 2465.0)


def _pick(project_window: ProjectWindow) -> None:
    bench = project_window.bench
    primary = min(bench.picks, key=lambda pick: abs(pick.time - _PRIMARY_TIME))
    bench.focus.pinned.set(_MULTIPLE)
    bench.focus.cursor.set(Cursor(primary.time, primary.velocity))


def _line(project_window: ProjectWindow) -> None:
    project_window.bench.focus.cursor.set(None)
    project_window.switch_to("Line")


SCENES: dict[str, Callable[[ProjectWindow], None]] = {"window": _pick, "line": _line}


def _open_picked_demo(window: MainWindow) -> ProjectWindow:
    """Clicked on its true primaries as far as the location on show; the rest is automatic."""
    window.session.open_data("demo")
    wait_until_idle(window.session)
    project_window = window.project_window
    assert project_window is not None
    bench, truth = project_window.bench, project_window.bench.survey.truth
    assert truth is not None
    project = bench.project
    plan = replace(project.plan, along=replace(project.plan.along, step=_PICKED.step))
    bench.edit("Change the step", replace(project, plan=plan))
    for location in range(_PICKED.start, _HERE + 1, _PICKED.step):
        bench.go_to(location)
        for event in truth.at(location):
            PickEditor(bench).add(Trajectory(event.time, event.velocity), snap=True)
        wait_until_idle(window.session)
    PickEditor(bench).select(())
    pick_automatically(bench, [location for location in _PICKED if location > _HERE])
    wait_until_idle(window.session)
    return project_window


def _coarser(image: QImage) -> QImage:
    """With six bits a channel the file is much smaller, and unlike a palette they keep each hue."""
    bits = image.constBits()
    assert bits is not None
    channels = np.frombuffer(bits.asstring(image.sizeInBytes()), np.uint8)
    coarse = (channels & 0xFC) | (channels >> 6)
    return QImage(coarse.tobytes(), image.width(), image.height(), image.format()).copy()


def _save(window: MainWindow, name: str) -> None:
    session, path = window.session, FOLDER / f"{name}.png"
    session.notices.say("")
    wait_until_idle(session)
    if notices := session.notices.shown:
        raise SystemExit(f"{name}: {notices[0].text}")
    window.status.show_work()
    wait_until_idle(session)
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    if not _coarser(image).save(str(path), "PNG", 0):
        raise SystemExit(f"Cannot write {path}.")
    print(f"{path}: {path.stat().st_size // 1024} kB")


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["VELPICK_HOME"] = home
        window = make_window(temporary=True)
        try:
            window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            window.resize(*_SIZE)
            window.show()
            project_window = _open_picked_demo(window)
            for name, arrange in SCENES.items():
                arrange(project_window)
                _save(window, name)
        finally:
            window.session.give_up_changes()
            window.close()


if __name__ == "__main__":
    main()
