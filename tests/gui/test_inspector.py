from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from tests.gui.driver import SHIFT
from velpick.compute.scan.at_point import inspect, snap
from velpick.core.source import SyntheticData
from velpick.gui.widgets.measure_colours import measure_colours
from velpick.gui.widgets.theme import THEMES


@pytest.fixture
def event(demo):
    pick = demo.bench.survey.truth.at(demo.bench.location).picks[4]
    return pick.velocity, pick.time


def test_it_follows_the_mouse_and_tells_an_event_from_noise(demo, event):
    pick = demo.workspace
    assert pick.nmo_model.velocity == pick.inspector_model.a.value.velocity
    blank = pick.inspector.coherence.grab().toImage()
    demo.wheel(pick.panel, *event, 8)
    demo.move(pick.panel, *event)
    aligned = pick.inspector_model.a.value
    assert pick.inspector.coherence.grab().toImage() != blank
    assert aligned.best["semblance"] == pytest.approx(event[0], rel=0.01)
    assert f"{aligned.velocity:.0f} m/s" in demo.window.status.readout.text

    demo.move(pick.panel, event[0] * 1.5, event[1])
    crossing = pick.inspector_model.a.value
    assert aligned.values["semblance"] > 5 * crossing.values["semblance"]
    assert aligned.values["skewness"] > crossing.values["skewness"]


def test_a_is_the_held_trajectory_else_the_cursor_else_the_selected_pick(demo):
    pick = demo.workspace
    demo.click(pick.panel, 2000, 1.0, modifiers=SHIFT)
    demo.move(pick.nmo, 1000, 2.0)
    assert (pick.inspector_model.a.value.time, pick.inspector_model.a.value.velocity) == demo.picks[
        0
    ]
    demo.move(pick.panel, 3000, 2.0)
    demo.key("Space")
    demo.move(pick.panel, 3500, 3.0)
    assert pick.inspector_model.a.value.velocity == pytest.approx(3000, rel=0.01)
    demo.key("Space")
    assert pick.inspector_model.a.value.velocity == pytest.approx(3500, rel=0.01)


def test_b_stays_until_it_is_unpinned(demo):
    pick = demo.workspace
    demo.move(pick.panel, 3000, 2.0)
    demo.key("B")
    demo.move(pick.panel, 2000, 1.0)
    assert pick.inspector_model.b.value.velocity == pytest.approx(3000, rel=0.01)
    assert f"{pick.inspector_model.b.value.velocity:.0f} m/s" in pick.inspector.captions[1].text
    demo.key("Shift+B")
    assert pick.inspector_model.b.value is None


def test_a_click_on_a_curve_holds_a_there_and_the_curves_stay(demo, event):
    pick = demo.workspace
    demo.move(pick.panel, *event)
    before = pick.inspector_model.a.value
    demo.click(pick.inspector.kurtosis, before.velocities[26], 3.0)
    after = pick.inspector_model.a.value
    assert after.velocity == pytest.approx(before.velocities[26], rel=0.003)
    assert after.velocities.tolist() == before.velocities.tolist()


def test_python_gives_the_same_numbers(demo, event):
    bench = demo.bench
    demo.move(demo.workspace.panel, event[0] * 1.01, event[1] + 0.008)
    shown, gather = demo.workspace.inspector_model.a.value, bench.gather.value.gather
    keywords = {"period": bench.period, **vars(bench.project.analysis.options)}
    found = inspect(gather, shown.time, shown.velocity, measures=shown.curves, **keywords)
    assert found.best == shown.best
    assert found.amplitudes.tolist() == shown.amplitudes.tolist()
    demo.click(demo.workspace.panel, event[0] * 1.01, event[1] + 0.008)
    assert demo.picks == [pytest.approx(snap(gather, shown.time, shown.velocity, **keywords), 1e-3)]


def test_it_starts_on_a_primary_and_its_amplitude_scale_holds_still(demo, event):
    inspector, start = demo.workspace.inspector, demo.workspace.inspector_model.a.value
    truth = demo.bench.survey.truth.at(demo.bench.location)
    assert start.velocity == pytest.approx(truth(start.time), rel=0.03)
    scale = inspector.amplitudes.down.value
    demo.move(demo.workspace.panel, *event)
    assert inspector.amplitudes.down.value == scale
    assert inspector.skewness.frame.left < event[0] < inspector.skewness.frame.right


def test_a_measure_keeps_its_colour_unless_another_has_it():
    theme = THEMES["dark"]
    semblance, ab = measure_colours(theme, ["semblance", "ab"])
    first, second, again = measure_colours(theme, ["ab", "semblance", "ab"])
    assert (first, second) == (ab, semblance)
    assert again not in (ab, semblance)


def test_it_folds_away_and_gives_its_room_to_the_panel(demo):
    pick = demo.workspace
    height = pick.panel.height()
    demo.key("I")
    assert not pick.inspector.coherence.isVisible()
    assert pick.panel.height() > height + 100
    demo.key("I")
    assert pick.inspector.coherence.isVisible()
    assert abs(pick.panel.height() - height) < 30


SEA_FLOOR = """
recording = { dt = 0.004, samples = 501 }
spread = { near = 50, far = 2400, step = 50 }
noise = { rms = 0.02 }
events = [
    { time = 0.6, velocity = 1500 },
    { time = 0.9, velocity = 1800, amplitude = 0.03 },
    { time = 1.2, velocity = 1500, amplitude = -0.7, kind = "multiple" },
]
"""


def test_it_starts_on_the_sea_floor_though_the_multiple_has_more_fold(user):
    user.session.open_data(SyntheticData("marine", SEA_FLOOR))
    user.settle()
    for name in ("Pick", "Filter"):
        assert user.switch_to(name).inspector_model.a.value.time == pytest.approx(0.6, abs=0.04)


def test_on_the_gulf_gather_every_workspace_starts_on_the_sea_floor(user, test_data):
    user.open(test_data / "field" / "gom_cdp1010_denmo.sgy")
    starts = [user.switch_to(name).inspector_model.a.value.time for name in ("Pick", "Filter")]
    starts.append(user.switch_to("Compare").comparison.reading.value.at.time)
    assert starts == pytest.approx([1.88] * 3, abs=0.02)


def test_one_amplitude_scale_shows_both_loud_and_faint_events(demo, event):
    demo.move(demo.workspace.panel, *event)
    plot, shown = demo.workspace.inspector.amplitudes, demo.workspace.inspector_model.a.value

    def height(share):
        canvas = Mock()
        amplitudes = np.full(shown.fold, share * shown.level)
        plot.draw(canvas, replace(shown, amplitudes=amplitudes), "orange")
        return canvas.line.call_args.args[1][0] / plot.down.extent[1]

    assert 0.1 < height(0.04) < height(1.3) < height(1.8) < 0.99
    assert "spatial spectrum" in demo.workspace.inspector.skewness.title


def test_the_amplitude_curve_breaks_at_muted_traces(demo, event):
    demo.move(demo.workspace.panel, *event)
    plot, shown = demo.workspace.inspector.amplitudes, demo.workspace.inspector_model.a.value
    live, canvas = np.arange(shown.fold) // 5 != 1, Mock()
    parts = {name: getattr(shown, name)[live] for name in ("offsets", "amplitudes", "trimmed")}
    plot.draw(canvas, replace(shown, **parts), "orange")
    assert np.isnan(canvas.line.call_args.args[1][5])
    x, y = canvas.area.call_args.args[:2]
    assert np.interp(shown.offsets[7], x, y) == 0
