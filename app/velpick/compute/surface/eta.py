"""Eta as a surface, which must be smoothed and bent with the velocities that it trades off with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.surface.grid import Grid, roughness
from velpick.compute.surface.solver import Solver
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.picks import Pick, VelocityFunction, rounded_eta

# The standard error of an eta that states none.
_PICK_ERROR = 0.02
# The standard deviation of the change from one node in time to the next.
_NODE_CHANGE = 0.025


@dataclass(frozen=True, eq=False)
class Samples:
    """`values` with `weights`, at `times` (s) and at the locations numbered `owners`."""

    owners: IntArray
    times: FloatArray
    values: FloatArray
    weights: FloatArray

    @staticmethod
    def of(rows: Sequence[tuple[int, float, float, float]]) -> "Samples":
        """Samples from rows of the four fields' values."""
        owners, times, values, weights = np.reshape(rows, (-1, 4)).T
        return Samples(owners.astype(np.int64), times, values, weights)

    def smoothed(self, grid: Grid, places: FloatArray, stiffness: float) -> FloatArray:
        """A smooth surface through them, as `[location, node in time]`, within their range.

        The weights are those of eta: one over its variance.
        """
        area, count = float(grid.areas.sum()), len(grid.times)
        vertical = roughness(np.arange(count, dtype=np.float64), 1).toarray() / _NODE_CHANGE**2
        vertical *= len(np.unique(self.owners)) / area
        solver = Solver(grid, stiffness, float(self.weights.sum()) / area / count, vertical)
        nodes = solver.solve(
            grid.weights(places[self.owners], self.times), self.values, self.weights
        )
        columns: FloatArray = grid.lateral_weights(places) @ nodes.reshape(-1, count)
        return columns.clip(self.values.min(), self.values.max())


def eta_samples(
    functions: Sequence[VelocityFunction], wanted: Callable[[Pick], bool] = lambda _: True
) -> Samples:
    """The eta of the `wanted` picks as measurements. A supporting point is hardly one."""
    return Samples.of(
        [
            (owner, pick.time, pick.eta or 0.0, eta_weight(pick) * (0.05 if pick.is_support else 1))
            for owner, function in enumerate(functions)
            for pick in function
            if wanted(pick)
        ]
    )


def eta_weight(pick: Pick) -> float:
    """One over the variance of a pick's eta."""
    return max(pick.eta_sigma or 0.0, _PICK_ERROR) ** -2


def with_automatic_eta(function: VelocityFunction, eta: FloatArray) -> VelocityFunction:
    """The function whose automatic picks have their own values of `eta`; the others stay."""
    return VelocityFunction.from_picks(
        replace(pick, eta=rounded_eta(value)) if pick.origin == "automatic" else pick
        for pick, value in zip(function, eta.tolist(), strict=True)
    )
