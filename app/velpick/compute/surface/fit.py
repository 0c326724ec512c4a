"""The robust fit of a smooth, Dix-admissible surface to measured velocities.

The surface is ln v of the RMS velocity. It pays for bending along the line and in time, and where
the measurements end it goes on with their trend, which slowly levels off.
"""

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from velpick.compute.surface.grid import Grid, roughness
from velpick.compute.surface.layout import usual_gap
from velpick.compute.surface.solver import Solver
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.cached import cached_property
from velpick.core.progress import Monitor

LEAST_RISE = -0.3
"""The least d(ln v)/d(ln t). It keeps interval velocities above 0.63 of the RMS velocity."""

# The usual change of the slope of ln v over the whole record, as a random walk in ln t, since
# velocity bends most near the top.
_BEND = 10.0
# Beyond the points, the slope dies away over this share of the record.
_LEVELLING = 0.3
# However steep their trend, the surface goes no further than this beyond the points, in ln v.
_MOST_BEYOND = 0.4
# A point this many standard errors from the surface counts half.
_OUTLIER_ERRORS = 2.0
# The first rounds forgive more, so that a poor start does not decide which points are outliers.
_LENIENCE = (3.0, 2.0, 1.5, 1.0, 1.0, 1.0)
# The stiffnesses that are tried, in gaps between the locations that have points.
_TRIED_GAPS = 2.0 ** np.arange(4, -2.5, -1)
_LEAST_STIFFNESS = 1.5
_USUAL_STIFFNESS = 4.0
# Locations are left out in runs this long, since neighbours share their errors.
_RUN_CMPS = 5
_FOLDS = 4
# A stiffer surface is as good while it predicts worse by under so many standard errors. One that
# is softer than the gap keeps nearly all the noise of its points, and needs clearer proof.
_TOLERATED_ERRORS, _TOLERATED_BELOW_GAP = 0.5, 2.0
_MEDIAN_OF_NORMAL = 0.6745
# So much trust in all, such as that of one sure pick, vouches for the slowest velocity.
_SLOWEST_TRUST = 0.5
_WATER = 1500.0
_FEWEST_RUNS = 6


@dataclass(frozen=True, eq=False)
class Points:
    """Measured velocities: each at one of a list of locations, and at a time (s).

    `errors` are standard errors as fractions of velocity, and `trust` runs from 0 to 1.
    """

    owners: IntArray
    times: FloatArray
    velocities: FloatArray
    errors: FloatArray
    trust: FloatArray

    def __len__(self) -> int:
        return len(self.times)

    def select(self, which: BoolArray | IntArray) -> "Points":
        return Points(*(getattr(self, each.name)[which] for each in fields(self)))

    @staticmethod
    def joined(*parts: "Points") -> "Points":
        columns = ([getattr(part, each.name) for part in parts] for each in fields(Points))
        return Points(*map(np.concatenate, columns))


@dataclass(frozen=True, eq=False)
class Surface:
    """ln of the RMS velocity (m/s) at the nodes of a grid, and the stiffness that gave it."""

    grid: Grid
    values: FloatArray
    stiffness: float

    def at(self, places: FloatArray, times: FloatArray) -> FloatArray:
        """Velocities (m/s) at pairs of place and time."""
        return np.asarray(np.exp(self.grid.weights(places, times) @ self.values))

    def misfits(self, places: FloatArray, points: Points) -> FloatArray:
        """How far above the surface points lie, in ln v. Their owners index `places`."""
        return np.asarray(np.log(points.velocities / self.at(places[points.owners], points.times)))

    def floored(self, places: FloatArray, points: Points) -> "Surface":
        """The surface, nowhere slower than both water and its slowest trusted points.

        Above the first reflection, as over a sloping sea floor, the trend would otherwise go on
        falling.
        """
        misfits = self.misfits(places, points)
        logs, trust = (
            np.log(points.velocities) - misfits,
            points.trust * agreement(misfits, points.errors),
        )
        order = np.argsort(logs)
        totals = np.cumsum(trust[order])
        floor = logs[order][np.searchsorted(totals, min(_SLOWEST_TRUST, totals[-1] / 100))]
        return replace(self, values=np.maximum(self.values, min(floor, math.log(_WATER))))

    def columns(self, places: FloatArray) -> FloatArray:
        """Velocities (m/s) as `[place, time]`, at the times of the grid."""
        columns = self.values.reshape(-1, len(self.grid.times))
        return np.asarray(np.exp(self.grid.lateral_weights(places) @ columns))


def agreement(misfits: FloatArray, errors: FloatArray) -> FloatArray:
    """From 0 to 1: how far a point counts that lies `misfits` (in ln v) from the surface."""
    return np.asarray(1 / (1 + (misfits / (_OUTLIER_ERRORS * errors)) ** 2))


def fit_surface(
    grid: Grid,
    places: FloatArray,
    points: Points,
    stiffness: float | None = None,
    start: Surface | None = None,
    monitor: Monitor | None = None,
) -> Surface:
    """The surface through `points`, whose owners index `places`.

    `stiffness` is the number of CMPs over which velocities are averaged. Without one, the
    stiffness that best predicts locations that are left out is taken. Points far from the rest
    lose their weight, judged at first against the `start`, or else against a stiff surface.
    """
    problem, monitor = _Problem(grid, places, points), monitor or Monitor()
    gap = problem.gap
    if start is None:
        values = problem.robust(max(8 * gap, stiffness or 0), None, _LENIENCE, monitor)
    else:
        values = start.values
    if stiffness is None:
        values = problem.robust(2 * gap, values, _LENIENCE[-3:], monitor)
        stiffness = problem.best_stiffness(values, monitor)
    values = problem.robust(stiffness, values, _LENIENCE[-4:], monitor)
    values = values.clip(problem.logs.min() - _MOST_BEYOND, problem.logs.max() + _MOST_BEYOND)
    columns = admissible(values.reshape(-1, len(grid.times)), grid.times)
    return Surface(grid, columns.ravel(), stiffness)


