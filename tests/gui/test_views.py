"""What the views show and how they are arranged: colours, zooms, the dock, figures and notices."""

import numpy as np
import pytest
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QImage, QNativeGestureEvent, QPointingDevice
from PyQt6.QtWidgets import QApplication, QLabel, QTextBrowser

from tests.gui.driver import RIGHT, SHIFT
from tests.gui.lines import SURVEY, open_synthetic, set_picks
from tests.seismic_files import write_su
from velpick.core.moveout import traveltimes
from velpick.core.picks import SURFACE, Pick
from velpick.document.base.zoom import Zoom
from velpick.document.pick.pick_editor import PickEditor
from velpick.gui.plot.axes import Axis
from velpick.gui.widgets.theme import OverlayColour


@pytest.fixture
def line(user):
    """A short line, at a CMP whose neighbour is picked on the true events."""
    set_picks(open_synthetic(user, "cmps = 9, first = 100, spacing = 25"), {102: None})
    user.bench.go_to(104)
    user.settle()
    return user


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    bits = image.constBits().asstring(image.sizeInBytes())
    return np.frombuffer(bits, np.uint32).reshape(image.height(), image.width()) & 0xFFFFFF


def test_the_first_click_bends_the_function_and_one_key_snaps_it(line):
    bench, before = line.bench, line.bench.function
    top, second, last = before
    line.click(line.workspace.panel, 1.05 * second.velocity, second.time, modifiers=SHIFT)
    [clicked] = [pick for pick in bench.picks if not pick.is_support]
    assert clicked.velocity == pytest.approx(1.05 * second.velocity, rel=0.005)
    for end in (top, last):
        assert bench.picks(end.time) == pytest.approx(end.velocity, rel=0.002)
    model = line.project_window.dock.table.model()
    assert "supporting point" in model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert bench.marks.value.describe(4) == "CDP 104: picked."
    line.key("<")
    assert bench.location == 102
    line.key(">")
    line.click(line.workspace.panel, clicked.velocity, clicked.time, button=RIGHT)
    assert (len(bench.picks), bench.function) == (0, before)

    line.key("C")
    PickEditor(bench).scale(1.015)
    scaled = bench.picks
    line.key("Shift+S")
    truth = bench.survey.truth.at(bench.location)
    assert bench.picks(truth.times) == pytest.approx(truth.velocities, rel=0.008)
    line.key("Ctrl+Z")
    assert bench.picks == scaled


def test_supporting_points_have_no_hyperbola(line):
    gather, editor = line.workspace.gather, PickEditor(line.bench)
    plain = pixels(gather.grab().toImage())
    editor.store("Support", [Pick(0.8, 2000, "automatic", SURFACE)])
    assert np.array_equal(pixels(gather.grab().toImage()), plain)
    editor.store("Pick", [Pick(0.8, 2000)])
    assert not np.array_equal(pixels(gather.grab().toImage()), plain)


def test_keys_and_fingers_zoom_and_pan(line):
    bench, panel = line.bench, line.workspace.panel
    line.type("Velocities to", "9000")
    line.key("F")
    low, high = bench.velocity.value
    velocities = bench.function.velocities
    assert 0.9 * velocities.min() < low < velocities.min() < velocities.max() < high
    assert high < 1.1 * velocities.max()
    line.key("0")
    assert bench.velocity.value == bench.velocity.extent

    at, whole = panel.frame.rect.center(), np.ptp(bench.focus.time.value)
    zoom, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(zoom, device, 2, at, at, at, np.log(2), QPointF())
    QApplication.sendEvent(panel.viewport(), pinch)
    assert np.ptp(bench.focus.time.value) == pytest.approx(whole / 2)
    under = panel.frame.values(at)
    line.wheel(panel, *under, 1, fingers=(10, 30))
    assert panel.frame.values(at + QPointF(10, 30)) == pytest.approx(under)

    here = bench.location
    line.key(".", ".", ",", "+", "+", "-", "W", "F1")
    assert bench.location == here + 1
    assert (bench.preferences.value.gain, bench.preferences.value.gather_style) == (3, "wiggle")
    [browser] = line.window.findChildren(QTextBrowser)
    assert "Home or 0" in browser.toPlainText()
    assert "Ctrl+wheel" in browser.toPlainText()
    browser.window().close()


