from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from tests.seismic_files import line, write_segy
from velpick.core.field import VelocityField
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import Pick, VelocityFunction
from velpick.workflows.tables.api import read_picks

# Two picks lie within one millisecond, and the last makes an impossible interval.
PICKS = VelocityFunction.from_picks(
    [Pick(0.2, 1800.0), Pick(0.2002, 1800.5), Pick(0.4, 2000.0, "automatic"), Pick(0.5, 1500.0)]
)


@pytest.fixture
def picked(user, tmp_path):
    user.open(write_segy(tmp_path / "line.sgy", line().having(tstat=20)))
    user.bench.edit("Pick", user.bench.project.with_picks(VelocityField({2: PICKS})))
    return user


def enter(dialog):
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)


def test_enter_exports_what_is_previewed(picked, file_dialog, tmp_path):
    shown = []

    def reply(dialog):
        picked.settle()
        shown.extend([dialog.text.toPlainText(), dialog.summary.text()])
        enter(dialog)

    file_dialog.append(tmp_path / "out")
    picked.answer(reply)
    picked.key("Ctrl+E")
    assert (tmp_path / "out.csv").read_text() == shown[0] + "\n"
    assert read_picks(tmp_path / "out.csv")[2].times.tolist() == PICKS.times.tolist()
    for words in ("“Picks”", "Unreviewed automatic picks: 1", "Impossible intervals: 1"):
        assert words in shown[1]


def test_a_workbook_has_its_columns_in_the_order_of_the_form(picked, file_dialog, tmp_path):
    def reply(dialog):
        picked.choose("Format", "Excel workbook", dialog)
        for column in ("Depth", "Interval velocity"):
            picked.press(column, within=dialog)
        picked.press("Export…", within=dialog)

    file_dialog.append(tmp_path / "out")
    picked.answer(reply)
    picked.key("Ctrl+E")
    header = next(load_workbook(tmp_path / "out.xlsx").active.values)
    assert header == ("cdp", "time_ms", "vrms_m_s", "vint_m_s", "depth_m")


def test_enter_before_the_preview_is_ready_is_not_lost(picked, file_dialog, tmp_path):
    def reply(dialog):
        dialog.draft.change(end_picks=True)
        assert dialog.draft.busy
        enter(dialog)

    file_dialog.append(tmp_path / "out.csv")
    picked.answer(reply)
    picked.press("Export")
    assert read_picks(tmp_path / "out.csv")[2].times[[0, -1]].tolist() == [0, 0.796]


def test_options_reach_the_file_and_are_kept_for_next_time(picked, file_dialog, tmp_path):
    def reply(dialog):
        picked.choose("Format", "HANDVEL cards", dialog)
        assert "merges picks" in dialog.warnings.text()
        picked.choose("Velocities in", "ft/s", dialog)
        picked.type("Time shift", "soon", dialog)
        assert "not a number" in dialog.problem.text()
        picked.type("Time shift", "100", dialog)
        picked.type("Header shift", "103", dialog)
        picked.choose("The word is", "subtracted", dialog)
        assert dialog.problem.isHidden()
        picked.press("Export…", within=dialog)

    file_dialog.extend([tmp_path / "first", tmp_path / "second"])
    for each in (reply, "Export…"):
        picked.answer(each)
        picked.key("Ctrl+E")
    function = read_picks(tmp_path / "first.handvel", units="ft")[2]
    np.testing.assert_allclose(function.times, [0.28, 0.48, 0.58])
    np.testing.assert_allclose(function.velocities, [1800, 2000, 1500], atol=0.2)
    assert (tmp_path / "second.handvel").read_text() == (tmp_path / "first.handvel").read_text()


def test_a_failed_export_can_be_tried_again(picked, file_dialog, tmp_path):
    data = (tmp_path / "line.sgy").read_bytes()

    def reply(dialog):
        for cause in ("Cannot write", "is an input"):
            picked.press("Export…", within=dialog)
            assert dialog.isVisible()
            assert cause in dialog.problem.text()
        picked.press("Export…", within=dialog)

    file_dialog.extend(tmp_path / name for name in ("gone/a.csv", "line.sgy", "a.csv"))
    picked.answer(lambda dialog: (picked.settle(), reply(dialog)))
    picked.key("Ctrl+E")
    assert (tmp_path / "line.sgy").read_bytes() == data
    assert read_picks(tmp_path / "a.csv").pick_count == 4
    assert "is an input" not in picked.notice


def test_nothing_that_the_window_writes_replaces_gathers(picked, file_dialog, tmp_path):
    data = (tmp_path / "line.sgy").read_bytes()
    others = [tmp_path / name for name in ("other.su", "other.png", "other.velpick")]
    for path in others:
        path.write_bytes(data)
    file_dialog.extend(others)

    def reply(dialog):
        picked.settle()
        picked.press("Export…", within=dialog)
        assert "holds seismic" in dialog.problem.text()
        picked.press("Cancel", within=dialog)

    picked.answer(reply)
    picked.key("Ctrl+E")
    for key, path in zip(("Ctrl+P", "Ctrl+S"), others[1:], strict=True):
        picked.session.notices.reset()
        picked.key(key)
        assert f"{path.name} holds seismic" in picked.notice
    assert [path.read_bytes() for path in others] == [data] * 3


def test_an_imported_table_is_not_replaced(picked, file_dialog, tmp_path):
    text = "# checked against the well\ncdp,time_ms,vrms_m_s\n2,300,1900\n"
    (tmp_path / "theirs.csv").write_text(text)
    file_dialog.extend([tmp_path / "theirs.csv"] * 2)
    picked.answer(lambda dialog: (picked.settle(), picked.press("Import", within=dialog)))
    picked.menu("Import picks…")

    def reply(dialog):
        picked.settle()
        picked.press("Export…", within=dialog)
        assert "is an input" in dialog.problem.text()
        picked.press("Cancel", within=dialog)

    picked.answer(reply)
    picked.key("Ctrl+E")
    assert (tmp_path / "theirs.csv").read_text() == text


def test_an_empty_pick_set_is_not_exported(picked):
    picked.key("Ctrl+Z")

    def reply(dialog):
        picked.settle()
        assert "is empty" in dialog.problem.text()
        assert not dialog.go.isEnabled()
        picked.press("Cancel", within=dialog)

    seen = picked.answer(reply)
    picked.key("Ctrl+E")
    assert seen == ["Export picks"]


def test_mutes_are_exported(picked, file_dialog, tmp_path):
    file_dialog.append(tmp_path / "mutes.csv")
    picked.menu("Export mutes…")
    assert "no mutes" in picked.notice
    mutes = MuteField(((2, Mute((100.0, 600.0), (0.05, 0.3))),))
    project = picked.bench.project
    conditioning = replace(project.conditioning, top_mutes=mutes)
    picked.bench.edit("Mute", replace(project, conditioning=conditioning))
    picked.menu("Export mutes…")
    rows = (tmp_path / "mutes.csv").read_text().splitlines()
    assert rows == ["cdp,mute,offset_m,time_ms", "2,top,100,50", "2,top,600,300"]
