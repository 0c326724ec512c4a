"""Eta at a gather's picks: each hyperbola is bent until it follows its event to far offsets.

Velocity and eta trade off along a narrow valley, so the search is in the arrivals at a middle and
at the far offset, which are nearly independent. Alkhalifah and Tsvankin (1995).
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.path import possible_layers
from velpick.compute.autopick.seeds import MIN_FOLD
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import WorkingCopy, make_working_copy
from velpick.compute.scan.peaks import summit
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.gather import Gather
from velpick.core.moveout import (
    RESOLVING_DEPTHS,
    Trajectory,
    resolves_eta,
    traveltimes,
    velocities_through,
)
from velpick.core.picks import Pick, VelocityFunction

_TUNING = TUNING.eta
UNRESOLVED = (
    f"Eta cannot be resolved, and is left at zero. It takes a clear reflection whose live offsets "
    f"reach {RESOLVING_DEPTHS:g} times its depth. Check the spread, the mutes and the stretch mute."
)


@dataclass(frozen=True)
class EtaFit:
    """The `curve` that follows a pick's event, and the standard error `sigma` of its eta.

    That is infinite where eta is not resolved, and the curve is then the pick's own. With another
    eta, the best velocity keeps the arrival at the offset `pivot` (m).
    """

    curve: Trajectory
    sigma: float
    pivot: float

    @property
    def is_resolved(self) -> bool:
        return math.isfinite(self.sigma)

    def applied(self, pick: Pick, eta: float, eta_sigma: float | None) -> Pick:
        """The pick with an eta, and the velocity and standard errors that go with it."""
        best = self.curve.bent(eta, self.pivot)
        doubt = best.velocity - best.bent(eta + (eta_sigma or 0), self.pivot).velocity
        sigma = None if pick.sigma is None else math.hypot(pick.sigma, doubt)
        return replace(
            pick, time=best.time, velocity=best.velocity, sigma=sigma, eta=eta, eta_sigma=eta_sigma
        )


def fit_eta(
    gather: Gather, function: VelocityFunction, stretch: float | None
) -> dict[Pick, EtaFit]:
    """A fit for each automatic pick that lies on an event of the gather."""
    picks = [pick for pick in function if pick.origin == "automatic" and not pick.is_support]
    if not picks or gather.fold < MIN_FOLD:
        return {}
    data = make_working_copy(gather, stretch or math.inf)
    return {pick: _fit(data, pick.trajectory) for pick in picks}


def with_eta(
    function: VelocityFunction, fits: dict[Pick, EtaFit], guidance: Guidance
) -> VelocityFunction | None:
    """The function whose fitted picks have an eta; None if it is nowhere known.

    Eta is taken to change gradually with ln t. So a sure value stays, a doubtful one is drawn to
    those around it, and a pick without one takes theirs. Kept picks with an eta count as sure.
    """
    known = {pick: (fit.curve.eta, fit.sigma) for pick, fit in fits.items() if fit.is_resolved}
    known |= {pick: (pick.eta, _TUNING.law_error) for pick in guidance.kept if pick.eta}
    if not known:
        return None
    values, errors = np.array([known.get(pick, (0.0, math.inf)) for pick in function]).T
    steps = np.diff(np.eye(len(function)), axis=0)
    lapses = np.maximum(steps @ np.log(function.times + 1e-3 * function.times[-1]), 1e-3)
    walk = steps.T * (1 + lapses / _TUNING.gradient_span) / (_TUNING.gradient * lapses) ** 2 @ steps
    covariance = np.linalg.inv(walk + np.diag(errors**-2))
    smoothed = covariance @ (values / errors**2)
    # Layering only adds to eta, so a negative one is believed only where it was measured.
    smoothed = np.where(np.isfinite(errors), smoothed, np.maximum(smoothed, 0))
    found = zip(function, smoothed, covariance.diagonal(), strict=True)
    picks = [
        fits[pick].applied(pick, float(eta), math.sqrt(variance)) if pick in fits else pick
        for pick, eta, variance in found
    ]
    return _admissible(function, picks, guidance)


def _admissible(old: VelocityFunction, picks: list[Pick], guidance: Guidance) -> VelocityFunction:
    """The new picks, but the old one wherever the guidance or Dix's formula forbids the new."""
    low, high = guidance.vmin or 0.0, guidance.vmax or math.inf
    picks = [
        new if low <= new.velocity <= high else was for new, was in zip(picks, old, strict=True)
    ]
    was_possible = possible_layers(old.times, old.velocities)
    while True:
        times, velocities = np.array([(pick.time, pick.velocity) for pick in picks]).T
        is_bad = np.diff(times) <= 0
        if not is_bad.any():
            is_bad = was_possible & ~possible_layers(times, velocities)
        if not is_bad.any():
            return VelocityFunction.from_picks(picks)
        first = int(is_bad.argmax())
        if picks[first : first + 2] == list(old.picks[first : first + 2]):
            return old
        picks[first : first + 2] = old.picks[first : first + 2]


def _fit(data: WorkingCopy, start: Trajectory) -> EtaFit:
    offsets = np.sqrt(data.squares)
    arrivals = start.arrivals(offsets) / data.step
    live = (data.live[:, 0] <= arrivals) & (arrivals <= data.live[:, 1])
    live &= offsets <= _TUNING.depths * start.velocity * start.time / 2
    members = np.flatnonzero(live & (arrivals * data.step <= data.stretch * start.time))
    far = float(offsets[members].max(initial=0))
    unresolved = EtaFit(start, math.inf, _TUNING.pivot * far)
    # The curve has three unknowns.
    if len(np.unique(offsets[members])) < 3 + MIN_FOLD:
        return unresolved
    if not resolves_eta(start.time, start.velocity, far):
        return unresolved
    event = _Event(data, members, offsets[members])
    curve, spread = event.search(start)
    for _ in range(_TUNING.rounds):
        curve, error, significance = event.refined(event.centred(curve))
    moved = abs(float(curve.arrivals(event.middle) - start.arrivals(event.middle)))
    is_lost = moved > 2 * _TUNING.middle_periods * data.period or curve.eta in _TUNING.bounds
    if is_lost or abs(curve.time - start.time) > data.period:
        return unresolved
    sigma = math.hypot(error, spread, _TUNING.law_error)
    if significance < _TUNING.min_significance or sigma > _TUNING.max_error:
        return unresolved
    return EtaFit(curve, sigma, unresolved.pivot)


