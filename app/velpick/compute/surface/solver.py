"""The least-squares values of a grid's nodes, given weighted points and penalties on roughness."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from velpick.compute.kernels.blas import one_blas_thread
from velpick.compute.surface.grid import Grid, cell_widths, roughness
from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property

# The weight of the slope beside that of the curvature. Curvature alone would carry a trend on
# into a gap or beyond an end, and slope alone would flatten real trends there.
_TENSION = 0.3
# Detail finer than this in time is averaged further sideways. Dix's formula magnifies it, and
# layers go on from one location to the next where the errors of picks do not.
_DETAIL_NODES = 2.0
# Keeps a system solvable whose points leave some of the surface free.
_DAMPING = 1e-9
_TOLERANCE, _MOST_ITERATIONS = 1e-4, 300


@dataclass(frozen=True, eq=False)
class Solver:
    """Minimises Σ weight·(surface − value)² plus the roughness of the surface.

    Sideways, the surface is averaged over about `reach` CMP spacings where the points have the
    usual `density`: weight per node in time, and per unit of length or area. Down each column of
    nodes, `vertical` is the matrix of its penalty per unit of length or area.
    """

    grid: Grid
    reach: float
    density: float
    vertical: FloatArray

    @one_blas_thread()
    def solve(
        self,
        design: sparse.csr_array,
        values: FloatArray,
        weights: FloatArray,
        start: FloatArray | None = None,
    ) -> FloatArray:
        """The nodes' values. `design` takes them to the points, and `start` is a first guess."""
        start = np.zeros(self.grid.size) if start is None else start
        weighted = sparse.csr_array(design.T @ sparse.diags_array(weights))
        data = sparse.csr_array(weighted @ design)
        wanted = weighted @ (values - design @ start) - self._penalty @ start
        if min(self.grid.shape[:2]) == 1:
            return start + _solve_banded(sparse.csr_array(data + self._penalty), wanted)
        return start + self._iterate(data, wanted)

    @cached_property
    def _lateral(self) -> list[sparse.csr_array]:
        """The penalty along each of the two lateral axes."""
        slope, curvature = _TENSION * self.reach**2, self.reach**4
        return [
            self.density * (slope * roughness(nodes, 1) + curvature * roughness(nodes, 2))
            for nodes in (self.grid.across, self.grid.along)
        ]

    @cached_property
    def _column(self) -> FloatArray:
        return self.vertical + _DAMPING * self.density * np.eye(len(self.vertical))

    @cached_property
    def _detail(self) -> FloatArray:
        """What the lateral penalty weighs in a column: its values, and its changes with time."""
        nodes = np.arange(len(self.grid.times), dtype=np.float64)
        return np.asarray(np.eye(len(nodes)) + _DETAIL_NODES**2 * roughness(nodes, 1).toarray())

    @cached_property
    def _penalty(self) -> sparse.csr_array:
        grid, (across, along) = self.grid, self._lateral
        lateral = sparse.kron(across, sparse.diags_array(cell_widths(grid.along))) + sparse.kron(
            sparse.diags_array(cell_widths(grid.across)), along
        )
        sideways = sparse.kron(lateral, sparse.csr_array(self._detail))
        down = sparse.kron(sparse.diags_array(grid.areas), sparse.csr_array(self._column))
        return sparse.csr_array(sideways + down)

    @cached_property
    def _lateral_modes(self) -> list[tuple[FloatArray, FloatArray]]:
        axes = zip(self._lateral, (self.grid.across, self.grid.along), strict=True)
        return [linalg.eigh(each.toarray(), np.diag(cell_widths(nodes))) for each, nodes in axes]

    def _iterate(self, data: sparse.csr_array, wanted: FloatArray) -> FloatArray:
        """Conjugate gradients, since a map's direct factors would be too large.

        Were the points spread evenly, the system would separate along its three axes. The exact
        solution of that one is the preconditioner.
        """
        grid = self.grid
        evenly = data.sum(axis=1).reshape(-1, len(grid.times)).sum(axis=0) / grid.areas.sum()
        (first, across), (second, along) = self._lateral_modes
        third, down = linalg.eigh(self._column + np.diag(evenly), self._detail)
        spectrum = np.abs(first[:, None, None] + second[:, None]) + np.abs(third)

        def transformed(
            cube: FloatArray, a: FloatArray, b: FloatArray, c: FloatArray
        ) -> FloatArray:
            return np.asarray(b @ np.tensordot(a, cube, 1) @ c.T)

        def precondition(residual: FloatArray) -> FloatArray:
            modes = transformed(residual.reshape(grid.shape), across.T, along.T, down.T)
            return transformed(modes / spectrum, across, along, down).ravel()

        inverse = LinearOperator(data.shape, precondition, dtype=np.float64)
        system = data + self._penalty
        return np.asarray(
            cg(system, wanted, rtol=_TOLERANCE, maxiter=_MOST_ITERATIONS, M=inverse)[0]
        )


def _solve_banded(system: sparse.csr_array, wanted: FloatArray) -> FloatArray:
    lower = sparse.tril(system, format="coo")
    bands = np.zeros((int((lower.row - lower.col).max()) + 1, len(wanted)))
    bands[lower.row - lower.col, lower.col] = lower.data
    # Rounding must not make a very stiff system indefinite.
    bands[0] *= 1 + 1e-13
    return np.asarray(linalg.solveh_banded(bands, wanted, lower=True, overwrite_ab=True))
