"""Kernels that sum terms over the time window, and copy a tile's result into its panel.

A window's terms are `terms[v, start + i + k·stride]`, for k below `width`. Each sum is formed
afresh, in double precision: a running one would keep a residue of strong events.
"""

import numpy as np
from numpy.typing import NDArray

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import LANES, double, load, maximum, single, store
from velpick.core.arrays import Float32Array, FloatArray, SampleArray

# F, the stabiliser of denominators, for a gather of unit rms.
FLOOR = 1e-10


@kernel
def add(
    terms: Float32Array, start: int, width: int, stride: int, scale: float, out: FloatArray
) -> None:
    """Fill `out[velocity, row]` with `scale` times the sum of the terms over each window."""
    for v in range(len(out)):
        for i in range(0, out.shape[1], LANES):
            total = double(0)
            for k in range(width):
                total += load(terms, (v, start + i + k * stride))
            store(out, (v, i), total * scale)


@kernel
def divide(
    numerator: Float32Array,
    denominator: Float32Array,
    floor: Float32Array,
    start: int,
    width: int,
    stride: int,
    out: FloatArray,
) -> None:
    """Fill `out` with Σ`numerator` / max(Σ`denominator`, `FLOOR`·Σ`floor`) over each window."""
    count = out.shape[1]
    for v in range(len(out)):
        for step in range(0, count, LANES):
            # The last vector overlaps the one before, where the row is no whole number of them.
            i = min(step, count - LANES)
            above = below = double(0)
            least = single(0)
            for k in range(width):
                lag = (v, start + i + k * stride)
                above += load(numerator, lag)
                below += load(denominator, lag)
                least += load(floor, lag)
            store(out, (v, i), above / maximum(maximum(below, double(least) * FLOOR), 1e-300))


@kernel
def place(
    result: FloatArray,
    fold: NDArray[np.int16],
    gain: float,
    bounds: tuple[float, float],
    empty: float,
    corner: tuple[int, int],
    panel: SampleArray,
) -> None:
    """Write a tile's `result[velocity, row]` into `panel[row, velocity]`, from `corner` on."""
    for i in range(fold.shape[1]):
        for v in range(len(fold)):
            value = min(max(result[v, i], bounds[0]), bounds[1]) * gain
            panel[np.uint64(corner[0] + i), np.uint64(corner[1] + v)] = (
                value if fold[v, i] else empty
            )
