import threading
from xml.etree import ElementTree

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QApplication, QLineEdit

from tests.gui.driver import SHIFT
from velpick.compute.measures import MEASURES
from velpick.compute.scan.scan import scan
from velpick.document import gather_cache
from velpick.gui.plot.plot import Plot
from velpick.gui.shell.workspaces import WORKSPACES


def test_the_panel_is_the_one_that_the_api_gives(demo):
    demo.type("Velocities from", "1400")
    demo.type("Steps", "50")
    demo.type("Window", "28")
    demo.press("AGC")
    demo.press("Low cut")
    shown = demo.workspace.panel.result.value
    velocities = np.linspace(1400, demo.bench.velocities.vmax, 50)
    expected = scan(demo.bench.survey.gather(demo.bench.location), velocities, half_window=3)
    assert np.array_equal(shown.values, expected.values)
    assert not isinstance(QApplication.focusWidget(), QLineEdit)


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("Velocities from", "99999", "lowest below the highest"),
        ("Velocities to", "1e30", "no wave"),
        ("Steps", "2.5", "whole number"),
        ("Window", "wide", "not a number"),
        ("Stretch mute", "0.5", "remove everything"),
        ("CDP", "7", "no gather at CDP 7"),
        ("CDP", "<b>7</b>", "'<b>7</b>' is no location"),
        ("supergather", "0", "between 1 and"),
    ],
)
def test_nonsense_is_explained_and_changes_nothing(demo, field, text, cause):
    project, shown = demo.bench.project, demo.find(field, QLineEdit).text()
    demo.type(field, text)
    assert cause in demo.notice
    assert demo.bench.project is project
    assert demo.find(field, QLineEdit).text() == shown


def test_every_measure_draws_snaps_and_gives_curves(user):
    user.open_model("single-event")
    [truth] = user.bench.survey.truth.at(user.bench.location)
    pick, top = user.workspace, user.project_window.toolbar.measure.menu()
    for measure in MEASURES.values():
        action = next(
            action
            for menu in (top, *top.findChildren(type(top)))
            for action in menu.actions()
            if action.text() == measure.label and not action.menu()
        )
        action.trigger()
        user.settle()
        assert pick.panel.title == measure.label
        assert pick.panel.colour_bar.low < pick.panel.colour_bar.high
        user.click(pick.panel, truth.velocity * 1.03, truth.time)
        assert user.picks[0][1] == pytest.approx(truth.velocity, rel=0.025), measure.name
        assert user.bench.picks.picks[0].measure == measure.name
        assert pick.inspector_model.a.answered.choices[0].name == measure.name
        user.key("Delete")


def test_display_settings_change_the_picture_but_not_the_analysis(demo):
    project, pictures = demo.bench.project, []
    for name, text in (
        ("Gather", "wiggle"),
        ("Gather", "both"),
        ("Gather colours", "red-white-blue"),
        ("Panel", "contours"),
        ("Panel", "wiggles"),
        ("Panel colours", "rainbow"),
    ):
        demo.choose(name, text)
        pictures.append(demo.workspace.grab().toImage())
    demo.press("Normalise each time")
    pictures.append(demo.workspace.grab().toImage())
    assert all(pictures.count(picture) == 1 for picture in pictures)
    assert demo.bench.project is project


def test_a_late_panel_is_veiled_and_can_be_cancelled_and_started_again(demo, qtbot, monkeypatch):
    panel, status, release = demo.workspace.panel, demo.window.status, threading.Event()
    scan_panels = gather_cache.scan_panels

    def slow(*arguments, monitor, **keywords):
        while not release.wait(0.01):
            monitor.check()
        return scan_panels(*arguments, monitor=monitor, **keywords)

    def vividness():
        image = (
            panel.grab()
            .toImage()
            .scaled(1, 1, transformMode=Qt.TransformationMode.SmoothTransformation)
        )
        return image.pixelColor(0, 0).saturation()

    fresh = vividness()
    monkeypatch.setattr(gather_cache, "scan_panels", slow)
    demo.bench.step(-1)
    qtbot.waitUntil(status.cancel.isVisible)
    assert vividness() < 0.7 * fresh
    demo.press(status.cancel)
    assert "F5" in panel.result.problem
    release.set()
    demo.key("F5")
    assert panel.result.fresh
    assert vividness() > 0.9 * fresh


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_views_export_as_pictures(demo, file_dialog, tmp_path, suffix):
    demo.choose("Gather", "wiggle")
    demo.click(demo.workspace.panel, 2000, 1.0, modifiers=SHIFT)
    path = tmp_path / f"picture.{suffix}"
    file_dialog.append(path)
    demo.move(demo.workspace.gather, 1000, 1.0)
    demo.key("Ctrl+Shift+P")
    if suffix == "png":
        assert QImage(str(path)).size() == 2 * demo.workspace.gather.size()
    elif suffix == "svg":
        drawing = ElementTree.parse(path).getroot()
        assert "Offset (m)" in "".join(drawing.itertext())
        assert len(drawing.findall(".//{*}path")) > 100
    else:
        assert path.read_bytes().startswith(b"%PDF")
        assert path.stat().st_size > 50_000


def test_layout_and_preferences_survive_a_restart(launch):
    first = launch().open_model("single-event")
    first.menu("Light theme")
    first.choose("Gather", "wiggle")
    row = first.workspace.splitters["pick-shares"]
    row.moveSplitter(200, 1)
    sizes = row.sizes()
    first.window.close()

    second = launch().open_model("single-event")
    assert second.session.preferences.value.theme == "light"
    assert second.session.preferences.value.gather_style == "wiggle"
    assert second.workspace.splitters["pick-shares"].sizes() == pytest.approx(sizes, abs=3)


def test_everything_fits_a_small_screen(launch):
    user = launch(size=(1366, 700)).open_model("single-event")
    for name in WORKSPACES:
        workspace = user.switch_to(name)
        assert (user.window.width(), user.window.height()) == (1366, 700), name
        for plot in workspace.findChildren(Plot):
            assert not plot.isVisible() or plot.frame.rect.width() > 40, (name, plot.title)
