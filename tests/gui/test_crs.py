"""The CRS workspace, on a short line over one plane that dips by 10° in 2000 m/s."""

import time

import numpy as np
import pytest
import segyio
from click.testing import CliRunner
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLineEdit, QPushButton

from tests.gui.driver import LEFT
from tests.reference.segy_line import Written, write_line
from velpick.cli.main import main
from velpick.core.picks import VelocityFunction
from velpick.core.source import SyntheticData
from velpick.document.crs import steps
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.widgets.theme import OverlayColour

RECIPE = """
recording = {{ samples = 201 }}
spread = {{ near = 50, far = 800, step = 50 }}
layout = {{ cmps = {cmps}{more} }}
medium = {{ velocity = 2000, planes = [{{ depth = 400, x = 125, dip = 10 }}] }}
noise = {{ rms = 0.1 }}
"""
CDP, TIME, VELOCITY = 11, 0.394, 2000 / np.cos(np.radians(10))
COORDINATES = (segyio.su.sx, segyio.su.sy, segyio.su.gx, segyio.su.gy)


def open_line(user, cmps=21, more=""):
    user.session.open_data(SyntheticData("plane", RECIPE.format(cmps=cmps, more=more)))
    user.settle()
    return user.switch_to("CRS")


@pytest.fixture
def searches(monkeypatch):
    """The searches that were started."""
    calls, search = [], steps.search_crs

    def counted(*arguments, **keywords):
        calls.append(arguments)
        return search(*arguments, **keywords)

    monkeypatch.setattr(steps, "search_crs", counted)
    return calls


@pytest.fixture
def crs(user, searches):
    return open_line(user)


@pytest.fixture
def long_search(monkeypatch):
    monkeypatch.setattr(steps, "_SMALL", 0)


def ink(plot, colour):
    """The places, in the data's units, of the pixels of a plot that have this colour."""
    image = plot.viewport().grab().toImage()
    pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    pixels = pixels.reshape(image.height(), -1, 4)[:, :, 2::-1].astype(int)
    rows, columns = np.nonzero(np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 25)
    frame, area = plot.frame, plot.frame.rect
    across = frame.left + (columns - area.left()) / area.width() * (frame.right - frame.left)
    return across, frame.top + (rows - area.top()) / area.height() * (frame.bottom - frame.top)


def figure(user, symbol):
    words = user.window.status.readout.text.replace("°", "").split()
    return float(words[words.index(symbol) + 1])


def test_a_small_line_is_searched_with_a_proposal_that_is_shown(user, crs):
    v0 = crs.model.last_search.searched.plan.parameters.v0
    # It has two digits, and comes from velocities that lie 2.5 % apart.
    assert v0 == pytest.approx(VELOCITY, rel=0.05)
    assert f"{v0:g} m/s, is proposed" in crs.message.text()
    assert user.find("Surface velocity", QLineEdit).placeholderText() == f"auto {v0:g}"
    assert user.find("CMP spacing", QLineEdit).placeholderText() == "auto 12.5"
    assert not user.bench.document.dirty


def test_the_attributes_under_the_mouse_are_read_out(user, crs):
    user.type("Surface velocity", "2000")
    user.move(crs.smoothed, CDP, TIME)
    assert figure(user, "CDP") == CDP
    assert figure(user, "v") == pytest.approx(VELOCITY, rel=0.02)
    assert figure(user, "α") == pytest.approx(10, abs=1)
    assert figure(user, "R_NIP") == pytest.approx(394, rel=0.04)
    user.move(crs.raw, CDP + 3, TIME)
    assert figure(user, "CDP") == CDP + 3
    assert " raw " in user.window.status.readout.text


def test_every_attribute_has_its_unit_and_one_colour_bar_for_both(user, crs):
    for name, title in {
        "Emergence angle": "Angle, smoothed (°)",
        "NIP-wave radius": "NIP radius, smoothed (m)",
        "Normal-wave curvature": "Curvature, smoothed (1/km)",
        "Fresnel half width": "Fresnel zone, smoothed (m)",
        "Geometrical spreading": "Spreading, smoothed (√m)",
        "Coherence": "Coherence, smoothed",
    }.items():
        user.choose("Attribute", name)
        user.window.grab()
        assert crs.smoothed.title == title
        raw, smoothed = crs.raw.colour_bar, crs.smoothed.colour_bar
        assert raw.low == smoothed.low < smoothed.high == raw.high
    user.choose("Sections", "Stacks")
    assert crs.stack.isVisible()
    assert not crs.smoothed.isVisible()


