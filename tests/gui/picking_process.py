"""Runs the application with these arguments, picks or recovers, prints the picks, and runs on."""

import sys

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from velpick.cli.main import main
from velpick.gui.qt_startup import application
from velpick.gui.shell.window import MainWindow
from velpick.gui.views.panel_view import PanelView


def act():
    windows = [each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow)]
    if (dialog := QApplication.activeModalWidget()) is not None:
        QTest.keyClick(dialog, Qt.Key.Key_Return)
    elif windows and windows[0].project_window is not None and not windows[0].session.running:
        window = windows[0]
        bench, panel = (
            window.project_window.bench,
            window.project_window.workspace.findChild(PanelView),
        )
        if len(bench.picks) < 2:
            rect, share = panel.frame.rect, 0.5 + 0.3 * len(bench.picks)
            at = rect.topLeft() + share * (rect.bottomRight() - rect.topLeft())
            at = panel.viewport().mapTo(window, at.toPoint())
            QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=at)
            return
        timer.stop()
        picks = [[pick.time, pick.velocity] for pick in bench.picks]
        # The promise is that an edit is safe after a second.
        QTimer.singleShot(1000, lambda: sys.stdout.write(f"{picks}\n") and sys.stdout.flush())


if __name__ == "__main__":
    application()
    timer = QTimer()
    timer.timeout.connect(act)
    timer.start(50)
    main()
