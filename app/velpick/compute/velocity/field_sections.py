"""A velocity field sampled as a section: RMS, interval or average velocity, depth or eta.

Interval velocities follow Dix (1955).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, TypeAlias, get_args

import numpy as np

from velpick.compute.velocity.flat_datum import FlatDatumField
from velpick.compute.velocity.lateral_smoothing import LateralWeights
from velpick.compute.velocity.plain_table import plain_field
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.checks import finite, one_of, positive, whole
from velpick.core.dix import interval_velocities
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location, describe_location
from velpick.core.picks import VelocityFunction
from velpick.core.project.shaped_field import followed_horizons, own_picks
from velpick.core.time_axis import TimeAxis

FieldKind: TypeAlias = Literal["rms", "interval", "average", "depth", "eta"]
FIELD_KINDS: tuple[FieldKind, ...] = get_args(FieldKind)

# Samples of picked functions: those that are blended at once, and those kept for the next block.
_BLENDED_SAMPLES = 4_000_000
_CACHED_SAMPLES = 32_000_000
_MAX_WIDTH = 1_000_000


@dataclass(frozen=True)
class Smoothing:
    """Full widths of a field's triangular smoothing: in `time` (s), and in CDP or line numbers."""

    time: float = 0.0
    locations: int = 1

    def __post_init__(self) -> None:
        if finite(self.time, "The smoothing in time") < 0:
            raise SettingError("The smoothing in time cannot be negative. Give 0 for none.")
        whole(self.locations, "The smoothing across locations", 1, _MAX_WIDTH)


@dataclass(frozen=True)
class FieldRecipe:
    """Which quantity a section shows, how it is smoothed, and the factor on its velocities."""

    kind: FieldKind = "rms"
    smoothing: Smoothing = Smoothing()
    scale: float = 1.0

    def __post_init__(self) -> None:
        one_of(self.kind, "The kind of field", FIELD_KINDS)
        positive(self.scale, "The scale of the velocities")