def test_the_mask_hides_what_is_not_coherent(user, crs):
    values = crs.view_state.pair.value.smoothed.values
    assert np.isfinite(values[CDP - 1, round(TIME / 0.004)])
    assert np.isnan(values).mean() > 0.5
    user.press("Mask by coherence")
    assert np.isfinite(crs.view_state.pair.value.smoothed.values).all()


def test_smoothing_acts_at_once_without_a_search(user, crs, searches):
    before = crs.model.stacked
    user.type("Along events", "50")
    after = crs.model.stacked
    assert not np.array_equal(before.sections.smoothed.rnip, after.sections.smoothed.rnip)
    assert not np.array_equal(before.stack.traces, after.stack.traces)
    user.move(crs.raw, CDP, TIME)
    cdps, times = ink(crs.stack, OverlayColour.SELECTED)
    assert (cdps.min(), cdps.max()) == pytest.approx((CDP - 4, CDP + 4), abs=0.3)
    assert times[cdps > CDP].mean() > times[cdps < CDP].mean() + 0.004
    user.key("Ctrl+Z")
    np.testing.assert_array_equal(crs.model.stacked.stack.traces, before.stack.traces)
    assert len(searches) == 1


def test_the_arrow_keys_step_from_a_suggestion(user, crs):
    v0 = crs.model.last_search.searched.plan.parameters.v0 + 100
    user.type("Surface velocity", "", leave="Up")
    assert user.bench.project.crs.search.v0 == v0
    assert crs.message.text() == f"Surface velocity {v0:g} m/s."


def test_a_click_goes_to_that_location(user, crs):
    user.click(crs.cmp_stack, 4, 0.2)
    assert user.bench.location == 4
    assert ink(crs.smoothed, OverlayColour.B)[0].mean() == pytest.approx(4, abs=0.2)


def test_a_range_can_be_typed_or_taken_from_the_zoom(user, crs):
    user.type("CMPs from", "6")
    user.type("Times to", "600")
    searched = crs.model.last_search.searched
    assert (searched.locations[0], searched.axis.t_last) == (6, pytest.approx(0.6))
    assert crs.view_state.across.value == (5.5, 21.5)
    user.wheel(crs.stack, CDP, TIME, 3)
    user.press("Use the zoom")
    assert crs.model.last_search.searched.axis.t_first == pytest.approx(0.192, abs=0.005)
    user.press("Whole line")
    assert crs.model.last_search.searched.stack.shape == (21, 201)
    user.type("Times from", "900")
    assert "time range is empty" in user.notice


def test_a_long_search_waits_and_its_sections_are_marked_when_outdated(user, long_search, crs):
    assert "21 CMPs (336 traces)" in crs.message.text()
    assert not crs.stack.isVisible()
    user.press("Search")
    found = crs.model.last_search
    assert not len(ink(crs.stack, OverlayColour.SELECTED)[0])
    user.type("Largest angle", "40")
    assert crs.model.last_search is found
    assert "earlier settings" in crs.message.text()
    assert len(ink(crs.stack, OverlayColour.SELECTED)[0])
    user.key("Ctrl+Z")
    assert "earlier" not in crs.message.text()
    user.type("AGC", "150")
    assert "earlier settings" in crs.message.text()
    user.key("Ctrl+R")
    assert crs.model.last_search.searched.plan.conditioning.agc == 0.15
    assert "earlier" not in crs.message.text()


def test_cancelling_keeps_the_earlier_sections(user, long_search, crs, monkeypatch, qtbot):
    user.press("Search")
    found, search, status = crs.model.last_search, steps.search_crs, user.window.status
    user.type("Largest angle", "40")

    def endless(*_, monitor):
        while True:
            monitor.report(1, 4)
            time.sleep(0.01)

    monkeypatch.setattr(steps, "search_crs", endless)
    QTest.mouseClick(user.find("Search", QPushButton), LEFT)
    qtbot.waitUntil(lambda: status.cancel.isVisible() and status.progress.value() == 250)
    user.press(status.cancel)
    assert crs.model.last_search is found
    assert "Cancelled" in crs.message.text()
    monkeypatch.setattr(steps, "search_crs", search)
    user.press("Search")
    assert crs.model.last_search.searched.plan.parameters.max_angle == 40


def test_refusals_name_a_field_and_no_flag(user, crs):
    for text in ("1.8", "8000"):
        user.type("Surface velocity", text)
        assert "“Surface velocity”" in crs.message.text()
        assert "--" not in crs.message.text()
        assert not user.find("Search", QPushButton).isEnabled()
    user.type("Surface velocity", "0")
    assert "“Surface velocity”" in user.notice


