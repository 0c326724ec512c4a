"""Telling cheaply whether two large files are copies of each other."""

import hashlib
from pathlib import Path

_SAMPLED_BLOCKS = 16
_BLOCK_BYTES = 8192


def file_fingerprint(path: Path) -> bytes:
    """A digest of the size and of blocks from all over the file; dates differ between mounts."""
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for block in range(_SAMPLED_BLOCKS):
            file.seek(max(size - _BLOCK_BYTES, 0) * block // (_SAMPLED_BLOCKS - 1))
            digest.update(file.read(_BLOCK_BYTES))
    return digest.digest()
