"""Whether a kernel is being compiled. Asking does not load the compiler."""

import time

# Kernels are compiled one after another, and the pauses between them are not worth showing.
_LINGER_SECONDS = 0.3


class _Compiler:
    def __init__(self) -> None:
        self._depth, self._ended = 0, -float("inf")

    @property
    def busy(self) -> bool:
        return self._depth > 0 or time.monotonic() - self._ended < _LINGER_SECONDS

    def start(self) -> None:
        self._depth += 1

    def end(self) -> None:
        self._depth, self._ended = self._depth - 1, time.monotonic()


COMPILER = _Compiler()
