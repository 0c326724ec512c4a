"""A quick, coarse search of a gather for anything that lines up along a hyperbola."""

import math
from typing import NamedTuple

import numpy as np

from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.compute.measures.running_sums import SEMBLANCE
from velpick.compute.signal.gain import agc
from velpick.core.analysis import ScanOptions
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather

# From shear waves in mud to hard rock whose feet were taken for metres.
_VELOCITIES = np.geomspace(40, 25_000, 256)
_MOST_TRACES, _MOST_SAMPLES = 48, 2000
_SAMPLES_PER_PERIOD, _AGC_PERIODS = 4, 10


class Events(NamedTuple):
    """The most coherent velocity (m/s) at some times (s), and how far it stands out.

    `levels` are those that `coherent_events` tests.
    """

    times: FloatArray
    velocities: FloatArray
    weights: FloatArray
    levels: FloatArray


def coherent_events(gather: Gather, period: float, level: float) -> Events:
    """The times at which −(n − 1)·ln(1 − S), for a semblance S at fold n, passes `level`.

    That has much the same spread in noise at any fold. The traces must be sorted by offset.
    """
    step = max(int(period / gather.dt / _SAMPLES_PER_PERIOD), gather.axis.count // _MOST_SAMPLES, 1)
    some = gather.select(slice(None, None, math.ceil(len(gather.data) / _MOST_TRACES)))
    some = some.replace(data=some.data[:, ::step], dt=some.dt * step)
    prepared = prepare(agc(some, max(_AGC_PERIODS * period, some.dt)))
    if not prepared.count:
        return Events(*np.empty((4, 0)))
    rows, options = range(some.axis.count), ScanOptions(min(round(0.75 * period / some.dt), 20))
    tile = Tile(prepared, _VELOCITIES, rows, options, Needs())
    fold = tile.fold[:, : len(rows)]
    noise = 1 - np.exp(-level / np.maximum(fold - 1, 1))
    semblance = SEMBLANCE.function(tile)[:, : len(rows)]
    scores = (semblance - noise) * fold
    found = np.flatnonzero(scores.max(axis=0) > 0)
    best = scores.argmax(axis=0)[found], found
    levels = (1 - fold[best]) * np.log(np.maximum(1 - semblance[best], 1e-9))
    return Events(some.times[found], _VELOCITIES[best[0]], scores[best] ** 2, levels)
