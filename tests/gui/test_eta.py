"""Picking eta in the window, with real mouse and key events."""

import json

import numpy as np
import pytest
from PyQt6.QtWidgets import QApplication

from tests.gui.driver import RIGHT, SHIFT
from tests.gui.lines import picked_line
from velpick.compute.scan.peaks import summit
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.pick.pick_table import PickTable


@pytest.fixture
def long_line(user):
    """A window on the anisotropic model, with hyperbolic picks at one location."""
    user.open_model("long-offsets").key("A")
    return user


def true_event(user, number=3):
    return user.bench.survey.source.truth[user.bench.location].picks[number]


def pick_on(user, event):
    return min(user.bench.picks, key=lambda pick: abs(pick.time - event.time))


def flatness(user, event):
    """The semblance of the NMO gather on show, along an event."""
    gather = user.workspace.nmo_model.result.value.gather
    row = gather.axis.nearest(event.time)
    a = gather.data[gather.live_start < event.time - 0.02, row - 4 : row + 5]
    return float((a.sum(0) ** 2).sum() / (len(a) * (a**2).sum()))


def test_a_click_flattens_an_event_which_survives_saving_and_a_table(
    long_line, tmp_path, file_dialog
):
    user, event = long_line, true_event(long_line)
    assert user.workspace.eta.panel is None
    assert flatness(user, event) < 0.5
    user.key("E")
    view = user.workspace.eta.panel
    panel, time = view.model.panel.value, pick_on(user, event).time
    brightest = panel.velocities[panel.values[np.abs(panel.times - time).argmin()].argmax()]
    user.click(view, brightest, time)
    pick = pick_on(user, event)
    assert (pick.origin, pick.time) == ("manual", time)
    assert pick.eta == pytest.approx(event.eta, abs=0.04)
    assert pick.velocity == pytest.approx(event.velocity, rel=0.015)
    assert flatness(user, event) > 0.8
    assert user.workspace.panel_model.result.answered.eta == user.bench.picks.eta_profile
    user.key("Ctrl+Z")
    assert not user.bench.picks.has_eta
    user.key("Ctrl+Shift+Z")

    project, table = tmp_path / "line.velpick", tmp_path / "picks.csv"
    file_dialog.append(project)
    user.key("Ctrl+S")
    assert json.loads(project.read_text())["format"] == 2
    user.session.close_project()
    user.open(project)
    assert pick_on(user, event) == pick
    file_dialog.append(table)
    user.answer("Export…")
    user.key("Ctrl+E")
    PickEditor(user.bench).store("Clear", [])
    file_dialog.append(table)
    user.answer("Import")
    user.menu("Import picks…")
    assert pick_on(user, event).trajectory == pick.trajectory
    assert flatness(user, event) > 0.8


def test_dragging_a_far_end_bends_the_pick_and_the_nmo_follows(long_line):
    user, event = long_line, true_event(long_line)
    old, gather = pick_on(user, event), user.workspace.gather
    user.key("E")
    user.bench.focus.time.show(1.8, 2.2)
    # Short of where the sea floor's reflection crosses the event.
    far, before, seen = 2700.0, flatness(user, event), []
    data = gather.result.value.gather
    rows = data.axis.rows(*(event.trajectory.arrivals(far) + np.array([-0.02, 0.02])))
    trace = data.data[data.offsets == far][0, rows]
    end = summit(data.times[rows], trace, trace.argmax())
    start = float(old.trajectory.arrivals(far))
    path = [(far, (start + end) / 2), (far, end)]
    user.drag(gather, (far, start), *path, midway=lambda: seen.append(flatness(user, event)))
    assert before < seen[0] < seen[1]
    assert flatness(user, event) > 0.8
    assert pick_on(user, event).eta == pytest.approx(event.eta, abs=0.04)
    user.key("Ctrl+Z")
    assert pick_on(user, event) == old

    user.drag(gather, (far, start), *path, modifiers=SHIFT)
    unsnapped = pick_on(user, event).trajectory
    assert unsnapped.arrivals(far) == pytest.approx(end, abs=0.002)
    assert unsnapped.arrivals(1680) == pytest.approx(old.trajectory.arrivals(1680), abs=5e-4)
    user.key("Ctrl+Z")

    user.key("E")
    user.drag(gather, (far, start), *path)
    assert pick_on(user, event) == old


def test_the_map_and_the_panel_set_eta_and_other_edits_keep_it(long_line):
    user, event = long_line, true_event(long_line)
    eta, old = user.workspace.eta, pick_on(user, event)
    user.key("E")
    user.click(user.workspace.panel, old.velocity, old.time)
    user.click(eta.map, 0.2, 1800, modifiers=SHIFT)
    pick = pick_on(user, event)
    assert (pick.velocity, pick.eta) == pytest.approx((1800, 0.2), rel=0.03)
    user.drag(eta.panel, (pick.eta, pick.time), (0.3, pick.time), (0.14, pick.time + 0.3))
    pick = pick_on(user, event)
    assert (pick.time, pick.eta) == pytest.approx((old.time, 0.14), abs=0.005)
    assert user.workspace.inspector_model.a.answered.along.trajectory.eta == pick.eta

    user.drag(user.workspace.panel, (pick.velocity, pick.time), (pick.velocity + 150, pick.time))
    user.key("Down", "Shift+S", "Ctrl+C", "Delete", "Ctrl+V")
    assert "eta" in QApplication.clipboard().text()
    assert pick_on(user, event).eta == pick.eta
    between = float(user.bench.function.eta_at(1.6))
    user.click(user.workspace.panel, 1950, 1.6, modifiers=SHIFT)
    assert user.bench.function.eta_at(1.6) == pytest.approx(between, abs=0.005)

    # A first pick at the next location keeps the eta that it had by interpolation.
    user.key("PgDown")
    user.click(user.workspace.panel, 2400, 2.5, modifiers=SHIFT)
    assert user.bench.picks.eta.max() == pytest.approx(pick.eta, abs=0.01)
    user.key("PgUp")
    user.click(eta.panel, pick.eta, pick_on(user, event).time, button=RIGHT)
    assert pick_on(user, event).eta is None


def test_eta_is_refused_where_it_is_unresolved_or_impossible(long_line):
    user = long_line
    user.key("E")
    before = user.bench.picks
    user.click(user.workspace.eta.panel, 0.2, before.times[-1])
    assert "Eta cannot be resolved" in user.notice
    model = user.window.findChild(PickTable).model()
    assert not model.setData(model.index(3, 4), "-0.5")
    user.settle()
    assert "impossible" in user.notice
    assert user.bench.picks == before
    assert model.setData(model.index(3, 4), "0.125")
    assert user.bench.picks.eta[3] == 0.125

    user.key("A")
    assert user.bench.picks.eta[3] == 0.125
    assert (user.bench.picks.eta[4:] > 0.05).all()


def test_the_stack_keeps_its_width_when_eta_comes_and_goes_beside_line(user):
    pick = picked_line(user).workspace
    width = pick.nearby.width()
    user.key("L", "E")
    assert pick.eta.panel.isVisible()
    assert not pick.eta.map.isVisible()
    user.key("E", "L")
    assert pick.nearby.width() == pytest.approx(width, rel=0.15)
