"""Gathers whose moveout is not hyperbolic, in float64 and independent of velpick's own law."""

import numpy as np

from velpick import Gather, VelocityFunction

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


def layered_gather(seed, eta_max=0.2, snr=1.0):
    """Rays through flat acoustic VTI layers under water, with the true v and effective eta."""
    rng = np.random.default_rng(seed)
    t0 = np.cumsum([rng.uniform(0.5, 0.7), *rng.uniform(0.2, 0.35, 9)])
    t0 = t0[t0 < 2.6]
    thick = np.diff(t0, prepend=0.0)
    v = rng.uniform(1800, 2000) + rng.uniform(500, 900) * (t0 - t0[0])
    v *= rng.uniform(0.95, 1.05, len(t0))
    eta = eta_max * rng.uniform(0.3, 1, len(t0))
    v[0], eta[0] = 1500.0, 0.0
    v_nmo = np.sqrt(np.cumsum(v**2 * thick) / t0)
    effective = (np.cumsum(v**4 * (1 + 8 * eta) * thick) / (t0 * v_nmo**4) - 1) / 8

    data = np.zeros((len(OFFSETS), len(TIMES)))
    for i in range(len(t0)):
        vi, ei, hi = v[: i + 1, None], eta[: i + 1, None], thick[: i + 1, None]
        p = np.sin(np.linspace(0, 1.567, 4000)) / (vi * np.sqrt(1 + 2 * ei)).max()
        d = 1 - 2 * ei * (p * vi) ** 2
        root = np.sqrt(1 - (p * vi) ** 2 / d)
        reach = (hi * p * vi**2 / (d**2 * root)).sum(0)
        times = np.interp(OFFSETS, reach, (hi * root).sum(0) + p * reach)
        data += rng.uniform(0.5, 1) * rng.choice([-1, 1]) * ricker(TIMES - times[:, None])
    spectra = np.fft.rfft(rng.standard_normal(data.shape)) * np.abs(np.fft.rfft(ricker(TIMES - 1)))
    noise = np.fft.irfft(spectra, len(TIMES))
    data += noise * data.std() / (snr * noise.std())
    return Gather(data.astype(np.float32), OFFSETS, 0.004), VelocityFunction(t0, v_nmo, effective)
