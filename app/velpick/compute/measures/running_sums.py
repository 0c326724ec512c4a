"""Semblance, stacked amplitude, crosscorrelation and kurtosis: plain sums across the traces.

Per lag, s = Σa, e = Σa² and n is the fold; Σ in a formula runs over the window's lags. Semblance is
that of Taner and Koehler (1969) and Neidell and Taner (1971). Most formulas are from Montalbetti,
*Computer determination of seismic velocities: a review*.
"""

import numpy as np

from velpick.compute.measures.declaration import Measure
from velpick.compute.measures.engine.moveout_kernels import ABSOLUTE
from velpick.compute.measures.engine.tile import Needs, Tile, TraceSum, mean_size
from velpick.compute.measures.engine.windows import FLOOR
from velpick.core.arrays import BoolArray, Float32Array, FloatArray

_ABSOLUTE_SUM = TraceSum(ABSOLUTE)
_FOURTH_POWERS = TraceSum(4)


def semblance_terms(tile: Tile) -> tuple[Float32Array, Float32Array, Float32Array]:
    """Per lag: s², ne, and the n² that sets the floor."""
    return tile.s * tile.s, tile.n * tile.e, tile.n * tile.n


def has_signal(tile: Tile) -> BoolArray:
    """Where a window holds signal: Σne is above its floor, F·Σn²."""
    _, power, floor = tile.shared(semblance_terms)
    return tile.window(power - np.float32(FLOOR) * floor) > 0


def pair_products(tile: Tile, s: Float32Array, e: Float32Array) -> Float32Array:
    """Per lag, s² − e: twice the sum of the products of all pairs. One trace has none."""
    products = s * s
    products -= e
    products *= tile.n > 1
    return products


def _products(tile: Tile) -> Float32Array:
    return pair_products(tile, tile.s, tile.e)


def _mean(tile: Tile) -> FloatArray:
    """Σ(|s| / n) / W."""
    return tile.window(mean_size(tile.s, tile.n), 1 / tile.width)


def _normalised_mean(tile: Tile) -> FloatArray:
    """Σ|s| / ΣΣ|a|. The floor is √F·Σn, as these are amplitudes."""
    return tile.ratio(np.abs(tile.s), tile.total(_ABSOLUTE_SUM), tile.n * np.float32(FLOOR**-0.5))


def _semblance(tile: Tile) -> FloatArray:
    """Σs² / Σne."""
    return tile.ratio(*tile.shared(semblance_terms))


def _cc(tile: Tile) -> FloatArray:
    """½Σ(s² − e), the sum of the products of all pairs."""
    return tile.window(tile.shared(_products), 0.5)


def _cc_energy(tile: Tile) -> FloatArray:
    """Σ(s² − e) / Σ(n − 1)e."""
    others = tile.n - np.float32(1)
    return tile.ratio(tile.shared(_products), others * tile.e, others * tile.n)


def _kurtosis(tile: Tile) -> FloatArray:
    """Σ(n·Σa⁴) / Σe². Moments are about zero: removing the mean would remove the event."""
    squares = tile.e * tile.e
    ratio = tile.ratio(tile.n * tile.total(_FOURTH_POWERS), squares, squares)
    ratio[~tile.shared(has_signal)] = KURTOSIS.empty
    return ratio


SEMBLANCE = Measure(
    "semblance",
    "Semblance",
    "Semblance",
    "The usual first choice: weak and strong events show alike.",
    _semblance,
    featured=True,
)
MEAN = Measure(
    "mean",
    "Stacked amplitude",
    "Stacks",
    "Shows what the stack will hold; strong events dominate.",
    _mean,
    high=None,
    degree=1,
)
NORMALISED_MEAN = Measure(
    "normalised_mean",
    "Normalised mean",
    "Stacks",
    "Agreement in sign alone, so amplitudes may vary with offset.",
    _normalised_mean,
    needs=lambda: Needs((_ABSOLUTE_SUM,)),
)
CC = Measure(
    "cc",
    "Crosscorrelation sum",
    "Correlation",
    "Favours strong events, and averages zero on noise.",
    _cc,
    low=None,
    high=None,
    degree=2,
)
CC_ENERGY = Measure(
    "cc_energy",
    "Energy-normalised correlation",
    "Correlation",
    "Semblance without its background, for low or changing fold.",
    _cc_energy,
    low=-1.0,
)
KURTOSIS = Measure(
    "kurtosis",
    "Kurtosis",
    "Statistics",
    "Pick the minimum: 1 on an aligned event of any polarity, 3 on noise. Needs clean data.",
    _kurtosis,
    low=1.0,
    high=None,
    best="min",
    empty=3.0,
    needs=lambda: Needs((_FOURTH_POWERS,)),
)
