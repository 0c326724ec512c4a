"""Whether numba is compiling a kernel now. Importing this module does not load numba."""

import time

# Kernels are compiled one after another, and the pauses between them are not worth showing.
_BUSY_AFTER_SECONDS = 0.3


class _CompileStatus:
    """Counts the compilations in progress."""

    def __init__(self) -> None:
        self._depth, self._ended = 0, -float("inf")

    @property
    def busy(self) -> bool:
        """Whether a compilation is running, or ended a moment ago."""
        return self._depth > 0 or time.monotonic() - self._ended < _BUSY_AFTER_SECONDS

    def start(self) -> None:
        """Count a compilation that has begun."""
        self._depth += 1

    def end(self) -> None:
        """Count a compilation that has finished."""
        self._depth, self._ended = self._depth - 1, time.monotonic()


COMPILER = _CompileStatus()
