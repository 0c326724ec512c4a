"""Statistically normalised and complex correlation: the mean coefficient of all trace pairs.

After Neidell and Taner (1971), as Montalbetti reviews it; the complex form is Dulac's.

With u a trace divided by its norm over the window, it is Σ(|Σu|² − Σ|u|²) / (n(n − 1)), which
takes one pass over the traces.
"""

import numpy as np

from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.simd import (
    LANES,
    aligned,
    double,
    load,
    maximum,
    prefetch,
    single,
    sqrt,
    store,
    where,
    within,
)
from velpick.compute.measures.declaration import Measure
from velpick.compute.measures.engine.moveout_kernels import Counts
from velpick.compute.measures.engine.prepared import quadrature
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.compute.measures.engine.windows import FLOOR
from velpick.core.arrays import Float32Array, FloatArray


@kernel
def _correlate(
    parts: tuple[Float32Array, ...],
    spans: Counts,
    fold: Float32Array,
    reach: int,
    half: int,
    parallel: bool,
    gains: Float32Array,
    out: FloatArray,
) -> None:
    """Fill `out` with the mean coefficient. `parts` are the real, and any imaginary, amplitudes."""
    velocities, rows = out.shape
    shifts, width = len(spans) // velocities, 2 * half + 1
    down, along = (1, 0) if parallel else (0, 1)
    for v in range(velocities):
        middle, top = v * shifts + reach * down, v * shifts + (reach - half) * down
        for i in range(0, rows, LANES):
            centre, left = i + reach * along, i + (reach - half) * along
            own, used = single(0), 0
            for j in range(spans.shape[1]):
                first, stop = spans[middle, j, 0] - centre, spans[middle, j, 1] - centre
                gain = single(0)
                if first < LANES and stop > 0:
                    energy, used = single(0), j + 1
                    for block in parts:
                        prefetch(block, (middle, j, left + width * along + 2 * LANES))
                        for k in range(width):
                            a = load(block, (top + k * down, j, left + k * along))
                            energy += a * a
                    gain = single(1) / sqrt(maximum(energy, FLOOR * width))
                    gain = where(within(first, stop), gain, 0)
                    own += energy * gain * gain
                store(gains, (j, 0), gain)
            total = double(0)
            for block in parts:
                # Four lags at a time share each gain, and do not wait for one another.
                for k in range(0, width, 4):
                    k1, k2, k3 = min(k + 1, width - 1), min(k + 2, width - 1), min(k + 3, width - 1)
                    s0 = s1 = s2 = s3 = single(0)
                    for j in range(used):
                        gain = load(gains, (j, 0))
                        s0 += gain * load(block, (top + k * down, j, left + k * along))
                        s1 += gain * load(block, (top + k1 * down, j, left + k1 * along))
                        s2 += gain * load(block, (top + k2 * down, j, left + k2 * along))
                        s3 += gain * load(block, (top + k3 * down, j, left + k3 * along))
                    total += (
                        s0 * s0 + s1 * s1 * (k1 - k) + s2 * s2 * (k2 - k1) + s3 * s3 * (k3 - k2)
                    )
            n = load(fold, (middle, centre))
            store(out, (v, i), where(n > 1, (total - own) / maximum(n * (n - 1), 1), 0))


def _correlation(tile: Tile, *parts: Float32Array) -> FloatArray:
    out, gains = np.empty(tile.shape), aligned(tile.prepared.count, LANES)
    _correlate(
        parts, tile.spans, tile.counts, tile.reach, tile.half_window, tile.parallel, gains, out
    )
    return out


def _cc_stat(tile: Tile) -> FloatArray:
    return _correlation(tile, tile.amplitudes)


def _cc_complex(tile: Tile) -> FloatArray:
    _, imaginary = tile.correct(tile.prepared.cached(quadrature))
    return _correlation(tile, tile.amplitudes, imaginary)


CC_STAT = Measure(
    "cc_stat",
    "Statistically normalised correlation",
    "Correlation",
    "Compares waveforms only, so loud and quiet traces count alike.",
    _cc_stat,
    low=-1.0,
    needs=lambda: Needs(amplitudes=True),
)
CC_COMPLEX = Measure(
    "cc_complex",
    "Complex correlation",
    "Correlation",
    "Compares phase on analytic traces, so it stays steady in very short windows.",
    _cc_complex,
    low=-1.0,
    needs=lambda: Needs(amplitudes=True),
)
