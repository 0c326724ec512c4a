"""The libraries that Qt's wheels expect of a Linux system.

Qt aborts when one is absent, and blames libxcb-cursor0 whichever it was, so each is tried here.
"""

import ctypes
import os
import sys
from typing import Literal, NamedTuple, TypeAlias

from bootstrap.system_packages import offer_to_install, package_manager, say

Display: TypeAlias = Literal["none", "x11", "wayland", "native"]


class Library(NamedTuple):
    """A file name, and its package for apt and pacman. dnf and zypper go by the file name."""

    name: str
    apt: str
    pacman: str


_ALWAYS = (
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libgthread-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libzstd.so.1", "libzstd1", "zstd"),
)
_BY_DISPLAY = {
    "x11": (
        Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
        Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
        Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    ),
    "wayland": (
        Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
        Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
    ),
}
_FONT = Library("a font", "fonts-dejavu-core", "ttf-dejavu")
_RPM_FONTS = {"dnf": "dejavu-sans-fonts", "zypper": "dejavu-fonts"}


def find_display() -> Display:
    """Where Qt would put a window."""
    chosen = os.environ.get("QT_QPA_PLATFORM", "")
    if chosen.startswith(("offscreen", "minimal")):
        return "none"
    if not _is_linux() or (chosen and not chosen.startswith(("xcb", "wayland"))):
        return "native"
    if os.environ.get("WAYLAND_DISPLAY") and not chosen.startswith("xcb"):
        return "wayland"
    return "x11" if os.environ.get("DISPLAY") else "none"


def ensure_qt_libraries(display: Display) -> bool:
    """Whether Qt can start, after an offer to install whatever it lacks."""
    missing = _missing(display)
    if not missing:
        return True
    say(f"Qt needs these, which this system lacks: {_names(missing)}.")
    manager = package_manager()
    if manager is None:
        say("Install the packages that hold them with this system's package manager.")
        return False
    offer_to_install(manager, list(dict.fromkeys(_package(item, manager) for item in missing)))
    return not _missing(display)


def _missing(display: Display) -> list[Library]:
    if not _is_linux():
        return []
    missing = [item for item in (*_ALWAYS, *_BY_DISPLAY.get(display, ())) if not _loads(item.name)]
    return missing if _has_font() else [*missing, _FONT]


def _names(libraries: list[Library]) -> str:
    return ", ".join(library.name for library in libraries)


def _package(library: Library, manager: str) -> str:
    if manager in _RPM_FONTS:
        return _RPM_FONTS[manager] if library is _FONT else f"{library.name}()(64bit)"
    return library.pacman if manager == "pacman" else library.apt


def _is_linux() -> bool:
    return sys.platform == "linux"


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    """Asks fontconfig, as Qt will. Without a font every label is blank."""
    if not _loads("libfontconfig.so.1"):
        return False
    fontconfig = ctypes.CDLL("libfontconfig.so.1")
    fontconfig.FcInitLoadConfigAndFonts.restype = ctypes.c_void_p
    # A font set begins with its number of fonts.
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)
    configuration = ctypes.c_void_p(fontconfig.FcInitLoadConfigAndFonts())
    fonts = fontconfig.FcConfigGetFonts(configuration, 0)
    return bool(fonts) and fonts[0] > 0
