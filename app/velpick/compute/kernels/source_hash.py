"""A hash of a module's source and of all that it imports from its own package."""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

# Parsing the files with `ast` would slow every launch.
_IMPORT = re.compile(r"^ *(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)
_NAME = re.compile(r"[\w.]+")


@cache
def source_hash(module: str) -> str:
    """Twelve hex digits that change with the module, or with one that it imports at any depth.

    Only modules of the same top-level package count. That package must be imported already.
    """
    hashes: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in hashes:
            hashes[name], imported = _read_module(name)
            pending += imported
    return hashlib.sha256(b"".join(hashes[name] for name in sorted(hashes))).hexdigest()[:12]


@cache
def _read_module(module: str) -> tuple[bytes, tuple[str, ...]]:
    """The hash of a module's file, and the modules of its own package that it imports."""
    path = _source_file(module)
    if path is None:
        raise FileNotFoundError(f"The module {module} has no source file.")
    source = path.read_bytes()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    imported = filter(_source_file, _imported_names(source.decode(), package))
    return hashlib.sha256(source).digest(), tuple(imported)


def _imported_names(source: str, package: str) -> Iterator[str]:
    """The full names, of modules or not, that a source imports from its own top-level package."""
    top = package.partition(".")[0]
    for origin, listed in _IMPORT.findall(source):
        names = _NAME.findall(listed)
        if origin:
            origin = resolve_name(origin, package)
            names = [origin, *(f"{origin}.{name}" for name in names)]
        yield from (name for name in names if name.partition(".")[0] == top)


@cache
def _source_file(module: str) -> Path | None:
    """The file of a module; None if the name is that of a function, a class or a constant."""
    package, _, name = module.rpartition(".")
    if not package:
        file = getattr(sys.modules.get(name), "__file__", None)
        return Path(file) if file else None
    parent = _source_file(package)
    if parent is None or parent.name != "__init__.py":
        return None
    candidates = parent.with_name(f"{name}.py"), parent.parent / name / "__init__.py"
    return next(filter(Path.is_file, candidates), None)
