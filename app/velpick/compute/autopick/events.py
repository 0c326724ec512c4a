"""Finding the hyperbolic events of a gather, primaries and multiples alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.onsets import ringing_and_noise
from velpick.compute.autopick.seeds import (
    MIN_FOLD,
    Seed,
    coherence,
    find_seeds,
    significance,
)
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import WorkingCopy
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.progress import Monitor

_TUNING = TUNING.events
_WAVELET_STEPS = round(STEPS_PER_PERIOD * _TUNING.wavelet_periods)
_HIDDEN_LEADS = STEPS_PER_PERIOD * np.arange(*_TUNING.hidden_leads)


@dataclass(frozen=True)
class Events:
    """A gather's hyperbolic events, as columns in order of `time` (s), at `velocity` (m/s).

    `period` is the dominant period of the data (s).

    Noise alone passes a `significance` of z with probability exp(−z) on any one trajectory.
    `coherence` is the share of the energy that the event explains. `width` is the half-width of
    its peak and `velocity_error` its standard error, both as fractions of velocity.
    `evenness` is near 1 if all its traces take part, and `aperture` is their share of the gather's.
    """

    period: float
    time: FloatArray
    velocity: FloatArray
    significance: FloatArray
    coherence: FloatArray
    width: FloatArray
    velocity_error: FloatArray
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
        periods = self.time / self.period - _TUNING.direct_wave_periods
        late = np.clip(periods / _TUNING.direct_wave_taper, 0, 1)
        return np.asarray(
            late * self.significance + _TUNING.aperture_weight * np.log(self.aperture)
        )

    @property
    def tolerance(self) -> FloatArray:
        """How far from each, as a fraction of velocity, a function still flattens it."""
        return np.hypot(_TUNING.min_tolerance, _TUNING.tolerance_widths * self.width)

    @property
    def effective_width(self) -> FloatArray:
        """The width, or less for an event so clean that even a wide peak has a sure top."""
        return np.asarray(
            self.width * np.sqrt(np.minimum(_TUNING.sharpening * (1 - self.coherence), 1))
        )

    def select(self, which: IntArray | BoolArray) -> "Events":
        """The events at these indices, or under this mask."""
        return Events(self.period, *(getattr(self, f.name)[which] for f in fields(self)[1:]))


@dataclass(frozen=True)
class _Fit:
    """An event's `row`, a `seed` right on it, and what was taken out of the gather for it.

    `share` is its coherence. A `covered` event lost most of its peak when others were taken out.
    A `straight` one fits a line better than a hyperbola. `amplitude` is that before the gain.
    """

    row: tuple[float, ...]
    seed: Seed
    share: float
    covered: bool
    straight: bool
    amplitude: float
    subtracted: tuple[IntArray, FloatArray, FloatArray, NDArray[np.complex64]] | None


def find_events(data: WorkingCopy, slowest: float, monitor: Monitor) -> Events:
    """The events of a working copy, down to the `slowest` velocity (m/s).

    The strongest peak is fitted and its event subtracted, then the next, as in the CLEAN of Högbom
    (1974). So the side lobes of an event, and hyperbolas that graze it, are not taken for events.
    """
    residual = replace(data, traces=data.traces.copy())
    fits: list[_Fit] = []
    for seed in find_seeds(data, slowest, monitor):
        monitor.check()
        _add_event(data, residual, seed, fits)
    for fit in fits.copy():
        monitor.check()
        if fit.subtracted and fit.share > _TUNING.hiding_coherence:
            _add_event(data, residual, _seed_under(residual, fit.seed, fit.subtracted[0]), fits)
    fits = sorted((fit for fit in fits if not fit.straight), key=lambda fit: fit.row)
    events = Events.from_rows(data.period, [fit.row for fit in fits])
    hyperbolas = [(fit.seed.t0, fit.seed.slowness2) for fit in fits]
    amplitudes = np.array([fit.amplitude for fit in fits])
    return events.select(
        ~ringing_and_noise(data, hyperbolas, amplitudes, events.coherence, events.significance)
    )


def _add_event(whole: WorkingCopy, data: WorkingCopy, seed: Seed, fits: list[_Fit]) -> None:
    """Add the seed's event to `fits`, if it has one."""
    if not (fit := _extract(whole, data, seed)):
        return
    lags = [abs(other.seed.t0 - fit.seed.t0) for other in fits] if fit.covered else []
    if min(lags, default=math.inf) < STEPS_PER_PERIOD:
        fits += _fit_jointly(whole, data, [fits.pop(int(np.argmin(lags))), fit])
    elif fit.covered:
        _restore(data, fit)
    else:
        fits.append(fit)


