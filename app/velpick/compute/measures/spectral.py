"""The amplitude spectrum across traces, and its skewness as a coherence measure. After Dulac.

An aligned event puts all its energy at wavenumber zero, which makes the spectrum lopsided.
"""

import math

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
)
from velpick.compute.measures.declaration import Measure
from velpick.compute.measures.engine.moveout_kernels import Counts
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.compute.measures.running_sums import has_signal
from velpick.core.arrays import Float32Array, FloatArray

# Up to this fold a direct transform, vectorised along time, beats the FFT, and costs the same
# whether or not the fold is prime.
_MAX_DIRECT_DFT_FOLD = 256


def spatial_spectrum(tile: Tile) -> FloatArray:
    """The amplitude spectrum across the traces of a one-cell tile, averaged over its window.

    It holds the non-negative wavenumbers.
    """
    by_lag = _magnitudes(tile).transpose(1, 0, 2).reshape(tile.prepared.count // 2 + 1, -1)
    lags = tile.centre(by_lag, tile.half_window)[:, :: tile.stride][:, : tile.width]
    spectrum: FloatArray = lags.mean(axis=1, dtype=np.float64)
    return spectrum


def aligned_skewness(wavenumbers: int) -> float:
    """The skewness of a spectrum with all its energy at one of its wavenumbers."""
    return (wavenumbers - 2) / math.sqrt(wavenumbers - 1) if wavenumbers > 2 else 0.0


def _magnitudes(tile: Tile) -> Float32Array:
    """The amplitude spectra across traces, as [segment, wavenumber, column]."""
    segments, traces, columns = tile.amplitudes.shape
    if traces > _MAX_DIRECT_DFT_FOLD:
        from scipy.fft import rfft

        return np.ascontiguousarray(np.abs(rfft(tile.amplitudes, axis=1)), np.float32)
    out = aligned(segments, traces // 2 + 1, columns)
    _transform(
        tile.amplitudes,
        tile.ranked,
        tile.prepared.cached(_harmonics),
        aligned(traces // 2 + 1, 2, LANES),
        out,
    )
    return out


def _harmonics(prepared: PreparedGather) -> Float32Array:
    """The DFT's factors [wavenumber, trace, cosine or sine], with a wavenumber to spare."""
    steps = np.arange(prepared.count // 2 + 2)
    angles = 2 * np.pi / prepared.count * np.outer(steps, steps[:-1])
    return np.stack([np.cos(angles), np.sin(angles)], axis=2).astype(np.float32)


@kernel
def _transform(
    block: Float32Array,
    ranked: Counts,
    harmonics: Float32Array,
    folded: Float32Array,
    out: Float32Array,
) -> None:
    """|DFT| across traces. Traces j and N − j share a cosine and, but for its sign, a sine."""
    segments, traces, columns = block.shape
    bins = out.shape[1]
    for segment in range(segments):
        for i in range(0, columns, LANES):
            used = 0
            for lane in range(LANES):
                used = max(used, min(ranked[segment, i + lane], bins))
            for j in range(used):
                mirror = traces - j if j else 0
                near, far = load(block, (segment, j, i)), load(block, (segment, mirror, i))
                prefetch(block, (segment, j, i + LANES))
                prefetch(block, (segment, mirror, i + LANES))
                store(folded, (j, 0, 0), near if mirror == j else near + far)
                store(folded, (j, 1, 0), near - far)
            # Two wavenumbers at a time, so that each load serves twice.
            for b in range(0, bins, 2):
                real = imaginary = next_real = next_imaginary = single(0)
                for j in range(used):
                    even, odd = load(folded, (j, 0, 0)), load(folded, (j, 1, 0))
                    real += even * harmonics[np.uint64(b), np.uint64(j), 0]
                    imaginary += odd * harmonics[np.uint64(b), np.uint64(j), 1]
                    next_real += even * harmonics[np.uint64(b + 1), np.uint64(j), 0]
                    next_imaginary += odd * harmonics[np.uint64(b + 1), np.uint64(j), 1]
                store(out, (segment, b, i), sqrt(real * real + imaginary * imaginary))
                if b + 1 < bins:
                    power = next_real * next_real + next_imaginary * next_imaginary
                    store(out, (segment, b + 1, i), sqrt(power))


@kernel
def _spectrum_skewness(
    magnitudes: Float32Array,
    first_lag: int,
    width: int,
    parallel: bool,
    spectrum: Float32Array,
    out: FloatArray,
) -> None:
    velocities, rows = out.shape
    bins, shifts = magnitudes.shape[1], len(magnitudes) // velocities
    down, along = (1, 0) if parallel else (0, 1)
    for v in range(velocities):
        for i in range(0, rows, LANES):
            mean = square = cube = double(0)
            for b in range(bins):
                total = single(0)
                for lag in range(first_lag, first_lag + width):
                    total += load(magnitudes, (v * shifts + lag * down, b, i + lag * along))
                store(spectrum, (b, 0), total)
                prefetch(magnitudes, (v * shifts, b, i + 3 * LANES))
                mean += total
            mean = mean / bins
            for b in range(bins):
                excess = load(spectrum, (b, 0)) - mean
                square += excess * excess
                cube += excess * excess * excess
            sigma = sqrt(square / bins)
            least = maximum(mean * 1e-6, 1e-60)
            skewness = cube / maximum(sigma * sigma * sigma * bins, 1e-300)
            # Two values have no skewness, and rounding must not pass for one.
            store(out, (v, i), where(sigma > least, skewness, 0) * (bins > 2))


def _skewness(tile: Tile) -> FloatArray:
    out, spectrum = np.empty(tile.shape), aligned(tile.prepared.count // 2 + 1, LANES)
    first_lag = tile.reach - tile.half_window
    _spectrum_skewness(_magnitudes(tile), first_lag, tile.width, tile.parallel, spectrum, out)
    out *= tile.shared(has_signal)
    return out


SKEWNESS = Measure(
    "skewness",
    "Spectral skewness",
    "Statistics",
    "High when the amplitudes vary little from trace to trace; no sharper than semblance.",
    _skewness,
    low=None,
    high=None,
    needs=lambda: Needs(amplitudes=True),
)
