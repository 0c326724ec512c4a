"""Gathers whose moveout is not hyperbolic, in float64 and independent of velpick's own law."""

import numpy as np

from velpick import Gather

OFFSETS, TIMES = 50.0 + 50.0 * np.arange(120), 0.004 * np.arange(1001)


def arrivals(t0, v, x, eta):
    """The law as Alkhalifah and Tsvankin (1995) write it."""
    quartic = 2 * eta * x**4 / (v**2 * np.maximum(t0**2 * v**2 + (1 + 2 * eta) * x**2, 1e-200))
    return np.sqrt(t0**2 + (x / v) ** 2 - quartic)


def ricker(delays):
    a = (np.pi * 25 * delays) ** 2
    return (1 - 2 * a) * np.exp(-np.minimum(a, 60))


def bent_gather(function, offsets=OFFSETS, times=TIMES):
    """A wavelet along the law's curve for each pick, without noise."""
    curves = zip(function.times, function.velocities, function.eta, strict=True)
    data = sum(ricker(times - arrivals(t, v, offsets[:, None], eta)) for t, v, eta in curves)
    return Gather(data.astype(np.float32), offsets, times[1])
