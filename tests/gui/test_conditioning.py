import numpy as np
import pytest
from PyQt6.QtWidgets import QAbstractButton

import velpick
from tests.gui.driver import RIGHT
from tests.gui.noisy_line import EVENTS, chain, open_line
from velpick.core.conditioning import Conditioning
from velpick.io.seismic.writer import SeismicWriter


@pytest.fixture
def line(user, tmp_path):
    return open_line(user, tmp_path)


def shown(user):
    return user.workspace.gather.result.value.gather


def nodes(user, kind="top"):
    mute = getattr(chain(user), f"{kind}_mutes").drawn_at(user.bench.location)
    return np.column_stack([mute.offsets, mute.times])


def assert_near(found, wanted):
    assert np.shape(found) == np.shape(wanted)
    assert (np.abs(found - np.array(wanted)) < [8, 0.008]).all(), found


def test_every_step_of_the_chain_is_set_shown_undone_and_saved(line, tmp_path):
    for section in ("Ranges", "Statics", "Supergather"):
        line.press(section)
    for name, text in (
        ("Low cut", "8"),
        ("High cut", "60"),
        ("Time gain", "1.5"),
        ("AGC", "300"),
        ("Offsets to", "1000"),
        ("Times from", "200"),
        ("Shift by word", "103"),
        ("CMPs", "3"),
    ):
        line.type(name, text)
    for name in ("Balance the traces", "Apply the header statics", "Offset bins"):
        line.press(name)
    wanted = Conditioning(
        offset_range=(0, 1000),
        time_range=(0.2, line.bench.survey.axis.t_last),
        header_statics=True,
        shift_byte=103,
        time_gain=1.5,
        low_cut=8,
        high_cut=60,
        agc=0.3,
        balance=True,
        supergather=(3, 1),
        offset_bin=20,
    )
    assert chain(line) == wanted
    assert np.array_equal(shown(line).data, line.bench.survey.conditioned(3, wanted).data)
    assert shown(line).fold == line.workspace.panel.result.value.fold.max() == 50
    line.key(*["Ctrl+Z"] * 11)
    assert chain(line) == Conditioning()
    line.key(*["Ctrl+Shift+Z"] * 11)
    line.session.save(tmp_path / "work.velpick")
    line.session.close_project()
    assert chain(line.open(tmp_path / "work.velpick")) == wanted


def test_a_3d_supergather_has_two_counts(user, tmp_path):
    open_line(user, tmp_path, step=100, layout=", inlines = 3").press("Supergather")
    single = shown(user).fold
    user.type("Crosslines", "3")
    user.type("Inlines", "2")
    assert shown(user).fold == 6 * single


def test_nonsense_in_a_field_is_explained_and_changes_nothing(line):
    line.press("Ranges")
    line.type("Low cut", "10")
    before = line.bench.project
    for name, text, cause in (
        ("High cut", "200", "Nyquist frequency of 125 Hz"),
        ("High cut", "5", "is empty"),
        ("AGC", "1", "shorter than one sample"),
        ("Offsets from", "5000", "leaves no trace"),
        ("Times to", "-5", "is empty"),
        ("Time gain", "50", "only one end"),
    ):
        line.type(name, text)
        assert cause in line.notice
        assert line.bench.project is before


def test_the_spectrum_shows_the_wavelet_and_its_corners_are_dragged(line):
    plot = line.find("Amplitude spectrum")
    frequencies, before = plot.model.result.value.decibels(100)
    assert frequencies[before.argmax()] == pytest.approx(25, abs=3)
    line.drag(plot, (100, -20), (40, -20))
    line.drag(plot, (3, -20), (15, -20))
    assert (chain(line).low_cut, chain(line).high_cut) == pytest.approx((15, 40), abs=1)
    after = plot.model.result.value.decibels(100, None, 40)[1]
    assert np.interp(40, frequencies, after - before) == pytest.approx(-6, abs=0.2)


def test_a_click_kills_a_trace_and_revives_it_until_esc_leaves_the_tool(line):
    gather, button = line.workspace.gather, line.find("Kill", QAbstractButton)
    line.key("K")
    assert button.isChecked()
    line.click(gather, 404, 1.5)
    assert shown(line).offsets[~shown(line).alive].tolist() == [400]
    assert line.workspace.panel.result.value.fold.max() == 59
    line.drag(gather, (600, 1.5), (700, 1.2))
    assert shown(line).fold == 53
    line.click(gather, 396, 0.2)
    assert shown(line).fold == 54
    line.key("Esc")
    line.click(gather, 200, 1.5)
    assert (shown(line).fold, button.isChecked()) == (54, False)
    line.key("PgDown", "K")
    line.click(gather, 200, 1.5)
    line.menu("Revive the traces here")
    assert len(chain(line).kills) == 6
    line.menu("Revive all traces")
    assert not chain(line).kills


def test_the_sum_of_an_offset_bin_cannot_be_killed(line):
    line.press("Supergather")
    line.type("Offset bins", "100")
    line.press("Kill")
    line.click(line.workspace.gather, 400, 1.5)
    assert "Switch the bins off" in line.notice
    assert not chain(line).kills


