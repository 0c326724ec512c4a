import numpy as np
import pytest

from tests.gui.driver import RIGHT
from tests.gui.noisy_line import EVENTS, open_line
from velpick.core.analysis import VelocityRange
from velpick.core.picks import VelocityFunction
from velpick.document.base.view_state import as_view, from_view
from velpick.document.scans.settings import StripSettings


@pytest.fixture
def scans(user, tmp_path):
    open_line(user, tmp_path).switch_to("Scans")
    user.type("Strips", "7")
    user.choose("Strips step by", "velocity")
    return user


def best_label(user, time):
    """The label of the strip on which the event is flattest, or stacks best."""
    view = user.workspace.strips
    section = view.result.value.section
    amplitudes = section.traces[:, section.axis.nearest(time)]
    return view.labels[np.bincount(section.positions.astype(int), amplitudes).argmax()]


@pytest.mark.parametrize("data", ["gathers", "stacks"])
def test_an_event_is_best_on_the_strip_of_its_velocity_and_a_click_picks_that(scans, data):
    scans.choose("Show", data)
    view = scans.workspace.strips
    assert view.labels == [str(velocity) for velocity in range(1000, 4001, 500)]
    axis = view._bottom
    assert axis.tickStrings(axis.labelled(axis.width()), 1, 1) == view.labels
    assert len(view.result.value.section.traces) == 7 * (60 if data == "gathers" else 5)
    for time, velocity in EVENTS:
        assert best_label(scans, time) == str(velocity)
        scans.click(view, view.labels.index(str(velocity)) + 0.15, time)
    np.testing.assert_allclose(scans.picks, EVENTS, rtol=0, atol=0.003)
    marks = view.result.value.places(scans.bench.picks.times, scans.bench.picks.velocities)
    assert marks == pytest.approx([2.5, 4.5])


def test_a_pick_is_selected_dragged_to_another_strip_and_removed(scans):
    view = scans.workspace.strips
    scans.click(view, 2.5, 0.5)
    scans.click(view, 4.5, 1.0)
    scans.click(view, 2.5, 0.5)
    assert scans.bench.focus.selection.value == {scans.picks[0][0]}
    scans.drag(view, (4.5, 1.0), (5.0, 1.1), (5.3, 1.2))
    scans.click(view, 2.5, 0.5, RIGHT)
    np.testing.assert_allclose(scans.picks, [(1.2, 3500)], rtol=0, atol=0.003)


def test_percentage_stacks_mend_an_interpolated_function_and_keep_the_rest_of_it(scans):
    scans.menu("Percentage stacks")
    view = scans.workspace.strips
    assert "no velocity function" in view.result.problem
    scans.click(view, 3.5, 1.0)
    assert not scans.picks
    project, function = scans.bench.project, VelocityFunction([0.5, 1.0], [2000, 2500])
    scans.bench.edit("Set up", project.with_picks(project.picks.updated({1: function})))
    scans.type("Percentages from", "70")
    scans.type("Percentages to", "130")
    assert [best_label(scans, time) for time in (0.5, 1.0)] == ["100", "120"]
    scans.click(view, view.labels.index("120") + 0.5, 1.0)
    np.testing.assert_allclose(scans.picks, EVENTS, rtol=0.004)
    assert best_label(scans, 1.0) == "100"
    scans.key("Ctrl+Z")
    assert not scans.picks


def test_the_strips_are_narrowed_and_kept_with_the_project_and_nonsense_is_refused(scans, tmp_path):
    scans.press("Narrow the strips to the function")
    assert "no function" in scans.notice
    for strip, (time, _) in zip((2.5, 4.5), EVENTS, strict=True):
        scans.click(scans.workspace.strips, strip, time)
    scans.press("Narrow the strips to the function")
    labels = [str(velocity) for velocity in range(1800, 3301, 250)]
    assert scans.workspace.strips.labels == labels
    for name, text, cause in (("Strips", "1000", "between 2 and"), ("Range to", "900", "below")):
        scans.type(name, text)
        assert cause in scans.notice
    scans.session.save(tmp_path / "work.velpick")
    scans.session.close_project()
    assert scans.open(tmp_path / "work.velpick").workspace.strips.labels == labels


@pytest.mark.parametrize(
    "changes", [{"count": "many"}, {"percents": None}, {"velocities": [3]}, {"method": []}]
)
def test_stored_settings_that_make_no_sense_are_passed_over(changes):
    stored = as_view(StripSettings(stacks=True))
    assert from_view(StripSettings, stored) == StripSettings(stacks=True)
    assert from_view(StripSettings, stored | changes) is None


@pytest.mark.parametrize(("spacing", "even"), [("ratio", np.log), ("moveout", lambda v: v**-2)])
def test_trials_are_round_in_the_users_units_and_evenly_spaced(spacing, even):
    scan = VelocityRange(4500 * 0.3048, 12_000 * 0.3048)
    trials = np.array(StripSettings(spacing=spacing).trials(scan, "ft")) / 0.3048
    assert trials == pytest.approx(trials.round(-1))
    steps = np.diff(even(trials))
    assert steps == pytest.approx(steps.mean(), rel=0.1)
