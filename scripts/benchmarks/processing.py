"""Conditioning, NMO, stacks and strips on the reference gather, without reading or drawing."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import (
    REFERENCE_RMS,
    REFERENCE_TIMES,
    Result,
    median_seconds,
    reference_gather,
)
from velpick.compute.conditioning.chain import condition
from velpick.compute.nmo.nmo import nmo, remove_nmo
from velpick.compute.nmo.stack import STACK_METHODS, stack
from velpick.compute.nmo.velocity_strips import gather_strips, stack_strips
from velpick.compute.signal.spectra import fk_spectrum
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.picks import VelocityFunction


def _timed(name: str, work: Callable[[], object], at_most: float | None = None) -> Result:
    return Result(name, 1e3 * median_seconds(work), "ms", at_most)


def run() -> list[Result]:
    """Each bound is that of the whole response which the step is part of."""
    line = [reference_gather(seed=seed) for seed in range(11)]
    gather, function = line[0], VelocityFunction(REFERENCE_TIMES, REFERENCE_RMS)
    corrected = nmo(gather, function)
    opening = Conditioning(low_cut=10.0, agc=0.4)
    dips = Conditioning(low_cut=10.0, dip_filters=(DipFilter(3e-4, 7e-4),), agc=0.4)
    velocities = np.linspace(1500, 3600, 15).tolist()
    return [
        _timed("Low cut and AGC", lambda: condition(gather, opening, 1), 150),
        _timed("Low cut, dip filter and AGC", lambda: condition(gather, dips, 1), 400),
        _timed("f-k spectrum", lambda: fk_spectrum(gather)),
        _timed("NMO", lambda: nmo(gather, function), 33),
        _timed("NMO removal", lambda: remove_nmo(corrected, function)),
        *(_timed(f"Stack, {name}", partial(stack, corrected, name)) for name in STACK_METHODS),
        _timed("15 constant-velocity gathers", lambda: gather_strips(gather, velocities), 300),
        _timed(
            "15 constant-velocity stacks of 11 CMPs", lambda: stack_strips(line, 5, velocities), 300
        ),
    ]
