"""The CRS semblance and the five steps of the smoothing, sample by sample in float64."""

import math

import numpy as np


def semblance_and_stack(gathers, displacements, t0, operator, half_window, reach, offset_limit):
    """Along one operator (α, R_NIP, K_N, v0), over the traces within the aperture's ellipse."""
    alpha, rnip, kn, v0 = operator
    windows = []
    for gather, m in zip(gathers, displacements, strict=True):
        lags = gather.dt * np.arange(-half_window, half_window + 1)
        for offset, trace in zip(gather.offsets, gather.data, strict=True):
            if (m / reach) ** 2 + (offset / offset_limit) ** 2 <= 1:
                curved = 2 * t0 * math.cos(alpha) ** 2 / v0 * (kn * m**2 + (offset / 2) ** 2 / rnip)
                time = math.sqrt((t0 + 2 * m * math.sin(alpha) / v0) ** 2 + curved)
                windows.append(np.interp(time + lags, gather.times, trace))
    sums = np.sum(windows, axis=0)
    fold = len(windows)
    return np.sum(sums**2) / (fold * np.sum(np.square(windows))), sums[half_window] / fold


def smooth(attributes, coherence, distances, dt, v0, smoother):
    """`attributes` and the result are [α, R_NIP or K_N; CMP; time]."""
    smoothed = np.array(attributes, float)
    alpha, rows = smoothed[0].copy(), np.arange(coherence.shape[1])
    for cmp, row in np.ndindex(coherence.shape):
        m = (distances - distances[cmp])[:, None]
        centre = row + np.floor(2 * math.sin(alpha[cmp, row]) / v0 * m / dt + 0.5)
        kept = (np.abs(m) <= smoother.half_width) & (np.abs(rows - centre) <= smoother.half_samples)
        kept &= coherence >= smoother.threshold
        kept &= np.abs(alpha - alpha[cmp, row]) <= math.radians(smoother.angle_tolerance)
        if n := kept.sum():
            trim = min(math.floor((1 - smoother.fraction) * n / 2), (n - 1) // 2)
            for values, out in zip(attributes, smoothed, strict=True):
                out[cmp, row] = np.sort(values[kept].astype(float))[trim : n - trim].mean()
    return smoothed
