"""The models of the Pick workspace."""

import numpy as np
import pytest

from velpick.core.errors import SettingError
from velpick.core.moveout import Trajectory
from velpick.core.picks import Pick
from velpick.document.cursor_state import Cursor
from velpick.document.pick.autopick import accept_automatic, pick_automatically, remove_automatic
from velpick.document.pick.inspector import InspectorModel
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.pick.results import NmoModel, PanelModel


def points(bench):
    return [(pick.time, pick.velocity) for pick in bench.picks]


def test_a_pick_within_half_a_period_replaces_its_neighbour(bench):
    editor = PickEditor(bench)
    for time, velocity in ((0.2, 1800), (0.4, 1900), (0.404, 2000)):
        editor.add(Trajectory(time, velocity))
    assert points(bench) == [(0.2, 1800), (0.404, 2000)]
    assert [pick.time for pick in editor.selected] == [0.404]


def test_a_snapped_pick_lands_on_the_event(bench):
    # With so little noise, semblance is as high on the side lobes as on the peak.
    bench.choose_measure("mean")
    PickEditor(bench).add(Trajectory(0.408, 2060), snap=True)
    [(time, velocity)] = points(bench)
    assert time == pytest.approx(0.4, abs=0.004)
    assert velocity == pytest.approx(2000, rel=0.01)


def test_a_drag_stops_at_the_next_pick_and_is_one_undo_step(bench):
    editor, gesture, time = PickEditor(bench), object(), 0.2
    editor.paste([Pick(0.2, 1800), Pick(0.4, 2000)])
    for to in (0.3, 0.6):
        time = editor.move(time, Trajectory(to, 1850), gesture)
    assert points(bench) == [(0.396, 1850), (0.4, 2000)]
    bench.undo()
    assert points(bench) == [(0.2, 1800), (0.4, 2000)]


def test_two_picks_cannot_share_a_time(bench):
    editor = PickEditor(bench)
    editor.insert(0.25)
    with pytest.raises(SettingError, match="at 250 ms already"):
        editor.insert(0.25)


def test_scaling_acts_on_the_selected_picks(bench):
    editor = PickEditor(bench)
    editor.paste([Pick(0.2, 1800), Pick(0.4, 2000)])
    editor.select([0.4])
    editor.scale(1.5)
    assert points(bench) == [(0.2, 1800), (0.4, 3000)]


def test_the_nearest_function_is_copied_and_undo_returns_there(picked):
    PickEditor(picked).copy_nearest()
    assert points(picked) == [(0.4, 2000)]
    picked.go_to(1)
    picked.undo()
    assert (picked.location, points(picked)) == (3, [])


def test_the_inspector_stays_where_the_mouse_left_the_panel(bench):
    model = InspectorModel(bench)
    for cursor in (Cursor(0.4, 2000), None):
        bench.focus.cursor.set(cursor)
        model.ask()
        assert model.a.answered.along.trajectory == Trajectory(0.4, 2000)
    assert model.b.value is None
    bench.focus.pinned.set(Trajectory(0.3, 1700))
    model.ask()
    assert model.b.answered.along.trajectory == Trajectory(0.3, 1700)


def test_the_inspector_starts_on_the_event(bench):
    panel, model = PanelModel(bench), InspectorModel(bench)
    panel.ask()
    model.start_at(panel.result.value)
    model.ask()
    at = model.a.answered.along.trajectory
    assert (at.time, at.velocity) == pytest.approx((0.4, 2000), rel=0.1)


def test_the_next_locations_panel_is_computed_ahead(bench, monkeypatch):
    bench.go_to(1)
    PanelModel(bench).ask()
    monkeypatch.setattr("velpick.document.gather_cache.scan_panels", pytest.fail)
    panel = bench.cache.panel(bench.panel_request(bench.planned[1]), None)
    row = int(np.abs(panel.times - 0.4).argmin())
    assert panel.velocities[panel.values[row].argmax()] == pytest.approx(2000, rel=0.02)


def test_nmo_uses_the_cursor_until_there_is_a_function(bench):
    model = NmoModel(bench)
    bench.focus.cursor.set(Cursor(0.4, 2500))
    model.ask()
    assert model.velocity == 2500
    PickEditor(bench).add(Trajectory(0.4, 2000))
    model.ask()
    assert model.velocity is None
    assert set(model.result.value.gather.data[:8].argmax(axis=1)) <= {99, 100, 101}


def test_automatic_picks_are_one_undo_step_and_can_be_accepted(bench):
    bench.go_to(1)
    pick_automatically(bench, [1, 2])
    assert len(bench.document.history.done) == 1
    assert bench.picks(0.4) == pytest.approx(2000, rel=0.02)
    assert list(bench.project.picks) == [1, 2]
    accept_automatic(bench)
    remove_automatic(bench)
    assert list(bench.project.picks) == [1]
