"""A field as a plain table, which gives any program that interpolates the same velocities."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from velpick.compute.velocity.thinning import needed_points
from velpick.core.arrays import FloatArray
from velpick.core.checks import positive
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import SURFACE, Origin, Pick, VelocityFunction
from velpick.core.project.shaped_field import ShapedField, followed_horizons
from velpick.core.units import VELOCITY, DisplayUnits, without_residue

# How far the table may depart from the field, as fractions of velocity: down each added function,
# and between functions. With the rounding they stay under 0.2 %.
_TOLERANCE_IN_TIME, _TOLERANCE_ACROSS = 0.0003, 0.0012
# Added points lie at whole ticks of a second, and have so many digits of velocity.
_TICKS, _DIGITS = 100_000, 6
# What nobody has reviewed must not come out of a grid looking as if someone had.
_LEAST_REVIEWED_FIRST: tuple[Origin, ...] = ("automatic", "imported", "manual")
_MOST_GRID_PICKS = 5_000_000


def plain_field(field: VelocityField, gathers: Sequence[Location] = ()) -> VelocityField:
    """The picks, with supporting points for what completion and horizons imply.

    Where velocities follow horizons, functions are added too: on a line as many as it takes, and
    on a map at each of the `gathers`, or without those at the horizons' nodes.
    """
    if not isinstance(field, ShapedField):
        return field
    functions = dict(field.items())
    nodes = [at for horizon in followed_horizons(field) for at in horizon.locations]
    if nodes and field.is_3d:
        functions = {at: _sampled(field, at) for at in gathers or nodes} | functions
    elif nodes:
        cdps = [at for at in (*nodes, *field) if isinstance(at, int)]
        ends = min(cdps), max(cdps)
        functions = {at: _sampled(field, at) for at in ends} | functions
        between = np.array(gathers if gathers else range(ends[0], ends[1]), np.int64)
        _fill_line(field, functions, between.tolist())
    return VelocityField(functions, field.units)


def on_grid(field: VelocityField, step: float) -> VelocityField:
    """Every function at whole multiples of `step` (s), from zero until all picks are passed."""
    positive(step, "The step of the grid")
    last = max((float(function.times[-1]) for function in field.values()), default=0.0)
    if (last / step + 1) * len(field) > _MOST_GRID_PICKS:
        raise SettingError(
            f"That grid would have over {_MOST_GRID_PICKS:,} points. Give a larger step, in "
            "milliseconds."
        )
    times = [without_residue(step * row) for row in range(math.ceil(last / step - 1e-9) + 1)]
    units = DisplayUnits(field.units)

    def sampled(function: VelocityFunction) -> VelocityFunction:
        origins = {pick.origin for pick in function if not pick.is_support} or {"automatic"}
        origin = next(each for each in _LEAST_REVIEWED_FIRST if each in origins)
        speeds = (units.rounded(each, VELOCITY, _DIGITS) for each in function(times).tolist())
        return VelocityFunction.from_picks(
            Pick(time, speed, origin) for time, speed in zip(times, speeds, strict=True)
        ).with_eta_of(function)

    return VelocityField({at: sampled(function) for at, function in field.items()}, field.units)


def _fill_line(
    field: VelocityField, functions: dict[Location, VelocityFunction], cdps: list[int]
) -> None:
    """Add functions at some of the `cdps`, until interpolation gives the field at all of them."""
    spans = list(pairwise(sorted(at for at in functions if isinstance(at, int))))
    while spans:
        first, last = spans.pop()
        inside = cdps[np.searchsorted(cdps, first, "right") : np.searchsorted(cdps, last)]
        plain = VelocityField({first: functions[first], last: functions[last]})
        corners = np.union1d(functions[first].times, functions[last].times)
        # The middle is the likeliest to be missed, which ends the search at once.
        for at in sorted(inside, key=lambda at: abs(2 * at - first - last)):
            times = _quartered([corners, *(part.times for part, _ in field.parts(at))])
            table, own = plain.at(at), field.at(at)
            errors = np.abs(table(times) / own(times) - 1)
            if (errors + np.abs(table.eta_at(times) - own.eta_at(times))).max() > _TOLERANCE_ACROSS:
                functions[at] = _sampled(field, at)
                spans += [(first, at), (at, last)]
                break


def _sampled(field: VelocityField, location: Location) -> VelocityFunction:
    """The interpolated function at a location, as few supporting points."""
    corners = [part.times for part, _ in field.parts(location)]
    # Both ways, because the velocity jumps at a corner where a layer is pinched out.
    ticks = _quartered(corners) * _TICKS
    times = np.union1d(np.floor(ticks + 1e-6), np.ceil(ticks - 1e-6)) / _TICKS
    function, units = field.at(location), DisplayUnits(field.units)
    velocities, eta = function(times), function.eta_at(times) if function.has_eta else None
    return VelocityFunction.from_picks(
        Pick(times[row], units.rounded(velocities[row], VELOCITY, _DIGITS), "automatic", SURFACE)
        for row in needed_points(times, velocities, _TOLERANCE_IN_TIME, eta=eta)
    ).with_eta_of(function)


def _quartered(corners: list[FloatArray]) -> FloatArray:
    """All the times, and three between each pair, since a mean in 1/v² bends there."""
    times = np.unique(np.concatenate(corners))
    return np.interp(np.arange(4 * len(times) - 3) / 4, np.arange(len(times)), times)
