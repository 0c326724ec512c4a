import csv

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtWidgets import QApplication, QMenu

import velpick
from tests.gui.driver import RIGHT
from velpick.document.compare.presets import PRESETS
from velpick.workflows.models import builtin_models

SMALL = """
recording = { dt = 0.004, samples = 401 }
spread = { near = 50, far = 1600, step = 50 }
layout = { cmps = 3 }
noise = { rms = 0.15 }
events = [
    { time = 0.6, velocity = 1900 },
    { time = 0.9, velocity = 2200 },
    { time = 1.2, velocity = 2500 },
]
"""


@pytest.fixture
def small(user, tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    user.open_model(tmp_path / "small.toml").switch_to("Compare")
    return user


def entries(menu):
    menu.aboutToShow.emit()
    return {action.text().strip(): action for action in menu.actions() if action.isEnabled()}


def open_example(user, title):
    entries(user.window.menus.menu("File/Examples"))[title].trigger()
    user.settle()
    return user.workspace


def measures(user):
    return [slot.panel.measure for _, slot in user.workspace.comparison.panels]


def column(user, index):
    return [float(row[index]) for row in user.workspace.tables.peaks.rows]


def picture(widget):
    return widget.grab().toImage()


def test_every_model_is_offered_before_anything_is_open(user):
    titles = {model.title for model in builtin_models()}
    assert titles <= set(entries(user.window.menus.menu("File/Examples")))
    entries(user.window.welcome.examples.menu())["Line with noise bursts"].trigger()
    user.settle()
    assert user.bench.document.view["workspace"] == "Pick"


def test_the_single_event_narrows_as_fewer_pairs_are_kept(user):
    compare = open_example(user, "Single event")
    assert measures(user) == ["cc", "selective", "selective", "selective", "cc"]
    assert column(user, 2) == pytest.approx([4500] * 5, rel=0.01)
    everything, half, quarter, tenth, alternate = column(user, 4)
    assert everything > half > quarter > tenth
    assert alternate == pytest.approx(everything, rel=0.05)
    notes = [each.footnote.effect for each in compare.row.columns]
    assert "of 2,016 pairs (25" in notes[2]
    assert "32 traces" in notes[4]
    assert not user.bench.document.dirty


def test_each_panel_has_its_own_measure_parameters_and_input(small):
    compare = small.workspace
    small.press(compare.row.columns[2].heading, QPoint(60, 12))
    small.type("Pairs kept", "10")
    small.choose("Input", "raw")
    panel, options = compare.comparison.slots[2].panel, small.bench.project.analysis.options
    gather = small.bench.survey.gather(small.bench.location)
    keywords = {"half_window": options.half_window, "percent": 10}
    expected = velpick.scan(gather, panel.velocities, "selective_normalised", **keywords)
    np.testing.assert_array_equal(panel.values, expected.values)
    assert compare.row.columns[2].panel.title == "10 %, raw"

    small.type("Pairs kept", "500")
    assert "between" in small.notice
    assert compare.comparison.slots[2].panel is panel
    small.choose("Input", "conditioned")
    assert not np.allclose(compare.comparison.slots[2].panel.values, expected.values, atol=0.01)


def test_a_headings_menu_changes_its_panel(small):
    heading = small.workspace.row.columns[1].heading
    small.press(heading, QPoint(heading.area.right() - 6, 12))
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    entries(menu)["AB semblance"].trigger()
    menu.close()
    small.settle()
    small.menu("Move the panel left")
    assert measures(small) == ["ab", "semblance", "selective_normalised", "minimum"]
    small.menu("Use the panel's measure in Pick")
    assert small.bench.project.analysis.measure.name == "ab"


def test_from_two_to_six_panels_of_one_size(small):
    for _ in range(2):
        small.press("Add")
    assert len(set(measures(small))) == 6
    frames = [each.panel.frame.rect for each in small.workspace.row.columns]
    assert len({(rect.width(), rect.height(), rect.top()) for rect in frames}) == 1
    small.menu("Add a panel")
    assert "from 2 to 6" in small.notice
    for _ in range(5):
        small.menu("Remove the panel")
    assert measures(small) == ["semblance", "trimmed_semblance"]
    assert [each.panel.isVisible() for each in small.workspace.row.columns].count(True) == 2


def test_every_preset_fills_its_panels(small):
    for title, preset in PRESETS.items():
        small.choose("Preset", title)
        assert measures(small) == [spec.choice.name for spec in preset.panels]
        assert column(small, 2) == pytest.approx([2200] * len(preset.panels), rel=0.05)


def test_a_pick_made_in_one_panel_shows_and_moves_in_the_others(small):
    first, second, third, _ = (each.panel for each in small.workspace.row.columns)
    before = picture(first)
    small.click(third, 2250, 0.905)
    (pick,) = small.bench.picks
    assert pick.measure == "selective_normalised"
    assert pick.velocity == pytest.approx(2200, rel=0.02)
    small.drag(second, (pick.velocity, pick.time), (2600, 1.0))
    ((time, velocity),) = small.picks
    assert velocity == pytest.approx(2600, rel=0.02)
    small.move(second, 1900, 0.4)
    at = first.frame.point(velocity, time).toPoint()
    after, beside = picture(first), [at + QPoint(x, 0) for x in range(5, 10)]
    ring, plain = (max(each.pixelColor(p).red() for p in beside) for each in (after, before))
    assert ring > 200 > plain
    assert after.pixelColor(at).red() < 200
    small.click(first, velocity, time, RIGHT)
    assert not small.picks


def test_the_cuts_and_the_table_follow_the_cursor_to_the_nearest_peak(small):
    compare = small.workspace
    resting = picture(compare.velocity_cut)
    small.move(compare.row.columns[0].panel, 2570, 1.2)
    assert column(small, 2) == pytest.approx([2500] * 4, rel=0.02)
    assert column(small, 8) == pytest.approx([0] * 4, abs=2)
    assert picture(compare.velocity_cut) != resting
    assert "Semblance 0." in small.project_window.readout()
    small.key("Space")
    small.move(compare.row.columns[0].panel, 1900, 0.6)
    assert column(small, 2) == pytest.approx([2500] * 4, rel=0.02)


def test_levels_are_shared_only_between_values_of_one_kind(small):
    small.choose("Preset", "Montalbetti: six measures")

    def highs():
        return [each.panel.colour_bar.high for each in small.workspace.row.columns]

    alone = highs()
    small.press("Share levels")
    top = max(alone[place] for place in (1, 2, 4, 5))
    assert highs() == [alone[0], top, top, alone[3], top, top]
    small.press("Share levels")
    assert highs() == alone


def test_the_table_exports_and_the_truth_can_be_hidden(small, file_dialog, tmp_path):
    def exported():
        file_dialog.append(tmp_path / "figures.csv")
        small.press("Export…", within=small.workspace)
        with (tmp_path / "figures.csv").open() as file:
            return list(csv.DictReader(file))

    tables = small.workspace.tables
    small.press(tables.tabs, tables.tabs.tabRect(1).center())
    assert [len(row) for row in tables.events.rows] == [9] * 4
    rows = exported()
    assert [row["at"] for row in rows] == ["cursor", "event 1", "event 2", "event 3"] * 4
    last = rows[-1]
    assert (last["measure"], last["at_velocity_m_s"]) == ("minimum", "2500")
    error = float(last["best_velocity_m_s"]) / 25 - 100
    assert float(last["velocity_error_percent"]) == pytest.approx(error, abs=1e-3)
    assert float(tables.events.rows[2][7]) == pytest.approx(error, abs=0.06)
    assert float(last["run_time_ms"]) > 0

    small.press("Show the truth")
    assert not small.workspace.comparison.truth
    assert tables.tabs.count() == 1
    assert {(row["at"], row["velocity_error_percent"]) for row in exported()} == {("cursor", "")}


@pytest.mark.parametrize("kind", ["automatic picks", "best velocities"])
def test_each_panel_corrects_the_gather_with_its_own_function(small, kind):
    small.choose("NMO with", kind)
    compare = small.workspace
    for (_, slot), each in zip(compare.comparison.panels, compare.row.columns, strict=True):
        assert each.nmo.isVisible()
        assert slot.function([0.6, 0.9, 1.2]) == pytest.approx([1900, 2200, 2500], rel=0.04)
        assert velpick.stack(slot.own.value.corrected.gather)[297:304].max() > 1
    assert not small.picks
    small.menu("Take the panel's function as picks")
    assert [t for t, _ in small.picks] == compare.comparison.slots[0].function.times.tolist()


def test_a_varied_model_keeps_the_panels_and_can_be_undone(small):
    def samples():
        return small.bench.survey.gather(small.bench.location).data

    small.choose("Preset", "Kamioka: four semblances")
    original = samples()
    small.type("Far offset", "800")
    assert len(samples()) == 16
    assert measures(small) == ["semblance", "minimum", "weighted", "ab"]
    small.key("Ctrl+Z")
    np.testing.assert_array_equal(samples(), original)
    for change in (
        lambda: small.press("Draw again"),
        lambda: small.type("Noise", "0.5"),
        lambda: small.type("Statics", "8", within=small.workspace.sections["Model"]),
    ):
        before = samples()
        change()
        assert not np.array_equal(samples(), before)
    small.type("Noise", "-1")
    assert "noise" in small.notice


def test_panels_arrive_one_by_one_and_old_ones_are_not_read(small):
    comparison, ready = small.workspace.comparison, []
    comparison.arrived.connect(lambda: ready.append(sum(bool(s.panel) for s in comparison.slots)))
    small.bench.step(1)
    assert {row[2] for row in small.workspace.tables.peaks.rows} == {"–"}
    small.settle()
    assert list(dict.fromkeys(ready)) == [0, 1, 2, 3, 4]


def test_the_arrangement_is_saved_with_the_project(small, tmp_path):
    small.choose("Preset", "Raw and conditioned")
    small.press("Share levels")
    arrangement = small.workspace.comparison.arrangement
    small.session.save(tmp_path / "work.velpick")
    small.menu("Close")
    small.open(tmp_path / "work.velpick")
    assert small.workspace.comparison.arrangement == arrangement


def test_a_gather_without_live_traces_has_no_figures(small):
    small.choose("NMO with", "automatic picks")
    small.bench.condition("Kill all", kills=frozenset(range(96)))
    small.settle()
    compare = small.workspace
    assert {row[2] for row in compare.tables.peaks.rows} == {"–"}
    assert "no live traces" in compare.row.columns[0].footnote.effect
    small.menu("Take the panel's function as picks")
    assert not small.picks


def test_the_workspace_exports_as_a_drawing_with_its_picks(small, file_dialog, tmp_path):
    def circles():
        file_dialog.append(tmp_path / "compare.svg")
        small.menu("Picture of the workspace…")
        return (tmp_path / "compare.svg").read_text().count("<circle")

    none = circles()
    small.click(small.workspace.row.columns[0].panel, 2200, 0.9)
    small.move(small.workspace.velocity_cut, 2200, 0.5)
    # Each of the four panels has a ring, over its dark rim.
    assert circles() == none + 2 * 4
