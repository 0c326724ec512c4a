"""The fence on the panel, worked with the mouse and the keys."""

import numpy as np
import pytest

import velpick
from tests.gui.driver import RIGHT
from tests.gui.lines import open_synthetic, set_picks
from tests.reference.wavelet_gathers import reflections, relative_rms
from velpick import VelocityFunction
from velpick.document.base.preferences import prefer
from velpick.gui.widgets.theme import OverlayColour

# Of the built-in model "multiples".
PRIMARIES = ((1.0, 2600), (1.6, 3000), (2.2, 3400), (2.8, 3800))


@pytest.fixture
def picked(user):
    user.open_model("multiples").switch_to("Pick")
    set_picks(user, {1: None})
    return user


def stack_error(user):
    """How far the stack of the window's NMO gather is from that of the primaries alone."""
    shown, raw = user.workspace.nmo_model.result.value.gather, user.bench.survey.gather(1)
    alone = reflections(*PRIMARIES, offsets=raw.offsets, count=raw.axis.count, frequency=12.5)
    return relative_rms(velpick.stack(shown), velpick.stack(velpick.nmo(alone, user.bench.picks)))


def red_pixels(user, plot, x, y, reach=3):
    """How many pixels near a place have the fence's colour."""
    image, at = user.window.grab().toImage(), user.pixel(plot, x, y)
    steps, red = range(-reach, reach + 1), np.array(list(bytes.fromhex(OverlayColour.MUTE[1:])))
    near = [image.pixelColor(at.x() + i, at.y() + j).getRgb()[:3] for i in steps for j in steps]
    return int((np.abs(near - red).max(axis=1) < 60).sum())


def test_a_fence_drawn_with_the_mouse_brings_the_stack_closer_to_the_primaries(user, solutions):
    panel = user.open_model("multiples").switch_to("Pick").panel
    user.key("X")
    assert not user.bench.fence
    user.drag(panel, (2400, 1.0), (3000, 2.0), (3500, 2.8))
    user.click(panel, 2780, 1.6)
    user.key("Esc")
    assert user.picks == []
    np.testing.assert_allclose(user.bench.fence.times, [1.0, 1.6, 2.8], atol=0.01)
    np.testing.assert_allclose(user.bench.fence.velocities, [2400, 2780, 3500], rtol=0.005)
    set_picks(user, {1: None})
    cleaned = stack_error(user)
    user.key("U")
    assert cleaned < 0.35 * stack_error(user)
    assert len(solutions) == 1


