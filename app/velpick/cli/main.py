"""The `velpick` program: finds the command, and turns its errors and warnings into lines."""

import difflib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from velpick.cli.progress import allow_any_text, print_notice
from velpick.core.errors import VelpickError, VelpickWarning
from velpick.core.progress import Cancelled
from velpick.core.version import __version__

COMMANDS = (
    "info",
    "scan",
    "pick",
    "statics",
    "convert",
    "nmo",
    "stack",
    "field",
    "crs",
    "synth",
    "shortcut",
)
DEFAULT_COMMAND = "window"

_HELP_FLAGS = ("-h", "--help")
_REFUSED = 2
_INTERRUPTED = 130
# Sent by a queueing system and by a terminal that is closed. Windows lacks the second.
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class _Program(click.Group):
    """The group of commands. It imports only the one that is run, to start quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [DEFAULT_COMMAND, *COMMANDS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"velpick.cli.commands.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        if first in (*self.list_commands(ctx), *_HELP_FLAGS, "--version"):
            return super().parse_args(ctx, args)
        # A bare word that names no file is more likely a slip than a file that is missing.
        if first.isalpha() and not os.path.lexists(first):
            close = difflib.get_close_matches(first.lower(), COMMANDS, n=1)
            remedy = f"Did you mean {close[0]}?" if close else f"Use {', '.join(COMMANDS)}."
            ctx.fail(f"There is no command or file named {first!r}. {remedy}")
        return super().parse_args(ctx, [DEFAULT_COMMAND, *args])

    def main(self, *args: Any, **options: Any) -> NoReturn:
        options["standalone_mode"] = False
        allow_any_text()
        try:
            with _warning_lines():
                status = super().main(*args, **options)
        except click.UsageError as error:
            where = error.ctx.command_path if error.ctx else "velpick"
            message = error.format_message()
            _stop(f"{message}{'' if message.endswith(tuple('.?)')) else '.'} See {where} --help.")
        except click.ClickException as error:
            _stop(error.format_message())
        except (VelpickError, OSError) as error:
            _stop(str(error))
        except MemoryError:
            _stop("There is not enough memory. Ask for fewer velocities, times, traces or jobs.")
        except (click.Abort, Cancelled):
            _stop("Interrupted. Unfinished outputs were not written.", _INTERRUPTED)
        sys.exit(status if isinstance(status, int) else 0)


def _stop(message: str, status: int = _REFUSED) -> NoReturn:
    # The terminal may be gone.
    with suppress(OSError):
        print_notice("error", message)
    sys.exit(status)


@contextmanager
def _signals_as_interrupt() -> Iterator[None]:
    """Treat a request to end as Ctrl-C within the block, so that scratch files are removed.

    A signal that is ignored, as under `nohup`, stays ignored.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handled = [n for n in _ENDING_SIGNALS if is_main and signal.getsignal(n) == signal.SIG_DFL]

    def interrupt(*_: object) -> NoReturn:
        # The terminal and its shell each send one, and the second must not break the clean-up.
        for number in handled:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    try:
        for number in handled:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _warning_lines() -> Iterator[None]:
    """Print each distinct warning of the block once, as a line on standard error."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print_notice("warning", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", VelpickWarning)
        warnings.showwarning = show
        yield


@click.group(
    "velpick",
    cls=_Program,
    subcommand_metavar="[FILE | PROJECT | COMMAND] ...",
    context_settings={
        "help_option_names": _HELP_FLAGS,
        "max_content_width": 100,
        "token_normalize_func": str.lower,
    },
)
@click.version_option(__version__, message="velpick %(version)s")
@click.pass_context
def main(context: click.Context) -> None:
    """Seismic velocity analysis on CMP gathers.

    \b
    velpick line.sgy        opens a SEG-Y or SU file, or a project, in the window
    velpick --demo          opens a synthetic line
    velpick window --help   lists the window's flags: --picks, --at, --screenshot and others

    Flags take milliseconds and the data's own length unit.
    """
    if context.invoked_subcommand != DEFAULT_COMMAND:
        context.with_resource(_signals_as_interrupt())
