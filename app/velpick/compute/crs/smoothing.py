"""Smoothing of CRS attributes along events, without mixing those that cross.

After Mann and Duveneck, *Event-consistent smoothing in generalized high-density velocity analysis*.
"""

import math
from dataclasses import dataclass

import numpy as np

from velpick.compute.crs.attributes import Attributes
from velpick.compute.crs.midpoints import within
from velpick.compute.crs.parameters import Parameters
from velpick.compute.kernels.jit import kernel
from velpick.compute.kernels.pool import run_chunks
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.progress import Monitor
from velpick.core.project.crs import CrsSmoothing

_CMPS_PER_CHUNK = 8


@dataclass(frozen=True)
class Smoother:
    """`CrsSmoothing` with every default filled in, and its half time in whole samples."""

    half_width: float
    half_samples: int
    threshold: float
    angle_tolerance: float
    fraction: float


def choose_smoother(
    settings: CrsSmoothing, parameters: Parameters, coherence: Float32Array
) -> Smoother:
    """The smoothing settings, with defaults from the search and its coherence.

    By default the window covers half the stack's aperture and 0.4 of a period.
    """
    width, time, threshold = settings.half_width, settings.half_time, settings.threshold
    if time is None:
        time = max(0.2 * parameters.period, parameters.axis.dt)
    return Smoother(
        0.55 * parameters.midpoint_aperture if width is None else width,
        round(min(time / parameters.axis.dt, coherence.shape[1])),
        default_threshold(coherence) if threshold is None else threshold,
        settings.angle_tolerance,
        settings.fraction,
    )


def default_threshold(coherence: Float32Array) -> float:
    """The default coherence threshold: twice the median outside mutes, from 0.02 to 0.3."""
    live = coherence[coherence > 0]
    median = float(np.median(live, overwrite_input=True)) if len(live) else 0.0
    return min(max(2 * median, 0.02), 0.3)


def smooth_attributes(
    raw: Attributes,
    coherence: Float32Array,
    distances: FloatArray,
    dt: float,
    v0: float,
    smoother: Smoother,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Attributes:
    """The attributes smoothed along each sample's own dip.

    Each becomes the trimmed mean over its coherent neighbours of like dip.
    """
    smoothed = np.array([raw.alpha, raw.rnip, raw.kn])

    def work(start: int) -> None:
        for cmp in range(start, min(start + _CMPS_PER_CHUNK, len(distances))):
            reached = within(distances, range(cmp, cmp + 1), smoother.half_width)
            near = slice(reached.start, reached.stop)
            _smooth_trace(
                raw.alpha[near],
                raw.rnip[near],
                raw.kn[near],
                coherence[near],
                (distances[near] - distances[cmp]) * 2 / (v0 * dt),
                smoother.half_samples,
                float(smoother.threshold),
                math.radians(smoother.angle_tolerance),
                float(smoother.fraction),
                *smoothed[:, cmp],
            )

    run_chunks(work, range(0, len(distances), _CMPS_PER_CHUNK), threads, monitor)
    return Attributes(*smoothed)


@kernel
def _smooth_trace(
    alpha: Float32Array,
    rnip: Float32Array,
    kn: Float32Array,
    coherence: Float32Array,
    lags: FloatArray,
    half_samples: int,
    threshold: float,
    tolerance: float,
    fraction: float,
    own_alpha: Float32Array,
    own_rnip: Float32Array,
    own_kn: Float32Array,
) -> None:
    """Smooth the `own` trace in place. A neighbour's window lies sinα·`lags` samples lower."""
    count = len(own_alpha)
    kept = np.empty((3, len(lags) * (2 * half_samples + 1)), np.float32)
    for sample in range(count):
        angle = own_alpha[sample]
        sine = math.sin(angle)
        n = 0
        for trace in range(len(lags)):
            centre = sample + math.floor(sine * lags[trace] + 0.5)
            for row in range(max(centre - half_samples, 0), min(centre + half_samples + 1, count)):
                if (
                    coherence[trace, row] >= threshold
                    and abs(alpha[trace, row] - angle) <= tolerance
                ):
                    kept[0, n] = alpha[trace, row]
                    kept[1, n] = rnip[trace, row]
                    kept[2, n] = kn[trace, row]
                    n += 1
        if n:
            trim = min(int((1 - fraction) * n / 2 + 1e-9), (n - 1) // 2)
            own_alpha[sample] = _trimmed_mean(kept[0], n, trim)
            own_rnip[sample] = _trimmed_mean(kept[1], n, trim)
            own_kn[sample] = _trimmed_mean(kept[2], n, trim)


@kernel
def _trimmed_mean(values: Float32Array, n: int, trim: int) -> float:
    """The mean of the first `n` values without the `trim` lowest and highest."""
    _split(values, 0, n, trim)
    _split(values, trim, n, n - trim)
    total = 0.0
    for place in range(trim, n - trim):
        total += values[place]
    return total / (n - 2 * trim)


@kernel
def _split(values: Float32Array, start: int, stop: int, boundary: int) -> None:
    """Reorder `values[start:stop]` so that none before `boundary` exceeds one from there on.

    This is quickselect with unconditional swaps, since noise defeats branch prediction.
    """
    while start < boundary < stop:
        middle = (start + stop) // 2
        pivot = values[middle]
        values[middle] = values[stop - 1]
        below = start
        for place in range(start, stop - 1):
            value = values[np.uint64(place)]
            values[np.uint64(place)] = values[np.uint64(below)]
            values[np.uint64(below)] = value
            # Ties go to both sides in turn, or a constant attribute would take quadratic time.
            below += (value < pivot) | ((value == pivot) & (place % 2 == 0))
        values[stop - 1] = values[below]
        values[below] = pivot
        if below < boundary:
            start = below + 1
        else:
            stop = below