def test_a_mute_is_drawn_dragged_and_thinned_and_leaves_the_fold(line):
    gather = line.workspace.gather
    line.press("Top mute")
    line.drag(gather, (100, 0.2), (500, 0.5), (1100, 1.2))
    line.click(gather, 600, 0.9)
    assert_near(nodes(line), [(100, 0.2), (600, 0.9), (1100, 1.2)])
    assert shown(line).live_start[shown(line).offsets == 600] == pytest.approx(0.9, abs=0.01)
    line.drag(gather, (600, 0.9), (500, 0.6), (400, 0.7))
    assert_near(nodes(line), [(100, 0.2), (400, 0.7), (1100, 1.2)])
    panel = line.workspace.panel.result.value
    # At 0.5 s and 4000 m/s the hyperbola meets the mute at 280 m, which leaves 14 traces.
    assert panel.fold[125, -1] == pytest.approx(14, abs=1.5)
    line.click(gather, 100, 0.2, RIGHT)
    assert_near(nodes(line), [(400, 0.7), (1100, 1.2)])
    line.key("Ctrl+Z", "Ctrl+Z")
    assert_near(nodes(line), [(100, 0.2), (600, 0.9), (1100, 1.2)])


def test_mutes_are_interpolated_between_locations_and_cleared(line):
    gather = line.workspace.gather
    line.key("Shift+M")
    for cdp, time in (("1", 1.2), ("5", 1.6)):
        line.type("CDP", cdp)
        line.click(gather, 300, time)
    line.type("CDP", "3")
    assert shown(line).live_end == pytest.approx(1.4, abs=0.01)
    assert not line.window.menus.actions["Clear the inner mute here"].isEnabled()
    line.click(gather, 900, 1.7)
    assert_near(nodes(line, "inner"), [(300, 1.4), (900, 1.7)])
    line.menu("Clear the inner mute here")
    assert [at for at, _ in chain(line).inner_mutes.mutes] == [1, 5]
    line.menu("Clear all inner mutes")
    assert chain(line) == Conditioning()


def test_a_mute_on_a_split_spread_is_the_same_on_both_arms(user, tmp_path):
    gather = open_line(user, tmp_path, near=-1200, step=50).workspace.gather
    user.key("M")
    user.drag(gather, (-100, 0.2), (-1000, 0.8))
    user.drag(gather, (1000, 0.8), (900, 0.6))
    assert_near(nodes(user), [(100, 0.2), (900, 0.6)])


def test_a_mute_that_removes_everything_or_is_given_up_changes_nothing(line):
    gather = line.workspace.gather
    line.key("Shift+M")
    line.click(gather, 300, 1.0)
    before = line.bench.project
    line.key("M")
    line.drag(gather, (100, 1.2), (1100, 1.5))
    assert "would remove all of CDP 3" in line.notice
    line.drag(gather, (100, 0.2), (1100, 0.5), midway=lambda: line.key("Esc"))
    assert line.bench.project is before


def test_a_tool_brings_up_a_workspace_that_has_a_gather(line):
    line.switch_to("Scans")
    line.key("K")
    line.click(line.workspace.gather, 400, 1.5)
    assert shown(line).fold == 59


def remove_nmo(user, file_dialog, table, **choices):
    def fill(dialog):
        file_dialog.append(table)
        user.press("Choose a table…", within=dialog)
        for name, text in choices.values():
            user.choose(name, text, within=dialog)
        user.press("Remove the NMO", within=dialog)

    assert "corrected" in user.notice
    seen = user.answer(fill)
    user.press(user.window.notice_bar.remedy)
    assert seen
    assert "corrected" not in user.notice


def peak(user, time):
    panel = user.workspace.panel.result.value
    row = panel.values[np.abs(panel.times - time).argmin()]
    return panel.velocities[row.argmax()], row.max()


def test_the_notice_of_corrected_gathers_leads_to_the_removal(user, tmp_path, file_dialog):
    survey = open_line(user, tmp_path).bench.survey
    flat = velpick.nmo(survey.gather(3), velpick.VelocityFunction(*np.transpose(EVENTS)))
    with SeismicWriter(tmp_path / "flat.sgy", survey.axis, "m", []) as out:
        out.write(flat.data, {"cdp": np.full(60, 3), "offset": flat.offsets})
    (tmp_path / "used.txt").write_text("".join(f"{t * 1000} {v / 0.3048}\n" for t, v in EVENTS))
    user.open(tmp_path / "flat.sgy")
    before = user.bench.project
    units = {"units": ("Velocities in", "ft/s"), "time": ("Times in", "ms")}
    remove_nmo(user, file_dialog, tmp_path / "used.txt", **units)
    for time, velocity in EVENTS:
        assert peak(user, time)[0] == pytest.approx(velocity, rel=0.02)
    user.key("Ctrl+Z")
    assert user.bench.project == before


def test_a_pick_set_removes_nmo_and_a_bad_table_does_not(line, tmp_path, file_dialog):
    (tmp_path / "notes.txt").write_text("no picks here\n")
    line.click(line.workspace.panel, 3000, 1.0)

    def fill(dialog):
        file_dialog.append(tmp_path / "notes.txt")
        line.press("Choose a table…", within=dialog)
        assert "notes.txt" in dialog.problem.text()
        assert not dialog.go.isEnabled()
        line.choose("Velocities", "Pick set: Picks", within=dialog)
        line.press("Remove the NMO", within=dialog)

    line.answer(fill)
    line.menu("Remove an earlier NMO…")
    assert chain(line).nmo_removal == line.bench.project.picks
    line.menu("Stop removing the NMO")
    assert chain(line).nmo_removal is None


def test_the_gulf_gather_is_picked_again_after_its_nmo_is_removed(user, test_data, file_dialog):
    user.open(test_data / "field/gom_cdp_nmo.su", units="ft")
    table = test_data / "picks/su_misscanyon_stkvel.par"
    remove_nmo(user, file_dialog, table, units=("Velocities in", "ft/s"))
    velocity, semblance = peak(user, 3.88)
    assert velocity / 0.3048 == pytest.approx(4900, rel=0.01)
    assert semblance > 0.8