def fit_plainly(grid: Grid, places: FloatArray, points: Points) -> Surface:
    """The surface that follows points closely, for those that are smooth already."""
    problem = _Problem(grid, places, points)
    stiffness = problem.gap / 2
    return Surface(grid, problem.robust(stiffness, None, (), Monitor()), stiffness)


def admissible(logs: FloatArray, times: FloatArray) -> FloatArray:
    """ln v at rising `times` (the last axis), moved just enough to keep the `LEAST_RISE`."""
    floor = LEAST_RISE * np.log(times)
    excess = logs - floor
    from_above = np.maximum.accumulate(excess, axis=-1)
    from_below = np.flip(np.minimum.accumulate(np.flip(excess, -1), axis=-1), -1)
    return np.asarray((from_above + from_below) / 2 + floor)


@dataclass(frozen=True, eq=False)
class _Problem:
    """One set of points on one grid, to be fitted at any stiffness."""

    grid: Grid
    places: FloatArray
    points: Points

    @cached_property
    def design(self) -> sparse.csr_array:
        return self.grid.weights(self.places[self.points.owners], self.points.times)

    @cached_property
    def logs(self) -> FloatArray:
        return np.log(self.points.velocities)

    @cached_property
    def weights(self) -> FloatArray:
        return self.points.trust / self.points.errors**2

    @cached_property
    def gap(self) -> float:
        return usual_gap(self.places)

    def solver(self, stiffness: float) -> Solver:
        area, count = float(self.grid.areas.sum()), len(self.grid.times)
        locations = len(np.unique(self.points.owners))
        vertical = _vertical_roughness(self.grid.times) * locations / area
        return Solver(self.grid, stiffness, float(self.weights.sum()) / area / count, vertical)

    def counted(self, values: FloatArray, lenience: float = 1.0) -> FloatArray:
        """The points' weights, less for those that lie far from a surface."""
        misfits = self.logs - self.design @ values
        return self.weights * agreement(
            misfits, lenience * self.scatter(values) * self.points.errors
        )

    def scatter(self, values: FloatArray) -> float:
        """By what factor the points scatter about a surface more than their errors say."""
        ratios = np.abs(self.logs - self.design @ values) / self.points.errors
        usual = np.quantile(ratios, 0.5, weights=self.points.trust, method="inverted_cdf")
        return max(float(usual) / _MEDIAN_OF_NORMAL, 1.0)

    def robust(
        self,
        stiffness: float,
        values: FloatArray | None,
        leniences: tuple[float, ...],
        monitor: Monitor,
    ) -> FloatArray:
        """The nodes' values by iteratively reweighted least squares."""
        solver = self.solver(stiffness)
        if values is None:
            level = np.full(self.grid.size, np.average(self.logs, weights=self.weights))
            values = solver.solve(self.design, self.logs, self.weights, level)
        for lenience in leniences:
            monitor.check()
            values = solver.solve(self.design, self.logs, self.counted(values, lenience), values)
        return values

    def best_stiffness(self, values: FloatArray, monitor: Monitor) -> float:
        """Midway from the stiffness that best predicts left-out locations to the stiffest as good.

        The first follows chance too readily, and the second gives up real detail.
        """
        cells = np.floor((self.places - self.places.min(axis=0)) / max(_RUN_CMPS, self.gap) + 1e-6)
        ranks = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in cells.T])
        runs = np.unique(ranks, axis=0, return_inverse=True)[1].ravel()[self.points.owners]
        folds = ((2 * ranks[:, 0] + ranks[:, 1]) % _FOLDS)[self.points.owners]
        if len(np.unique(runs)) < _FEWEST_RUNS:
            return _USUAL_STIFFNESS
        tried = np.unique(np.maximum(self.gap * _TRIED_GAPS, _LEAST_STIFFNESS))[::-1]
        weights, errors = self.counted(values), self.scatter(values) * self.points.errors
        losses = []
        for stiffness in tried.tolist():
            solver, misfits = self.solver(stiffness), np.zeros(len(folds))
            for fold in np.unique(folds):
                monitor.check()
                rest = solver.solve(self.design, self.logs, weights * (folds != fold), values)
                misfits[folds == fold] = (self.logs - self.design @ rest)[folds == fold]
            loss = -self.points.trust * np.log(agreement(misfits, errors))
            losses.append(np.bincount(runs, loss))
        best = int(np.argmin(np.sum(losses, axis=1)))
        excess = np.array(losses) - losses[best]
        chance = excess.std(axis=1) * math.sqrt(excess.shape[1])
        tolerated = np.where(tried > self.gap, _TOLERATED_ERRORS, _TOLERATED_BELOW_GAP)
        stiffest = tried[np.argmax(excess.sum(axis=1) <= tolerated * chance)]
        # Below the gap all stiffnesses predict alike, so which of them is best is chance.
        softest = np.clip(self.gap, tried[best], stiffest)
        return float(f"{math.sqrt(softest * stiffest):.2g}")


def _vertical_roughness(times: FloatArray) -> FloatArray:
    """The penalty on one column of nodes at these times (s), as a matrix."""
    nodes = np.log(times / times[0]) / math.log(times[-1] / times[0])
    return np.asarray(
        (roughness(nodes, 2) + roughness(nodes, 1) / _LEVELLING**2).toarray() / _BEND**2
    )
