import numpy as np
import pytest

from tests.gui.driver import RIGHT
from tests.gui.noisy_line import TRAIN_VELOCITY, chain, open_line
from velpick.core.conditioning import Conditioning
from velpick.workflows.export.text_header import conditioning_lines

SLOPE = 1 / TRAIN_VELOCITY
APEX = (150, 0.7)


@pytest.fixture
def noisy(user, tmp_path):
    open_line(user, tmp_path, noise=1.0).switch_to("Filter")
    return user


def along(slope, offset):
    return offset, APEX[1] + slope * (offset - APEX[0])


def draw(user, slope=SLOPE):
    user.key("D")
    user.drag(user.workspace.raw, APEX, along(slope, 500), along(slope, 1000))
    user.key("Esc")
    return chain(user).dip_filters[-1]


def peaks(inspection):
    """The spatial spectrum at zero wavenumber, and its largest value well away from there."""
    return inspection.spectrum[0], inspection.spectrum[inspection.wavenumbers > 0.1].max()


def test_a_dip_drawn_with_the_mouse_removes_the_second_peak_of_the_spatial_spectrum(noisy):
    views = noisy.workspace
    noisy.move(views.panel, 3000, 1.0)
    noisy.key("Space")
    event, noise = peaks(views.inspector_model.b.value)
    assert noise > 0.15 * event
    draw(noisy)
    assert peaks(views.inspector_model.a.value) == (event, noise)
    kept, left = peaks(views.inspector_model.b.value)
    assert left < 0.15 * noise
    assert kept == pytest.approx(event, rel=0.1)
    noisy.key("Ctrl+Z")
    assert peaks(views.inspector_model.b.value) == (event, noise)


def test_the_views_show_the_data_what_is_removed_and_the_noise_in_f_k(noisy):
    views = noisy.workspace
    assert views.removed.result.value is None
    draw(noisy)
    raw, filtered = (view.result.value.section.traces for view in (views.raw, views.filtered))
    np.testing.assert_allclose(raw - filtered, views.removed.result.value.traces, atol=1e-4)
    before = views.fk.result.value.section
    cell = np.unravel_index(before.traces.argmax(), before.traces.shape)
    slope = before.positions[cell[0]] / before.axis.times[cell[1]]
    assert slope == pytest.approx(SLOPE, rel=0.05)
    noisy.choose("f-k shows", "filtered")
    assert views.fk.result.value.section.traces[cell] < before.traces[cell] - 30


def test_one_switch_chooses_what_feeds_the_panels_and_the_commands(noisy, tmp_path):
    panel = noisy.workspace.panel.result
    raw = panel.value.values
    draw(noisy)
    filtered, gather = panel.value.values, noisy.workspace.filtered.result.value.gather
    assert filtered[250].max() > raw[250].max() + 0.1
    noisy.choose("Panels use", "raw")
    assert np.array_equal(panel.value.values, raw)
    assert np.array_equal(noisy.workspace.filtered.result.value.gather.data, gather.data)
    assert list(conditioning_lines(chain(noisy), "m")) == list(
        conditioning_lines(Conditioning(), "m")
    )
    saved = chain(noisy)
    noisy.session.save(tmp_path / "work.velpick")
    noisy.session.close_project()
    noisy.open(tmp_path / "work.velpick").switch_to("Pick")
    assert chain(noisy) == saved
    noisy.key("Shift+D")
    assert np.array_equal(noisy.workspace.panel.result.value.values, filtered)


def test_a_fan_is_dragged_on_the_gather_and_on_the_f_k_spectrum(noisy):
    views, drawn = noisy.workspace, draw(noisy)
    assert drawn.centre == pytest.approx(SLOPE, rel=0.02)
    noisy.drag(views.raw, along(drawn.p_high, 900), along(1.1e-3, 900))
    noisy.drag(views.fk, (drawn.p_low * 30, 30), (2e-4 * 30, 30))
    noisy.drag(views.raw, APEX, (300, 0.5))
    (dips,) = chain(noisy).dip_filters
    assert (dips.p_low, dips.p_high) == pytest.approx((2e-4, 1.1e-3), abs=2e-5)
    assert dips.apex == pytest.approx((300, 0.5), rel=0.02)
    assert len(noisy.bench.document.history.done) == 4
    noisy.click(views.raw, 300, 0.5, RIGHT)
    assert not chain(noisy).dip_filters


def test_several_filters_are_listed_changed_switched_and_removed(noisy):
    draw(noisy)
    noisy.press("Draw a dip")
    noisy.drag(noisy.workspace.filtered, (100, 1.6), (1000, 1.24))
    second = chain(noisy).dip_filters[1]
    assert second.centre == pytest.approx(-4e-4, rel=0.03)
    noisy.press("Dip 1")
    assert chain(noisy).active_dips == (second,)
    noisy.press("Remove Dip 1")
    noisy.type("Slopes from", "-0.9")
    noisy.type("Order", "6")
    noisy.choose("Mode", "pass only")
    (dips,) = chain(noisy).dip_filters
    assert (dips.p_low, dips.p_high) == pytest.approx((-9e-4, second.p_high))
    assert (dips.order, dips.mode) == (6, "pass")
    noisy.menu("Remove all dip filters")
    assert chain(noisy) == Conditioning()


@pytest.mark.parametrize("used", ["filtered", "raw"])
def test_nonsense_is_refused_and_aliasing_is_warned_of(user, tmp_path, used):
    views = open_line(user, tmp_path, near=50, step=50, noise=1.0).switch_to("Filter")
    user.choose("Panels use", used)
    draw(user, 3e-4)
    assert not user.notice
    before = user.bench.project
    user.press("Draw a dip")
    user.drag(views.raw, (800, 0.1), (800, 0.6))
    assert "vertical" in user.notice
    for text, cause in (("0", "is empty"), ("500", "all but vertical")):
        user.type("Slopes to", text)
        assert cause in user.notice
    assert user.bench.project is before
    user.type("Slopes to", "1.5")
    assert "aliased" in user.notice
    user.press("Dip 1")
    assert not user.notice