def test_too_few_cmps_are_explained(user):
    text = open_line(user, cmps=3).message.text()
    assert "at least 5 neighbouring CMPs" in text
    assert "--" not in text


def test_missing_coordinates_are_asked_for_in_feet(user, tmp_path):
    path = write_line(tmp_path / "line.sgy", feet=True)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        for header in file.header:
            header.update(dict.fromkeys(COORDINATES, 0))
    crs = user.open(path).switch_to("CRS")
    assert "“CMP spacing”" in crs.message.text()
    user.type("CMP spacing", "25")
    assert user.bench.project.crs.search.cmp_spacing == pytest.approx(7.62)
    assert crs.smoothed.title == "Velocity, smoothed (ft/s)"
    user.move(crs.smoothed, 13, 0.5)
    assert figure(user, "v") == pytest.approx(1800, rel=0.02)


def test_one_inline_of_a_survey_is_searched(user):
    crs = open_line(user, cmps=7, more=", inlines = 3")
    assert {at[0] for at in crs.model.last_search.searched.locations} == {user.bench.location[0]}
    for inline in (1, 3):
        user.type("Inline", str(inline), within=user.project_window.dock)
        user.press("Use as guide")
    assert {at[0] for at in user.bench.project.guide_picks} == {1, 3}
    user.click(crs.stack, 2, 0.2)
    assert user.bench.location == (3, 2)
    user.type("Inline", "9", within=user.project_window.dock)
    assert "from 1 to 3 with “Inline”" in crs.message.text()


def test_coherent_velocities_show_on_the_panel_and_guide_it(user, crs):
    user.click(crs.stack, CDP, TIME)
    panel = user.switch_to("Pick").panel
    velocities, times = ink(panel, OverlayColour.CRS)
    assert np.median(velocities[abs(times - TIME) < 0.02]) == pytest.approx(VELOCITY, rel=0.03)
    assert times.max() < TIME + 0.1
    user.menu("CRS velocities on the panels")
    assert not len(ink(panel, OverlayColour.CRS)[0])
    user.menu("Use CRS velocities as the guide")
    assert user.bench.guide(TIME) == pytest.approx(VELOCITY, rel=0.02)
    assert not user.bench.project.picks
    user.key("Ctrl+Z")
    assert user.bench.project.names == ["Picks"]


def test_the_guide_never_replaces_a_persons_picks(user, crs):
    bench = user.bench
    PickEditor(bench).store("Pick", VelocityFunction([0.3], [1900]))
    own = bench.project.picks
    bench.edit("Copy", bench.project.with_picks(own, "CRS"))
    user.press("Use as guide")
    assert (bench.project.guide, bench.project.pick_set("CRS")) == ("CRS 2", own)


def test_the_command_repeats_the_export_from_the_project(user, crs, file_dialog, tmp_path):
    user.type("CMPs to", "15")
    user.type("Times from", "200")
    user.type("Middle part", "25")
    user.type("Curvature range", "2")
    file_dialog += [tmp_path / "window"] * 2
    user.press("Export sections…")
    written = (tmp_path / "window" / "stack.sgy").stat().st_ino
    asked = user.answer("Cancel")
    user.press("Export sections…")
    assert asked
    assert (tmp_path / "window" / "stack.sgy").stat().st_ino == written
    user.session.save(tmp_path / "line.velpick")

    def command(*flags):
        arguments = ["crs", str(tmp_path / "line.velpick"), "-o", str(tmp_path / "out"), *flags]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stderr

    assert "shallowest reflections is used" in command()
    files = list((tmp_path / "window").iterdir())
    assert len(files) == 13
    for path in files:
        shown, repeated = Written(path), Written(tmp_path / "out" / path.name)
        assert shown.samples.shape == (15, 151)
        np.testing.assert_array_equal(shown.samples, repeated.samples)
    assert command("--v0", "1900", "--smooth-fraction", "1") == ""
    text = Written(tmp_path / "out" / "stack.sgy").text
    assert all(part in text for part in ("1900 m/s", "middle 100 %", "2 diffractors"))


def test_a_damaged_arrangement_falls_back(user):
    user.session.open_data(SyntheticData("plane", RECIPE.format(cmps=7, more="")))
    user.settle()
    user.bench.document.view["CRS"] = {"attribute": [], "layout": "stacks", "masked": "maybe"}
    crs = user.switch_to("CRS")
    assert crs.smoothed.title == "Velocity, smoothed (m/s)"
    assert not crs.smoothed.isVisible()
