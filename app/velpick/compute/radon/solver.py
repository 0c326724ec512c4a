"""The sparse Radon model of a gather: the few hyperbolas that together make it up."""

import hashlib
from dataclasses import dataclass

import numpy as np
import scipy  # Its ndimage is slow to load, which this puts off until it is used.

from velpick.compute.kernels.cache import LruCache
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.kernels.simd import LANES
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.radon.events import Events, coherent_events
from velpick.compute.radon.grid import model_axis, model_slownesses
from velpick.compute.radon.operator import RadonOperator
from velpick.compute.signal.spectra import dominant_period
from velpick.core.arrays import Float32Array, FloatArray, SampleArray, read_only
from velpick.core.checks import MAX_PANEL_CELLS
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.moveout import EtaProfile
from velpick.core.progress import Monitor
from velpick.core.time_axis import TimeAxis

# More iterations remove more, but also make a wrong fence paint more of its own trend.
_ITERATIONS = 8
# Lengths of smoothing, in dominant periods: of the weights, of their level, and of the gain.
_WEIGHT_PERIODS, _LEVEL_PERIODS, _GAIN_PERIODS = 1 / 3, 4, 30
# The gain lifts nothing by more than 60 dB, and brings traces within this factor of most.
_LEAST_LEVEL, _TRACE_SPREAD = 1e-3, 2.0
# Smaller weights and samples are dropped, because their products would be slow denormals.
_NEGLIGIBLE = 1e-9
# Noise seldom passes this level at its best velocity for a time.
_NOISE_LEVEL = 6.0
_CACHE_BYTES = 64 << 20


@dataclass(frozen=True, eq=False)
class RadonModel:
    """`values[velocity, time]`, at rising `slownesses` (s/m) and the zero-offset times of `axis`.

    It is that of the `recorded` traces, divided by `time_levels` and `trace_levels` so that weak
    times count as much as strong ones. `period` is their dominant one (s), and `events` are what a
    coarse scan of them shows.
    """

    values: Float32Array
    axis: TimeAxis
    slownesses: FloatArray
    period: float
    time_levels: Float32Array
    trace_levels: Float32Array
    events: Events


_MODELS: LruCache[RadonModel] = LruCache(_CACHE_BYTES, lambda model: model.values.nbytes)


def radon_model(
    prepared: PreparedGather,
    threads: int | None = None,
    monitor: Monitor | None = None,
    eta: EtaProfile | None = None,
) -> RadonModel:
    """The model of a gather that has live samples.

    Recent models are kept by their gather's content, so a moved fence does not solve again.
    """
    key = prepared.cached(_digest), eta
    return _MODELS.get(key, lambda: solve(prepared, threads, monitor, eta))


def solve(
    prepared: PreparedGather,
    threads: int | None = None,
    monitor: Monitor | None = None,
    eta: EtaProfile | None = None,
) -> RadonModel:
    """The model m = W·z that minimises ‖L·W·z − d‖², where W favours the peaks of Lᵀd."""
    gather = recorded(prepared)
    time_levels, trace_levels = _levels(gather)
    data = gather.data / time_levels / trace_levels[:, None]
    data[np.abs(data) < _NEGLIGIBLE] = 0
    gather = gather.replace(data=read_only(data))
    period = _period(gather)
    events = coherent_events(gather, period, _NOISE_LEVEL)
    axis, slownesses = model_axis(gather, period), model_slownesses(gather, period, events)
    if axis.count * len(slownesses) > MAX_PANEL_CELLS:
        raise SettingError(
            f"A record of {gather.axis.count:,} samples is too long for the Radon transform. "
            "Give it a high cut, or use a shorter record."
        )
    operator = RadonOperator(gather, axis, slownesses, eta)
    values = _conjugate_gradients(operator, data, period / axis.dt, threads, monitor)
    return RadonModel(
        read_only(values), axis, slownesses, period, time_levels, trace_levels, events
    )


