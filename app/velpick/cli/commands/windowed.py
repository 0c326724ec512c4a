"""`velpick-window`: the window as an icon starts it, with a log file in place of a terminal."""

import ctypes
import faulthandler
import os
import platform
import sys
import time
import traceback
from contextlib import suppress

from velpick.core.version import __version__
from velpick.io.user_folders import log_path

_MAX_LOG_BYTES = 1 << 20
_MB_ICONERROR = 0x10


def main() -> None:
    """Run `velpick window`. If it cannot start, say why in a dialog."""
    is_logged = _start_log()
    try:
        refusal = _run()
    except Exception as error:
        traceback.print_exc()
        refusal = f"Something went wrong inside velpick ({type(error).__name__}: {error})."
        refusal += f" The details are in {log_path()}." if is_logged else ""
    if refusal is not None:
        print(f"error: {refusal}", file=sys.stderr)
        # A script that asks for a picture has nobody to close a dialog.
        if not any(word.startswith("--screenshot") for word in sys.argv):
            _show(refusal)
        sys.exit(2)


def _start_log() -> bool:
    """Send all output to the log file, crashes included. Returns whether it can be written."""
    path = log_path()
    with suppress(OSError):
        if path.stat().st_size > _MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        log = path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
    except OSError:
        return False
    sys.stdout = sys.stderr = log
    # Compiled libraries write their last words to the descriptor.
    os.dup2(log.fileno(), 2)
    faulthandler.enable(log)
    system = f"Python {platform.python_version()}, {sys.platform}"
    print(f"{time.strftime('%Y-%m-%d %H:%M:%S')} velpick {__version__}, {system}: {sys.argv[1:]}")
    return True


def _run() -> str | None:
    """Open the window. Returns the reason if that is refused."""
    # These are imported late so that a broken installation is logged too.
    import click

    from velpick.cli.commands.window import command
    from velpick.cli.setting_flags import with_flag_names
    from velpick.core.errors import VelpickError

    try:
        from velpick.gui.shell.desktop import match_shortcut

        match_shortcut()
        command.main(prog_name="velpick-window", standalone_mode=False)
    except click.ClickException as error:
        return error.format_message()
    except (VelpickError, OSError) as error:
        return with_flag_names(str(error))
    return None


def _show(text: str) -> None:
    if sys.platform == "win32":
        # The system's own dialog works even when it is Qt that fails.
        ctypes.windll.user32.MessageBoxW(None, text, "velpick cannot start", _MB_ICONERROR)
        return
    # Without Qt or a display, the log is all that there is.
    with suppress(Exception):
        from velpick.gui.shell.desktop import show_refusal

        show_refusal(text)


if __name__ == "__main__":
    main()
