"""Handing freed memory back to the system."""

import ctypes
import sys
from contextlib import suppress


def give_back_memory() -> None:
    """glibc keeps what each worker has freed, which in time doubles the size of the process."""
    if sys.platform == "linux":
        # Other C libraries lack the function, and the need.
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
