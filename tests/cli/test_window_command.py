import json
import os
import subprocess
import sys

import pytest
from PyQt6.QtGui import QImage

from tests.seismic_files import write_segy


def velpick(*arguments):
    """The real program, on a machine with no display."""
    hidden = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "velpick", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)


def test_a_screenshot_shows_a_panel_and_leaves_no_trace(tmp_path, home):
    table, picture = tmp_path / "picks.csv", tmp_path / "window.png"
    table.write_text("cdp,time_ms,vrms_m_s\n1003,400,1500\n1003,2000,2300\n")
    result = velpick("--demo", "--picks", table, "--at", 1003, "--screenshot", picture)
    assert (result.returncode, result.stderr) == (0, "")
    image = QImage(str(picture))
    assert (image.width(), image.height()) == (1600, 900)
    assert sum(image.pixelColor(x, 400).saturation() > 150 for x in range(1600)) > 250
    assert not list(home.rglob("*.json")) + list(home.rglob("*.velpick"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.sgy"], "missing.sgy"),
        (["--demo", "--at", "7"], "no gather at CDP 7"),
        (["--demo", "--dt", "4"], "Input flags"),
        (["--demo", "--workspace", "paint"], "paint"),
    ],
)
def test_a_screenshot_of_what_cannot_be_opened_is_an_error(tmp_path, arguments, cause):
    result = velpick(*arguments, "--screenshot", tmp_path / "window.png")
    [line] = result.stderr.splitlines()
    assert (result.returncode, line[:6]) == (2, "error:")
    assert cause in line
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a display be missing")
def test_without_a_display_it_says_so():
    result = velpick("--demo")
    assert result.returncode == 2
    assert "no display" in result.stderr


def test_a_project_brings_its_import_settings_to_the_window_as_to_the_commands(tmp_path):
    data, project = write_segy(tmp_path / "line.sgy", binary={3217: 2000}), tmp_path / "a.velpick"
    stored = {"format": 1, "data": {"path": "line.sgy", "settings": {"dt": 0.004}}}
    project.write_text(json.dumps(stored))
    assert "intervals disagree" in velpick(data, "--screenshot", tmp_path / "a.png").stderr
    result = velpick(data, "--picks", project, "--screenshot", tmp_path / "a.png")
    assert result.returncode == 0, result.stderr
