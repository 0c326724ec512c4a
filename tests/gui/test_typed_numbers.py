import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QLineEdit


def type_in_table(user, column, text):
    """Replace a cell of the first pick, with the keys."""
    dock = user.project_window.dock
    dock.table.setFocus()
    dock.table.setCurrentIndex(dock.table.model().index(0, column))
    QTest.keyClick(dock.table, Qt.Key.Key_Return)
    editor = QApplication.focusWidget()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.settle()


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.workspace.setFocus()
    user.key("Ctrl+A", "Ctrl+V")


def test_a_pick_is_the_same_typed_and_pasted_and_a_guess_is_told(demo):
    status = demo.bench.notices.status
    for column, text, expected, note in (
        (1, "1,645", (0.8, 1645), "1,645 is read as 1645."),
        (0, "1,320", (1.32, 2000), "1,320 is read as 1320."),
        (0, "265,456", (0.265456, 2000), "265,456 is read as 265.456."),
        (1, "1645,5", (0.8, 1645.5), ""),
        (1, "1,645.5", (0.8, 1645.5), ""),
    ):
        cells = ["800", "2000"]
        paste(demo, "\t".join(cells))
        status.set("")
        type_in_table(demo, column, text)
        assert (demo.picks, status.value) == ([pytest.approx(expected)], note)
        cells[column] = text
        paste(demo, "\t".join(cells))
        assert demo.picks == [pytest.approx(expected)]
        assert status.value == f"Pasted 1 pick. {note}".strip()


def test_a_setting_refuses_a_number_that_could_mean_two_things(demo):
    project = demo.bench.project
    for name in ("Velocities from", "Stretch mute"):
        shown = demo.find(name, QLineEdit).text()
        demo.type(name, "1,645")
        assert "could mean 1645 or 1.645" in demo.notice
        assert demo.bench.project is project
        assert demo.find(name, QLineEdit).text() == shown
    for text in ("1,75", "1.750"):
        demo.type("Stretch mute", "2")
        demo.type("Stretch mute", text)
        assert demo.bench.project.analysis.options.stretch == 1.75