def _seed_under(data: WorkingCopy, strong: Seed, members: IntArray) -> Seed:
    """The best start for a faster event that had no peak of its own on a `strong` one's flank."""
    t0, far = strong.t0, data.squares[members[-1]]
    arrivals = np.maximum(math.sqrt(t0**2 + strong.slowness2 * far) - _HIDDEN_LEADS, t0 + 1)
    gather = data.traces, data.origin, data.squares, members
    slowness2 = max(
        (arrivals**2 - t0**2) / far, key=lambda each: fitting.powers(*gather, t0, each)[0]
    )
    return Seed(t0, slowness2, 0, math.inf, strong.background)


def _fit_jointly(whole: WorkingCopy, data: WorkingCopy, pair: list[_Fit]) -> list[_Fit]:
    """Two events that share their near traces, each fitted in turn while the other is out."""
    for _ in range(_TUNING.joint_rounds):
        fits, pair = pair, []
        for fit in fits:
            _restore(data, fit)
            if again := _extract(whole, data, fit.seed):
                pair.append(again)
    return pair


def _restore(data: WorkingCopy, fit: _Fit) -> None:
    if fit.subtracted:
        fitting.add(data.traces, *fit.subtracted)


def _extract(whole: WorkingCopy, data: WorkingCopy, seed: Seed) -> _Fit | None:
    """The seed's event, which is taken out of `data`; None if there is none."""
    members = data.members(seed.t0, seed.slowness2)
    fold, model = len(members), seed.model
    if fold < MIN_FOLD or data.squares[members[0]] == data.squares[members[-1]]:
        return None
    gather = data.traces, data.origin, data.squares, members
    left = fitting.powers(*gather, seed.t0, seed.slowness2)
    covered = left[model] < _TUNING.surviving_power * seed.power
    if covered and (model or coherence(left[0], left[2], fold) < _TUNING.min_covered_coherence):
        return None
    t0, slowness2 = fitting.refine(
        *gather, seed.t0, seed.slowness2, model, STEPS_PER_PERIOD * _TUNING.first_move
    )
    fit = fitting.powers(*gather, t0, slowness2)
    removed = fitting.powers(whole.traces, *gather[1:], t0, slowness2)[2] - fit[2]
    energy = fit[2] + _TUNING.left_over * max(removed, 0)
    share = min(coherence(fit[model], energy, fold), TUNING.seeds.max_coherence)
    height = float(significance(share, fold, model, seed.background))
    if height < (_TUNING.min_covered_significance if covered else TUNING.seeds.min_significance):
        return None

    positions, shape = out = np.empty((2, fold))
    evenness, leverage = fitting.describe(
        *gather, t0, slowness2, model, out, np.empty(fold, complex)
    )
    level = fold**-0.5
    # Without energy at its nearest offsets, a reversal is the far end of some other event.
    if evenness < _TUNING.min_reversal_evenness * (
        1 if model else _TUNING.plain_evenness_share
    ) or (model and abs(shape[0]) < _TUNING.min_reversal_evenness * level):
        return None
    straight = False
    # Short of the stretch mute, a hyperbola is either plainly curved or too flat to judge.
    if members[-1] < len(data.squares) - 1 and height > TUNING.rewards.noise_significance:
        line, curve = fitting.extended_significances(*gather[:3], data.live, members, t0, slowness2)
        # Along a reversal of polarity the plain stack cancels, and says nothing of the curve.
        reverses = model and shape[0] * shape[-1] < 0
        straight = line > max(curve, significance(share, fold, 0, 1.0) if reverses else 0)
    subtracted = None
    if height > _TUNING.subtracted_significance:
        if not model and height < _TUNING.shaped_significance:
            shape[:] = level
        wavelet = fitting.shared_wavelet(data.traces, members, positions, shape, _WAVELET_STEPS)
        fitting.add(data.traces, members, positions, -shape, wavelet)
        subtracted = members, positions, shape, wavelet
    width = STEPS_PER_PERIOD / (2 * math.pi * leverage)
    velocity_error = width * math.sqrt((1 - share) / (share * fold))
    row = (
        t0 * data.step,
        1 / (math.sqrt(slowness2) * data.step),
        height,
        share,
        width,
        velocity_error,
        evenness,
        fold / len(data.squares),
    )
    amplitude = math.sqrt(fit[model] / fold) / data.gain_at(members, positions)
    fitted = Seed(t0, slowness2, model, 0.0, seed.background)
    return _Fit(row, fitted, share, covered, straight, amplitude, subtracted)
