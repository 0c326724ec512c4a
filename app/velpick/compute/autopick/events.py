"""Finding the hyperbolic events of a gather, primaries and multiples alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.seeds import (
    MIN_FOLD,
    WEAKEST,
    Seed,
    coherence,
    find_seeds,
    significance,
)
from velpick.compute.autopick.working_copy import Balanced
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.progress import Monitor

# A peak that loses more power than this when stronger events are removed was their echo.
_SURVIVING_POWER = 0.4
# Unless what is left is a clear event: one under a stronger one shares its near traces with it.
_UNCOVERED, _UNCOVERED_SHARE = 12.0, 0.3
_LEAST_EVENNESS = 0.45
# No event is removed perfectly, so this share of its energy still counts as noise.
_LEFT_OVER = 0.15
_SUBTRACTED = 6.0
# From this significance on, an event's trend of amplitude is known well enough to remove too.
_SHAPED = 15.0
_REACH = STEPS_PER_PERIOD * 5 // 4
_ROUNDS = 4
# An event of this coherence may hide another, which is sought this much earlier at far offset.
_HIDING = 0.75
_PROBES = STEPS_PER_PERIOD * np.arange(0.5, 2.6, 0.25)


@dataclass(frozen=True)
class Events:
    """Events in order of time (s), with velocities (m/s), in data of a dominant `period` (s).

    Noise alone passes a `significance` of z with probability exp(−z) on any one trajectory.
    `coherence` is the share of the energy that the event explains. `width` is the half-width of
    its peak and `spread` the standard error of its velocity, both as fractions of velocity.
    `evenness` is near 1 if all its traces take part, and `aperture` is their share of the gather's.
    """

    period: float
    time: FloatArray
    velocity: FloatArray
    significance: FloatArray
    coherence: FloatArray
    width: FloatArray
    spread: FloatArray
    evenness: FloatArray
    aperture: FloatArray

    @staticmethod
    def from_rows(period: float, rows: Sequence[tuple[float, ...]]) -> "Events":
        """Events from one row of the columns' values each, in any order."""
        return Events(period, *np.array(sorted(rows)).reshape(-1, 8).T.copy())

    def __len__(self) -> int:
        return len(self.time)

    @property
    def adjusted_significance(self) -> FloatArray:
        """The significance, less for two kinds of event that are seldom reflections.

        A few near traces agree through the source's noise more often than many do, and in the
        first periods nothing can be told from the direct wave.
        """
        late = np.clip((self.time / self.period - 1.5) / 3, 0, 1)
        return np.asarray(late * self.significance + 0.5 * np.log(self.aperture))

    @property
    def tolerance(self) -> FloatArray:
        """How far from each, as a fraction of velocity, a function still flattens it."""
        return np.hypot(0.012, 0.45 * self.width)

    @property
    def effective_width(self) -> FloatArray:
        """The width, or less for an event so clean that even a wide peak has a sure top."""
        return np.asarray(self.width * np.sqrt(np.minimum(5 * (1 - self.coherence), 1)))

    def select(self, which: IntArray | BoolArray) -> "Events":
        return Events(self.period, *(getattr(self, f.name)[which] for f in fields(self)[1:]))


@dataclass(frozen=True)
class _Fit:
    """An event's `row`, a `seed` right on it, and what was taken out of the gather for it.

    `share` is its coherence. A `covered` event lost most of its peak when others were taken out.
    """

    row: tuple[float, ...]
    seed: Seed
    share: float
    covered: bool
    taken: tuple[IntArray, FloatArray, FloatArray, NDArray[np.complex64]] | None


def find_events(balanced: Balanced, slowest: float, monitor: Monitor) -> Events:
    """Fit the strongest peak, take its event out of the gather, and go on to the next.

    So the side lobes of an event, and hyperbolas that graze it, are not taken for events.
    """
    residual = replace(balanced, traces=balanced.traces.copy())
    fits: list[_Fit] = []
    for seed in find_seeds(balanced, slowest, monitor):
        monitor.check()
        _admit(balanced, residual, seed, fits)
    for fit in fits.copy():
        monitor.check()
        if fit.taken and fit.share > _HIDING:
            _admit(balanced, residual, _seed_under(residual, fit.seed, fit.taken[0]), fits)
    return Events.from_rows(balanced.period, [fit.row for fit in fits])