def field_section(
    field: VelocityField,
    locations: Sequence[Location],
    axis: TimeAxis,
    recipe: FieldRecipe | None = None,
) -> Float32Array:
    """The field sampled as `values[location, time]`, in m/s, metres for depth, or eta; all finite.

    Interval velocities are the Dix layers between picks; an impossible layer continues the one
    above it. Every kind of velocity is linear in 1/v² between picked locations, and eta is
    linear itself. The recipe's scale leaves eta as it is.
    """
    recipe = recipe or FieldRecipe()
    if not field:
        raise SettingError("There are no picks to make a velocity field from. Pick a location.")
    if not locations:
        return np.empty((0, axis.count), np.float32)
    if isinstance(field, FlatDatumField):
        return _on_flat_datum(field, locations, axis, recipe)
    times, time_window = axis.times, _time_window(recipe.smoothing.time, axis)

    is_eta = recipe.kind == "eta"

    def sloths(function: VelocityFunction) -> Float32Array:
        values = function.eta_at(times) if is_eta else _velocities(function, times, recipe.kind)
        if len(time_window) > 1:
            padded = np.pad(values, len(time_window) // 2, mode="edge")
            values = np.convolve(padded, time_window, mode="valid")
        return (values if is_eta else 1 / values**2).astype(np.float32)

    def along_horizons(location: Location) -> Float32Array:
        parts = field.parts(location) if recipe.kind in ("rms", "eta") else _layers(field, location)
        return np.asarray(sum(weight * sloths(function) for function, weight in parts), np.float32)

    section, width = np.zeros((len(locations), axis.count), np.float32), recipe.smoothing.locations
    if not followed_horizons(field):
        _blend_into(section, field.locations, locations, width, lambda at: sloths(field[at]))
    elif width > 1:
        _blend_into(section, _plain_locations(field), locations, width, along_horizons)
    else:
        for row, location in zip(section, locations, strict=True):
            row[:] = along_horizons(location)
    if is_eta:
        return section
    factor = recipe.scale * (np.maximum(times, 0) / 2 if recipe.kind == "depth" else 1.0)
    np.divide(np.asarray(factor, np.float32), np.sqrt(section, out=section), out=section)
    return section


def _on_flat_datum(
    field: FlatDatumField, locations: Sequence[Location], axis: TimeAxis, recipe: FieldRecipe
) -> Float32Array:
    """The section from the flat datum. It is smoothed before the move, and scaled after it."""
    if recipe.kind == "eta" and not field.has_eta:
        # Hyperbolic picks stay hyperbolic, as they do in a table.
        return np.zeros((len(locations), axis.count), np.float32)
    layer = field.layer(locations, axis)

    def floating(kind: FieldKind) -> Float32Array:
        own = replace(recipe, kind=kind, scale=1.0)
        return field_section(field.floating, locations, layer.floating_axis, own)

    values = floating(recipe.kind)
    if recipe.kind == "eta":
        return layer.eta(values, floating("rms")).astype(np.float32)
    if recipe.kind == "interval":
        moved = layer.intervals(values)
    elif recipe.kind == "depth":
        moved = layer.depths(values)
    else:
        moved = layer.means(values, 2 if recipe.kind == "rms" else 1)
    return (recipe.scale * moved).astype(np.float32)


def _layers(field: VelocityField, location: Location) -> list[tuple[VelocityFunction, float]]:
    """The field's `parts` at a location, without the corners that horizons add between picks.

    Those would split a Dix layer in two, everywhere but at the picked locations.
    """
    layers = []
    unmoved = VelocityField.parts(field, location)
    for (moved, weight), (picked, _) in zip(field.parts(location), unmoved, strict=True):
        if len(moved.times) > len(picked.times):
            kept = np.isin(moved.velocities, picked.velocities)
            moved = VelocityFunction(moved.times[kept], moved.velocities[kept])
        layers.append((moved, weight))
    return layers


def _blend_into(
    section: Float32Array,
    picked: Sequence[Location],
    locations: Sequence[Location],
    width: int,
    sloths_at: Callable[[Location], Float32Array],
) -> None:
    """Fill `section` with 1/v² or eta, interpolated and smoothed over `width` location numbers."""
    count = section.shape[1]

    @lru_cache(maxsize=int(_CACHED_SAMPLES // count))
    def sloths(index: int) -> Float32Array:
        return sloths_at(picked[index])

    batch = max(1, _BLENDED_SAMPLES // count)
    blocks = _lateral_weights(tuple(picked)).blocks(locations, width)
    for rows, window, blend in blocks:
        used = np.unique(blend.indices)
        cells = np.zeros((blend.shape[0], count), np.float32)
        for first in range(0, len(used), batch):
            some = used[first : first + batch].tolist()
            cells += blend[:, some].astype(np.float32) @ np.array(list(map(sloths, some)))
        section[rows] = cells if window is None else window @ cells


def impossible_layers_note(field: VelocityField, location_name: str = "CDP") -> str | None:
    """A warning if any picks imply an impossible Dix interval; else None."""
    found = [
        location
        for location, function in own_picks(field).items()
        if np.isnan(interval_velocities(function.times, function.velocities)).any()
    ]
    if not found:
        return None
    others = f" and {len(found) - 1} more" if len(found) > 1 else ""
    where = describe_location(found[0], location_name)
    return (
        f"The picks at {where}{others} fall too fast for any interval "
        "velocity (an impossible Dix interval). Such a layer takes the velocity of the one above "
        "it. Correct those picks."
    )


@lru_cache(maxsize=1)
def _plain_locations(field: VelocityField) -> list[Location]:
    """Locations between which the field is linear, cached because every chunk needs the same."""
    return plain_field(field).locations


@lru_cache(maxsize=2)
def _lateral_weights(picked: tuple[Location, ...]) -> LateralWeights:
    """The picks' triangulation, cached because every chunk of a section needs the same one."""
    return LateralWeights(picked)


def _velocities(function: VelocityFunction, times: FloatArray, kind: FieldKind) -> FloatArray:
    if kind == "rms":
        return function(times)
    layers = interval_velocities(function.times, function.velocities)
    possible = np.where(np.isnan(layers), 0, np.arange(len(layers)))
    # The RMS velocity is constant below the last pick, and so Dix's equals it there.
    layers = np.append(layers[np.maximum.accumulate(possible)], function.velocities[-1])
    # A sample that lies on a pick, to rounding, belongs to the layer that ends there.
    layer = np.searchsorted(function.times, times - 1e-9)
    if kind == "interval":
        return layers[layer]
    tops = np.append(0.0, function.times)
    paths = np.append(0.0, np.cumsum(layers[:-1] * np.diff(tops)))
    path = paths[layer] + layers[layer] * (times - tops[layer])
    average: FloatArray = np.divide(path, times, out=layers[layer], where=times > 0)
    return average


def _time_window(seconds: float, axis: TimeAxis) -> FloatArray:
    """The weights, of sum one, of the samples within a triangle of that full width."""
    half = (min(max(seconds / axis.dt, 1), 2 * axis.count) + 1) / 2
    reach = math.ceil(half) - 1
    weights: FloatArray = 1 - np.abs(np.arange(-reach, reach + 1)) / half
    weights /= weights.sum()
    return weights
