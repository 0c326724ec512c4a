"""Where to look for events: the peaks of a scan, judged against the noise around them."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.working_copy import Balanced
from velpick.core.arrays import BoolArray, Float32Array, FloatArray
from velpick.core.progress import Monitor

_Number = TypeVar("_Number", float, Float32Array)

MIN_FOLD = 4
WEAKEST = 4.0
"""The least significance that makes an event worth a look."""

_ROWS_PER_PERIOD = 4
# The change of far-offset time between trial velocities, in periods.
_MOVEOUT_STEP = 0.4
_MAX_COLUMNS = 1500
_MAX_SEEDS = 4000
_BACKGROUND_PERIODS = 12
# The geometric mean of noise's surprise is 0.56. Dividing by more spares gathers full of signal.
_QUIET_BACKGROUND = 0.8
# What A + Bx² must gain to pay for its second coefficient.
_REVERSAL_COST = 3.0
_REVERSAL_GAIN = 1.3
# Added to each trace's unit power, so that faint tails in quiet zones do not look coherent.
_POWER_FLOOR = 0.01
# In m/s: shear waves in mud. It bounds the search only where the data and the user do not.
_SLOWEST = 40.0
_CLEAR = 3.0
_BACKGROUND_COLUMNS = 200


@dataclass(frozen=True)
class Seed:
    """A hyperbola in the terms of `fitting`. `model` is 1 for A + Bx² amplitudes, or else 0."""

    t0: float
    sloth: float
    model: int
    power: float
    background: float


def coherence(power: _Number, energy: _Number, fold: _Number) -> _Number:
    """The share of the energy along a trajectory that an event of that `power` explains."""
    share: _Number = np.divide(power, energy + fold * _POWER_FLOOR + 1e-30)
    return share


def significance(share: _Number, fold: _Number, model: int, background: _Number) -> _Number:
    """−ln of the chance that noise is that coherent, where it is `background` times the usual."""
    surprise: _Number = np.log1p(-share) * (1 + model - fold)
    return surprise / background - _REVERSAL_COST * model


def local_maxima(values: Float32Array | FloatArray, across: int, down: int) -> BoolArray:
    """Which cells none exceeds within `across` rows and `down` columns."""
    peaks: BoolArray = values >= maximum_filter(values, (2 * across + 1, 2 * down + 1))
    # Of a plateau, only the first row counts.
    peaks[1:] &= values[1:] != values[:-1]
    return peaks


def find_seeds(balanced: Balanced, slowest: float, monitor: Monitor) -> list[Seed]:
    """Peaks from no moveout down to the `slowest` velocity (m/s), strongest first."""
    scan = _Scan(balanced, slowest, 1, monitor)
    seeds = []
    for model in (0, 1):
        power = scan.powers[model]
        chosen = (scan.heights[model] > WEAKEST - 0.5) & local_maxima(power, 1, 2)
        if model:
            chosen &= (power > _REVERSAL_GAIN * scan.powers[0]) & (scan.heights[1] > 5)
        columns, rows = np.nonzero(chosen)
        found = scan.times[rows], scan.sloths[columns], power[chosen], scan.background[chosen]
        seeds += [
            Seed(t0, sloth, model, strength, background)
            for t0, sloth, strength, background in zip(*(a.tolist() for a in found), strict=True)
        ]
    return sorted(seeds, key=lambda seed: -seed.power * (0.85 if seed.model else 1))[:_MAX_SEEDS]


def slowest_velocity(balanced: Balanced, monitor: Monitor) -> float:
    """A velocity (m/s) safely below the clear peaks of a coarse scan, if it shows any."""
    scan = _Scan(balanced, _SLOWEST, 2, monitor)
    # What the best of so many cells would reach by chance does not count.
    excess = np.maximum(scan.heights[0] - math.log(scan.fold.size + 1), 0)
    votes = np.sqrt(excess) * scan.fold / len(balanced.squares)
    weights = votes.max(axis=0, initial=0)
    if weights.sum() < _CLEAR:
        return _SLOWEST
    velocities = 1 / (np.sqrt(scan.sloths[votes.argmax(axis=0)]) * balanced.step)
    low, middle = np.quantile(velocities, [0.05, 0.5], weights=weights, method="inverted_cdf")
    return max(float(np.clip(0.6 * low, 0.15 * middle, 0.4 * middle)), _SLOWEST)


class _Scan:
    """Each model's `powers` and `heights`, by velocity and time. `coarseness` thins the grid."""

    def __init__(self, data: Balanced, vmin: float, coarseness: int, monitor: Monitor) -> None:
        rows_per_period = _ROWS_PER_PERIOD // coarseness
        self.times = np.arange(
            max(data.origin, 1.0), data.live.max(), STEPS_PER_PERIOD / rows_per_period
        )
        self.sloths = _slownesses(data, vmin, coarseness) ** 2
        sums = np.zeros((len(self.sloths), 4, len(self.times)), np.float32)
        for sloth, out in zip(self.sloths, sums, strict=True):
            monitor.check()
            fitting.scan(
                data.traces, data.origin, data.squares, data.live, data.stretch,
                self.times, sloth, out,
            )  # fmt: skip
        energy, self.fold = sums[:, 2], sums[:, 3]
        usable = self.fold >= MIN_FOLD
        self.powers = sums[:, 0] * usable, sums[:, 1] * usable
        plain, free = (np.minimum(coherence(p, energy, self.fold), 0.999) for p in self.powers)

        surprise = significance(plain, self.fold, 0, np.ones_like(plain))
        logs = usable * np.log(np.maximum(surprise, 0.01))
        box = _BACKGROUND_COLUMNS // coarseness, _BACKGROUND_PERIODS * rows_per_period
        total, cells = (uniform_filter(a, box, np.float32) for a in (logs, usable))
        self.background = np.maximum(np.exp(total / (cells + 1e-3)) / _QUIET_BACKGROUND, 1)
        self.heights = surprise / self.background, significance(free, self.fold, 1, self.background)


def _slownesses(data: Balanced, vmin: float, coarseness: float) -> FloatArray:
    """Rising, in steps per metre, until `vmin` or until the stretch mute leaves too few traces."""
    sine = math.sqrt(1 - 1 / data.stretch**2)
    offsets = np.sqrt(data.squares)
    reach = sine * data.live.max()
    nearest = max(offsets[MIN_FOLD - 1], offsets[-1] / 100)
    last = min(reach / nearest, 1 / (vmin * data.step))
    stride = coarseness * _MOVEOUT_STEP * STEPS_PER_PERIOD / sine
    values = [stride / offsets[-1] / 2]
    while values[-1] < last:
        values.append(values[-1] + stride / min(offsets[-1], reach / values[-1]))
        if len(values) > _MAX_COLUMNS:
            return _slownesses(data, vmin, 1.5 * coarseness)
    return np.array(values)
