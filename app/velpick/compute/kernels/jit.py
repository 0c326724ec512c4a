"""The one way in which kernels are compiled.

Numba's cache does not notice when a callee in another file changes, so kernels that call each
other share a file.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from velpick.compute.kernels.compile_status import COMPILER

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile with fast maths: sums may be reordered, and NaN and infinity must not occur."""
    return _compile(function, fastmath=True)


def exact_kernel(function: _Function) -> _Function:
    """Compile with IEEE arithmetic."""
    return _compile(function, fastmath=False)


def _compile(function: _Function, *, fastmath: bool) -> _Function:
    options = {"nogil": True, "fastmath": fastmath, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # No cache folder is writable, so each run compiles afresh.
        return cast(_Function, numba.njit(**options)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        COMPILER.start()

    def on_end(self, _: object) -> None:
        COMPILER.end()


event.register("numba:compile", _Announcer())
