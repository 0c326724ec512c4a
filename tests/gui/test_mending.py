"""Finding bad picks and mending them, in Line and with Line linked to Pick."""

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QSlider

from tests.gui.driver import LEFT, PLAIN, RIGHT, SHIFT
from tests.gui.lines import automatic, open_synthetic, picked_line, scaled, set_picks
from tests.gui.test_line import shown
from velpick.core.picks import SURFACE, Pick, VelocityFunction
from velpick.document.location_status import LocationStatus


@pytest.fixture
def line(user):
    picked_line(user).switch_to("Line")
    return user


def sideways(view, x, time, factor):
    """The place to which a drag from this one multiplies the velocity by `factor`."""
    frame = view.frame
    return x + np.log(factor) / 0.0015 * (frame.right - frame.left) / frame.rect.width(), time


def lasso(user, view, left, right, top, bottom):
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    user.drag(view, *corners, modifiers=SHIFT)


def slide(user, name, key, count=1):
    (slider := user.find(name, QSlider)).setFocus()
    for _ in range(count):
        QTest.keyClick(slider, key)
    user.settle()
    user.workspace.setFocus()


def test_three_bad_picks_are_found_mended_and_signed_off(user, tmp_path):
    set_picks(open_synthetic(user), dict.fromkeys(range(100, 141, 4)))
    bench, truth = user.bench, user.bench.project.picks
    user.switch_to("Line")
    good = shown(user)

    def likeness():
        user.switch_to("Line")
        return min(np.corrcoef(a, b)[0, 1] for a, b in zip(shown(user), good, strict=True))

    planted = {128: (1, 1.3), 108: (1, 0.8), 120: (0, 1.13)}
    for at, (index, factor) in planted.items():
        factors = np.where(np.arange(3) == index, factor, 1)
        set_picks(user, {at: VelocityFunction(truth[at].times, truth[at].velocities * factors)})
    set_picks(user, {136: automatic(truth[136], 0.2)})
    assert likeness() < 0.9
    projects = []

    def find(at):
        projects.append(bench.project)
        user.key("N")
        bad = bench.picks.picks[planted[at][0]]
        assert (bench.location, bench.focus.selection.value) == (at, {bad.time})
        return bad

    panel = user.switch_to("Pick").panel
    bad = find(128)
    user.drag(panel, (bad.velocity, bad.time), (truth[128](bad.time), bad.time))
    view = user.switch_to("Line").stacks[0]
    bad = find(108)
    user.drag(view, (108, bad.time), sideways(view, 108, bad.time, 1 / 0.8))
    find(120)
    slide(user, "Smooth", Qt.Key.Key_End)
    projects.append(bench.project)
    user.key("N", "O")
    assert bench.marks.value.states[36] == LocationStatus.SIGNED_OFF
    user.key("N")
    assert bench.notices.status.value == "No location is suspect."
    for at in planted:
        np.testing.assert_allclose(bench.project.picks[at].velocities, truth[at].velocities, 0.015)
    assert likeness() > 0.97

    mended = bench.project
    bench.document.save(tmp_path / "mended.velpick")
    for before in reversed(projects):
        user.key("Ctrl+Z")
        assert bench.project == before
    assert likeness() < 0.9
    user.session.give_up_changes()
    user.session.close_project()
    assert user.open(tmp_path / "mended.velpick").bench.project == mended
    assert not user.bench.marks.value.suspects


def test_lassoed_picks_are_scaled_moved_and_removed(line):
    bench, view, before = line.bench, line.workspace.stacks[0], line.bench.project.picks
    lasso(line, view, 105, 125, 0.4, 0.65)
    assert {at: len(times) for at, times in bench.focus.lassoed.value.items()} == {110: 1, 120: 1}
    steps = len(bench.document.history.done)
    slide(line, "Scale", Qt.Key.Key_Right, 10)
    assert len(bench.document.history.done) == steps + 1
    for at, factor in ((110, 1.02), (120, 1.02), (130, 1)):
        ratios = bench.project.picks[at].velocities / before[at].velocities
        assert ratios == pytest.approx([1, factor, 1], rel=1e-4)

    time = before[120].times[1]
    line.drag(view, (120, time), (120, time + 0.05))
    assert bench.project.picks[110].times[1] == pytest.approx(before[110].times[1] + 0.05, abs=4e-3)
    line.drag(view, (120, time + 0.05), (120, 0.99))
    assert bench.project.picks[120].times[1:] == pytest.approx(
        before[120].times[2] - [0.004, 0], abs=1e-3
    )
    line.key("Up", "Delete")
    assert [len(each) for each in bench.project.picks.values()] == [3, 2, 2, 3, 3]
    line.click(view, 130, before[130].times[0], RIGHT)
    assert len(bench.project.picks[130]) == 2


def test_a_drag_between_picks_changes_the_field_there_and_can_refit(user):
    truth = open_synthetic(user).bench.survey.truth
    set_picks(user, {at: automatic(truth.at(at), 0.9) for at in range(100, 141, 4)})
    bench, view = user.bench, user.switch_to("Line").stacks[0]
    before, previews = bench.project, []
    end = sideways(view, 118, 0.62, 1.06)
    user.drag(
        view, (118, 0.62), (119, 0.62), end, midway=lambda: previews.append(view.display.field)
    )
    assert bench.function(0.62) / before.picks.at(118)(0.62) == pytest.approx(1.06, abs=0.004)
    assert bench.function(0.25) == pytest.approx(before.picks.at(118)(0.25), rel=0.002)
    assert previews[0] is not previews[1]
    assert bench.project.picks[120] == before.picks[120]
    user.key("Ctrl+Z")
    assert bench.project == before

    user.press("Refit after a drag")
    user.drag(view, (118, 0.62), end)
    assert bench.project.picks[120](0.62) > 1.03 * before.picks[120](0.62)


