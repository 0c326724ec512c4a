"""A cheap digest of a large file, which tells whether two files are copies of each other."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

_SAMPLED_BLOCKS = 16
_BLOCK_BYTES = 8192


def file_fingerprint(path: Path, blocks: int = _SAMPLED_BLOCKS) -> bytes:
    """A digest of the file's size and of blocks from all over it.

    Dates are left out, because they differ between mounts.
    """
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for block in range(blocks):
            file.seek(max(size - _BLOCK_BYTES, 0) * block // (blocks - 1))
            digest.update(file.read(_BLOCK_BYTES))
    return digest.digest()


def files_fingerprint(paths: Iterable[Path]) -> bytes:
    """A digest of many files in their order, from the size and both ends of each."""
    return hashlib.sha256(b"".join(file_fingerprint(path, 2) for path in paths)).digest()
