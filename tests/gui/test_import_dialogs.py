import threading

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QLabel, QLineEdit

from tests.gui.driver import LEFT, PLAIN
from tests.seismic_files import line, write_segy, write_su
from tests.workbooks import write_workbook
from velpick.core.analysis import VelocityRange
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.picks import VelocityFunction
from velpick.document.session import open_data
from velpick.io.project.file import read_project

OWN = VelocityField({at: VelocityFunction([0.4], [2000]) for at in (1, 2)})


@pytest.fixture
def picked(user, tmp_path):
    user.open(write_su(tmp_path / "line.su"))
    user.bench.edit("Pick", user.bench.project.with_picks(OWN))
    return user


def drop(user, *paths):
    content, copy = QMimeData(), Qt.DropAction.CopyAction
    content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(9, 9), copy, content, LEFT, PLAIN))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, content, LEFT, PLAIN))
    user.settle()


def fill(user, button, *steps):
    """Answer the next dialog: choose or type each (name, text), or call each function on it."""

    def reply(dialog):
        user.settle()
        for step in steps:
            if callable(step):
                step(dialog)
            elif isinstance(user.find(step[0], within=dialog), QLineEdit):
                user.type(*step, dialog)
            else:
                user.choose(*step, dialog)
        user.press(button, within=dialog)

    return user.answer(reply)


def says(words):
    def check(dialog):
        labels = [each.text() for each in dialog.findChildren(QLabel) if each.isVisible()]
        assert words in "\n".join(labels)

    return check


@pytest.mark.parametrize(
    ("mode", "effect", "locations", "guide"),
    [
        ("Merge with the picks", "replaces: 1 of 2", [1, 2, 9], None),
        ("Replace the picks", "Picks that go: 2", [2, 9], None),
        ("Guide only", "drawn as the guide", [1, 2], "old"),
    ],
)
def test_a_dropped_table_is_imported_as_one_edit(picked, tmp_path, mode, effect, locations, guide):
    (tmp_path / "old.txt").write_text("cdp,time_ms,vrms_m_s\n2,300,1700\n9,300,1750\n")
    fill(picked, "Import", ("Import as", mode), says(effect), says("which are kept: 1"))
    drop(picked, tmp_path / "old.txt")
    project = picked.bench.project
    assert (list(project.picks), project.guide) == (locations, guide)
    assert (project.guide_picks or project.picks)[2].velocities.tolist() == [1700]
    picked.key("Ctrl+Z")
    assert (picked.bench.project.picks, picked.bench.project.guide) == (OWN, None)


def test_columns_units_and_datum_are_chosen(picked, tmp_path, file_dialog):
    (tmp_path / "odd.txt").write_text("6000 30 3 7\n7000 50 3 7\n")
    file_dialog.append(tmp_path / "odd.txt")
    fill(
        picked,
        "Import",
        ("Column 4", "not used"),
        ("Column 1", "RMS velocity"),
        ("Column 2", "Time"),
        ("Column 3", "CDP"),
        ("Times in", "ms"),
        ("Velocities in", "ft/s"),
        ("Time shift", "200"),
    )
    picked.key("Ctrl+I")
    function = picked.bench.project.picks[3]
    np.testing.assert_allclose(function.times, [0.23, 0.25])
    np.testing.assert_allclose(function.velocities, [1828.8, 2133.6])


def test_a_sheet_and_a_line_of_a_workbook_are_chosen(picked, tmp_path, file_dialog):
    header = ["Line", "CDP", "Time (ms)", "Vrms (m/s)"]
    sheets = {"Old": [header, ["A", 3, 300, 1600]], "New": [header, ["A", 3, 300, 1700]]}
    sheets["New"].append(["B", 3, 300, 1800])
    file_dialog.append(write_workbook(tmp_path / "passes.xlsx", sheets))
    steps = says("Old, New"), ("Sheet", "New"), says("seismic lines: A, B"), ("Seismic line", "B")
    fill(picked, "Import", *steps, says("Read as xlsx"))
    picked.key("Ctrl+I")
    assert picked.bench.project.picks[3].velocities.tolist() == [1800]


