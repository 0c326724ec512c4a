"""Menu entries, made in a temporary home folder. That of Windows needs the user's registry."""

import json
import os
import plistlib
import shutil
import struct
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from PyQt6.QtGui import QImage

from velpick.cli.main import main
from velpick.core.errors import OutputError, VelpickWarning
from velpick.io.shortcuts import linux, macos
from velpick.io.shortcuts.shortcut import Shortcut

pytestmark = pytest.mark.skipif(os.name != "posix", reason="writes shell scripts and desktop files")

AWKWARD = """Łódź 100% "a" $b `c` \\d 'e'"""


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    folder = tmp_path / "user"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(macos, "run_tool", lambda *_: True)
    return folder


@pytest.fixture
def no_tools(monkeypatch):
    monkeypatch.setattr(linux, "run_tool", lambda *_: True)


@pytest.fixture
def echo(tmp_path):
    """A shortcut to a program with an awkward path, which prints its arguments."""
    program = tmp_path / AWKWARD
    program.symlink_to(os.path.realpath(sys.executable))
    script = "import json, sys; print(json.dumps(sys.argv[1:]))"
    return Shortcut((str(program), "-c", script), lambda size: b"picture %d" % size)


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the Linux entry")
def test_the_command_adds_an_entry_and_removes_it(user, no_tools, qapp):
    for _ in range(2):
        assert "velpick.desktop" in CliRunner().invoke(main, ["shortcut"]).stdout
    share = user / ".local/share"
    entry = (share / "applications/velpick.desktop").read_text()
    assert " -P -m velpick.cli.commands.windowed %f\n" in entry
    [kind] = ElementTree.parse(share / "mime/packages/velpick.xml").getroot()
    assert f"MimeType={kind.get('type')};" in entry
    assert kind.find("{*}glob").get("pattern") == "*.velpick"
    picture = QImage(str(share / "icons/hicolor/256x256/apps/velpick.png"))
    assert [picture.pixelColor(each, each).alpha() for each in (0, 128)] == [0, 255]
    assert "Removed" in CliRunner().invoke(main, ["shortcut", "--remove"]).stdout
    assert files(user) == []
    assert "no shortcut" in CliRunner().invoke(main, ["shortcut", "--remove"]).stdout


def test_an_awkward_path_is_escaped_twice(no_tools):
    entry = linux.add(Shortcut((f"/{AWKWARD}", "-P"), bytes)).read_text("utf-8")
    assert r"""Exec=env "/Łódź 100%% \\"a\\" \\$b \\`c\\` \\\\d 'e'" -P %f""" in entry


@pytest.mark.skipif(
    not all(map(shutil.which, ("gio", "update-mime-database", "update-desktop-database"))),
    reason="needs the desktop's own programs",
)
def test_the_desktop_opens_a_project_with_the_entry(tmp_path, echo):
    project = tmp_path / "a line.velpick"
    project.write_text("{}")
    subprocess.run(["desktop-file-validate", linux.add(echo)], check=True)
    opened = subprocess.run(["gio", "open", project], capture_output=True, timeout=30, check=True)
    assert json.loads(opened.stdout) == [str(project)]


def test_missing_desktop_programs_are_named(tmp_path, monkeypatch, echo):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    with pytest.warns(VelpickWarning, match="update-mime-database"):
        assert linux.add(echo) == tmp_path / "share/applications/velpick.desktop"


def test_the_bundle_runs_the_command_and_claims_projects(user, echo):
    macos.add(echo)
    contents = macos.add(echo) / "Contents"
    properties = plistlib.loads((contents / "Info.plist").read_bytes())
    program = contents / "MacOS" / properties["CFBundleExecutable"]
    assert json.loads(subprocess.check_output([program, "a b"])) == ["a b"]
    [opened], [kind] = properties["CFBundleDocumentTypes"], properties["UTExportedTypeDeclarations"]
    assert opened["LSItemContentTypes"] == [kind["UTTypeIdentifier"]]
    assert kind["UTTypeTagSpecification"] == {"public.filename-extension": ["velpick"]}
    icon = (contents / "Resources" / properties["CFBundleIconFile"]).read_bytes()
    assert struct.unpack_from(">4sI4sI11s", icon) == (
        b"icns",
        len(icon),
        b"ic07",
        19,
        b"picture 128",
    )
    assert [macos.remove(), macos.remove(), files(user)] == [True, False, []]


def test_a_bundle_of_the_users_own_is_left_alone(user, echo):
    own = user / "Applications/velpick.app/notes.txt"
    own.parent.mkdir(parents=True)
    own.touch()
    for action in (macos.remove, lambda: macos.add(echo)):
        with pytest.raises(OutputError, match="not made by this command"):
            action()
    assert files(user) == [own]
