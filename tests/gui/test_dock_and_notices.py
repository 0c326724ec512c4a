from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QLabel, QLineEdit

from tests.seismic_files import write_su


def test_the_dock_offers_only_what_acts_in_the_workspace(user):
    user.open_model("single-event")
    for name, expected in (
        ("Compare", {"Scan"}),
        ("Scans", set()),
        ("Line", set()),
        ("Pick", {"Scan", "Mutes and kills"}),
    ):
        user.switch_to(name)
        shown = {
            fold.title for fold in user.project_window.dock.collapsibles if not fold.isHidden()
        }
        assert shown & {"Scan", "Mutes and kills"} == expected
        stretch = user.bench.project.analysis.options.stretch + 0.25
        user.type("Stretch mute", str(stretch))
        assert user.bench.project.analysis.options.stretch == stretch


def test_single_keys_work_at_once_after_enter_in_a_field(user):
    user.open_model("single-event")
    for field, text in (("Steps", "60"), ("Steps", "many"), ("supergather", "1")):
        snap = user.bench.preferences.value.snap
        user.type(field, text)
        user.key("S")
        assert user.bench.preferences.value.snap != snap


def test_a_varied_model_leaves_the_user_where_they_were_in_the_dock(launch):
    user = launch(size=(1366, 700)).open_model("single-event")
    user.switch_to("Compare")
    user.project_window.dock.pages["Analysis"].bar.setValue(90)
    seed = user.find("Seed", QLineEdit)
    first = int(seed.text())
    seed.setFocus()
    user.key("Up", "Up")
    assert user.find("Seed", QLineEdit).text() == str(first + 2)
    assert user.project_window.dock.pages["Analysis"].bar.value() == 90

    # The next field is half typed when the new data arrives.
    old, noise = user.project_window, user.find("Noise", QLineEdit)
    noise.setFocus()
    noise.selectAll()
    QTest.keyClicks(noise, "0.3")
    QTest.keyClick(noise, Qt.Key.Key_Tab)
    QTest.keyClicks(QApplication.focusWidget(), "1")
    user.settle()
    assert user.project_window is not old
    QTest.keyClicks(QApplication.focusWidget(), "2")
    user.key("Return")
    assert user.find("Statics", QLineEdit, user.workspace.sections["Model"]).text() == "12"


def test_the_notice_bar_names_settings_and_not_flags(user, tmp_path):
    user.open(write_su(tmp_path / "line.su"), offsets=(100.0, 50.0), offset_byte=41)
    assert any("`offset_byte`" in warning for warning in user.bench.survey.warnings)
    assert user.notice.startswith("“Offset word” has no effect")


def test_the_question_on_leaving_does_not_offer_to_change_the_data_file(user, tmp_path):
    user.open(write_su(tmp_path / "line.su"))
    user.type("Steps", "60")
    asked = []

    def cancel(box):
        asked.extend(each.text() for each in box.findChildren(QLabel))
        user.press("Cancel", within=box)

    user.answer(cancel)
    user.menu("Close")
    assert "Save your work on line.su as a project?" in asked


def test_the_inspector_says_at_once_that_a_trajectory_is_held(user):
    user.open_model("single-event")
    [event] = user.bench.survey.truth.at(user.bench.location)
    user.move(user.workspace.panel, event.velocity, event.time)
    user.key("Space")
    first, second = (each.text for each in user.workspace.inspector.captions)
    assert first.startswith("A (held)")
    assert second.startswith("Enter picks A")


def test_the_window_is_gone_before_it_waits_for_its_workers(user, monkeypatch):
    seen, close = [], user.session.close
    monkeypatch.setattr(
        user.session, "close", lambda: (seen.append(user.window.isVisible()), close())
    )
    user.menu("Quit")
    assert seen == [False]


def test_a_remark_on_imported_mutes_goes_when_the_import_is_undone(user, tmp_path, file_dialog):
    user.open(write_su(tmp_path / "line.su"))
    (table := tmp_path / "mutes.csv").write_text("cdp,offset_m,time_ms\n1,100,50\n1,900,200\n")
    file_dialog.append(table)
    user.menu("Import mutes…")
    assert user.bench.notices.of_topic("line table")[0] in user.bench.notices.shown
    user.key("Ctrl+Z")
    assert not [each for each in user.bench.notices.shown if "mutes.csv" in each.text]
