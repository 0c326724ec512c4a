"""Vertical conversion from two-way time to depth, by the Dix interval velocities of a field.

Traces are stretched, and nothing is migrated.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.kernels import sinc
from velpick.compute.velocity.field_sections import FieldRecipe, field_section
from velpick.compute.velocity.flat_datum import FlatDatumField
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.checks import MAX_TRACE_SAMPLES, positive
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.project.shaped_field import followed_horizons
from velpick.core.time_axis import DepthAxis, TimeAxis

# Against aliasing, a trace is converted at up to this many times the wanted number of samples.
_MOST_OVERSAMPLING = 32
# The floating datum is smooth, so this many gathers show how high and how low it lies.
_MOST_DATUM_PLACES = 5000


def depth_axis(field: VelocityField, axis: TimeAxis, step: float, scale: float = 1.0) -> DepthAxis:
    """The axis that holds the end of the record at every location."""
    positive(step, "The depth step")
    ends = TimeAxis(1, axis.dt, max(axis.t_last, axis.dt))
    places = _extremes(field)
    deepest = float(field_section(field, places, ends, FieldRecipe("depth", scale=scale)).max())
    if not 1 <= deepest / step < MAX_TRACE_SAMPLES:
        size = "large" if step > deepest else "small"
        raise SettingError(
            f"That depth step is too {size}: the record would have {deepest / step:.3g} samples "
            "of it. Give the step between samples, in the data's length unit."
        )
    return DepthAxis(math.floor(deepest / step) + 1, step)


def field_in_depth(
    field: VelocityField,
    locations: Sequence[Location],
    axis: TimeAxis,
    recipe: FieldRecipe,
    depth: DepthAxis,
) -> Float32Array:
    """Velocities (m/s) as `[location, depth]`. Below the record's end, the last one continues."""
    whole = _from_zero(axis)
    velocities = field_section(field, locations, whole, recipe)
    columns = zip(_depths(field, locations, whole, recipe), velocities, strict=True)
    return np.array([np.interp(depth.depths, *each) for each in columns], np.float32)


def traces_in_depth(
    traces: Float32Array,
    field: VelocityField,
    locations: Sequence[Location],
    axis: TimeAxis,
    depth: DepthAxis,
) -> Float32Array:
    """A trace per location as `[location, depth]`, with zeros outside the record.

    What is too fine for the depth step is filtered out, so that it does not alias.
    """
    # Imported here because it takes a noticeable part of the launch time.
    from scipy.signal import resample_poly

    whole, converted = _from_zero(axis), np.empty((len(traces), depth.count), np.float32)
    first, stop = np.zeros(1, np.int64), np.full(1, axis.count)
    for row, depths in enumerate(_depths(field, locations, whole, FieldRecipe())):
        finest = max(float(np.diff(depths).min()), depth.step / _MOST_OVERSAMPLING)
        factor = math.ceil(depth.step / finest)
        wanted = depth.step / factor * np.arange(depth.count * factor)
        times = np.interp(wanted, depths, whole.times, axis.t_first - axis.dt, np.inf)
        positions = np.minimum((times - axis.t_first) / axis.dt, axis.count)[None]
        fine = np.zeros(positions.shape, np.float32)
        sinc.read_positions(traces[row : row + 1], first, stop, positions, sinc.weights(), fine)
        converted[row] = resample_poly(fine[0], 1, factor)
    return converted


def _extremes(field: VelocityField) -> list[Location]:
    """Locations among which the record reaches deepest."""
    if not isinstance(field, FlatDatumField):
        return [*field, *(at for horizon in followed_horizons(field) for at in horizon.locations)]
    gathers = field.geometry.locations
    spread = gathers[:: math.ceil(len(gathers) / _MOST_DATUM_PLACES)]
    return [*spread, *(at for at in _extremes(field.floating) if at in field.geometry)]


def _from_zero(axis: TimeAxis) -> TimeAxis:
    return TimeAxis(max(math.ceil(axis.t_last / axis.dt - 1e-6), 1) + 1, axis.dt)


def _depths(
    field: VelocityField, locations: Sequence[Location], axis: TimeAxis, recipe: FieldRecipe
) -> FloatArray:
    """The depth (m) of each `[location, time]`, which never falls with time."""
    depths = field_section(field, locations, axis, replace(recipe, kind="depth"))
    return np.maximum.accumulate(depths.astype(np.float64), axis=1)
