"""Random noise, noise bursts, bad traces and statics for synthetic gathers.

Each draws from its own stream of random numbers, so changing one leaves the others as they were.
"""

import numpy as np
import scipy.fft

from velpick.compute.synthetic.recipe import Recipe
from velpick.core.arrays import Float32Array, FloatArray

_NOISE, _BURSTS, _BAD_TRACES, _STATICS = range(4)
_NOISY_TRACE_GAIN = 8.0


def trace_shifts(recipe: Recipe, position: int) -> FloatArray:
    """Gaussian time shifts (s), averaged over neighbouring traces after they are scaled."""
    statics = recipe.statics
    count = recipe.spread.fold + statics.smoothing - 1
    shifts = _stream(recipe, position, _STATICS).normal(0, statics.rms, count)
    return np.convolve(shifts, np.full(statics.smoothing, 1 / statics.smoothing), mode="valid")


def add_noise(data: Float32Array, recipe: Recipe, position: int) -> None:
    """Add the recipe's noise and bursts to a gather, and damage some of its traces."""
    if recipe.noise.rms == 0:
        return
    data += recipe.noise.rms * _noise(recipe, _stream(recipe, position, _NOISE), len(data))
    if recipe.bursts.traces:
        _add_bursts(data, recipe, _stream(recipe, position, _BURSTS))
    if recipe.noise.bad_traces:
        _damage(data, recipe, _stream(recipe, position, _BAD_TRACES))


def _stream(recipe: Recipe, position: int, purpose: int) -> np.random.Generator:
    return np.random.default_rng([purpose, position, recipe.seed])


def _noise(recipe: Recipe, random: np.random.Generator, traces: int) -> Float32Array:
    """Gaussian noise of unit rms."""
    samples = recipe.recording.samples
    if recipe.noise.spectrum == "white":
        return random.standard_normal((traces, samples), dtype=np.float32)
    length = scipy.fft.next_fast_len(max(samples, 16), real=True)
    square = (scipy.fft.rfftfreq(length, recipe.recording.dt) / recipe.wavelet.frequency) ** 2
    # In logarithms, so that a wavelet longer than the record does not underflow to nothing.
    logarithm = np.log(square[1:]) - square[1:]
    shape = np.exp(logarithm - logarithm.max())
    shape = shape[: np.flatnonzero(shape > 1e-4)[-1] + 1]
    spectrum = np.zeros((traces, len(square)), dtype=np.complex64)
    draws = random.standard_normal((traces, 2 * len(shape)), dtype=np.float32)
    spectrum[:, 1 : len(shape) + 1] = draws.view(np.complex64) * shape.astype(np.float32)
    noise = scipy.fft.irfft(spectrum, length)[:, :samples]
    return np.asarray(noise / np.sqrt(np.mean(noise**2)), dtype=np.float32)


def _add_bursts(data: Float32Array, recipe: Recipe, random: np.random.Generator) -> None:
    bursts = recipe.bursts
    chosen = random.permutation(len(data))[: bursts.traces]
    noise = bursts.gain * recipe.noise.rms * _noise(recipe, random, len(chosen))
    times = recipe.recording.dt * np.arange(data.shape[1])
    if bursts.length is None:
        data[chosen] += noise * (times >= bursts.after)
        return
    latest = max(bursts.after, times[-1] - bursts.length)
    starts = random.uniform(bursts.after, latest, (len(chosen), 1))
    data[chosen] += noise * np.sin(np.pi * np.clip((times - starts) / bursts.length, 0, 1))


def _damage(data: Float32Array, recipe: Recipe, random: np.random.Generator) -> None:
    """Make traces noisy, dead and reversed, in turn."""
    chosen = random.permutation(len(data))[: round(recipe.noise.bad_traces * len(data))]
    if len(noisy := chosen[0::3]):
        data[noisy] += _NOISY_TRACE_GAIN * recipe.noise.rms * _noise(recipe, random, len(noisy))
    data[chosen[1::3]] = 0
    data[chosen[2::3]] *= -1
