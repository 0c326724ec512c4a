"""A cheap digest of a large file, which tells whether two files are copies of each other."""

import hashlib
from pathlib import Path

_SAMPLED_BLOCKS = 16
_BLOCK_BYTES = 8192


def file_fingerprint(path: Path) -> bytes:
    """A digest of the file's size and of blocks from all over it.

    Dates are left out, because they differ between mounts.
    """
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for block in range(_SAMPLED_BLOCKS):
            file.seek(max(size - _BLOCK_BYTES, 0) * block // (_SAMPLED_BLOCKS - 1))
            digest.update(file.read(_BLOCK_BYTES))
    return digest.digest()