def test_an_axis_keeps_the_extents_that_it_has_seen():
    offsets = Zoom()
    for extent in ((100, 3000), (150, 3050), (125, 3025)):
        offsets.set_extent(extent)
        offsets.keep(extent)
    assert offsets.value == (100, 3050)
    offsets.keep((500, 900), "another range")
    assert offsets.value == (500, 900)


@pytest.mark.parametrize(
    ("ends", "size", "labels"),
    [
        ((1400, 3800), 360, [1500, 2000, 2500, 3000, 3500]),
        ((2250, 4020), 105, [2500, 3500]),
        ((-1.1, 1.1), 90, [-1, 0, 1]),
    ],
)
def test_even_a_narrow_axis_has_two_round_labels(qapp, ends, size, labels):
    axis = Axis("bottom")
    axis.setRange(*ends)
    assert axis.labelled(size) == labels


def test_colour_limits_are_typed_and_stay_locked(line):
    panel = line.workspace.panel
    line.type("Colours to", "0.4")
    line.key("PgDown")
    assert panel.colour_bar.high == 0.4
    line.type("Colours from", "0.5")
    assert "below the second" in line.notice
    line.press("Lock the colours")
    assert panel.colour_bar.high > 0.8


def test_percentage_stacks_appear_beside_the_panel_and_take_picks(line):
    stacks, function = line.workspace.percentages, line.bench.function
    assert not stacks.isVisible()
    line.key("P")
    time = float(function.times[1])
    line.click(stacks, 5.5, time)
    assert stacks.labels[5] == "106"
    assert line.bench.picks(time) == pytest.approx(1.06 * function(time), rel=0.004)
    assert stacks.frame.rect.height() == line.workspace.panel.frame.rect.height()
    line.key("P")
    assert stacks.result.request is None


def test_a_mute_drawn_after_nmo_is_stored_in_recorded_time(line):
    bench, far = line.bench, 0.8 * line.bench.offset.extent[1]
    line.key("M")
    line.drag(line.workspace.nmo, (far / 4, 0.3), (far, 0.6))
    mute = bench.project.conditioning.top_mutes.drawn_at(bench.location)
    offsets, times = np.linspace((far / 4, 0.3), (far, 0.6), 5).T
    assert mute(offsets) == pytest.approx(traveltimes(times, bench.function(times), offsets), 0.02)
    line.drag(line.workspace.nmo, (far, 0.6), (far, 0.7))
    moved = bench.project.conditioning.top_mutes.drawn_at(bench.location)
    assert len(moved.times) == len(mute.times)
    assert moved.times[-1] == pytest.approx(traveltimes(0.7, bench.function(0.7), far), 0.01)


def test_any_view_is_maximised_and_put_back(line):
    line.type("supergather", "3")
    assert line.workspace.gather.title.startswith("Supergather of 3 at")
    for name in ("Pick", "Compare"):
        workspace = line.switch_to(name)
        view = workspace.panel if name == "Pick" else workspace.row.columns[1].panel
        parent, place = view.parent(), view.geometry()
        line.move(view, 2000, 0.5)
        line.key("Z", "PgDown")
        assert view.geometry() == workspace.rect()
        line.key("Z")
        assert (view.parent(), view.geometry(), view.isVisible()) == (parent, place, True)
        assert not line.window.status.message.text

    event = line.bench.function.picks[1]
    line.move(view, event.velocity, event.time)
    low, high = workspace.velocity_cut.across.value
    peak = workspace.comparison.reading.value.peaks[workspace.comparison.slots[0].panel]
    assert low < peak.velocity < high < low + 8 * peak.velocity_width


def test_a_survey_has_a_map_in_pick(user):
    view = open_synthetic(user, SURVEY).workspace.sections["Map"]
    user.click(view, 203, 102)
    assert user.bench.location == (102, 203)


def test_each_workspace_keeps_its_place_in_the_dock(launch):
    user = launch(size=(1366, 600)).open_model("single-event")
    dock = user.project_window.dock
    user.find("AGC")
    dock.pages["Data"].bar.setValue(40)
    assert dock.table.isVisible()
    user.switch_to("Scans")
    assert dock.tabs.currentWidget() is dock.pages["Analysis"]
    assert dock.pages["Data"].bar.value() == 0
    user.switch_to("Pick")
    assert dock.tabs.currentWidget() is dock.pages["Data"]
    assert dock.pages["Data"].bar.value() == 40