def test_the_fence_starts_from_the_picks_and_does_not_follow_them(picked):
    panel = picked.workspace.panel
    assert not red_pixels(picked, panel, 0.94 * 3200, 1.9)
    picked.key("X", "Esc")
    started = picked.bench.fence
    np.testing.assert_allclose(started.velocities, 0.94 * picked.bench.picks.velocities)
    picked.drag(panel, (3400, 2.2), (3700, 2.2))
    assert picked.bench.picks(2.2) == pytest.approx(3700, rel=0.01)
    assert picked.bench.fence == started
    assert red_pixels(picked, panel, 0.94 * 3200, 1.9)
    picked.type("Remove multiples", "90")
    assert picked.bench.fence(1.0) == pytest.approx(0.9 * 2600)
    picked.key("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert picked.bench.project.conditioning.fence is None


@pytest.mark.parametrize("measure", ["semblance", "radon"])
def test_moving_the_fence_does_not_solve_again(picked, solutions, measure):
    picked.bench.choose_measure(measure)
    picked.key("X")
    panel, before = picked.workspace.panel, stack_error(picked)
    picked.move(panel, 3000, 1.5)
    picked.drag(panel, (0.94 * 3200, 1.9), (2700, 1.9), (0.75 * 3200, 1.9))
    np.testing.assert_allclose(
        picked.bench.fence.velocities / 0.75, [2600, 3000, 3400, 3800], 0.005
    )
    assert stack_error(picked) > 2 * before
    picked.drag(panel, (0.75 * 3000, 1.6), (2800, 1.7))
    assert picked.bench.fence(1.7) == pytest.approx(2800, rel=0.005)
    picked.click(panel, 2800, 1.7, RIGHT)
    picked.click(panel, 2600, 1.0, RIGHT)
    assert picked.bench.fence.times.tolist() == [1.0, 2.2, 2.8]
    assert len(picked.picks) == 4
    assert len(solutions) == 1


def test_esc_gives_up_a_drag(picked):
    picked.key("X")
    project = picked.bench.project
    picked.drag(picked.workspace.panel, (3008, 1.9), (2500, 1.9), midway=lambda: picked.key("Esc"))
    assert picked.bench.project is project


def test_one_key_shows_the_raw_panel_under_the_fence_and_changes_nothing(picked):
    panel = picked.workspace.panel
    raw = panel.result.value.values
    picked.key("X", "Esc")
    project, cleaned = picked.bench.project, panel.result.value.values
    assert panel.title == "Cleaned: Semblance"
    assert np.abs(cleaned - raw).max() > 0.3
    picked.key("U")
    assert panel.title == "Raw: Semblance"
    np.testing.assert_array_equal(panel.result.value.values, raw)
    assert red_pixels(picked, panel, 0.94 * 3200, 1.9)
    assert picked.bench.project is project
    picked.menu("Clear the whole fence")
    assert panel.title == "Semblance"
    picked.key("Ctrl+Z")
    np.testing.assert_array_equal(panel.result.value.values, cleaned)


def test_picks_close_to_the_fence_are_marked(picked):
    panel, table = picked.workspace.panel, picked.project_window.dock.table.model()
    picked.key("X", "Esc")
    assert not any(row.near_fence for row in table.rows)
    beside = (panel.frame.right - panel.frame.left) / panel.frame.rect.width()
    assert not red_pixels(picked, panel, 3260 + 10 * beside, 2.2, 1)
    picked.drag(panel, (3400, 2.2), (3300, 2.2), (3260, 2.2))
    picked.key("Esc")
    assert [row.near_fence for row in table.rows] == [False, False, True, False]
    assert red_pixels(picked, panel, picked.picks[2][1] + 10 * beside, 2.2, 1)


def test_filter_shows_the_raw_the_cleaned_and_the_removed_gather(picked):
    views = picked.switch_to("Filter")
    picked.key("X")
    raw, cleaned = (view.result.value.section.traces for view in (views.raw, views.filtered))
    removed = views.removed.result.value.traces
    np.testing.assert_allclose(raw - cleaned, removed, atol=1e-4)
    assert np.linalg.norm(removed) > 1.5 * np.linalg.norm(cleaned)
    picked.drag(views.panel, (3008, 1.9), (2500, 1.9), (2000, 1.9))
    assert np.linalg.norm(views.removed.result.value.traces) < 0.1 * np.linalg.norm(removed)


def test_a_hopeless_removal_is_explained_and_changes_nothing(picked):
    raw = picked.bench.gather.value.gather.data
    picked.key("X")
    picked.drag(picked.workspace.panel, (3008, 1.9), (4000, 1.9), (4900, 1.9))
    assert "would remove them all" in picked.notice
    np.testing.assert_array_equal(picked.bench.gather.value.gather.data, raw)
    picked.key("Ctrl+Z")
    assert picked.notice == ""
    picked.bench.condition("Set up", offset_range=(1000.0, 1100.0))
    picked.settle()
    assert "3 different offsets" in " ".join(each.text for each in picked.bench.notices.shown)


def test_the_fence_is_interpolated_along_a_line_and_solved_ahead(user, solutions):
    bench = open_synthetic(user).bench
    prefer(bench.preferences, show_stack=False)
    set_picks(user, {100: VelocityFunction([0.5], [1700]), 140: VelocityFunction([0.5], [1900])})
    bench.go_to(120)
    user.key("X")
    assert bench.fence(0.5) == pytest.approx(0.94 * 1792, rel=0.001)
    following = bench.next_among(bench.planned, 1)
    assert len(solutions) == 2
    user.key("PgDown")
    assert bench.location == following
    assert [gather.location for gather in solutions[:2]] == [120, following]
    assert len(solutions) == 3
    user.click(user.workspace.panel, 1750, 0.7)
    assert bench.project.conditioning.fence.locations == [100, bench.location, 140]
    user.menu("Clear the fence here")
    assert bench.project.conditioning.fence.locations == [100, 140]