@dataclass(frozen=True, eq=False)
class _Event:
    """The traces `members` of a working copy, at rising `offsets` (m), on which an event lies."""

    data: WorkingCopy
    members: IntArray
    offsets: FloatArray

    @property
    def middle(self) -> float:
        return _TUNING.middle * float(self.offsets[-1])

    def search(self, start: Trajectory) -> tuple[Trajectory, float]:
        """The likeliest curve on a grid, and how much other peaks add to its eta's doubt."""
        step = self.data.period / _TUNING.steps_per_period
        ends = [start.bent(eta, self.middle).arrivals(self.offsets[-1]) for eta in _TUNING.bounds]
        count = min(math.ceil(float(ends[0] - ends[1]) / step) + 3, _TUNING.most_trials)
        eta = np.linspace(*_TUNING.bounds, count)[:, None]
        reach = round(_TUNING.middle_periods * _TUNING.steps_per_period)
        middles = start.arrivals(self.middle) + step * np.arange(-reach, reach + 1)
        velocities = velocities_through(start.time, self.middle, middles, eta)
        arrivals = traveltimes(start.time, velocities[..., None], self.offsets, eta[..., None])
        usual, deviation = _TUNING.usual
        chances = self._significance(self._read(arrivals)) - 0.5 * ((eta - usual) / deviation) ** 2
        row, column = np.unravel_index(chances.argmax(), chances.shape)
        weights = np.exp(chances - chances.max())
        is_other = np.abs(arrivals[..., -1] - arrivals[row, column, -1]) > self.data.period / 2
        spread = math.sqrt(np.sum(weights * is_other * (eta - eta[row]) ** 2) / weights.sum())
        return Trajectory(start.time, float(velocities[row, column]), float(eta[row, 0])), spread

    def centred(self, curve: Trajectory) -> Trajectory:
        """The curve moved to the top of its stack's envelope."""
        lags = self.data.period * np.linspace(-0.25, 0.25, 9)
        envelope = np.abs(self._read(curve.arrivals(self.offsets) + lags[:, None]).sum(axis=1))
        lag = summit(lags, envelope, int(envelope.argmax()))
        return self._moved(curve, max(lag, -curve.time / 2), 0.0, 0.0)

    def refined(self, curve: Trajectory) -> tuple[Trajectory, float, float]:
        """The curve after a Gauss-Newton step, its eta's standard error, and its significance.

        The step evens out the phases of the traces, whatever the phase of the wavelet.
        """
        arrivals, small = curve.arrivals(self.offsets), 1e-4
        samples = self._read(arrivals)
        mean, frequency = samples.mean() + 1e-30, 2 * math.pi / self.data.period
        delays = -(samples / mean).imag / frequency
        slower, bent = self._moved(curve, 0, small * curve.time, 0), self._moved(curve, 0, 0, small)
        design = np.array([each.arrivals(self.offsets) - arrivals for each in (slower, bent)]).T
        design = (design - design.mean(axis=0)) / [small * curve.time, small]
        inverse = np.linalg.pinv(design.T @ design)
        step = inverse @ design.T @ delays
        # The delays are linear in the phases only over a fraction of a period.
        step /= max(np.abs(design @ step).max() * frequency, 1)
        # Interfering events shift neighbouring traces alike, which then count as fewer.
        shared = delays[1:] @ delays[:-1] / (delays @ delays + 1e-300)
        shared = min(max(shared, 0.0), _TUNING.most_correlation)
        inflation = _TUNING.background * (1 + shared) / (1 - shared)
        error = math.sqrt(inverse[1, 1] * inflation) * float(delays.std())
        return self._moved(curve, 0, *step.tolist()), error, float(self._significance(samples))

    def _moved(self, curve: Trajectory, lag: float, delay: float, bend: float) -> Trajectory:
        """The curve later by `lag` (s), by `delay` more at the middle offset, and with more eta."""
        low, high = _TUNING.bounds
        moved = Trajectory(curve.time + lag, curve.velocity, min(max(curve.eta + bend, low), high))
        middle = float(curve.arrivals(self.middle)) + lag + delay
        return replace(moved, velocity=moved.velocity_through(self.middle, middle))

    def _read(self, arrivals: FloatArray) -> NDArray[np.complex128]:
        """The analytic traces at `arrivals[..., trace]` (s)."""
        traces = self.data.traces
        places = np.clip(arrivals / self.data.step - self.data.origin, 0, traces.shape[1] - 2)
        below = places.astype(np.int64)
        early, late = traces[self.members, below], traces[self.members, below + 1]
        return np.asarray(early + (places - below) * (late - early))

    def _significance(self, samples: NDArray[np.complex128]) -> FloatArray:
        """−ln of the chance that noise is as coherent as the `samples[..., trace]`."""
        fold = len(self.members)
        energy = fold * (np.abs(samples) ** 2).sum(axis=-1) + 1e-30
        share = np.minimum(np.abs(samples.sum(axis=-1)) ** 2 / energy, TUNING.seeds.max_coherence)
        return np.asarray(np.log1p(-share) * (1 - fold) / _TUNING.background)
