"""The datum of an output: its elevation at any location, and velocities moved to the flat one."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from velpick.compute.statics.datum import under_layer
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.picks import VelocityFunction
from velpick.core.plan import Plan, Stride
from velpick.core.statics import Datum
from velpick.workflows.survey import Survey

# The floating datum is smooth, so a field follows it well enough with functions at so many places.
_MOST_FUNCTIONS = 5000


def datum_elevations(survey: Survey, datum: Datum, positions: IntArray) -> FloatArray:
    """The elevation (m) of time zero at the gathers at these positions."""
    if datum.flat:
        return np.full(len(positions), datum.elevation)
    return survey.shifts.floating_datum(datum)[positions]


def nearest_positions(geometry: Geometry, locations: Sequence[Location]) -> IntArray:
    """The position of each location's gather, or of the nearest one."""
    return np.array([geometry.nearest(at) for at in locations], np.int64)


def picks_on(datum: Datum, picks: VelocityField, survey: Survey) -> VelocityField:
    """Picks that were made on the floating datum, as they are on this one."""
    if not datum.flat:
        return picks
    times = survey.shifts.to_flat_datum(datum)[nearest_positions(survey.geometry, picks.locations)]
    moved = {
        at: under_layer(function, time, datum.velocity)
        for (at, function), time in zip(picks.items(), times.tolist(), strict=True)
    }
    if picks and not all(moved.values()):
        raise SettingError(
            "The flat datum lies below every pick of some locations. Raise it to the surface, or "
            "above.",
            "datum",
        )
    return VelocityField(moved, picks.units)


def field_on(datum: Datum | None, picks: VelocityField, survey: Survey) -> VelocityField:
    """The whole field on this datum: it follows the relief between the picked locations too.

    Between a flat datum and the floating one below it, it has the replacement velocity.
    """
    if datum is None or not datum.flat:
        return picks
    geometry = survey.geometry
    step = math.ceil((len(geometry) / _MOST_FUNCTIONS) ** (0.5 if geometry.is_3d else 1))
    places = [*Plan(Stride(step=step), Stride(step=step)).locations(geometry)]
    places += [geometry.locations[-1], *picks] if not geometry.is_3d else []
    functions = {at: _from_time_zero(picks.at(at), survey.axis.t_last) for at in places}
    return picks_on(datum, VelocityField(functions, picks.units), survey)


def _from_time_zero(function: VelocityFunction, end: float) -> VelocityFunction:
    """The same function with picks from zero to `end` (s), close where a layer bends it most."""
    first, last = function.picks[0], function.picks[-1]
    shares = (0, 0.125, 0.25, 0.5) if first.time > 0 else ()
    above = [replace(first, time=first.time * share) for share in shares]
    below = [replace(last, time=end)] if end > last.time else []
    return VelocityFunction.from_picks([*above, *function, *below])