def test_a_resampled_function_is_placed_and_thinned(picked, tmp_path):
    rows = "".join(f"{time},{1500 + time}\n" for time in range(0, 800, 4))
    (tmp_path / "dense.csv").write_text("time_ms,vrms_m_s\n" + rows)
    fill(
        picked,
        "Import",
        says(f"goes to CDP {picked.bench.location}"),
        says("resampled"),
        ("Location", "3"),
        lambda dialog: picked.press("Thin within 0.5 %", within=dialog),
    )
    drop(picked, tmp_path / "dense.csv")
    project = picked.bench.project
    assert (len(project.picks[3]), len(project.guide_picks[3])) == (2, 200)


def test_a_bad_table_is_explained_and_changes_nothing(picked, tmp_path):
    (tmp_path / "bad.csv").write_text("cdp,time_ms,vrms_m_s\n2,300,1700\n2,300,1800\n")
    seen = fill(
        picked,
        "Cancel",
        says("two velocities"),
        lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Return),
    )
    drop(picked, tmp_path / "bad.csv")
    assert seen == ["Import bad.csv"]
    assert picked.bench.project.picks == OWN


def test_dropping_gathers_opens_them_and_a_table_needs_them(user, tmp_path):
    (tmp_path / "a.csv").write_text("cdp,time_ms,vrms_m_s\n2,300,1700\n")
    drop(user, tmp_path / "a.csv")
    assert "open its gathers" in user.notice
    drop(user, write_segy(tmp_path / "gathers.txt", encoding="ascii"))
    assert len(user.bench.survey.geometry) == 3


def test_a_missing_interval_is_asked_for_and_kept_in_the_project(user, tmp_path, file_dialog):
    path = write_segy(tmp_path / "line.sgy", line().having(dt=0))

    def shows_headers(dialog):
        assert "A LINE FOR TESTS" in dialog.pane.text.toPlainText()
        assert dialog.pane.words.item(0, 0).text() == "21"
        assert dialog.focusWidget().accessibleName() == "Sample interval"
        assert not dialog.go.isEnabled()

    fill(user, "Cancel", shows_headers, says("with “Sample interval”"))
    user.open(path)
    assert user.bench is None
    fill(user, "Open", ("Sample interval", "4"), says("4 ms (as given)"))
    user.press("Import settings…")
    assert user.bench.survey.axis.dt == 0.004
    file_dialog.append(tmp_path / "line.velpick")
    user.key("Ctrl+S")
    assert read_project(tmp_path / "line.velpick").project.data.settings.dt == 0.004


def test_missing_offsets_are_typed_in_the_unit_chosen(user, tmp_path):
    path = write_su(tmp_path / "line.su", line().having(offset=0, sx=0, gx=0))
    fill(
        user,
        "Open",
        says("no offsets"),
        ("Offsets from", "first and step"),
        ("First, step from", "100"),
        ("First, step to", "50"),
        ("Lengths in", "feet"),
    )
    user.open(path)
    np.testing.assert_allclose(user.bench.survey.source.gather(0).offsets[:2], [30.48, 45.72])


def test_a_project_whose_file_lost_its_offsets_asks_for_them(picked, tmp_path):
    picked.session.save(tmp_path / "a.velpick")
    picked.key("Ctrl+W")
    write_su(
        tmp_path / "line.su", line().having(offset=0, sx=0, gx=0, spare=line().words["offset"])
    )
    fill(picked, "Open", ("Offset word", "233"))
    picked.open(tmp_path / "a.velpick")
    assert picked.bench.project.picks == OWN
    assert picked.bench.gather.value.gather.offsets[0] == 100
    assert picked.session.has_unsaved_work