def test_a_figure_has_its_size_a_light_background_and_no_selection(line, file_dialog, tmp_path):
    def choose(dialog):
        line.type("Resolution", "5", dialog)
        assert any("50 to 1200" in each.text() for each in dialog.findChildren(QLabel))
        for name, text in (("Width", "127"), ("Height", "101.6"), ("Resolution", "150")):
            line.type(name, text, dialog)
        line.press("Close", within=dialog)

    line.answer(choose)
    line.menu("Picture settings…")
    line.key("C", "Ctrl+A")
    panel = line.workspace.panel
    size = panel.size()
    line.move(panel, 2000, 0.6)
    file_dialog.extend([tmp_path / "panel.png", tmp_path / "panel.svg"])
    line.key("Ctrl+Shift+P", "Ctrl+Shift+P")
    image = QImage(str(tmp_path / "panel.png"))
    assert (image.width(), image.height(), pixels(image)[0, 0]) == (750, 600, 0xFFFFFF)
    assert image.dotsPerMeterX() == pytest.approx(150 / 0.0254, abs=1)
    drawing = (tmp_path / "panel.svg").read_text()
    for words in (">Semblance at CDP 104<", ">Semblance<", "Time (ms)"):
        assert drawing.count(words) == 1
    assert OverlayColour.A not in drawing
    assert OverlayColour.SELECTED_PICK not in drawing
    assert (panel.size(), line.bench.preferences.value.theme) == (size, "dark")
    assert len(line.bench.focus.selection.value) == len(line.bench.picks)


def test_a_figure_of_a_workspace_has_no_buttons_or_hints(line, file_dialog, tmp_path):
    file_dialog.extend([tmp_path / "pick.svg", tmp_path / "compare.svg"])
    line.key("Ctrl+P")
    drawing = (tmp_path / "pick.svg").read_text()
    assert "Coherence, best" in drawing
    assert "Curves" not in drawing
    assert "Space holds" not in drawing
    assert "Space holds" in line.workspace.inspector.captions[1].text
    assert line.find("Curves…").mask().isEmpty()
    panels = [column.panel for column in line.switch_to("Compare").row.columns]
    line.key("Ctrl+P")
    drawing = (tmp_path / "compare.svg").read_text()
    assert "Export" not in drawing
    for panel in panels[1:]:
        assert f">{panel.colour_bar.label}<" in drawing


def test_data_offers_its_project_and_notices_go_with_their_cause(user, file_dialog, tmp_path):
    bench = user.open(write_su(tmp_path / "line.su")).bench
    bench.notices.warn("first look", ["Change the range."])
    user.type("Velocities to", "7777")
    assert not [each for each in bench.notices.shown if each.topic == "first look"]
    user.key("Ctrl+Z")
    assert "Change the range." in [each.text for each in bench.notices.shown]

    file_dialog.append(tmp_path / "my picks.velpick")
    user.menu("Save")
    user.open(write_su(tmp_path / "other.su"))
    assert "my picks" not in user.notice
    user.open(tmp_path / "line.su")
    user.press("Open the project")
    assert user.session.has_open(tmp_path / "my picks.velpick")
    assert "my picks" not in user.notice


def test_the_mouse_reuses_the_picture_under_it_and_an_edit_does_not(line):
    pick, drawn = line.workspace, []
    views = (pick.gather, pick.panel, pick.nmo, pick.nearby)
    pick.panel.layers.append(drawn.append)
    line.move(pick.panel, 2100, 0.7)
    assert not drawn
    for keys in (("C",), ("Ctrl+A",), ("Left",), ("Space", "B"), ("G",), ("PgDown",), ("Ctrl+Z",)):
        line.key(*keys)
        kept = [pixels(view.grab().toImage()) for view in views]
        for view, picture in zip(views, kept, strict=True):
            view.redraw_all()
            assert np.array_equal(pixels(view.grab().toImage()), picture), (keys, view)
    assert drawn
