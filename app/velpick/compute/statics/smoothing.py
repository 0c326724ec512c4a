"""Smoothing of values that lie scattered along a line or over a map."""

import numpy as np

from velpick.core.arrays import FloatArray

_CELLS_PER_SIGMA, _MOST_CELLS = 8, 1_000_000


def smoothed(
    places: FloatArray, values: FloatArray, weights: FloatArray, sigma: float
) -> FloatArray:
    """At each of the `places[point, (x, y)]`, the weighted mean of the values in a Gaussian bell.

    The points are binned, so the cost grows only with their number. The result is NaN where no
    point with weight is within reach.
    """
    # Imported here, since every survey loads this module and few need it.
    from scipy import ndimage

    centred = places - places.mean(axis=0)
    # Turned to its own axes, a line in any direction needs only a narrow grid.
    turned = centred @ np.linalg.eigh(centred.T @ centred)[1]
    extent = np.ptp(turned, axis=0)
    cell = max(sigma / _CELLS_PER_SIGMA, float(np.sqrt(extent.prod() / _MOST_CELLS)))
    cell = max(cell, float(extent.max()) / _MOST_CELLS)
    cells = (turned - turned.min(axis=0)) / cell
    shape = tuple(np.rint(cells.max(axis=0)).astype(np.int64) + 1)
    flat = np.ravel_multi_index(tuple(np.rint(cells).astype(np.int64).T), shape)

    def spread(amounts: FloatArray) -> FloatArray:
        grid = np.bincount(flat, amounts, int(np.prod(shape))).reshape(shape)
        blurred = ndimage.gaussian_filter(grid, sigma / cell, mode="constant")
        return np.asarray(ndimage.map_coordinates(blurred, cells.T, order=1, mode="nearest"))

    totals = spread(weights)
    return spread(weights * values) / np.where(totals > 0, totals, np.nan)
