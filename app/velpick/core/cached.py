"""`cached_property` without the locks that it has up to Python 3.11.

There, all instances share one lock for each property. Two threads that read the times and the
velocities of blended functions take those locks in opposite orders, and then wait for ever.
"""

import functools
import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        """A property that keeps its value. Threads that ask at once may each compute it."""

        def __init__(self, func: object) -> None:
            super().__init__(func)
            self.lock = nullcontext()
