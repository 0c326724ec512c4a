"""`velpick shortcut`: puts velpick in the desktop's menu."""

import sys
from pathlib import Path

import click

from velpick.cli.progress import printable
from velpick.gui.qt_startup import application
from velpick.io.shortcuts.shortcut import Shortcut

if sys.platform == "win32":
    from velpick.io.shortcuts import windows as desktop
elif sys.platform == "darwin":
    from velpick.io.shortcuts import macos as desktop
else:
    from velpick.io.shortcuts import linux as desktop


@click.command("shortcut")
@click.option("--remove", is_flag=True, help="Take it out again. Projects and settings stay.")
def command(remove: bool) -> None:
    """Put velpick in the desktop's menu, and have it open .velpick files.

    That is the Start menu on Windows and Applications on a Mac. It is done for this user only.
    """
    if remove:
        click.echo("Removed the shortcut." if desktop.remove() else "There is no shortcut.")
        return
    application(windowless=True)
    from velpick.gui.shell.desktop import icon_png

    entry = desktop.add(Shortcut(_window_command(), icon_png))
    click.echo(f"Made the shortcut {printable(str(entry))}")


def _window_command() -> tuple[str, ...]:
    """The command that opens the window with this environment's Python, and no console."""
    python = Path(sys.executable)
    if sys.platform == "win32" and python.with_name("pythonw.exe").exists():
        python = python.with_name("pythonw.exe")
    # Without -P, Python files in the folder of a project that is opened could be imported.
    return str(python), "-P", "-m", "velpick.cli.commands.windowed"
