"""Where locations lie, in units of the distance between neighbouring CMPs."""

from collections.abc import Sequence

import numpy as np

from velpick.compute.crs.midpoints import distances_from_coordinates
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.core.location import Geometry, Location


def positions(locations: Sequence[Location], geometry: Geometry | None = None) -> FloatArray:
    """`[location, (across, along)]` in CMP spacings. On a 2-D line, across is zero.

    The distances are true ones where the `geometry` has coordinates that make sense. Otherwise
    they follow the CDP, or inline and crossline, numbers.
    """
    numbers = np.array(locations, np.float64).reshape(len(locations), -1)
    if numbers.shape[1] == 2:
        return numbers * _bin_sizes(geometry)
    along = numbers[:, 0]
    if geometry is not None and not geometry.is_3d and len(geometry) > 1:
        along = _along_line(along, geometry)
    return np.column_stack([np.zeros(len(along)), along])


def usual_gap(places: FloatArray) -> float:
    """The usual distance between neighbouring places, along the axis where it is less."""
    steps = [np.diff(np.unique(axis)) for axis in places.T]
    return max(min((float(np.median(each)) for each in steps if len(each)), default=1.0), 1.0)


def _along_line(cdps: FloatArray, geometry: Geometry) -> FloatArray:
    try:
        distances = distances_from_coordinates(geometry.cdp, geometry.x, geometry.y)
    except SettingError:
        return cdps
    # Numbers give the scale, so that a file of every tenth CMP has its CMPs ten apart.
    span = float(geometry.cdp[-1] - geometry.cdp[0])
    per_number = np.median(np.diff(distances) / np.diff(geometry.cdp)) or distances[-1] / span
    beyond = cdps - np.clip(cdps, geometry.cdp[0], geometry.cdp[-1])
    return np.asarray(np.interp(cdps, geometry.cdp, distances / per_number) + beyond)


def _bin_sizes(geometry: Geometry | None) -> FloatArray:
    """The distance per inline number and per crossline number, over the lesser of the two."""
    if geometry is None or geometry.inline is None or geometry.crossline is None:
        return np.ones(2)
    known = np.isfinite(geometry.x + geometry.y)
    numbers: IntArray = np.column_stack([geometry.inline, geometry.crossline])[known]
    if not known.any():
        return np.ones(2)
    points = np.column_stack([geometry.x, geometry.y])[known]
    steps, _, rank, _ = np.linalg.lstsq(
        numbers - numbers.mean(axis=0), points - points.mean(axis=0)
    )
    sizes: FloatArray = np.hypot(*steps.T)
    return sizes / sizes.min() if rank == 2 and sizes.min() > 1e-3 * sizes.max() else np.ones(2)
