"""The high-resolution spectrum as a measure. `compute/radon` solves for it."""

import numpy as np

from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs, Tile
from velpick.compute.measures.running_sums import has_signal
from velpick.core.arrays import FloatArray


def _radon(tile: Tile) -> FloatArray:
    """The envelope of the Radon model, over its largest value; zero where there is no signal."""
    if tile.radon is None:
        return np.zeros(tile.shape)
    return np.asarray(tile.radon * has_signal(tile), np.float64, order="C")


def _describe(prepared: PreparedGather) -> Effect:
    return Effect(
        f"Fits all {prepared.count} traces at once with few hyperbolas. The window plays no part."
    )


RADON = Measure(
    "radon",
    "Radon spectrum",
    "High resolution",
    "Sharp and free of side lobes, so it parts a weak primary from a strong multiple. It solves "
    "for the whole gather, which takes about 20 times as long as semblance.",
    _radon,
    needs=lambda: Needs(radon=True),
    describe=_describe,
)
