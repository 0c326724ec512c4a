"""Measures made of plain sums across the traces.

Per lag, s = Σa, e = Σa² and n is the fold; Σ in a formula runs over the window's lags. Most are
from Montalbetti, "Computer determination of seismic velocities: a review".
"""

import numpy as np

from velpick.compute.measures.correction import ABSOLUTE
from velpick.compute.measures.declaration import Measure
from velpick.compute.measures.tile import FLOOR, Needs, Tile, TraceSum, floored, quotient
from velpick.core.arrays import BoolArray, FloatArray

_ABSOLUTE_SUM = TraceSum(ABSOLUTE)
_FOURTH_POWERS = TraceSum(4)


def stack_power(tile: Tile) -> FloatArray:
    """Σs²."""
    return tile.window(tile.s * tile.s)


def trace_power(tile: Tile) -> FloatArray:
    """Σne."""
    return tile.window(tile.n * tile.e)


def power_floor(tile: Tile) -> FloatArray:
    """F·Σn², below which Σne is taken for silence."""
    floor = tile.window(tile.n * tile.n)
    floor *= FLOOR
    return floor


def floored_power(tile: Tile) -> FloatArray:
    return np.maximum(tile.shared(trace_power), tile.shared(power_floor))


def audible(tile: Tile) -> BoolArray:
    return tile.shared(trace_power) > tile.shared(power_floor)


def _mean(tile: Tile) -> FloatArray:
    """Σ(|s| / n) / W."""
    return tile.window(quotient(np.abs(tile.s), tile.n)) / tile.width


def _normalised_mean(tile: Tile) -> FloatArray:
    """Σ|s| / ΣΣ|a|."""
    absolute = np.maximum(tile.window(tile.total(_ABSOLUTE_SUM)), FLOOR**0.5 * tile.window(tile.n))
    return quotient(tile.window(np.abs(tile.s)), absolute)


def _semblance(tile: Tile) -> FloatArray:
    """Σs² / Σne."""
    return quotient(tile.shared(stack_power), floored_power(tile))


def _cc(tile: Tile) -> FloatArray:
    """½Σ(s² − e), the sum of the products of all pairs."""
    return 0.5 * tile.window((tile.s * tile.s - tile.e) * (tile.n > 1))


def _cc_energy(tile: Tile) -> FloatArray:
    """Σ(s² − e) / Σ(n − 1)e."""
    others = tile.n - 1
    energy = floored(tile.window(others * tile.e), tile.window(others * tile.n))
    return quotient(2 * tile.shared(_cc), energy)


def _kurtosis(tile: Tile) -> FloatArray:
    """Σ(n·Σa⁴) / Σe². Moments are about zero: removing the mean would remove the event."""
    ratio = quotient(tile.window(tile.n * tile.total(_FOURTH_POWERS)), tile.window(tile.e * tile.e))
    return np.where(audible(tile), ratio, KURTOSIS.empty)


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
    lambda tile: tile.shared(_cc),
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
