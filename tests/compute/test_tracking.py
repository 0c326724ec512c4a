"""Tracking a reflector between two clicks, on stacks whose true times are known."""

import numpy as np
from scipy.ndimage import convolve1d

from velpick.compute.horizons.tracking import track_event
from velpick.core.time_axis import TimeAxis

AXIS, PERIOD = TimeAxis(400, 0.002, 0.0), 0.04


def ricker(lags):
    phase = (np.pi * lags / PERIOD) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def errors(true, amplitudes, noise_rms, seed):
    """In periods, on each trace."""
    white = np.random.default_rng(seed).normal(size=(len(true), AXIS.count))
    noise = convolve1d(white, ricker(AXIS.dt * np.arange(-30, 31)))
    traces = amplitudes[:, None] * ricker(AXIS.times - true[:, None])
    traces += noise_rms * noise / noise.std()
    return np.abs(track_event(traces, AXIS, (true[0], true[-1]), PERIOD, 1) - true) / PERIOD


def test_a_folded_reflector_is_followed_through_its_bends():
    true = 0.4 + 0.5 * PERIOD * np.sin(np.linspace(0, 8 * np.pi, 49))
    found = np.array([errors(true, np.ones(49), 0.3, seed) for seed in range(10)])
    assert (found < 0.25).mean() > 0.98


def test_a_gap_in_a_reflector_is_crossed_without_a_leap_to_another_lobe():
    true, amplitudes = np.linspace(0.38, 0.44, 40), np.ones(40)
    amplitudes[18:22] = 0
    assert max(errors(true, amplitudes, 0.3, seed).max() for seed in range(10)) < 0.5
