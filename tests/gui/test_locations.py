"""Many locations in the Pick workspace: the strips, the keys, the plan and pick sets."""

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLineEdit, QToolTip

from tests.gui.lines import SURVEY, automatic, open_synthetic, picked_line, scaled, set_picks
from velpick.compute.nmo.nmo import nmo
from velpick.compute.nmo.stack import stack
from velpick.core.picks import VelocityFunction
from velpick.document.location_status import LocationStatus
from velpick.gui.widgets.theme import THEMES


@pytest.fixture
def line(user):
    return picked_line(user)


def on_strip(user, location, shift=0):
    strip = user.workspace.locations
    x = float(strip.pixels(user.bench.survey.geometry.position(location)))
    return QPoint(round(x) + shift, round(strip.track.center().y()) + 2)


def unfold(user, title):
    next(fold for fold in user.project_window.dock.collapsibles if fold.title == title).set_folded(
        False
    )


def test_the_nearby_stack_follows_a_drag_and_a_click_jumps(line):
    bench, pick = line.bench, line.workspace
    assert bench.location == 120
    time, velocity = line.picks[1]

    def trace(at):
        nearby = pick.nearby_model.result.value
        return nearby.section.traces[nearby.locations.index(at)] * nearby.section.level

    def check():
        for at in (120, 124):
            gather = bench.survey.conditioned(at, bench.project.conditioning)
            wanted = stack(nmo(gather, bench.field.at(at), 1.5))
            np.testing.assert_allclose(trace(at), wanted, atol=1e-4)

    row = bench.survey.axis.nearest(time)
    before = abs(trace(120)[row])
    line.drag(pick.panel, (velocity, time), (velocity * 1.25, time), midway=check)
    assert abs(trace(120)[row]) < 0.7 * before
    line.click(pick.nearby, 125, 0.4)
    assert bench.location == 125
    assert pick.nearby_model.result.value.locations == list(range(118, 133))
    line.menu("Stack of nearby gathers")
    assert not pick.nearby.isVisible()
    assert pick.nearby_model.result.request is None


def test_one_gather_has_no_strips(user):
    pick = open_synthetic(user, "cmps = 1").workspace
    assert not pick.nearby.isVisible()
    assert not pick.locations.isVisible()
    user.switch_to("Line")
    set_picks(user, {user.bench.location: None})
    user.choose("Show", "two stacks")
    user.window.grab()
    assert [each.ready.tolist() for each in user.workspace.model.stacks.value] == [[True], [True]]


def test_the_strip_shows_each_state_and_says_why_one_is_suspect(line, qtbot):
    truth, strip, theme = line.bench.survey.truth, line.workspace.locations, THEMES["dark"]
    falling = VelocityFunction([0.3, 0.35], [1700, 1400])
    weak, sure = automatic(truth.at(135), 0.2), automatic(truth.at(130), 0.9)
    set_picks(line, {105: falling, 130: sure, 135: weak, 999: truth.at(140)})
    picture = strip.grab().toImage()
    colours = {at: picture.pixelColor(on_strip(line, at)).name() for at in (105, 110, 130, 135)}
    assert colours == {105: theme.danger, 110: theme.link, 130: theme.series[2], 135: theme.danger}

    QTest.mouseMove(line.window.windowHandle(), strip.mapTo(line.window, on_strip(line, 105)))
    line.settle()
    assert "CDP 105: suspect. No interval velocity" in QToolTip.text()
    line.move(line.workspace.gather, 400, 0.4)
    line.press(strip, on_strip(line, 113))
    assert line.bench.location == 113
    qtbot.waitUntil(lambda: not QToolTip.isVisible())

    visited = []
    for key in ("N", "N", "Shift+N", "Shift+PgDown", "Shift+PgDown", "Shift+PgUp"):
        line.key(key)
        visited.append(line.bench.location)
    assert visited == [105, 135, 105, 110, 120, 110]
    # The function at 999 has no gather to go to.
    line.bench.go_to(140)
    line.key("Shift+PgDown")
    assert line.bench.location == 140


def test_one_suspect_among_thousands_is_seen_and_hit(user):
    open_synthetic(user, "cmps = 6000, first = 1, spacing = 5")
    function = user.bench.survey.truth.at(3000)
    set_picks(user, dict.fromkeys(range(1, 6001, 4), function) | {4001: scaled(function, 1.3)})
    strip = user.workspace.locations
    assert strip.grab().toImage().pixelColor(on_strip(user, 4001)).name() == THEMES["dark"].danger
    user.press(strip, on_strip(user, 4001, shift=2))
    assert user.bench.location == 4001


