"""A desktop entry and a MIME type, by the specifications of freedesktop.org."""

import os
import re
from pathlib import Path

from velpick.core.errors import warn
from velpick.io.project.file import SUFFIX
from velpick.io.shortcuts.shortcut import DESCRIPTION, PROJECT_KIND, Shortcut, run_tool, write_file

_MIME_TYPE = "application/x-velpick"
_ENTRY = "applications/velpick.desktop"
_MIME_PACKAGE = "mime/packages/velpick.xml"
_ICONS = {size: f"icons/hicolor/{size}x{size}/apps/velpick.png" for size in (48, 256)}

_ENTRY_TEXT = f"""\
[Desktop Entry]
Type=Application
Name=velpick
Comment={DESCRIPTION}
Exec={{command}} %f
Icon=velpick
Terminal=false
Categories=Science;Geology;
Keywords=seismic;semblance;NMO;SEG-Y;
MimeType={_MIME_TYPE};
StartupWMClass=velpick
"""
_MIME_TEXT = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_MIME_TYPE}">
    <comment>{PROJECT_KIND}</comment>
    <icon name="velpick"/>
    <glob pattern="*{SUFFIX}"/>
  </mime-type>
</mime-info>
"""


def add(shortcut: Shortcut) -> Path:
    """Put velpick in the menu. Returns the path of its desktop entry."""
    folder = _data_home()
    for size, name in _ICONS.items():
        write_file(folder / name, shortcut.icon(size))
    write_file(folder / _MIME_PACKAGE, _MIME_TEXT.encode())
    # GLib looks for the program before it turns %% back into %, so env has to find such a one.
    words = ("env", *shortcut.command) if "%" in shortcut.command[0] else shortcut.command
    entry = _ENTRY_TEXT.format(command=" ".join(map(_quoted, words)))
    write_file(folder / _ENTRY, entry.encode(errors="surrogateescape"))
    if failed := _update_databases(folder):
        warn(
            f"A double click may not open {SUFFIX} files, because {' and '.join(failed)} could not "
            "be run. Install shared-mime-info and desktop-file-utils, then run this again."
        )
    return folder / _ENTRY


def remove() -> bool:
    """Take velpick out of the menu. Returns whether it was there."""
    folder = _data_home()
    paths = [folder / name for name in (_ENTRY, _MIME_PACKAGE, *_ICONS.values())]
    found = [path for path in paths if path.exists()]
    for path in found:
        path.unlink()
    if found:
        _update_databases(folder)
    return bool(found)


def _data_home() -> Path:
    chosen = Path(os.environ.get("XDG_DATA_HOME", ""))
    return chosen if chosen.is_absolute() else Path.home() / ".local/share"


def _quoted(word: str) -> str:
    """One argument of an Exec line, which is escaped as an argument and again as a value."""
    if re.fullmatch(r"[\w./-]+", word):
        return word
    argument = re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%")
    return '"' + argument.replace("\\", r"\\").replace("\n", r"\n") + '"'


def _update_databases(folder: Path) -> list[str]:
    """Have the desktop read the files anew. Returns the programs that could not be run."""
    tools = {"update-mime-database": "mime", "update-desktop-database": "applications"}
    return [tool for tool, name in tools.items() if not run_tool(tool, folder / name)]
