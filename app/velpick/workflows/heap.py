"""Keeping the memory of one gather's scratch arrays for the next."""

import numpy as np

# Just under the largest block from which glibc will learn.
_BLOCK_BYTES = 31 << 20


def keep_freed_memory() -> None:
    """Spare a line job the page faults that would take a quarter of its time.

    glibc hands memory back to the system once twice the largest block that it has seen freed lies
    idle, which the few arrays of every gather exceed. So it is shown a large block, whose pages
    are never touched. Other allocators ignore this.
    """
    np.empty(_BLOCK_BYTES, np.uint8)
