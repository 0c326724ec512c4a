"""Trace-by-trace delays that the strongest events agree on, removed from the working copy."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick import fitting
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import WorkingCopy
from velpick.core.arrays import FloatArray

_RADIANS_PER_STEP = 2 * math.pi / STEPS_PER_PERIOD
_TUNING = TUNING.statics


def without_statics(data: WorkingCopy, events: Events) -> WorkingCopy | None:
    """The traces shifted into line; None unless two halves of the events find the same delays."""
    strongest = np.argsort(-events.significance)[: _TUNING.max_events]
    events = events.select(
        np.sort(strongest[events.significance[strongest] > _TUNING.min_significance])
    )
    if len(events) < _TUNING.min_events:
        return None
    curves = np.column_stack([events.time / data.step, (events.velocity * data.step) ** -2.0])
    phasors, _ = _residuals(data, curves)
    if not _halves_agree(phasors):
        return None
    delays = -np.angle(phasors.sum(axis=0)) / _RADIANS_PER_STEP
    for _ in range(_TUNING.rounds):
        delays = _solve_delays(*_residuals(_shifted(data, delays), curves), delays)
    return _shifted(data, delays)


def _residuals(data: WorkingCopy, curves: FloatArray) -> tuple[NDArray[np.complex128], FloatArray]:
    """Refit each row (t0, slowness2) of `curves` in place, and see what is left.

    Returned are `phasors[event, trace]`, each value times the conjugate of its fit, and
    `slopes[event, 2, trace]`, which span the changes of arrival that a refit could make.
    """
    phasors = np.zeros((len(curves), len(data.squares)), np.complex128)
    slopes = np.zeros((len(curves), 2, len(data.squares)))
    for curve, phasor, slope in zip(curves, phasors, slopes, strict=True):
        members = data.members(*curve)
        squares = data.squares[members]
        if len(np.unique(squares)) < TUNING.working_copy.min_offsets:
            continue
        gather = data.traces, data.origin, data.squares, members
        t0, slowness2 = curve[:] = fitting.refine(*gather, curve[0], curve[1], 1, 1.0)
        positions, shape = out = np.empty((2, len(members)))
        values = np.empty(len(members), complex)
        fitting.describe(*gather, t0, slowness2, 1, out, values)
        phasor[members] = values * np.conj(shape * (shape @ values))
        slope[:, members] = np.array([np.full_like(squares, t0**2), slowness2 * squares]) / (
            positions + data.origin
        )
    return phasors, slopes


def _halves_agree(phasors: NDArray[np.complex128]) -> bool:
    """Whether the odd and the even events find the same delays, large enough to matter."""
    halves = np.array([phasors[0::2].sum(axis=0), phasors[1::2].sum(axis=0)])
    # From trace to trace, since moveout that is not hyperbolic is shared too, but is smooth.
    odd, even = np.diff(np.sin(np.angle(halves[:, (halves != 0).all(axis=0)])), axis=1)
    shared = float(odd @ even)
    correlation = shared / (float(np.linalg.norm(odd) * np.linalg.norm(even)) + 1e-30)
    beyond_chance = correlation**2 * len(odd) > _TUNING.min_chi_square
    return (
        beyond_chance
        and correlation > _TUNING.min_correlation
        and shared > 2 * len(odd) * _TUNING.min_delay**2
    )


def _solve_delays(
    phasors: NDArray[np.complex128], slopes: FloatArray, delays: FloatArray
) -> FloatArray:
    """The delays (steps) of a least-squares fit in which each event's hyperbola is free too.

    One event cannot tell its velocity from a trend in the delays, but several together can.
    """
    lags = -np.angle(phasors)
    sizes = np.abs(phasors)
    totals = sizes.sum(axis=1, keepdims=True) + 1e-30
    variances = (sizes * lags**2).sum(axis=1, keepdims=True) / totals + _TUNING.model_error**2
    weights = sizes / totals * (sizes > 0).sum(axis=1, keepdims=True) / variances
    seen = lags + delays * _RADIANS_PER_STEP
    diagonal = weights.sum(axis=0) + 1 / (np.var(delays * _RADIANS_PER_STEP) + 1e-6)
    direct = (weights * seen).sum(axis=0)

    # The hyperbolas are solved for first: they are few, and the traces may be thousands.
    weighted = slopes * weights[:, None]
    coupling = weighted.reshape(-1, len(delays))
    pairs = np.kron(np.eye(len(slopes)), np.ones((2, 2)))
    normal = (
        pairs * (coupling @ slopes.reshape(coupling.shape).T) - (coupling / diagonal) @ coupling.T
    )
    wanted = (weighted * seen[:, None]).sum(axis=2).ravel() - coupling @ (direct / diagonal)
    refit = np.linalg.lstsq(normal, wanted)[0]
    return np.asarray((direct - refit @ coupling) / diagonal / _RADIANS_PER_STEP)


def _shifted(data: WorkingCopy, delays: FloatArray) -> WorkingCopy:
    traces = np.empty_like(data.traces)
    fitting.shift(data.traces, delays, traces)
    return replace(data, traces=traces)
