"""The decorators that compile kernels with numba, and the disk cache of the compiled code.

Compiled code includes the kernels that it calls and the constants that it reads, but numba checks
only a kernel's own file for changes. This cache also follows the modules that the file imports.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

from velpick.compute.kernels.compile_status import COMPILER
from velpick.compute.kernels.source_hash import source_hash

_Function = TypeVar("_Function", bound=Callable[..., Any])

_CACHES: list["_SourceCache"] = []


def kernel(function: _Function) -> _Function:
    """The function compiled with fast maths: sums may be reordered; NaN and inf must not occur."""
    return _compile(function, fastmath=True)


def exact_kernel(function: _Function) -> _Function:
    """The function compiled with IEEE arithmetic."""
    return _compile(function, fastmath=False)


def cache_files() -> set[Path]:
    """The files on disk that hold the compiled kernels of the modules imported so far."""
    return {path for cache in _CACHES for path in cache.module_files()}


def _compile(function: _Function, *, fastmath: bool) -> _Function:
    dispatcher = numba.njit(nogil=True, fastmath=fastmath, error_model="numpy")(function)
    # Without a writable cache folder or a source file, each run compiles afresh.
    with suppress(RuntimeError, OSError):
        # `cache=True` sets this attribute too, but offers no choice of class.
        dispatcher._cache = _SourceCache(function)
        _CACHES.append(dispatcher._cache)
    return cast(_Function, dispatcher)


class _HashedFileNames(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Puts the hash of a kernel's sources into the names of its cache files."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._hash = source_hash(function.__module__)
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return str(super().get_filename_base(f"{fullname}-{self._hash}", abiflags))


class _SourceCache(caching.FunctionCache):  # type: ignore[misc]
    """A kernel's disk cache. Saving deletes the files of its module's earlier sources."""

    _impl_class = _HashedFileNames

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._module_files = f"{Path(function.__code__.co_filename).stem}.*.nb[ic]"
        self._hash = source_hash(function.__module__)

    def module_files(self) -> Iterator[Path]:
        """The cache files of every kernel in this one's module."""
        return Path(self.cache_path).glob(self._module_files)

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        # Two processes that save a kernel for different types at once can choose the same file.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        for path in self.module_files():
            if self._hash not in path.name:
                # Another process may have deleted it, or be reading it.
                with suppress(OSError):
                    path.unlink()
        # On Windows a file cannot be replaced while another process reads it.
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Keeps `COMPILER` up to date."""

    def on_start(self, _: object) -> None:
        COMPILER.start()

    def on_end(self, _: object) -> None:
        COMPILER.end()


event.register("numba:compile", _CompileListener())