def test_a_value_refused_by_the_click_on_apply_is_not_passed_over(picked):
    def mistype(dialog):
        field = picked.find("Sample interval", within=dialog)
        field.setFocus()
        QTest.keyClicks(field, "4000")
        at = dialog.go.mapTo(dialog, dialog.go.rect().center())
        QTest.mouseMove(dialog.windowHandle(), at)
        QTest.mouseClick(dialog.windowHandle(), LEFT, PLAIN, at)
        assert dialog.isVisible()

    fill(picked, "Cancel", mistype, says("must lie between"))
    picked.menu("Import settings…")


def test_assumed_metres_show_until_they_are_confirmed_or_changed(picked):
    picked.bench.analyse("Range", velocities=VelocityRange(1234, 2345))
    fill(picked, "Apply", says("SU has no unit"), ("Lengths in", "metres"))
    button = picked.find("metres assumed")
    picked.press(button)
    assert button.isHidden()
    assert picked.bench.velocities.vmin == 1234
    assert not picked.notice.startswith("The data now reads")
    fill(picked, "Apply", ("Lengths in", "feet"))
    picked.menu("Import settings…")
    assert picked.bench.units == picked.bench.project.picks.units == "ft"
    assert picked.bench.velocities.vmin != 1234
    picked.key("Ctrl+Z", "Ctrl+Z")
    assert button.isVisible()


def test_an_import_notice_leads_to_the_settings(user, tmp_path):
    user.open(write_segy(tmp_path / "line.sgy", line().having(offset=0)))
    assert "computed from" in user.notice
    fill(user, "Apply", ("Offsets from", "coordinates"))
    user.press("Import settings…")
    assert user.bench.project.data.settings == ImportSettings(offsets="coordinates")
    assert "computed from" not in user.notice


def test_another_interval_keeps_the_picks_and_can_be_undone(picked):
    picked.bench.condition("Set up", high_cut=100.0, time_range=(0.3, 0.7))
    before = picked.bench.project
    fill(picked, "Apply", ("Sample interval", "0.5"))
    picked.menu("Import settings…")
    bench = picked.bench
    assert (bench.survey.axis.dt, bench.project.picks) == (0.0005, OWN)
    assert (bench.project.conditioning.high_cut, bench.project.conditioning.time_range) == (
        800,
        None,
    )
    assert bench.gather.fresh
    notices = " ".join(notice.text for notice in picked.session.notices.shown)
    assert "switched off" in notices
    assert "Check that they still fit" in notices
    picked.key("Ctrl+Z")
    assert (picked.bench.survey.axis.dt, picked.bench.project) == (0.004, before)
    picked.key("Ctrl+Shift+Z")
    assert picked.bench.survey.axis.dt == 0.0005


def test_indexing_shows_progress_and_can_be_cancelled(picked, tmp_path, monkeypatch, qtbot):
    def endless(data, monitor):
        while not threading.Event().wait(0.01):
            monitor.report(1, 4)

    monkeypatch.setattr(open_data, "open_survey", endless)
    picked.answer("Don't save")
    picked.window.files.open(write_su(tmp_path / "other.su"))
    status = picked.window.status
    qtbot.waitUntil(status.cancel.isVisible)
    assert status.progress.value() == status.progress.maximum() / 4
    picked.press(status.cancel)
    assert picked.bench.project.picks == OWN
    assert picked.session.has_unsaved_work


def test_supporting_points_are_not_counted_as_picks(picked, tmp_path):
    rows = ("1,200,1800,automatic,surface", "1,400,2000,manual,", "1,600,2300,automatic,surface")
    table = tmp_path / "picks.csv"
    table.write_text("\n".join(("cdp,time_ms,vrms_m_s,origin,measure", *rows)))
    fill(picked, "Import", says("Picks: 1. Supporting points: 2."))
    drop(picked, table)
    seen = fill(picked, "Cancel", ("Import as", "Replace the picks"), says("Picks that go: 2."))
    drop(picked, table)
    assert seen