def recorded(prepared: PreparedGather) -> Gather:
    """The prepared traces by absolute offset, numbered by their places in the gather.

    Each is live from its first sample that is not zero to its last: zeros at the ends are a mute,
    even if the file does not say so, and must not be fitted.
    """
    gather, data = prepared.gather, prepared.traces[:, LANES:-LANES]
    # Equal offsets are ranked by energy, so that the order of the traces changes nothing.
    order = np.lexsort((np.einsum("ij,ij->i", data, data), prepared.distances))
    data = read_only(data[order])
    start, end = signal_span(data, gather.times)
    return Gather(
        data,
        prepared.distances[order],
        gather.dt,
        gather.t_first,
        live_start=start,
        live_end=end,
        trace_numbers=prepared.order[order],
    )


def signal_span(data: SampleArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The times (s) of each trace's first and last sample that is not zero."""
    is_signal = data != 0
    return times[is_signal.argmax(axis=1)], times[::-1][is_signal[:, ::-1].argmax(axis=1)]


def _conjugate_gradients(
    operator: RadonOperator,
    data: Float32Array,
    period: float,
    threads: int | None,
    monitor: Monitor | None,
) -> Float32Array:
    """The iterations on z, written in terms of m. The `period` is in the model's samples."""
    gradient = operator.adjoint(data, threads, monitor)
    model, direction = np.zeros_like(gradient), np.zeros_like(gradient)
    if not gradient.any():
        return model
    weights = _squared_weights(gradient, period)
    residual, previous = data.copy(), 1.0
    for iteration in range(_ITERATIONS):
        if iteration:
            gradient = operator.adjoint(residual, threads, monitor)
        descent = weights * gradient
        size = _dot(descent, gradient)
        direction *= size / previous
        direction += descent
        change = operator.forward(direction, threads, monitor)
        if min(size, curvature := _dot(change, change)) <= _NEGLIGIBLE**2:
            break
        model += size / curvature * direction
        residual -= size / curvature * change
        previous = size
    return model


def _squared_weights(stacks: Float32Array, period: float) -> Float32Array:
    """W², for W = e / top · √(top / its maximum).

    e is the envelope of the stacks, and top the largest e at each time, smoothed.
    """
    power = smoothed(np.square(stacks / np.abs(stacks).max()), _WEIGHT_PERIODS * period)
    top = smoothed(np.sqrt(power.max(axis=0)), _LEVEL_PERIODS * period)
    weights: Float32Array = power / (np.maximum(top, _NEGLIGIBLE) * top.max())
    weights[weights < _NEGLIGIBLE] = 0
    return weights


def _levels(gather: Gather) -> tuple[Float32Array, Float32Array]:
    """The smooth rms of the gather at each time, and the factor by which each trace stands out."""
    live, squares = live_mask(gather), np.square(gather.data)
    width = _GAIN_PERIODS * _period(gather) / gather.dt
    fold = smoothed(live.sum(axis=0, dtype=np.float32), width)
    power = smoothed(squares.sum(axis=0), width) / np.maximum(fold, 1e-3)
    power = np.maximum(power, _LEAST_LEVEL**2 * power.max())
    rms = np.sqrt((squares / power).sum(axis=1) / np.maximum(live.sum(axis=1), 1))
    shares = np.maximum(rms / np.median(rms[rms > 0]), _NEGLIGIBLE)
    loudness = shares / shares.clip(1 / _TRACE_SPREAD, _TRACE_SPREAD)
    return np.sqrt(power), loudness.astype(np.float32)


def smoothed(values: Float32Array, width: float) -> Float32Array:
    """Values that are not negative, averaged twice along the last axis, over `width` in all."""
    size = 2 * max(round(width / 4), 1) + 1
    for _ in range(1 if size == 3 else 2):
        values = scipy.ndimage.uniform_filter1d(values, size)
    return np.maximum(values, 0)


def _period(gather: Gather) -> float:
    """The dominant period (s), within what the record can hold."""
    return max(min(dominant_period(gather), gather.axis.count * gather.dt), 2 * gather.dt)


def _dot(first: Float32Array, second: Float32Array) -> float:
    # Not BLAS, whose own threads would compete with the pool's.
    return float(np.einsum("ij,ij->i", first, second).sum(dtype=np.float64))


def _digest(prepared: PreparedGather) -> tuple[bytes, TimeAxis]:
    digest = hashlib.sha256(prepared.traces.data)
    digest.update(prepared.distances.tobytes())
    return digest.digest(), prepared.gather.axis
