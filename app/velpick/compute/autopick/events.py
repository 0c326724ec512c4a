"""Finding the hyperbolic events of a gather, primaries and multiples alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from velpick.compute.autopick import fitting
from velpick.compute.autopick.balancing import Balanced
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.seeds import (
    MIN_FOLD,
    WEAKEST,
    Seed,
    coherence,
    find_seeds,
    significance,
)
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.progress import Monitor

# A peak that loses more power than this when stronger events are removed was their echo.
_SURVIVING_POWER = 0.4
_LEAST_EVENNESS = 0.45
# No event is removed perfectly, so this share of its energy still counts as noise.
_LEFT_OVER = 0.15
_SUBTRACTED = 6.0
# From this significance on, an event's trend of amplitude is known well enough to remove too.
_SHAPED = 15.0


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
    def standing(self) -> FloatArray:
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
    def vagueness(self) -> FloatArray:
        """The width, or less for an event so clean that even a wide peak has a sure top."""
        return np.asarray(self.width * np.sqrt(np.minimum(5 * (1 - self.coherence), 1)))

    def select(self, which: IntArray | BoolArray) -> "Events":
        return Events(self.period, *(getattr(self, f.name)[which] for f in fields(self)[1:]))


def find_events(balanced: Balanced, slowest: float, monitor: Monitor) -> Events:
    """Fit the strongest peak, take its event out of the gather, and go on to the next.

    So the side lobes of an event, and hyperbolas that graze it, are not taken for events.
    """
    residual = replace(balanced, traces=balanced.traces.copy())
    rows = []
    for seed in find_seeds(balanced, slowest, monitor):
        monitor.check()
        if row := _extract(balanced, residual, seed):
            rows.append(row)
    return Events.from_rows(balanced.period, rows)


def _extract(whole: Balanced, data: Balanced, seed: Seed) -> tuple[float, ...] | None:
    """The row of the seed's event, which is taken out of `data`; None if there is none."""
    members = data.members(seed.t0, seed.sloth)
    fold, model = len(members), seed.model
    if fold < MIN_FOLD or data.squares[members[0]] == data.squares[members[-1]]:
        return None
    gather = data.traces, data.origin, data.squares, members
    if fitting.powers(*gather, seed.t0, seed.sloth)[model] < _SURVIVING_POWER * seed.power:
        return None
    t0, sloth = fitting.refine(*gather, seed.t0, seed.sloth, model, STEPS_PER_PERIOD / 8)
    fit = fitting.powers(*gather, t0, sloth)
    removed = fitting.powers(whole.traces, *gather[1:], t0, sloth)[2] - fit[2]
    share = min(coherence(fit[model], fit[2] + _LEFT_OVER * max(removed, 0), fold), 0.999)
    height = float(significance(share, fold, model, seed.background))
    if height < WEAKEST:
        return None

    positions, shape = out = np.empty((2, fold))
    evenness, leverage = fitting.describe(*gather, t0, sloth, model, out, np.empty(fold, complex))
    level = fold**-0.5
    # Without energy at its nearest offsets, a reversal is the far end of some other event.
    if evenness < _LEAST_EVENNESS * (1 if model else 0.3) or (
        model and abs(shape[0]) < _LEAST_EVENNESS * level
    ):
        return None
    if height > _SUBTRACTED:
        if not model and height < _SHAPED:
            shape[:] = level
        fitting.subtract(data.traces, members, positions, shape, STEPS_PER_PERIOD * 5 // 4)
    width = STEPS_PER_PERIOD / (2 * math.pi * leverage)
    spread = width * math.sqrt((1 - share) / (share * fold))
    return (
        t0 * data.step,
        1 / (math.sqrt(sloth) * data.step),
        height,
        share,
        width,
        spread,
        evenness,
        fold / len(data.squares),
    )
