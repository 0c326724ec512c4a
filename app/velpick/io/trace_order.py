"""Putting traces that are made gather by gather back in the order of their file."""

import tempfile
from collections.abc import Generator, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import numpy as np

from velpick.core.arrays import Float32Array, IntArray
from velpick.core.progress import Monitor

_BLOCK_SAMPLES = 2_000_000


def in_file_order(
    blocks: Iterable[tuple[IntArray, Float32Array]],
    shape: tuple[int, int],
    folder: Path,
    monitor: Monitor | None = None,
) -> Generator[tuple[IntArray, Float32Array], None, None]:
    """The `blocks` of (trace numbers, samples), reordered so that the numbers run 0, 1, 2…

    `shape` is the output's number of traces and of samples.

    Blocks pass straight through for as long as each continues the last. The rest wait in a
    nameless file in `folder`, so memory does not grow. A trace that never comes is zero.
    """
    count, length = shape
    passed = 0
    with ExitStack() as files:
        spool: IO[bytes] | None = None
        for numbers, samples in blocks:
            if (np.diff(numbers) < 0).any():
                order = np.argsort(numbers)
                numbers, samples = numbers[order], samples[order]
            if spool is None and np.array_equal(numbers, passed + np.arange(len(numbers))):
                passed += len(numbers)
                yield numbers, samples
                continue
            spool = spool or files.enter_context(tempfile.TemporaryFile(dir=folder))
            breaks = np.flatnonzero(np.diff(numbers) != 1) + 1
            for first, run in zip(
                numbers[np.r_[0, breaks]], np.split(samples, breaks), strict=True
            ):
                spool.seek((int(first) - passed) * length * samples.itemsize)
                spool.write(run.tobytes())
        if spool is not None:
            spool.seek(0)
        step = max(1, _BLOCK_SAMPLES // length)
        for first in range(passed, count, step):
            if monitor is not None:
                monitor.report(first, count)
            numbers = np.arange(first, min(first + step, count))
            size = len(numbers) * length * np.float32().itemsize
            stored = spool.read(size) if spool is not None else b""
            yield numbers, np.frombuffer(stored.ljust(size, b"\0"), np.float32).reshape(-1, length)
