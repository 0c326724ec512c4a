"""How well events support a surface, from which its picks get their confidence and sigma."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from velpick.compute.surface.fit import Points, Surface, agreement
from velpick.compute.surface.layout import usual_gap
from velpick.core.arrays import FloatArray

# Evidence is pooled over at least this many gaps between locations, and over nodes in time.
_LEAST_GAPS, _NODES = 2.0, 1.0
# The standard error, as a fraction of velocity, where there is no evidence at all.
_UNKNOWN_ERROR = 0.15


@dataclass(frozen=True, eq=False)
class Evidence:
    """Two maps `[location, time]`, at the times of a surface's grid.

    `support` runs from 0 to 1, which it nears where all locations nearby have sure events on the
    surface. `errors` are the surface's standard errors, as fractions of velocity.
    """

    support: FloatArray
    errors: FloatArray


def pool_evidence(
    surface: Surface, places: FloatArray, points: Points, scanned: FloatArray
) -> Evidence:
    """The evidence at `places`, of `points` that were found at the `scanned` ones."""
    grid, at = surface.grid, scanned[points.owners]
    trust = points.trust * agreement(surface.misfits(scanned, points), points.errors)
    width = max(surface.stiffness, _LEAST_GAPS * usual_gap(scanned))
    sideways = grid.lateral_weights(places) @ sparse.kron(
        _gaussian(grid.across, width), _gaussian(grid.along, width), format="csr"
    )
    down = _gaussian(np.arange(len(grid.times), dtype=np.float64), _NODES).toarray()
    to_nodes = grid.weights(at, points.times).T

    def pooled(values: FloatArray) -> FloatArray:
        return np.asarray(sideways @ (to_nodes @ values).reshape(-1, len(down)) @ down)

    locations = sideways @ grid.lateral_weights(scanned).sum(axis=0)
    per_location = pooled(trust) / np.maximum(locations, 1)[:, None]
    errors = (pooled(trust / points.errors**2) + _UNKNOWN_ERROR**-2) ** -0.5
    return Evidence(-np.expm1(-2 * per_location), errors)


def _gaussian(nodes: FloatArray, width: float) -> sparse.csr_array:
    """Weights between nodes that are 1 at no distance, and are cut off at three widths."""
    starts, stops = (np.searchsorted(nodes, nodes + side * 3 * width) for side in (-1, 1))
    columns = np.concatenate([np.arange(*span) for span in zip(starts, stops, strict=True)])
    distances = nodes[columns] - np.repeat(nodes, stops - starts)
    rows = np.append(0, np.cumsum(stops - starts))
    return sparse.csr_array((np.exp(-0.5 * (distances / width) ** 2), columns, rows))
