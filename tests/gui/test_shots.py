"""Opening a survey in many files, and binning it in the import settings."""

from PyQt6.QtWidgets import QLabel

from tests.gui.test_import_dialogs import drop
from tests.shot_files import write_shots


def test_files_dropped_together_are_one_survey_whose_bins_can_be_changed(user, tmp_path):
    paths = write_shots(tmp_path)
    drop(user, *reversed(paths))
    assert user.bench.survey.data.files == paths
    assert len(user.bench.survey.locations) == 68

    def widen(dialog):
        user.settle()
        assert dialog.pane.midpoints.isVisible()
        user.type("Bin size", "25", dialog)
        assert "of fold up to 12" in dialog.summary.text()
        user.press("Apply", within=dialog)

    user.answer(widen)
    user.menu("Import settings…")
    assert user.bench.survey.geometry.fold.max() == 12
    user.key("Ctrl+Z")
    assert len(user.bench.survey.locations) == 68


def test_a_folder_and_chosen_files_open_as_one_but_a_table_among_them_does_not(
    user, tmp_path, file_dialog
):
    paths = write_shots(tmp_path)
    (table := tmp_path / "picks.csv").write_text("cdp,time_ms,vrms_m_s\n1,100,1500\n")
    drop(user, *paths, table)
    assert "picks.csv holds no gathers" in user.notice
    drop(user, tmp_path)
    assert user.bench.survey.data.files == paths
    file_dialog.append(paths[:3])
    user.menu("Open many files as one…")
    assert user.bench.survey.data.files == paths[:3]


def test_shot_gathers_are_named_as_shots(user, tmp_path):
    user.open(write_shots(tmp_path)[0], key="shot")
    assert user.workspace.gather.title == f"Gather at shot {user.bench.location}"
    assert user.find("shot") is user.project_window.toolbar.location


def test_no_dialog_or_message_calls_a_shot_a_cdp(user, tmp_path):
    user.open(write_shots(tmp_path)[0], key="shot")

    def wrong(widget):
        labels = [each.text() for each in widget.findChildren(QLabel)]
        return [text for text in labels if "CDP" in text or "CMP" in text]

    def check(dialog):
        found.extend(wrong(dialog))
        user.press("Cancel", within=dialog)

    found = wrong(user.project_window)
    for action in ("Auto-pick many locations…", "Remove an earlier NMO…"):
        user.answer(check)
        user.menu(action)
    assert not found
    user.type("shot", "99")
    assert "no gather at shot 99" in user.notice
