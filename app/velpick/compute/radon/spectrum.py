"""The high-resolution velocity spectrum: the envelope of a gather's Radon model."""

from dataclasses import dataclass

import numpy as np
import scipy  # Its fft takes 0.3 s to load, which this puts off until it is used.

from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.radon.solver import RadonModel, radon_model
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.moveout import EtaProfile
from velpick.core.progress import Monitor

_PADDING_PERIODS = 4


@dataclass(frozen=True, eq=False)
class RadonSpectrum:
    """`envelope[velocity, time]` on the grid of a `model`, with a largest value of one."""

    model: RadonModel
    envelope: Float32Array

    def at(self, velocities: FloatArray, times: FloatArray) -> Float32Array:
        """The spectrum `[velocity, time]` between its samples; zero where it does not reach."""
        slownesses, axis = self.model.slownesses, self.model.axis
        # The grid is nearly regular in the square of slowness, and far from it in velocity.
        squares = np.maximum(velocities, 0.5 / slownesses[-1]) ** -2.0
        rows = np.interp(squares, slownesses**2, np.arange(len(slownesses)), right=-1)
        columns = (times - axis.t_first) / axis.dt
        return _resampled(_resampled(self.envelope, rows).T, columns).T


def radon_spectrum(
    prepared: PreparedGather,
    threads: int | None = None,
    monitor: Monitor | None = None,
    eta: EtaProfile | None = None,
) -> RadonSpectrum:
    """The spectrum of a gather that has live samples. Only the first call for it takes long."""
    model = radon_model(prepared, threads, monitor, eta)
    return prepared.cached(_spectrum, model)


def _spectrum(_: PreparedGather, model: RadonModel) -> RadonSpectrum:
    return RadonSpectrum(model, envelope(model))


def envelope(model: RadonModel) -> Float32Array:
    """The envelope of the wavelets that the model puts at zero offset, with a peak of one."""
    count = model.axis.count
    length = scipy.fft.next_fast_len(count + round(_PADDING_PERIODS * model.period / model.axis.dt))
    spectra = scipy.fft.rfft(model.values, length)
    spectra *= np.sqrt(np.linspace(0, 1, spectra.shape[1], dtype=np.float32))
    sizes: Float32Array = np.abs(scipy.fft.ifft(spectra, length)[:, :count])
    sizes /= sizes.max() or 1
    return sizes


def _resampled(values: Float32Array, positions: FloatArray) -> Float32Array:
    """The rows at fractional `positions`, by cubic convolution; zero beyond the first and last.

    Straight lines between the rows would put every peak on one of them. Keys (1981).
    """
    below = np.floor(positions)
    f = positions - below
    taps = (
        -f * (1 - f) ** 2 / 2,
        1 + f * f * (3 * f - 5) / 2,
        f * (1 + f * (4 - 3 * f)) / 2,
        -f * f * (1 - f) / 2,
    )
    inside = (positions > -1e-6) & (positions < len(values) - 1 + 1e-6)
    out = np.zeros((len(positions), values.shape[1]), np.float32)
    for lag, weights in enumerate(taps, -1):
        rows = (below + lag).clip(0, len(values) - 1).astype(np.int64)
        out += values[rows] * (weights * inside).astype(np.float32)[:, None]
    return out
