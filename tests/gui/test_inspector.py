import pytest

from tests.gui.driver import SHIFT


@pytest.fixture
def event(demo):
    pick = demo.bench.survey.truth.at(demo.bench.location).picks[4]
    return pick.velocity, pick.time


def test_it_follows_the_mouse_and_tells_an_event_from_noise(demo, event):
    pick = demo.workspace
    blank = pick.inspector.coherence.grab().toImage()
    demo.wheel(pick.panel, *event, 8)
    demo.move(pick.panel, *event)
    aligned = pick.inspector_model.a.value
    assert pick.inspector.coherence.grab().toImage() != blank
    assert len(aligned.velocities) == 21
    assert aligned.velocities[aligned.curves[0].argmax()] == pytest.approx(event[0], rel=0.01)
    assert f"{aligned.velocity:.0f} m/s" in demo.window.status.readout.text

    demo.move(pick.panel, event[0] * 1.5, event[1])
    crossing = pick.inspector_model.a.value
    assert aligned.values[0] > 5 * crossing.values[0]
    assert aligned.skewness_value > crossing.skewness_value


def test_a_is_the_held_trajectory_else_the_cursor_else_the_selected_pick(demo):
    pick = demo.workspace
    demo.click(pick.panel, 2000, 1.0, modifiers=SHIFT)
    demo.move(pick.nmo, 1000, 2.0)
    assert (pick.inspector_model.a.value.time, pick.inspector_model.a.value.velocity) == demo.picks[
        0
    ]
    demo.move(pick.panel, 3000, 2.0)
    demo.key("Space")
    demo.move(pick.panel, 4000, 3.0)
    assert pick.inspector_model.a.value.velocity == pytest.approx(3000, rel=0.01)
    demo.key("Space")
    assert pick.inspector_model.a.value.velocity == pytest.approx(4000, rel=0.01)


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
    demo.click(pick.inspector.kurtosis, 3 * pick.inspector_model.spacing, 3.0)
    after = pick.inspector_model.a.value
    assert after.velocity == pytest.approx(before.velocity + 3 * pick.inspector_model.spacing)
    assert after.velocities.tolist() == before.velocities.tolist()


def test_it_folds_away_and_gives_its_room_to_the_panel(demo):
    pick = demo.workspace
    height = pick.panel.height()
    demo.key("I")
    assert not pick.inspector.coherence.isVisible()
    assert pick.panel.height() > height + 100
    demo.key("I")
    assert pick.inspector.coherence.isVisible()
    assert abs(pick.panel.height() - height) < 30
