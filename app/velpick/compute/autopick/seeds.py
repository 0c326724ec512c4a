"""Where to look for events: the peaks of a scan, judged against the noise around them."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import WorkingCopy
from velpick.core.arrays import BoolArray, Float32Array, FloatArray
from velpick.core.progress import Monitor

_Number = TypeVar("_Number", float, Float32Array)

_TUNING = TUNING.seeds
MIN_FOLD = TUNING.working_copy.min_fold


@dataclass(frozen=True)
class Seed:
    """A peak of the scan, from which the fit of an event starts.

    `t0`, `slowness2` and `model` are as in `fitting`. `background` is the noise level around the
    peak, over that of independent traces.
    """

    t0: float
    slowness2: float
    model: int
    power: float
    background: float


def coherence(power: _Number, energy: _Number, fold: _Number) -> _Number:
    """The share of the energy along a trajectory that an event of that `power` explains."""
    share: _Number = np.divide(power, energy + fold * _TUNING.power_floor + 1e-30)
    return share


def significance(share: _Number, fold: _Number, model: int, background: _Number) -> _Number:
    """−ln of the chance that noise is that coherent, where it is `background` times the usual."""
    unscaled: _Number = np.log1p(-share) * (1 + model - fold)
    return unscaled / background - _TUNING.reversal_cost * model


def chance_significance(count: int) -> float:
    """The significance that the best of `count` peaks of noise may reach."""
    return _TUNING.chance_significance + _TUNING.chance_growth * math.log(count + 1)


def local_maxima(values: Float32Array | FloatArray, across: int, down: int) -> BoolArray:
    """Which cells none exceeds within `across` rows and `down` columns."""
    peaks: BoolArray = values >= maximum_filter(values, (2 * across + 1, 2 * down + 1))
    # Of a plateau, only the first row counts.
    peaks[1:] &= values[1:] != values[:-1]
    return peaks


def find_seeds(data: WorkingCopy, slowest: float, monitor: Monitor) -> list[Seed]:
    """Peaks from no moveout down to the `slowest` velocity (m/s), strongest first."""
    scan = _Scan(data, slowest, 1, monitor)
    seeds = []
    for model in (0, 1):
        power = scan.powers[model]
        chosen = (
            scan.significances[model] > _TUNING.min_significance - _TUNING.refinement_gain
        ) & local_maxima(power, 1, 2)
        if model:
            chosen &= (power > _TUNING.reversal_gain * scan.powers[0]) & (
                scan.significances[1] > _TUNING.min_reversal_significance
            )
        columns, rows = np.nonzero(chosen)
        found = scan.times[rows], scan.slownesses2[columns], power[chosen], scan.background[chosen]
        seeds += [
            Seed(t0, slowness2, model, strength, background)
            for t0, slowness2, strength, background in zip(
                *(a.tolist() for a in found), strict=True
            )
        ]
    return sorted(
        seeds, key=lambda seed: -seed.power * (_TUNING.reversal_priority if seed.model else 1)
    )[: _TUNING.max_seeds]


def slowest_velocity(data: WorkingCopy, monitor: Monitor) -> float:
    """A velocity (m/s) safely below the clear peaks of a coarse scan, if it shows any."""
    scan = _Scan(data, _TUNING.slowest, 2, monitor)
    # What the best of so many cells would reach by chance does not count.
    excess = np.maximum(scan.significances[0] - math.log(scan.fold.size + 1), 0)
    votes = np.sqrt(excess) * scan.fold / len(data.squares)
    weights = votes.max(axis=0, initial=0)
    if weights.sum() < _TUNING.min_votes:
        return _TUNING.slowest
    velocities = 1 / (np.sqrt(scan.slownesses2[votes.argmax(axis=0)]) * data.step)
    low, middle = np.quantile(
        velocities, [_TUNING.slow_quantile, 0.5], weights=weights, method="inverted_cdf"
    )
    least, most = (share * middle for share in _TUNING.below_median)
    return max(float(np.clip(_TUNING.below_slow_events * low, least, most)), _TUNING.slowest)


class _Scan:
    """Each model's `powers` and `significances`, by velocity and time.

    `coarseness` thins the grid.
    """

    def __init__(self, data: WorkingCopy, vmin: float, coarseness: int, monitor: Monitor) -> None:
        rows_per_period = _TUNING.rows_per_period // coarseness
        self.times = np.arange(
            max(data.origin, 1.0), data.live.max(), STEPS_PER_PERIOD / rows_per_period
        )
        self.slownesses2 = _slownesses(data, vmin, coarseness) ** 2
        sums = np.zeros((len(self.slownesses2), 4, len(self.times)), np.float32)
        for slowness2, out in zip(self.slownesses2, sums, strict=True):
            monitor.check()
            fitting.scan(
                data.traces, data.origin, data.squares, data.live, data.stretch,
                self.times, slowness2, out,
            )  # fmt: skip
        energy, self.fold = sums[:, 2], sums[:, 3]
        usable = self.fold >= MIN_FOLD
        self.powers = sums[:, 0] * usable, sums[:, 1] * usable
        plain, free = (
            np.minimum(coherence(p, energy, self.fold), _TUNING.max_coherence) for p in self.powers
        )

        unscaled = significance(plain, self.fold, 0, np.ones_like(plain))
        logs = usable * np.log(np.maximum(unscaled, _TUNING.background_floor))
        box = _TUNING.background_columns // coarseness, _TUNING.background_periods * rows_per_period
        total, cells = (uniform_filter(a, box, np.float32) for a in (logs, usable))
        self.background = np.maximum(np.exp(total / (cells + 1e-3)) / _TUNING.quiet_background, 1)
        self.significances = (
            unscaled / self.background,
            significance(free, self.fold, 1, self.background),
        )


def _slownesses(data: WorkingCopy, vmin: float, coarseness: float) -> FloatArray:
    """Rising trial slownesses (steps/m), to `vmin` or until the stretch mute leaves few traces."""
    sine = math.sqrt(1 - 1 / data.stretch**2)
    offsets = np.sqrt(data.squares)
    reach = sine * data.live.max()
    nearest = max(offsets[MIN_FOLD - 1], offsets[-1] * _TUNING.min_offset_share)
    last = min(reach / nearest, 1 / (vmin * data.step))
    stride = coarseness * _TUNING.moveout_step * STEPS_PER_PERIOD / sine
    values = [stride / offsets[-1] / 2]
    while values[-1] < last:
        values.append(values[-1] + stride / min(offsets[-1], reach / values[-1]))
        if len(values) > _TUNING.max_columns:
            return _slownesses(data, vmin, _TUNING.coarsening * coarseness)
    return np.array(values)
