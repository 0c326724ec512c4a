"""Traces packed for the CRS kernel, and their semblance and stack along given operators."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from velpick.compute.crs.attributes import operator_times
from velpick.compute.crs.kernels import follow_operators, padding
from velpick.compute.crs.parameters import Parameters
from velpick.core.arrays import Float32Array, FloatArray, SampleArray
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

# Relative to the data's usual peak. Squares beyond these would overflow, or be slow subnormals.
_MIN_AMPLITUDE, _MAX_AMPLITUDE = 1e-12, 1e12
_MIDPOINT, _OFFSET, _APERTURE = range(3)
# In samples, so that rounding does not drop a trace's first or last live sample.
_LIVE_RANGE_TOLERANCE = 0.01


class OperatorResults(NamedTuple):
    """The semblance, stack and fold along some operators, each as [trial, time]."""

    semblance: Float32Array
    stack: Float32Array
    fold: Float32Array


@dataclass(frozen=True, eq=False)
class Traces:
    """Scaled, padded `samples`, zero where not live, with the `table` of `follow_operators`."""

    samples: Float32Array
    table: Float32Array
    parameters: Parameters

    def follow(
        self, rows: range, slope: ArrayLike, bend: ArrayLike, sloth: ArrayLike
    ) -> OperatorResults:
        """Semblance and stack along operators whose terms broadcast to [trial, time]."""
        parameters, axis = self.parameters, self.parameters.axis
        shape = np.broadcast_shapes((1, len(rows)), *map(np.shape, (slope, bend, sloth)))
        operators = np.empty((3, *shape), np.float32)
        operators[0], operators[1], operators[2] = slope, bend, sloth
        times = operator_times(axis, rows)
        aperture = parameters.offset_aperture + parameters.offset_growth * times
        aperture[times <= axis.dt / 2] = -1
        results = np.empty_like(operators)
        follow_operators(
            self.samples,
            self.table,
            axis.t_first,
            axis.dt,
            parameters.half_window,
            times.astype(np.float32),
            aperture.astype(np.float32),
            operators,
            results,
        )
        return OperatorResults(*results)


def pack_gather(gather: Gather, parameters: Parameters) -> Traces:
    """The live traces of a gather, packed in order of absolute offset."""
    alive = np.flatnonzero(gather.alive)
    alive = alive[np.argsort(np.abs(gather.offsets[alive]), kind="stable")]
    data = gather.data[alive].astype(np.float64) / parameters.amplitude
    live = gather.live_start[alive], gather.live_end[alive]
    return pack(data, np.abs(gather.offsets[alive]), *live, parameters)


def pack(
    data: SampleArray,
    offsets: FloatArray,
    live_start: FloatArray,
    live_end: FloatArray,
    parameters: Parameters,
) -> Traces:
    """The packed traces of one midpoint, from `data` that is already scaled."""
    axis, pad = parameters.axis, padding(parameters.half_window)
    tolerance = _LIVE_RANGE_TOLERANCE * axis.dt
    start = np.clip(live_start, axis.t_first, axis.t_last + axis.dt) - tolerance
    end = np.clip(live_end, axis.t_first - axis.dt, axis.t_last) + tolerance
    times = axis.times
    kept = (times >= start[:, None]) & (times <= end[:, None]) & (np.abs(data) > _MIN_AMPLITUDE)
    samples = np.zeros((len(data), axis.count + 2 * pad), np.float32)
    np.copyto(samples[:, pad:-pad], np.clip(data, -_MAX_AMPLITUDE, _MAX_AMPLITUDE), where=kept)
    table = np.column_stack([np.zeros(len(data)), offsets, offsets, start, end])
    return Traces(samples, table.astype(np.float32), parameters)


def side_by_side(parts: Sequence[Traces], displacements: FloatArray) -> Traces:
    """The traces of several midpoints, each at its displacement (m) from the output's."""
    if sum(part.samples.size for part in parts) > np.iinfo(np.int32).max:
        raise SettingError(
            "The midpoint aperture holds too many traces to stack at once. Make it smaller.",
            setting="midpoint_aperture",
        )
    table = np.concatenate([part.table for part in parts])
    table[:, _MIDPOINT] = np.repeat(displacements, [len(part.table) for part in parts])
    return Traces(np.concatenate([part.samples for part in parts]), table, parts[0].parameters)


def within_ellipse(parts: Sequence[Traces], displacements: FloatArray) -> Traces:
    """The traces of `side_by_side`, with an offset aperture that closes at the midpoint one."""
    traces = side_by_side(parts, displacements)
    table = traces.table
    room = 1 - (table[:, _MIDPOINT] / traces.parameters.midpoint_aperture) ** 2
    table[:, _APERTURE] = table[:, _OFFSET] / np.sqrt(np.maximum(room, 1e-12))
    return traces
