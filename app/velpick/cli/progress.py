"""What a command shows on standard error: progress bars, warnings and errors."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from velpick.cli.setting_flags import with_flag_names
from velpick.core.progress import Monitor

# Work that ends sooner than this (s) shows no bar.
_DELAY = 0.3
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"


@contextmanager
def progress_bar(label: str) -> Iterator[Monitor]:
    """A monitor whose reports move a bar, if standard error is a terminal."""
    if not _on_terminal():
        yield Monitor()
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=1, leave=False, delay=_DELAY, bar_format=_LAYOUT) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield Monitor(advance)


def print_notice(kind: str, message: str) -> None:
    """Print one line, such as `warning: ...`, without disturbing a progress bar."""
    text = " ".join(part.strip() for part in with_flag_names(message).splitlines())
    line = f"{kind}: {printable(text)}"
    if _on_terminal():
        from tqdm import tqdm

        tqdm.write(line, file=sys.stderr)
    else:
        click.echo(line, err=True)


def allow_any_text() -> None:
    """Make standard output and error take any name, such as Łódź.

    Windows gives a pipe or a file its local code page, so those get UTF-8. A terminal's encoding,
    or one that the user chose, is kept, and what it lacks is escaped.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_kept = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_kept else "utf-8", errors="backslashreplace")


def printable(text: str) -> str:
    """`text` without the control characters by which a file's name could steer a terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
