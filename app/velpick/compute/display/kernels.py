"""The kernels that make pictures, which the window's thread calls as it paints.

Their callers import this module late, since the window shows before numba is loaded.
"""

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import exact_kernel
from velpick.core.arrays import Float32Array, IntArray


@exact_kernel
def mean_rows(
    traces: Float32Array, used: IntArray, before: IntArray, shares: Float32Array, out: Float32Array
) -> None:
    """Fill `out[y, j]` with the mean of trace `used[j]` at some points, each read linearly.

    A point lies `shares[y, point]` of a sample after the sample `before[y, point]`.
    """
    last, points = traces.shape[1] - 1, before.shape[1]
    for j in range(len(used)):
        trace = traces[used[j]]
        for y in range(len(out)):
            total = np.float32(0)
            for point in range(points):
                i = before[y, point]
                first, second = trace[np.uint64(i)], trace[np.uint64(min(i + 1, last))]
                total += first + (second - first) * shares[y, point]
            out[y, j] = total / np.float32(points)


@exact_kernel
def blend_columns(
    rows: Float32Array, left: IntArray, right: IntArray, shares: Float32Array, out: Float32Array
) -> None:
    """Fill `out[y, x]` with `rows`, `shares[x]` of the way from column `left[x]` to `right[x]`."""
    for y in range(len(out)):
        row, line = rows[y], out[y]
        for x in range(len(shares)):
            first = row[np.uint64(left[x])]
            line[x] = first + (row[np.uint64(right[x])] - first) * shares[x]


@exact_kernel
def look_up(
    values: Float32Array,
    low: np.float32,
    scale: np.float32,
    table: NDArray[np.uint32],
    out: NDArray[np.uint32],
) -> None:
    """Fill `out` with the entries (value − low)·scale of a table of 256, and with 0 for NaN."""
    for i in range(len(values)):
        place = (values[i] - low) * scale
        entry = min(place if place > 0 else np.float32(0), np.float32(255))
        out[i] = 0 if np.isnan(place) else table[np.uint32(entry)]


@exact_kernel
def fade(
    cells: Float32Array,
    fold: NDArray[np.int16],
    share: np.float32,
    least: np.float32,
    empty: np.float32,
    out: Float32Array,
) -> None:
    """Fill `out[velocity, time]` with `cells[time, velocity]`, faded to `empty` at low fold.

    The full height takes `share` of the highest fold above a cell, and at least `least`.
    """
    for v in range(len(out)):
        trusted = least
        for i in range(len(cells)):
            count, value = np.float32(fold[i, v]), cells[i, v]
            trusted = max(trusted, count * share)
            out[v, i] = empty + (value - empty) * (count / trusted) if count < trusted else value
