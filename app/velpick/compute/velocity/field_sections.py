"""A velocity field sampled as a section: RMS, interval or average velocity, or depth.

Interval velocities follow Dix (1955).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Literal, TypeAlias, get_args

import numpy as np

from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.checks import finite, one_of, positive, whole
from velpick.core.dix import interval_velocities
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location, describe_location
from velpick.core.neighbours import Neighbours
from velpick.core.picks import VelocityFunction
from velpick.core.time_axis import TimeAxis

FieldKind: TypeAlias = Literal["rms", "interval", "average", "depth"]
FIELD_KINDS: tuple[FieldKind, ...] = get_args(FieldKind)

# A wide window is sampled rather than summed: the field is smooth between picked locations.
_MOST_TAPS_2D = 129
_MOST_TAPS_3D = 11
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
    """The field sampled as `values[location, time]`, in m/s or, for depth, metres; all finite.

    Interval velocities are the Dix layers between picks; an impossible layer continues the one
    above it. Every kind of velocity is linear in 1/v² between picked locations.
    """
    # Imported here because it takes a noticeable part of the launch time.
    from scipy.sparse import csr_array

    recipe = recipe or FieldRecipe()
    if not field:
        raise SettingError("There are no picks to make a velocity field from. Pick a location.")
    if not locations:
        return np.empty((0, axis.count), np.float32)
    taps = _lateral_taps(recipe.smoothing.locations, field.is_3d)
    nodes: dict[Location, int] = {}
    columns = [
        nodes.setdefault(_shifted(location, shift), len(nodes))
        for location in locations
        for shift in taps
    ]
    starts = len(taps) * np.arange(len(locations) + 1)
    window = csr_array((np.tile(list(taps.values()), len(locations)), columns, starts))

    neighbours = _neighbours(tuple(field))
    parts = [neighbours.weights(node) for node in nodes]
    picked: dict[Location, int] = {}
    columns = [picked.setdefault(near, len(picked)) for part in parts for near, _ in part]
    weights = [weight for part in parts for _, weight in part]
    blend = csr_array((weights, columns, np.cumsum([0, *map(len, parts)])))

    sloths = np.empty((len(picked), axis.count), np.float32)
    times, time_window = axis.times, _time_window(recipe.smoothing.time, axis)
    for location, row in picked.items():
        velocities = _velocities(field[location], times, recipe.kind)
        padded = np.pad(velocities, len(time_window) // 2, mode="edge")
        sloths[row] = 1 / np.convolve(padded, time_window, mode="valid") ** 2
    section: Float32Array = (window @ blend).astype(np.float32) @ sloths
    factor = recipe.scale * (np.maximum(times, 0) / 2 if recipe.kind == "depth" else 1.0)
    np.divide(np.asarray(factor, np.float32), np.sqrt(section, out=section), out=section)
    return section


def impossible_layers_note(field: VelocityField) -> str | None:
    """A warning if any picks imply an impossible Dix interval; else None."""
    found = [
        location
        for location, function in field.items()
        if np.isnan(interval_velocities(function.times, function.velocities)).any()
    ]
    if not found:
        return None
    others = f" and {len(found) - 1} more" if len(found) > 1 else ""
    return (
        f"The picks at {describe_location(found[0])}{others} fall too fast for any interval "
        "velocity (an impossible Dix interval). Such a layer takes the velocity of the one above "
        "it. Correct those picks."
    )


@lru_cache(maxsize=2)
def _neighbours(picked: tuple[Location, ...]) -> Neighbours:
    """The picks' triangulation, cached because every chunk of a section needs the same one."""
    return Neighbours(picked)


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


def _triangle(width: float, most: float = math.inf) -> tuple[list[int], FloatArray]:
    """Up to `most` whole shifts within a triangle of that full width, and weights of sum one."""
    half = (width + 1) / 2
    reach = math.ceil(half) - 1
    step = max(1, math.ceil((2 * reach + 1) / most))
    shifts = step * np.arange(-(reach // step), reach // step + 1)
    weights = 1 - np.abs(shifts) / half
    return shifts.tolist(), weights / weights.sum()


def _time_window(seconds: float, axis: TimeAxis) -> FloatArray:
    return _triangle(min(max(seconds / axis.dt, 1), 2 * axis.count))[1]


def _lateral_taps(width: int, is_3d: bool) -> dict[tuple[int, int], float]:
    """The weight at each shift (across inlines, along the line)."""
    shifts, weights = _triangle(width, _MOST_TAPS_3D if is_3d else _MOST_TAPS_2D)
    along = list(zip(shifts, weights.tolist(), strict=True))
    across = along if is_3d else [(0, 1.0)]
    return {(i, j): first * second for (i, first), (j, second) in product(across, along)}


def _shifted(location: Location, shift: tuple[int, int]) -> Location:
    if isinstance(location, tuple):
        return location[0] + shift[0], location[1] + shift[1]
    return location + shift[1]
