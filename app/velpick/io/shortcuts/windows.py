"""A link in the Start menu, and a file type in the user's part of the registry."""

import ctypes
import struct
import subprocess
import sys
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from velpick.io.project.file import SUFFIX
from velpick.io.shortcuts.shortcut import DESCRIPTION, PROJECT_KIND, Shortcut, write_file
from velpick.io.user_folders import data_folder

# The type checker reads no further on other systems.
assert sys.platform == "win32"

import winreg  # noqa: E402

_PROJECT_TYPE = "velpick.project"
_TYPE_KEY = rf"Software\Classes\{_PROJECT_TYPE}"
_SUFFIX_KEY = rf"Software\Classes\{SUFFIX}"
_ICON_SIZES = (16, 24, 32, 48, 256)

_SHELL_LINK = uuid.UUID("00021401-0000-0000-c000-000000000046").bytes_le
_LINK_INTERFACE = uuid.UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_FILE_INTERFACE = uuid.UUID("0000010b-0000-0000-c000-000000000046").bytes_le
# The places of the methods in the tables of IUnknown, IShellLinkW and IPersistFile.
_QUERY_INTERFACE, _RELEASE = 0, 2
_SET_DESCRIPTION, _SET_FOLDER, _SET_ARGUMENTS = 7, 9, 11
_SET_SHOW, _SET_ICON, _SET_PATH = 15, 17, 20
_SAVE = 6
_CLSCTX_INPROC_SERVER = 1
_SW_SHOWNORMAL = 1
_CSIDL_PROGRAMS, _CSIDL_FLAG_CREATE = 0x0002, 0x8000
_SHCNE_ASSOCCHANGED = 0x08000000
_MAX_PATH = 260


def add(shortcut: Shortcut) -> Path:
    """Put velpick in the Start menu. Returns the path of its link."""
    write_file(_icon_path(), _ico(shortcut))
    _write_link(shortcut)
    program, *arguments = (word.replace("%", "%%") for word in shortcut.command)
    command = f'"{program}" {subprocess.list2cmdline(arguments)} "%1"'
    for key, name, value in (
        (_TYPE_KEY, "", PROJECT_KIND),
        (rf"{_TYPE_KEY}\DefaultIcon", "", str(_icon_path())),
        (rf"{_TYPE_KEY}\shell\open", "FriendlyAppName", "velpick"),
        (rf"{_TYPE_KEY}\shell\open\command", "", command),
        (_SUFFIX_KEY, "", _PROJECT_TYPE),
    ):
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as opened:
            winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, value)
    _tell_explorer()
    return _link_path()


def remove() -> bool:
    """Take velpick out of the Start menu. Returns whether it or its file type was there."""
    found = _link_path().exists()
    _link_path().unlink(missing_ok=True)
    _icon_path().unlink(missing_ok=True)
    with suppress(FileNotFoundError):
        _delete_key(_TYPE_KEY)
        found = True
    with suppress(FileNotFoundError):
        # The user may since have given the extension to another program.
        if winreg.QueryValue(winreg.HKEY_CURRENT_USER, _SUFFIX_KEY) == _PROJECT_TYPE:
            _delete_key(_SUFFIX_KEY)
    _tell_explorer()
    return found


def _link_path() -> Path:
    folder = ctypes.create_unicode_buffer(_MAX_PATH)
    wanted = _CSIDL_PROGRAMS | _CSIDL_FLAG_CREATE
    ctypes.oledll.shell32.SHGetFolderPathW(None, wanted, None, 0, folder)
    return Path(folder.value, "velpick.lnk")


def _icon_path() -> Path:
    return data_folder().absolute() / "velpick.ico"


def _ico(shortcut: Shortcut) -> bytes:
    pictures = [shortcut.icon(size) for size in _ICON_SIZES]
    header, start = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, picture in zip(_ICON_SIZES, pictures, strict=True):
        header += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(picture), start)
        start += len(picture)
    return header + b"".join(pictures)


def _write_link(shortcut: Shortcut) -> None:
    """Have the shell write the link. It is called directly, since companies block scripts."""
    ole = ctypes.oledll.ole32
    link, file = ctypes.c_void_p(), ctypes.c_void_p()
    with ExitStack() as stack:
        ole.CoInitialize(None)
        stack.callback(ctypes.windll.ole32.CoUninitialize)
        ole.CoCreateInstance(
            _SHELL_LINK, None, _CLSCTX_INPROC_SERVER, _LINK_INTERFACE, ctypes.pointer(link)
        )
        stack.callback(_call, link, _RELEASE)
        _call(link, _SET_PATH, shortcut.command[0])
        _call(link, _SET_ARGUMENTS, subprocess.list2cmdline(shortcut.command[1:]))
        _call(link, _SET_FOLDER, str(Path.home()))
        _call(link, _SET_DESCRIPTION, DESCRIPTION)
        _call(link, _SET_SHOW, _SW_SHOWNORMAL)
        _call(link, _SET_ICON, str(_icon_path()), 0)
        _call(link, _QUERY_INTERFACE, _FILE_INTERFACE, ctypes.pointer(file))
        stack.callback(_call, file, _RELEASE)
        _call(file, _SAVE, str(_link_path()), True)


def _call(instance: ctypes.c_void_p, method: int, *arguments: object) -> None:
    """Call a method of a COM object. A failure raises `OSError`."""
    kinds = [ctypes.c_int if isinstance(each, int) else ctypes.c_void_p for each in arguments]
    ctypes.WINFUNCTYPE(ctypes.HRESULT, *kinds)(method, "method")(instance, *arguments)


def _delete_key(key: str) -> None:
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        children = [winreg.EnumKey(opened, each) for each in range(winreg.QueryInfoKey(opened)[0])]
    for child in children:
        _delete_key(rf"{key}\{child}")
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)


def _tell_explorer() -> None:
    ctypes.windll.shell32.SHChangeNotify(_SHCNE_ASSOCCHANGED, 0, None, None)