def test_the_page_keys_follow_the_plan(line):
    unfold(line, "Analysis locations")
    for name, text in (("CDPs from", "103"), ("CDPs to", "130"), ("CDP step", "9")):
        line.type(name, text)
    assert line.bench.planned == [103, 112, 121, 130]
    assert np.count_nonzero(line.bench.marks.value.states == LocationStatus.UNVISITED) == 3
    line.key("PgDown")
    assert line.bench.location == 121
    for text, words in (("135", "lies beyond the last"), ("104.5", "whole number")):
        line.type("CDPs from", text)
        assert words in line.notice
    assert line.bench.planned[0] == 103


def test_a_plan_in_3d_goes_by_inline_and_crossline(user):
    unfold(open_synthetic(user, SURVEY), "Analysis locations")
    for name, text in (("Inlines from", "102"), ("Inline step", "4"), ("Crossline step", "8")):
        user.type(name, text)
    assert user.bench.planned == [(102, 201), (102, 209), (106, 201), (106, 209)]
    user.press(user.workspace.locations, on_strip(user, (106, 208)))
    assert user.bench.location == (106, 209)


def test_pick_sets_are_made_named_chosen_and_deleted_undoably(line):
    bench, first = line.bench, line.bench.project.picks

    def rename(name):
        def reply(dialog):
            dialog.findChild(QLineEdit).setText(name)
            dialog.accept()

        line.answer(reply)
        line.menu("Rename the pick set…")

    line.choose("Guide", "Picks")
    rename("R&D <b>")
    assert (bench.project.names, bench.project.guide) == (["R&D <b>"], "R&D <b>")
    line.press("New")
    assert not bench.project.picks
    assert bench.guide == first[120]
    rename("R&D <b>")
    assert "Another pick set" in line.notice
    rename("  ")
    assert bench.project.active == "Picks"

    menu = line.window.menus.menu("Pick/Pick sets/Editing")
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    line.press("Copy")
    assert (bench.project.active, bench.project.picks) == ("R&D <b> copy", first)
    line.choose("Editing", "R&D <b>")
    kept = bench.project
    for _ in range(3):
        line.press("Delete")
    assert (bench.project.names, bench.project.guide) == (["Picks"], None)
    assert not bench.project.picks
    line.key(*["Ctrl+Z"] * 3)
    assert bench.project == kept


def test_the_field_is_smoothed_into_a_new_set_or_scaled_in_place(line):
    bench = line.bench
    true = bench.project.picks[120]
    set_picks(line, {120: scaled(true, 1.2)})

    def smooth(dialog):
        line.press("Apply", within=dialog)
        assert dialog.isVisible(), "the defaults would change nothing"
        line.type("Smooth across", "31", dialog)
        line.press("Apply", within=dialog)

    line.answer(smooth)
    line.menu("Smooth or scale the field…")
    assert bench.project.names == ["Picks", "Picks smoothed"]
    smoothed = bench.project.picks[120]
    np.testing.assert_array_equal(smoothed.times, true.times)
    assert np.all(np.abs(smoothed.velocities / true.velocities - 1.1) < 0.04)

    def scale(dialog):
        line.type("Scale", "90", dialog)
        line.press("Into a new pick set", within=dialog)
        line.press("Apply", within=dialog)

    line.answer(scale)
    line.menu("Smooth or scale the field…")
    assert len(bench.project.names) == 2
    np.testing.assert_allclose(bench.project.picks[120].velocities, 0.9 * smoothed.velocities, 5e-5)
    assert all(float(f"{each:.5g}") == each for each in smoothed.velocities)


def test_multiples_are_marked_for_the_selected_pick(line):
    panel, (floor, water), (time, velocity) = line.workspace.panel, *line.picks[:2]
    peg_leg = np.sqrt((time * velocity**2 + floor * water**2) / (time + floor)), time + floor

    def around(place):
        line.move(line.workspace.gather, 400, 0.05)
        centre = panel.frame.point(*place).toPoint()
        return panel.grab().toImage().copy(centre.x() - 6, centre.y() - 6, 12, 12)

    bare = around((water, 2 * floor))
    line.menu("Predicted multiples")
    assert around((water, 2 * floor)) != bare
    bare = around(peg_leg)
    line.click(panel, velocity, time)
    assert around(peg_leg) != bare
