"""Long-offset gathers with known velocity and eta, and the errors of picks on them."""

import numpy as np

from velpick import Gather, VelocityFunction, nmo
from velpick.core.arrays import FloatArray

_OFFSETS, _TIMES = 50.0 + 50.0 * np.arange(120.0), 0.004 * np.arange(1001.0)


def layered_gather(
    seed: int, eta_max: float = 0.2, snr: float = 1.0
) -> tuple[Gather, VelocityFunction]:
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

    data = np.zeros((len(_OFFSETS), len(_TIMES)))
    for i in range(len(t0)):
        vi, ei, hi = v[: i + 1, None], eta[: i + 1, None], thick[: i + 1, None]
        p = np.sin(np.linspace(0, 1.567, 4000)) / (vi * np.sqrt(1 + 2 * ei)).max()
        d = 1 - 2 * ei * (p * vi) ** 2
        root = np.sqrt(1 - (p * vi) ** 2 / d)
        reach = (hi * p * vi**2 / (d**2 * root)).sum(0)
        times = np.interp(_OFFSETS, reach, (hi * root).sum(0) + p * reach)
        data += rng.uniform(0.5, 1) * rng.choice([-1, 1]) * _ricker(_TIMES - times[:, None])
    spectra = np.fft.rfft(rng.standard_normal(data.shape)) * np.abs(
        np.fft.rfft(_ricker(_TIMES - 1))
    )
    noise = np.fft.irfft(spectra, len(_TIMES))
    data += noise * data.std() / (snr * noise.std())
    return Gather(data.astype(np.float32), _OFFSETS, 0.004), VelocityFunction(t0, v_nmo, effective)


def pick_errors(gather: Gather, truth: VelocityFunction, found: VelocityFunction) -> FloatArray:
    """For each reflection below the sea floor: the errors of v and eta, and the semblance.

    That is over nine samples of the corrected gather, out to offsets of twice the depth.
    """
    flat, rows = nmo(gather, found, stretch=2), []
    for t0, v, eta in zip(truth.times[1:], truth.velocities[1:], truth.eta[1:], strict=True):
        row = round(t0 / gather.dt)
        a = flat.data[gather.offsets <= v * t0, row - 4 : row + 5].astype(np.float64)
        semblance = (a.sum(0) ** 2).sum() / (len(a) * (a**2).sum())
        rows.append((abs(found(t0) / v - 1), abs(found.eta_at(t0) - eta), semblance))
    return np.array(rows)


def _ricker(delays: FloatArray) -> FloatArray:
    a = (np.pi * 25 * delays) ** 2
    return np.asarray((1 - 2 * a) * np.exp(-np.minimum(a, 60)))
