"""Dulac's spatial spectrum, and its skewness.

An aligned event puts all its energy at wavenumber zero, which makes the spectrum lopsided.
"""

import math

import numpy as np

from velpick.compute.jit import kernel
from velpick.compute.measures.declaration import Measure
from velpick.compute.measures.running_sums import audible
from velpick.compute.measures.tile import Needs, Tile
from velpick.compute.prepared import PreparedGather
from velpick.core.arrays import Float32Array, FloatArray

# Up to this fold a direct transform, vectorised along time, beats the FFT, and costs the same
# whether or not the fold is prime.
_DIRECT_FOLD = 256
_STRIP = 64


def spatial_spectrum(tile: Tile) -> FloatArray:
    """Magnitudes at the non-negative wavenumbers, averaged over the window of a one-cell tile."""
    by_lag = _magnitudes(tile).transpose(1, 0, 2).reshape(tile.prepared.count // 2 + 1, -1)
    spectrum: FloatArray = tile.centre(by_lag, tile.half_window).mean(axis=1, dtype=np.float64)
    return spectrum


def _magnitudes(tile: Tile) -> Float32Array:
    """[segment, wavenumber, column]."""
    segments, traces, columns = tile.amplitudes.shape
    if traces > _DIRECT_FOLD:
        from scipy.fft import rfft

        return np.ascontiguousarray(np.abs(rfft(tile.amplitudes, axis=1)), np.float32)
    out = np.empty((segments, traces // 2 + 1, columns), np.float32)
    _transform(tile.amplitudes, tile.prepared.cached(_harmonics), out)
    return out


def _harmonics(prepared: PreparedGather) -> Float32Array:
    """[cosine or sine, wavenumber, trace], padded to suit the blocks of `_transform`."""
    bins = prepared.count // 2 + 1
    steps = np.arange(-(-bins // 4) * 4)
    angles = 2 * np.pi / prepared.count * np.outer(steps, steps)
    return np.array([np.cos(angles), np.sin(angles)], np.float32)


@kernel
def _transform(block: Float32Array, harmonics: Float32Array, out: Float32Array) -> None:
    """|DFT| across traces. Traces j and N − j share a cosine and, but for its sign, a sine."""
    segments, traces, columns = block.shape
    bins, padded = out.shape[1], harmonics.shape[2]
    folded = np.zeros((2, padded, _STRIP), np.float32)
    parts = np.empty((2, 2, _STRIP), np.float32)
    for segment in range(segments):
        for left in range(0, columns, _STRIP):
            start, count = np.uint64(left), np.uint64(min(_STRIP, columns - left))
            for j in range(bins):
                mirror = (traces - j) % traces
                share = np.float32(0.5 if mirror == j else 1.0)
                for i in range(count):
                    near, far = block[segment, j, start + i], block[segment, mirror, start + i]
                    folded[0, j, i] = share * (near + far)
                    folded[1, j, i] = near - far
            for b in range(0, bins, 2):
                for part in range(2):
                    for i in range(_STRIP):
                        parts[part, 0, i] = 0
                        parts[part, 1, i] = 0
                    for j in range(0, padded, 4):
                        p0, p1 = harmonics[part, b, j], harmonics[part, b, j + 1]
                        p2, p3 = harmonics[part, b, j + 2], harmonics[part, b, j + 3]
                        q0, q1 = harmonics[part, b + 1, j], harmonics[part, b + 1, j + 1]
                        q2, q3 = harmonics[part, b + 1, j + 2], harmonics[part, b + 1, j + 3]
                        for i in range(_STRIP):
                            a0, a1 = folded[part, j, i], folded[part, j + 1, i]
                            a2, a3 = folded[part, j + 2, i], folded[part, j + 3, i]
                            parts[part, 0, i] += p0 * a0 + p1 * a1 + p2 * a2 + p3 * a3
                            parts[part, 1, i] += q0 * a0 + q1 * a1 + q2 * a2 + q3 * a3
                for k in range(min(2, bins - b)):
                    for i in range(count):
                        real, imaginary = parts[0, k, i], parts[1, k, i]
                        out[segment, b + k, start + i] = np.sqrt(
                            real * real + imaginary * imaginary
                        )


@kernel
def _spectrum_skewness(
    magnitudes: Float32Array, first_lag: int, width: int, parallel: bool, out: FloatArray
) -> None:
    velocities, rows = out.shape
    bins, shifts = magnitudes.shape[1], len(magnitudes) // velocities
    count = np.uint64(rows)
    total, level = np.empty(rows), np.empty(rows)
    moments = np.empty((3, rows))
    for v in range(velocities):
        for b in range(bins):
            for i in range(count):
                total[i] = 0
            for lag in range(first_lag, first_lag + width):
                segment = v * shifts + (lag if parallel else 0)
                start = np.uint64(0 if parallel else lag)
                for i in range(count):
                    total[i] += magnitudes[segment, b, start + i]
            if b == 0:
                # Moments about one of the values do not cancel when the spectrum is nearly flat.
                for i in range(count):
                    level[i] = total[i]
                    moments[0, i] = moments[1, i] = moments[2, i] = 0
            for i in range(count):
                excess = total[i] - level[i]
                moments[0, i] += excess
                moments[1, i] += excess * excess
                moments[2, i] += excess * excess * excess
        for i in range(count):
            mean, square, cube = moments[0, i] / bins, moments[1, i] / bins, moments[2, i] / bins
            sigma = math.sqrt(max(square - mean * mean, 0.0))
            third = cube - 3 * mean * square + 2 * mean * mean * mean
            varies = sigma > max(1e-6 * (level[i] + mean), 1e-60)
            out[v, i] = third / (sigma * sigma * sigma) if varies else 0.0


def _skewness(tile: Tile) -> FloatArray:
    out = np.empty(tile.shape)
    first_lag = tile.reach - tile.half_window
    _spectrum_skewness(_magnitudes(tile), first_lag, tile.width, tile.parallel, out)
    out *= audible(tile)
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
