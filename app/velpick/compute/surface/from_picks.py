"""The smooth surface through any set of picks, all of which are taken as noisy measurements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.surface.eta import eta_samples, with_automatic_eta
from velpick.compute.surface.fit import Points, fit_surface
from velpick.compute.surface.grid import Grid
from velpick.compute.surface.layout import positions
from velpick.compute.surface.sampling import supported_function
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry
from velpick.core.picks import SURFACE, Pick, VelocityFunction
from velpick.core.progress import Monitor

PICK_ERROR = 0.015
"""The standard error of a pick beyond any that it states, as a fraction of its velocity."""

# A supporting point is no measurement, and a doubtful pick is still a little of one.
_LEAST_TRUST = 0.05
# Finer than for picking, since Dix's formula shows every corner of a function.
_TOLERANCE = 0.0002


@dataclass(frozen=True)
class FittedField:
    """A velocity field on one surface, the stiffness of that (CMPs), and warnings for the user."""

    field: VelocityField
    stiffness: float
    notes: tuple[str, ...] = ()


def fit_field(
    field: VelocityField,
    geometry: Geometry | None = None,
    stiffness: float | None = None,
    monitor: Monitor | None = None,
) -> FittedField:
    """The field at the same locations, moved on to the smooth, Dix-admissible surface through it.

    Each pick keeps its time and becomes automatic. Every function spans the times of the whole
    field, through supporting points. Eta is smoothed as far sideways.
    """
    if not field:
        raise SettingError("There are no picks to fit a surface to. Pick a location.")
    functions = list(field.values())
    places, points = positions(field.locations, geometry), pick_points(functions)
    grid = Grid.around(places, points.times.min(), points.times.max())
    surface = fit_surface(grid, places, points, stiffness, monitor=monitor)
    fitted = {}
    for location, function, column in zip(field, functions, surface.columns(places), strict=True):
        velocities = grid.down(column, function.times).tolist()
        picks = [
            replace(pick, velocity=velocity, origin="automatic")
            for pick, velocity in zip(function, velocities, strict=True)
            if not pick.is_support
        ]
        fitted[location] = supported_function(picks, grid.times, column, _support, _TOLERANCE)
    if field.has_eta:
        eta = eta_samples(functions).smoothed(grid, places, surface.stiffness)
        for (location, function), column in zip(fitted.items(), eta, strict=True):
            fitted[location] = with_automatic_eta(function, grid.down(column, function.times))
    return FittedField(VelocityField(fitted, field.units), surface.stiffness)


def pick_points(
    functions: Sequence[VelocityFunction], wanted: Callable[[Pick], bool] = lambda _: True
) -> Points:
    """The `wanted` picks of some functions as measurements, trusted by their confidence."""
    rows = [
        (
            owner,
            pick.time,
            pick.velocity,
            (pick.sigma or 0) / pick.velocity,
            (not pick.is_support) * (1.0 if pick.confidence is None else pick.confidence),
        )
        for owner, function in enumerate(functions)
        for pick in function
        if wanted(pick)
    ]
    owners, times, velocities, errors, trust = np.reshape(rows, (-1, 5)).T
    errors, trust = np.hypot(errors, PICK_ERROR), np.maximum(trust, _LEAST_TRUST)
    return Points(owners.astype(np.int64), times, velocities, errors, trust)


def _support(time: float, velocity: float) -> Pick:
    return Pick(time, velocity, "automatic", SURFACE)
