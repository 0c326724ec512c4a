"""Ringing, and noise above the first reflection, which the gain raises to the level of events."""

import math
from collections.abc import Sequence

import numpy as np

from velpick.compute.autopick import fitting
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.seeds import chance_significance
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import WorkingCopy
from velpick.core.arrays import BoolArray, FloatArray

_TUNING = TUNING.onsets


def ringing_and_noise(
    data: WorkingCopy,
    hyperbolas: Sequence[tuple[float, float]],
    amplitudes: FloatArray,
    coherences: FloatArray,
    significances: FloatArray,
) -> BoolArray:
    """Which events are too faint, beside a loud one or above the first, to be reflections.

    `hyperbolas` are (t0, slowness2) in order of time, and `amplitudes` are those before the gain.
    """
    faint = np.zeros(len(hyperbolas), bool)
    if not hyperbolas:
        return faint
    times, slownesses2 = np.transpose(hyperbolas)
    log_velocities = -0.5 * np.log(slownesses2)
    real = significances > chance_significance(len(hyperbolas))
    coherent = np.flatnonzero(real & (coherences > _TUNING.min_coherence))
    # A zero-phase filter leaves copies of an event on both sides, though below it they are soon
    # lost among reflections. One that is taken for a copy is no loss: its velocity is known.
    for loud in coherent:
        alike = np.abs(log_velocities - log_velocities[loud]) < _TUNING.ringing_velocity
        alike &= times < times[loud] + _TUNING.lead_periods * STEPS_PER_PERIOD
        faint |= alike & (_TUNING.onset_ratio * amplitudes < amplitudes[loud])

    def rise(event: int) -> float:
        return float(amplitudes[event] / _amplitude_above(data, *hyperbolas[event]))

    # In field data only the first reflection breaks out of silence. In a model of a few events
    # all do, so those above it stay if they stand out too.
    onset = next((i for i in coherent[~faint[coherent]] if rise(i) > _TUNING.onset_ratio), 0)
    faint[:onset] |= ~real[:onset]
    weaker = _TUNING.distinct_ratio * amplitudes[:onset] < amplitudes[onset]
    for event in np.flatnonzero(weaker).tolist():
        faint[event] = faint[event] or rise(event) < _TUNING.distinct_ratio
    return faint


def _amplitude_above(data: WorkingCopy, t0: float, slowness2: float) -> float:
    """The rms amplitude, before the gain, a few periods above a hyperbola."""
    members = data.members(t0, slowness2)
    origin = data.origin + _TUNING.lead_periods * STEPS_PER_PERIOD
    positions = np.sqrt(t0**2 + slowness2 * data.squares[members]) - origin
    recorded = positions + data.origin >= data.live[members, 0]
    if not recorded.any():
        return math.inf
    members, positions = members[recorded], positions[recorded]
    energy = fitting.powers(data.traces, origin, data.squares, members, t0, slowness2)[2]
    return math.sqrt(energy / len(members)) / data.gain_at(members, positions) + 1e-30
