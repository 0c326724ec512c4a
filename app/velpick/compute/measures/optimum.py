"""Measures with optimum trace weights, which cancel an event of known residual moveout.

After Schoenberger (1996), as Celis and Larner describe the method.
"""

import math

import numpy as np

from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile, TraceSum, mean_size
from velpick.compute.measures.running_sums import pair_products
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.errors import SettingError
from velpick.core.settings import Setting
from velpick.core.units import FREQUENCY, METRIC, TIME

# In units of 1/(πf), a Ricker wavelet's autocorrelation is negligible beyond this lag; so is its
# spectrum, in units of πf.
_RICKER_EXTENT = 9.0
_MOST_PERIODS = 200

WEIGHT_PARAMETERS = (
    Setting(
        "moveout",
        0.08,
        "Residual moveout",
        TIME,
        low=0.0,
        high=2.0,
        help="How late the unwanted event is at the far offset, once the wanted one is flat.",
    ),
    Setting(
        "frequency",
        25.0,
        "Frequency",
        FREQUENCY,
        low=0.1,
        high=1e5,
        help="The unwanted event's peak frequency.",
    ),
    Setting(
        "damping",
        1.0,
        "Damping",
        low=1e-3,
        high=1e3,
        help="More evens the weights; at 0.1 or less they oscillate.",
    ),
)


def optimum_weights(
    distances: FloatArray, moveout: float, frequency: float, damping: float
) -> FloatArray:
    """Trace weights of mean 1 against an event `moveout` (s) late at the farthest `distances` (m).

    They solve (R + damping·I)w = 1. R holds the autocorrelation of a Ricker wavelet of `frequency`
    (Hz) at the differences of the traces' delays. Its spectrum, u⁴·exp(−u²/2), factors it as B·Bᵀ
    with few columns, which keeps the cost linear in the fold.
    """
    if moveout * frequency > _MOST_PERIODS:
        raise SettingError(
            f"A residual moveout of {METRIC.format(moveout, TIME)} is over {_MOST_PERIODS} "
            f"periods at {frequency:g} Hz, where all weights are alike. Lower the moveout or the "
            "frequency."
        )
    latest = math.pi * frequency * moveout
    step = 2 * math.pi / (latest + _RICKER_EXTENT)
    u = np.arange(step, _RICKER_EXTENT, step)
    phases = np.outer(latest * (distances / (distances.max() or 1)) ** 2, u)
    amplitudes = u * u * np.exp(-u * u / 4) * math.sqrt(step * math.sqrt(2 / math.pi) / 3)
    basis = np.hstack([np.cos(phases) * amplitudes, np.sin(phases) * amplitudes])
    gram = basis.T @ basis + damping * np.eye(basis.shape[1])
    weights: FloatArray = 1 - basis @ np.linalg.solve(gram, basis.sum(axis=0))
    return weights / float(weights.mean())


def _weights(prepared: PreparedGather, *settings: float) -> FloatArray:
    return optimum_weights(prepared.distances, *settings)


def _absolute_weights(prepared: PreparedGather, *settings: float) -> FloatArray:
    return np.abs(prepared.cached(_weights, *settings))


def _squared_weights(prepared: PreparedGather, *settings: float) -> FloatArray:
    return prepared.cached(_weights, *settings) ** 2


def _stack_sum(**settings: float) -> TraceSum:
    return TraceSum(1, _weights, tuple(settings.values()))


def _energy_sum(**settings: float) -> TraceSum:
    return TraceSum(2, _absolute_weights, tuple(settings.values()))


def _square_sum(**settings: float) -> TraceSum:
    return TraceSum(2, _squared_weights, tuple(settings.values()))


def _absolute_total(tile: Tile, *settings: float) -> Float32Array:
    """G = Σ|w|."""
    return tile.live_total(tile.prepared.cached(_absolute_weights, *settings)).astype(np.float32)


def _stack(tile: Tile, **settings: float) -> FloatArray:
    """Σ(|Σwa| / G) / W."""
    gross = tile.shared(_absolute_total, *settings.values())
    return tile.window(mean_size(tile.total(_stack_sum(**settings)), gross), 1 / tile.width)


def _semblance(tile: Tile, **settings: float) -> FloatArray:
    """Σ(Σwa)² / Σ(G·Σ|w|a²)."""
    s, e = tile.total(_stack_sum(**settings)), tile.total(_energy_sum(**settings))
    gross = tile.shared(_absolute_total, *settings.values())
    return tile.ratio(s * s, gross * e, gross * gross)


def _cc(tile: Tile, **settings: float) -> FloatArray:
    """The crosscorrelation sum of the traces w·a."""
    s, e = tile.total(_stack_sum(**settings)), tile.total(_square_sum(**settings))
    return tile.window(pair_products(tile, s, e), 0.5)


def _describe(prepared: PreparedGather, **settings: float) -> Effect:
    weights = prepared.cached(_weights, *settings.values())
    return Effect(
        f"Weights the traces from {weights.min():z.2f} to {weights.max():z.2f}; "
        f"{(weights < 0).sum()} of {prepared.count} are negative.",
        weights,
        "Weight",
    )


OPTIMUM_STACK = Measure(
    "optimum_stack",
    "Optimum-weight stack",
    "Optimum weights",
    "Stacked amplitude that suppresses a multiple whose residual moveout is known.",
    _stack,
    high=None,
    parameters=WEIGHT_PARAMETERS,
    degree=1,
    needs=lambda **settings: Needs((_stack_sum(**settings),)),
    describe=_describe,
)
OPTIMUM_SEMBLANCE = Measure(
    "optimum_semblance",
    "Optimum-weight semblance",
    "Optimum weights",
    "Semblance that suppresses a multiple whose residual moveout is known.",
    _semblance,
    parameters=WEIGHT_PARAMETERS,
    needs=lambda **settings: Needs((_stack_sum(**settings), _energy_sum(**settings))),
    describe=_describe,
)
OPTIMUM_CC = Measure(
    "optimum_cc",
    "Optimum-weight correlation",
    "Optimum weights",
    "Separates close events better than plain correlation, but less well than selective.",
    _cc,
    low=None,
    high=None,
    parameters=WEIGHT_PARAMETERS,
    degree=2,
    needs=lambda **settings: Needs((_stack_sum(**settings), _square_sum(**settings))),
    describe=_describe,
)
