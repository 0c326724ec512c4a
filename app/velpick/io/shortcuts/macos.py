"""An application bundle in the user's Applications folder, whose program is a shell script."""

import os
import platform
import plistlib
import shlex
import shutil
import struct
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from velpick.core.errors import OutputError
from velpick.core.version import __version__
from velpick.io.project.file import SUFFIX
from velpick.io.shortcuts.shortcut import PROJECT_KIND, Shortcut, run_tool, write_file

_IDENTIFIER = "org.velpick.velpick"
_PROJECT_TYPE = "org.velpick.project"
_ICON_TYPES = {128: b"ic07", 256: b"ic08", 512: b"ic09"}
_LSREGISTER = (
    "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework"
    "/Support/lsregister"
)


def add(shortcut: Shortcut) -> Path:
    """Put velpick in Applications. Returns the path of its bundle."""
    remove()
    contents = _bundle() / "Contents"
    write_file(contents / "Info.plist", plistlib.dumps(_properties()))
    write_file(contents / "Resources/velpick.icns", _icns(shortcut))
    # The Finder starts it in /, and sends files to its process, which exec hands on to Python.
    script = f'#!/bin/sh\ncd\nexec {shlex.join(shortcut.command)} "$@"\n'
    write_file(contents / "MacOS/velpick", os.fsencode(script))
    (contents / "MacOS/velpick").chmod(0o755)
    run_tool(_LSREGISTER, "-f", _bundle())
    return _bundle()


def remove() -> bool:
    """Take velpick out of Applications. Returns whether it was there."""
    bundle = _bundle()
    if not bundle.exists():
        return False
    if _identifier(bundle) != _IDENTIFIER:
        raise OutputError(f"{bundle} was not made by this command. Move or rename it.")
    run_tool(_LSREGISTER, "-u", bundle)
    shutil.rmtree(bundle)
    return True


def _bundle() -> Path:
    return Path.home() / "Applications/velpick.app"


def _identifier(bundle: Path) -> object:
    try:
        properties = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
    except (OSError, ValueError, ExpatError):
        return None
    return properties.get("CFBundleIdentifier")


def _properties() -> dict[str, Any]:
    return {
        "CFBundleName": "velpick",
        "CFBundleIdentifier": _IDENTIFIER,
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": __version__,
        "CFBundleExecutable": "velpick",
        "CFBundleIconFile": "velpick.icns",
        "NSHighResolutionCapable": True,
        # Apple silicon would otherwise run a script as Intel code, which the wheels are not.
        "LSArchitecturePriority": [platform.machine()],
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": PROJECT_KIND,
                "CFBundleTypeRole": "Editor",
                "LSHandlerRank": "Owner",
                "LSItemContentTypes": [_PROJECT_TYPE],
            }
        ],
        "UTExportedTypeDeclarations": [
            {
                "UTTypeIdentifier": _PROJECT_TYPE,
                "UTTypeDescription": PROJECT_KIND,
                "UTTypeConformsTo": ["public.json"],
                "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.lstrip(".")]},
            }
        ],
    }


def _icns(shortcut: Shortcut) -> bytes:
    def block(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">4sI", kind, 8 + len(content)) + content

    pictures = (block(kind, shortcut.icon(size)) for size, kind in _ICON_TYPES.items())
    return block(b"icns", b"".join(pictures))