def _admit(whole: Balanced, data: Balanced, seed: Seed, fits: list[_Fit]) -> None:
    """Add the seed's event to `fits`, if it has one."""
    if not (fit := _extract(whole, data, seed)):
        return
    lags = [abs(other.seed.t0 - fit.seed.t0) for other in fits] if fit.covered else []
    if min(lags, default=math.inf) < STEPS_PER_PERIOD:
        fits += _disentangled(whole, data, [fits.pop(int(np.argmin(lags))), fit])
    elif fit.covered:
        _restore(data, fit)
    else:
        fits.append(fit)


def _seed_under(data: Balanced, strong: Seed, members: IntArray) -> Seed:
    """The best start for a faster event that had no peak of its own on a `strong` one's flank."""
    t0, far = strong.t0, data.squares[members[-1]]
    arrivals = np.maximum(math.sqrt(t0**2 + strong.sloth * far) - _PROBES, t0 + 1)
    gather = data.traces, data.origin, data.squares, members
    sloth = max((arrivals**2 - t0**2) / far, key=lambda each: fitting.powers(*gather, t0, each)[0])
    return Seed(t0, sloth, 0, math.inf, strong.background)


def _disentangled(whole: Balanced, data: Balanced, pair: list[_Fit]) -> list[_Fit]:
    """Two events that share their near traces, each fitted in turn while the other is out."""
    for _ in range(_ROUNDS):
        fits, pair = pair, []
        for fit in fits:
            _restore(data, fit)
            if again := _extract(whole, data, fit.seed):
                pair.append(again)
    return pair


def _restore(data: Balanced, fit: _Fit) -> None:
    if fit.taken:
        fitting.add(data.traces, *fit.taken)


def _extract(whole: Balanced, data: Balanced, seed: Seed) -> _Fit | None:
    """The seed's event, which is taken out of `data`; None if there is none."""
    members = data.members(seed.t0, seed.sloth)
    fold, model = len(members), seed.model
    if fold < MIN_FOLD or data.squares[members[0]] == data.squares[members[-1]]:
        return None
    gather = data.traces, data.origin, data.squares, members
    left = fitting.powers(*gather, seed.t0, seed.sloth)
    covered = left[model] < _SURVIVING_POWER * seed.power
    if covered and (model or coherence(left[0], left[2], fold) < _UNCOVERED_SHARE):
        return None
    t0, sloth = fitting.refine(*gather, seed.t0, seed.sloth, model, STEPS_PER_PERIOD / 8)
    fit = fitting.powers(*gather, t0, sloth)
    removed = fitting.powers(whole.traces, *gather[1:], t0, sloth)[2] - fit[2]
    share = min(coherence(fit[model], fit[2] + _LEFT_OVER * max(removed, 0), fold), 0.999)
    height = float(significance(share, fold, model, seed.background))
    if height < (_UNCOVERED if covered else WEAKEST):
        return None

    positions, shape = out = np.empty((2, fold))
    evenness, leverage = fitting.describe(*gather, t0, sloth, model, out, np.empty(fold, complex))
    level = fold**-0.5
    # Without energy at its nearest offsets, a reversal is the far end of some other event.
    if evenness < _LEAST_EVENNESS * (1 if model else 0.3) or (
        model and abs(shape[0]) < _LEAST_EVENNESS * level
    ):
        return None
    taken = None
    if height > _SUBTRACTED:
        if not model and height < _SHAPED:
            shape[:] = level
        wavelet = fitting.shared_wavelet(data.traces, members, positions, shape, _REACH)
        fitting.add(data.traces, members, positions, -shape, wavelet)
        taken = members, positions, shape, wavelet
    width = STEPS_PER_PERIOD / (2 * math.pi * leverage)
    spread = width * math.sqrt((1 - share) / (share * fold))
    row = (
        t0 * data.step,
        1 / (math.sqrt(sloth) * data.step),
        height,
        share,
        width,
        spread,
        evenness,
        fold / len(data.squares),
    )
    return _Fit(row, replace(seed, t0=t0, sloth=sloth, power=0.0), share, covered, taken)
