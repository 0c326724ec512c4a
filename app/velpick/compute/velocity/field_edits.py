"""Scaling and smoothing of a whole velocity field, and the locations that an edit changes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing, field_section
from velpick.core.checks import positive
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.neighbours import Neighbours
from velpick.core.picks import ETA_DECIMALS, VelocityFunction
from velpick.core.project.shaped_field import followed_horizons
from velpick.core.time_axis import TimeAxis
from velpick.core.units import VELOCITY, DisplayUnits

_SMOOTHING_SAMPLES = 1000
_LOCATIONS_PER_CHUNK = 2000


def scale_field(field: VelocityField, factor: float) -> VelocityField:
    """The field with every velocity, and its standard error, multiplied by `factor`."""
    positive(factor, "The scale of the velocities")
    scaled = {
        location: VelocityFunction.from_picks(
            replace(pick, velocity=pick.velocity * factor, sigma=pick.sigma and pick.sigma * factor)
            for pick in function
        )
        for location, function in field.items()
    }
    return VelocityField(scaled, field.units)


def smooth_field(field: VelocityField, smoothing: Smoothing) -> VelocityField:
    """The field smoothed: each pick keeps its time, and changes as the field does there."""
    if not field or smoothing == Smoothing():
        return field
    record = max(function.times[-1] for function in field.values()) + smoothing.time
    axis = TimeAxis(_SMOOTHING_SAMPLES + 1, (record or 1.0) / _SMOOTHING_SAMPLES)
    times, locations, smoothed = axis.times, field.locations, {}
    for start in range(0, len(locations), _LOCATIONS_PER_CHUNK):
        some = locations[start : start + _LOCATIONS_PER_CHUNK]
        # As a ratio, the grid's rounding of the corner at each pick cancels.
        ratios = field_section(field, some, axis, FieldRecipe(smoothing=smoothing))
        ratios /= field_section(field, some, axis)
        for location, ratio in zip(some, ratios, strict=True):
            function = field[location]
            velocities = function.velocities * np.interp(function.times, times, ratio)
            smoothed[location] = VelocityFunction.from_picks(
                replace(pick, velocity=velocity)
                for pick, velocity in zip(function, velocities.tolist(), strict=True)
            )
        if field.has_eta:
            changes = field_section(field, some, axis, FieldRecipe("eta", smoothing))
            changes -= field_section(field, some, axis, FieldRecipe("eta"))
            for location, change in zip(some, changes, strict=True):
                function = smoothed[location]
                eta = function.eta + np.interp(function.times, times, change)
                smoothed[location] = function.with_eta(eta.round(ETA_DECIMALS))
    return VelocityField(smoothed, field.units)


def rounded_field(field: VelocityField) -> VelocityField:
    """The field with the digits of velocity that a pick has, in its own unit. Times stay."""
    units = DisplayUnits(field.units)
    rounded = {
        location: VelocityFunction.from_picks(
            replace(
                pick,
                velocity=units.rounded(pick.velocity, VELOCITY, 5),
                sigma=pick.sigma and units.rounded(pick.sigma, VELOCITY, 3),
            )
            for pick in function
        )
        for location, function in field.items()
    }
    return VelocityField(rounded, field.units)


def changed_locations(
    old: VelocityField, new: VelocityField, locations: Sequence[Location]
) -> list[Location]:
    """Those of `locations` whose function, picked or interpolated, may differ between the two."""
    if not old or not new:
        return list(locations) if old or new else []
    if followed_horizons(old) != followed_horizons(new):
        return list(locations)
    if new.is_3d:
        return _changed_on_map(old, new, locations)
    kept = {at for at, function in old.items() if at in new and _alike(function, new[at])}
    between = [location for location in locations if location not in kept]
    # An edit reaches as far as the untouched functions on either side of it.
    unchanged, edited = np.sort(list(kept)), list({*old, *new} - kept)
    reached = np.isin(np.searchsorted(unchanged, between), np.searchsorted(unchanged, edited))
    return [location for location, hit in zip(between, reached, strict=True) if hit]


def _changed_on_map(
    old: VelocityField, new: VelocityField, locations: Sequence[Location]
) -> list[Location]:
    """Only the functions that bear on `locations` are compared, since each may need completing."""
    before = Neighbours(old.locations)
    # Adding or removing a location can also turn triangles that it is no corner of.
    after = None if old.locations == new.locations else Neighbours(new.locations)

    @cache
    def is_edited(at: Location) -> bool:
        return at not in new or not _alike(old[at], new[at])

    def is_changed(location: Location) -> bool:
        if location in old:
            return is_edited(location)
        weights = dict(before.weights(location))
        if any(map(is_edited, weights)):
            return True
        return after is not None and weights.keys() != dict(after.weights(location)).keys()

    return list(filter(is_changed, locations))


def _alike(one: VelocityFunction, other: VelocityFunction) -> bool:
    return one is other or (
        np.array_equal(one.times, other.times)
        and np.array_equal(one.velocities, other.velocities)
        and one.eta_profile == other.eta_profile
    )
