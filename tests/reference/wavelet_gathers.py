"""Gathers of Ricker wavelets evaluated at their exact times, and how far two arrays differ."""

import numpy as np

from velpick.core.gather import Gather

OFFSETS = 50.0 * np.arange(1, 41)


def wavelets(offsets, *arrivals, count=501, dt=0.004, t_first=0.0, frequency=25.0):
    """A unit wavelet at each of `arrivals`: a time for all traces, or one for each."""
    data = np.zeros((len(offsets), count))
    for arrival in arrivals:
        lag = t_first + dt * np.arange(count) - np.reshape(arrival, (-1, 1))
        phase = np.minimum((np.pi * frequency * lag) ** 2, 100)
        data += np.where(phase < 100, (1 - 2 * phase) * np.exp(-phase), 0)
    return Gather(data.astype(np.float32), offsets, dt, t_first)


def reflections(*events, offsets=OFFSETS, **recording):
    """Hyperbolas, each given as (t0, velocity)."""
    return wavelets(offsets, *(np.hypot(t0, offsets / v) for t0, v in events), **recording)


def noise(traces=24, count=400, seed=0, **keywords):
    data = np.random.default_rng(seed).normal(size=(traces, count)).astype(np.float32)
    return Gather(data, 25.0 * np.arange(1, traces + 1), 0.004, **keywords)


def relative_rms(found, expected):
    return np.linalg.norm(np.float64(found) - expected) / np.linalg.norm(np.float64(expected))


def decibels(part, whole):
    return 20 * np.log10(np.linalg.norm(part) / np.linalg.norm(whole))
