"""The models of the Compare and Scans workspaces."""

import csv

import pytest

from velpick.core.errors import SettingError
from velpick.core.moveout import Trajectory
from velpick.document.compare.model import CompareModel
from velpick.document.compare.table import figures_csv
from velpick.document.scans.model import StripsModel


@pytest.fixture
def compare(plane):
    model = CompareModel(plane)
    model.use_preset("Raw and conditioned")
    model.ask()
    return model


def test_each_panel_is_timed_once_on_its_own_input(compare):
    reports = [slot.report for _, slot in compare.panels]
    assert [len(report.offsets) for report in reports] == [16, 16, 8]
    assert all(report.seconds > 0 for report in reports)
    compare.stop_work()
    compare.ask()
    assert [slot.report for _, slot in compare.panels] == reports


def test_the_figures_are_in_milliseconds_and_per_cent(compare):
    rows = list(csv.DictReader(figures_csv(compare).splitlines()))
    assert [row["at"] for row in rows] == ["cursor", "event 1"] * 3
    for row in rows:
        velocity = float(row["best_velocity_m_s"])
        assert (float(row["at_time_ms"]), velocity) == pytest.approx((400, 2000), rel=0.05)
        assert float(row["velocity_error_percent"]) == pytest.approx(velocity / 20 - 100, abs=0.01)


def test_the_arrangement_is_kept_in_the_view_and_has_two_panels_at_least(compare):
    compare.remove_panel()
    with pytest.raises(SettingError, match="from 2 to 6"):
        compare.remove_panel()
    assert CompareModel(compare.bench).arrangement.panels == compare.arrangement.panels


def test_a_panels_own_function_becomes_automatic_picks(compare):
    compare.arrange(own="best")
    compare.ask()
    compare.adopt_function()
    assert {(pick.origin, pick.measure) for pick in compare.bench.picks} == {
        ("automatic", "semblance")
    }


def test_the_strongest_stack_strip_has_the_events_velocity(picked):
    model = StripsModel(picked)
    model.change(stacks=True, cmps=3, count=5, velocities=(1600.0, 2400.0), spacing="velocity")
    model.ask()
    section = model.sheet.section
    assert model.sheet.trials == (1600, 1800, 2000, 2200, 2400)
    assert model.sheet.velocity_at(section.positions[section.traces[:, 100].argmax()], 0.4) == 2000
    picked.go_to(4)
    assert model.sheet is None


def test_strips_narrow_to_the_function_and_are_kept_in_the_view(picked):
    StripsModel(picked).narrow()
    assert StripsModel(picked).settings.value.velocities == (1800, 2200)


def test_a_pick_on_percentages_keeps_the_interpolated_function(picked):
    model = StripsModel(picked)
    model.change(percentages=True, count=3)
    model.ask()
    model.pick(Trajectory(0.6, 2200))
    assert picked.picks.times.tolist() == [0.4, 0.6]


def test_strips_of_a_large_gather_show_live_traces_from_all_over_its_spread(bench, monkeypatch):
    model = StripsModel(bench)
    bench.go_to(1)
    bench.condition("Kill", kills=frozenset({0, 12}))
    model.ask()
    whole = model.sheet.section.traces.reshape(15, 24, -1)
    monkeypatch.setattr("velpick.document.scans.strip_layout._PICTURE_SAMPLES", 1)
    monkeypatch.setattr("velpick.document.scans.strip_layout._FEWEST_TRACES", 4)
    model.stop_work()
    model.ask()
    thinned = model.sheet.section.traces.reshape(15, 4, -1)
    assert (thinned == whole[:, [1, 8, 16, 23]]).all()
