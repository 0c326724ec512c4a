"""The datum of an output: its elevation at any location, and velocities moved to the flat one."""

from collections.abc import Sequence

import numpy as np

from velpick.compute.statics.datum import under_layer
from velpick.compute.velocity.flat_datum import FlatDatumField
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.statics import Datum
from velpick.workflows.survey import Survey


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
    """The field whose sections are on this datum, with the relief between the picks too."""
    if datum is None or not datum.flat:
        return picks
    times = survey.shifts.to_flat_datum(datum)
    return FlatDatumField(picks, survey.geometry, times, datum.velocity)
