"""Drawing horizons, picking along them, and importing horizons, mutes and wells."""

from dataclasses import replace

import numpy as np
import pytest

from tests.gui.driver import RIGHT, SHIFT
from tests.gui.lines import automatic, picked_line, scaled, set_picks
from velpick.compute.velocity.field_sections import impossible_layers_note
from velpick.compute.velocity.multiples import predicted_multiples
from velpick.core.picks import VelocityFunction
from velpick.core.project.horizon import Horizon
from velpick.gui.views import panel_overlays
from velpick.gui.widgets.theme import OverlayColour


def pixels_of(view, colour):
    picture = view.grab().toImage()
    rows, columns = range(picture.height()), range(0, picture.width(), 2)
    wanted = int(colour[1:], 16) | 0xFF000000
    return sum(picture.pixel(x, y) == wanted for y in rows for x in columns)


def test_a_horizon_is_tracked_picked_along_followed_and_saved(user, tmp_path, monkeypatch):
    bench = picked_line(user).bench
    truth = [bench.survey.truth.at(at).picks[1] for at in range(100, 141)]
    times, velocities = np.array([(pick.time, pick.velocity) for pick in truth]).T
    user.key("H")
    view = user.workspace.stacks[0]
    user.click(view, 104, times[4] + 0.006)
    user.click(view, 138, times[38] - 0.006)
    user.click(view, 100, times[0])
    [horizon] = bench.project.horizons
    assert horizon.locations == tuple(range(100, 139))
    np.testing.assert_allclose(horizon.times, times[:39], atol=0.002)
    user.click(view, 135, 0.1, RIGHT)
    assert bench.project.horizons[0].locations[-1] == 134
    user.key("Ctrl+Z", "Shift+H")
    user.click(view, 100, 0.25, modifiers=SHIFT)
    user.click(view, 140, 0.7, modifiers=SHIFT)
    assert "cross near CDP" in user.notice
    user.key("Esc")
    user.press("Delete it")
    assert not user.notice

    set_picks(user, {at: scaled(each, 1.1) for at, each in bench.project.picks.items()})
    user.press("Analyse along it")
    user.drag(user.workspace.along_view, (111, 1.02 * velocities[11]), (114, 1.02 * velocities[14]))
    assert set(bench.project.picks) - set(range(100, 141, 10)) == {111, 112, 113, 114}
    drawn = bench.project.picks[112]
    assert drawn(times[12]) == pytest.approx(velocities[12], rel=0.01)
    user.key("Ctrl+Z")
    user.press("Pick along it")
    found = np.array([bench.field.at(at)(time) for at, time in horizon.nodes.items()])
    # The picks that were there are the user's own, and stay.
    np.testing.assert_allclose(found, velocities[:39] * np.where(np.arange(39) % 10, 1, 1.1), 0.015)
    user.key("Ctrl+Z")

    before = bench.field
    user.type("Horizon's name", "Floor")
    user.press("Velocities follow it")
    assert bench.field != before
    user.press("It is the sea floor")
    seen = []

    def spy(*arguments):
        seen[:] = predicted_multiples(*arguments)
        return seen

    monkeypatch.setattr(panel_overlays, "predicted_multiples", spy)
    bench.go_to(103)
    assert pixels_of(user.switch_to("Pick").panel, OverlayColour.HORIZONS[0]) > 50
    assert seen[0].time == 2 * horizon.at(103)

    project = bench.project
    bench.document.save(tmp_path / "a.velpick")
    user.session.close_project()
    assert user.open(tmp_path / "a.velpick").bench.project == project


def test_tables_and_wells_are_imported_shown_and_saved(user, file_dialog, tmp_path):
    bench = picked_line(user).bench
    texts = {
        "floor.txt": "100 0.25\n140 0.26\n",
        "off.txt": "900 250\n940 260\n",
        "mutes.csv": "cdp,offset_m,time_ms\n110,0,50\n110,800,400\n",
        "well.las": "~V\nVERS. 2.0 :\n~C\nDEPT.F :\nDT.US/F :\n~A\n0 180\n900 120\n1800 100\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        file_dialog.append(tmp_path / name)
    user.menu("Import horizons…")
    assert bench.project.horizons[0].nodes == {100: 0.25, 140: 0.26}
    user.menu("Import horizons…")
    assert "lies off the data" in user.notice
    user.menu("Import mutes…")
    assert bench.project.conditioning.top_mutes.at(130).times == (0.05, 0.4)
    assert not pixels_of(user.workspace.panel, OverlayColour.WELL)

    def place(dialog):
        user.settle()
        user.type("Location", "133", dialog)
        assert "at CDP 133 reaches 720 ms" in dialog.summary.text()
        user.press("Import", within=dialog)

    user.answer(place)
    user.menu("Import a well…")
    assert bench.location == 133
    assert pixels_of(user.workspace.panel, OverlayColour.WELL) > 50
    file_dialog.append(tmp_path / "out.csv")
    user.menu("Export horizons…")
    assert "140,260,floor" in (tmp_path / "out.csv").read_text()

    project = bench.project
    bench.document.save(tmp_path / "a.velpick")
    user.session.close_project()
    assert user.open(tmp_path / "a.velpick").bench.project == project


def test_the_loma_blanca_reflector_is_tracked_and_picked(user, test_data):
    bench = user.open(test_data / "field" / "loma_blanca_sh_cmp.su").bench
    set_picks(user, {25: VelocityFunction([0.06, 0.15, 0.3, 0.45], [205, 250, 290, 340])})
    user.key("H")
    view = user.workspace.stacks[0]
    for cdp, time in ((15, 0.302), (28, 0.3), (40, 0.296)):
        user.click(view, cdp, time)
    [horizon] = bench.project.horizons
    assert horizon.locations == tuple(range(15, 41))
    section = view.display.section
    along = section.traces[range(15, 41), [section.axis.nearest(each) for each in horizon.times]]
    assert (along < 0).all()
    assert np.abs(np.diff(horizon.times)).max() < bench.period / 4
    user.key("Esc")
    user.press("Analyse along it")
    user.press("Pick along it")
    found = np.array([bench.field.at(at)(time) for at, time in horizon.nodes.items()])
    assert set(bench.project.picks) == set(horizon.locations)
    assert np.abs(np.diff(np.log(found))).max() < 0.08


def test_the_ridge_keeps_off_a_slow_event_that_no_layer_could_give(user):
    bench = picked_line(user).bench
    truth = [bench.survey.truth.at(at).picks[1] for at in range(100, 141)]
    horizon = Horizon.through("Top", {100 + n: pick.time for n, pick in enumerate(truth)})
    # Just above the event, these picks are so fast that its own velocity is impossible.
    fast = VelocityFunction([0.25, 0.44, 0.8], [1600, 1.2 * truth[0].velocity, 2800])
    set_picks(user, dict.fromkeys(bench.project.picks, automatic(fast, 0.9)))
    bench.edit("Set up", replace(bench.project, horizons=(horizon,)))
    user.switch_to("Line")
    user.press("Analyse along it")
    user.press("Pick along it")
    assert impossible_layers_note(bench.project.picks) is None
