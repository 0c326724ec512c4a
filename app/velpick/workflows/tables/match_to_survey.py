"""Adapts a table's picks to the data: converts locations, shifts times and thins picks."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from velpick.compute.velocity.thinning import needed_points
from velpick.core.checks import finite
from velpick.core.errors import PickTableError, SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry, Location
from velpick.core.messages import Message
from velpick.core.picks import VelocityFunction
from velpick.core.units import without_residue

if TYPE_CHECKING:
    # Converting a table should not wait for the compiler to load.
    from velpick.workflows.survey import Survey

THINNING_TOLERANCE = 0.005


def located_on(field: VelocityField, geometry: Geometry) -> VelocityField:
    """The field keyed as the data is: by CDP in 2-D, by inline and crossline in 3-D."""
    located, notes = relocated(field, geometry)
    warn(*notes)
    return located


def relocated(field: VelocityField, geometry: Geometry) -> tuple[VelocityField, list[str]]:
    """The field keyed as the data is, and a list of the warnings that `located_on` issues."""
    if not field or field.is_3d == geometry.is_3d:
        return field, []
    places: dict[Location, Location]
    if field.is_3d:
        places = {at: at[1] for at in field if isinstance(at, tuple)}
        if len({at[0] for at in field if isinstance(at, tuple)}) > 1:
            raise PickTableError(
                "The picks lie on several inlines, but the data is 2-D. Use a table keyed by CDP, "
                + Message("or open the data with {key:inline-crossline}.", ImportSettings)
            )
    else:
        places = {at: geometry.locations[geometry.position(at)] for at in field if at in geometry}
        places |= _extrapolated_locations(
            [at for at in field if isinstance(at, int) and at not in places], geometry
        )
    if not places:
        raise PickTableError(
            "The picks are keyed by CDP numbers that this 3-D data does not have. Use a table "
            "keyed by inline and crossline."
        )
    lost = len(field) - len(places)
    note = f"Functions left out, since their CDP has no inline and crossline in the data: {lost}."
    located = VelocityField({place: field[at] for at, place in places.items()}, field.units)
    return located, [note] if lost else []


def _extrapolated_locations(cdps: list[int], geometry: Geometry) -> dict[Location, Location]:
    """Where CDPs that the data lack lie, if its bins are numbered row by row without exception."""
    if not cdps or geometry.inline is None or geometry.crossline is None:
        return {}
    grid = np.column_stack([geometry.inline, geometry.crossline])
    steps = np.maximum(np.gcd.reduce(grid - grid[0]), 1)
    bins = (grid - grid[0]) // steps
    counts = geometry.cdp - geometry.cdp[0]
    fit, _, rank, _ = np.linalg.lstsq(bins, counts)
    rates = np.rint(fit).astype(np.int64)
    fast, slow = np.argsort(np.abs(rates))
    is_regular = rank == 2 and abs(rates[fast]) == 1 < abs(rates[slow])
    if not is_regular or not np.array_equal(bins @ rates, counts):
        return {}
    middle = (bins[:, fast].min() + bins[:, fast].max()) / 2
    wanted = np.array(cdps) - geometry.cdp[0]
    found = np.empty((len(cdps), 2), np.int64)
    found[:, slow] = np.rint((wanted - middle * rates[fast]) / rates[slow])
    found[:, fast] = (wanted - found[:, slow] * rates[slow]) * rates[fast]
    places = (grid[0] + found * steps).tolist()
    return {cdp: (inline, crossline) for cdp, (inline, crossline) in zip(cdps, places, strict=True)}


@dataclass(frozen=True)
class TimeShift:
    """A shift of every pick's time, for a table on another datum. Velocities stay as they are.

    It is `constant` (s) plus `factor` times the trace header word at `byte` (ms), which is
    averaged over the location's gather, or the nearest one.
    """

    constant: float = 0.0
    byte: int | None = None
    factor: float = 1.0

    def __post_init__(self) -> None:
        finite(self.constant, "The time shift")
        finite(self.factor, "The factor of the header word")


def shifted(
    field: VelocityField, shift: TimeShift, survey: "Survey | None" = None
) -> tuple[VelocityField, list[str]]:
    """The field moved in time, and warnings. What rises above zero is cut off there."""
    functions, cut = {}, 0
    for location, function in field.items():
        seconds = shift.constant
        if shift.byte is not None:
            seconds += shift.factor * _header_time(survey, location, shift.byte)
        if not seconds:
            functions[location] = function
            continue
        moved = {without_residue(round(pick.time + seconds, 12)): pick for pick in function}
        picks = [replace(pick, time=time) for time, pick in moved.items() if time >= 0]
        above = [pick for time, pick in moved.items() if time < 0]
        if above and 0 not in moved:
            at = function.trajectory(-seconds)
            picks.append(replace(above[-1], time=0.0, velocity=at.velocity, eta=at.eta))
        cut += len(above)
        functions[location] = VelocityFunction.from_picks(picks)
    note = f"Picks shifted above time zero, where their functions now start: {cut}."
    return VelocityField(functions, field.units), [note] if cut else []


def _header_time(survey: "Survey | None", location: Location, byte: int) -> float:
    if survey is None:
        raise SettingError("A shift by a header word needs the seismic data. Open it first.")
    numbers = survey.source.gather(survey.geometry.nearest(location)).trace_numbers
    return float(survey.source.statics(numbers, byte).mean())


def thinned(field: VelocityField, tolerance: float = THINNING_TOLERANCE) -> VelocityField:
    """The field with fewer picks, within the fraction `tolerance` of its velocity at all times."""
    functions = {location: _thin(function, tolerance) for location, function in field.items()}
    return VelocityField(functions, field.units)


def _thin(function: VelocityFunction, tolerance: float) -> VelocityFunction:
    eta = function.eta if function.has_eta else None
    needed = needed_points(function.times, function.velocities, tolerance, eta=eta)
    return VelocityFunction.from_picks(function.picks[index] for index in needed)


def with_end_picks(field: VelocityField, record_end: float) -> VelocityField:
    """The field with picks added at time zero and at `record_end` (s). No velocity changes."""
    functions = {}
    for location, function in field.items():
        picks = list(function)
        if picks[0].time > 0:
            picks.insert(0, replace(picks[0], time=0.0))
        if picks[-1].time < (end := without_residue(record_end)):
            picks.append(replace(picks[-1], time=end))
        functions[location] = VelocityFunction.from_picks(picks)
    return VelocityField(functions, field.units)
