"""Tuning of glibc's allocator: it keeps freed memory during line jobs, and returns it after."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

# Just under the largest block from which glibc will learn.
_BLOCK_BYTES = 31 << 20

# An entry per open `without_trimming` block. Appending and popping need no lock.
_holds: list[None] = []


def keep_freed_memory() -> None:
    """Spare a line job the page faults that would take a quarter of its time.

    glibc hands memory back to the system once twice the largest block that it has seen freed lies
    idle, which the few arrays of every gather exceed. So it is shown a large block, whose pages
    are never touched. Other allocators ignore this.
    """
    np.empty(_BLOCK_BYTES, np.uint8)


@contextmanager
def without_trimming() -> Iterator[None]:
    """Make `give_back_memory` do nothing, in any thread, while a line job reuses its memory."""
    _holds.append(None)
    try:
        yield
    finally:
        _holds.pop()


def give_back_memory() -> None:
    """Return freed memory to the system, unless a line job is running.

    glibc keeps what each worker has freed, which in time doubles the size of the process.
    """
    if sys.platform == "linux" and not _holds:
        # Other C libraries lack the function, and the need.
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