def test_line_beside_pick_and_in_its_own_window_shares_everything(user):
    bench, project_window = picked_line(user).bench, user.project_window
    user.key("L")
    pick, line = project_window.on_show
    view = line.stacks[0]
    assert pick.panel.isVisible()
    assert view.mapTo(user.window, view.frame.rect.bottomLeft()).y() == (
        pick.panel.mapTo(user.window, pick.panel.frame.rect.bottomLeft()).y()
    )
    user.click(view, 120, 0.1)
    assert pick.panel.result.answered.gather.location == 120
    before, middle = view.display.field, bench.picks.picks[1]
    user.drag(pick.panel, (middle.velocity, middle.time), (1.1 * middle.velocity, middle.time))
    row = bench.survey.axis.nearest(middle.time)
    assert view.display.field.values[20, row] > 1.08 * before.values[20, row]
    assert user.switch_to("Line") is line
    assert line.locations.isVisible()
    assert not user.switch_to("Pick").nearby.isVisible()

    user.key("Shift+L")
    own = project_window.linked.own_window
    assert line.window() is own
    assert pick.nearby.isVisible()
    own.activateWindow()
    assert QTest.qWaitForWindowActive(own)
    place = view.viewport().mapTo(own, view.frame.point(133, 0.1).toPoint())
    QTest.mouseClick(own.windowHandle(), LEFT, PLAIN, place)
    QTest.keyClick(own.windowHandle(), Qt.Key.Key_PageDown)
    user.settle()
    assert pick.panel.result.answered.gather.location == 134
    own.close()
    user.settle()
    assert user.switch_to("Line").window() is user.window


def test_differences_coherence_and_locked_colours(line):
    bench, view = line.bench, line.workspace.stacks[0]
    line.press("Lock the colours")
    limits = view.colour_bar.low, view.colour_bar.high
    line.menu("Duplicate the pick set")
    set_picks(line, {120: scaled(bench.project.picks[120], 1.25)})
    assert (view.colour_bar.low, view.colour_bar.high) == limits
    line.choose("Field", "Difference")
    line.press("Contours")
    assert view.display.field.values[[10, 20], 100] == pytest.approx([0, 0.25], abs=1e-5)
    assert view.colour_bar.high == pytest.approx(25)
    line.choose("Show", "field only")
    line.choose("Field", "Coherence")
    rows = [bench.survey.axis.nearest(bench.project.picks[at].times[1]) for at in (110, 120)]
    right, wrong = view.display.field.values[[10, 20], rows]
    assert wrong < 0.3 < 0.7 < right


def test_gathers_depth_and_all_functions(line):
    bench, workspace = line.bench, line.workspace
    view, strip = workspace.stacks[0], workspace.locations
    line.wheel(view, 120, 0.5, 2, Qt.KeyboardModifier.ControlModifier)
    assert strip.pixels(20) == pytest.approx(view.frame.px(120))
    line.click(view, 120, 0.1)
    line.choose("Show", "NMO gathers")
    section = view.display.section
    gather = section.traces[np.abs(section.positions - 120) < 1.2]
    event = bench.survey.axis.nearest(bench.picks.times[2])
    assert (np.abs(gather[:, event - 8 : event + 9].argmax(axis=1) - 8) <= 1).all()

    set_picks(line, {110: scaled(bench.project.picks[110], 1.2)})
    line.press("All functions")
    line.click(workspace.functions, bench.project.picks[110](0.6), 0.6)
    assert bench.location == 110

    line.choose("Show", "field over stack")
    line.press("In depth")
    section, floor = workspace.depth_view.display.section, bench.project.picks[130].picks[0]
    depths = section.axis.times
    peak = depths[section.traces[30, depths < 300].argmax()]
    assert peak == pytest.approx(floor.time * floor.velocity / 2, abs=8)


def test_a_refit_does_not_bend_again_what_a_drag_has_bent(user):
    bench = open_synthetic(user).bench
    times = np.linspace(0.2, 0.9, 15)
    trend = [Pick(t, 1500 + 1000 * t, "automatic", SURFACE, 0.3) for t in times.tolist()]
    for n in (0, 3, 11, 14):
        trend[n] = Pick(trend[n].time, trend[n].velocity, "automatic", confidence=0.9)
    set_picks(user, dict.fromkeys(range(100, 141, 2), VelocityFunction.from_picks(trend)))
    view = user.switch_to("Line").stacks[0]
    user.drag(view, (120, 0.575), (121, 0.575), (122, 0.575))
    [own] = [pick for pick in bench.picks if pick.origin == "manual"]
    raised = own.velocity / (1500 + 1000 * own.time)
    assert raised > 1.05
    user.key("R")
    assert own in bench.picks.picks
    assert (bench.picks(times) / (1500 + 1000 * times)).max() < raised + 0.005
