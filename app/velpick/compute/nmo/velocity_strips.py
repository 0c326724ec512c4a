"""Constant-velocity and percentage scans: the same data, NMO-corrected with each trial in turn.

After Montalbetti, *Computer determination of seismic velocities: a review*.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.kernels.pool import run_chunks
from velpick.compute.nmo.nmo import correct, corrected_mean
from velpick.compute.nmo.stack import stack
from velpick.core.arrays import FloatArray
from velpick.core.checks import MAX_GATHER_SAMPLES, positive
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor


@dataclass(frozen=True, eq=False)
class Strip:
    """The data corrected with one `trial`: a velocity (m/s), or a percentage of a function.

    `traces` is a corrected gather, or a stacked trace per CMP with its place among the CMPs
    (0, 1, …) as its offset. `velocities` (m/s) are those used at each sample of the central CMP.
    """

    trial: float
    traces: Gather
    velocities: FloatArray


def gather_strips(
    gather: Gather,
    trials: Sequence[float],
    function: VelocityFunction | None = None,
    *,
    stretch: float | None = 1.5,
    monitor: Monitor | None = None,
) -> list[Strip]:
    """The gather corrected with each constant velocity (m/s), or each percentage of `function`."""
    _check(trials, gather.data.size)
    unit = _unit_velocities(gather, function)

    def make(trial: float) -> Strip:
        return Strip(trial, correct(gather, trial * unit, stretch), trial * unit)

    return _strips(make, trials, monitor)


def stack_strips(
    gathers: Sequence[Gather],
    centre: int,
    trials: Sequence[float],
    functions: Sequence[VelocityFunction] | None = None,
    *,
    method: str = "mean",
    stretch: float | None = 1.5,
    monitor: Monitor | None = None,
) -> list[Strip]:
    """Neighbouring CMPs stacked with each constant velocity (m/s), or each percentage.

    Percentages are of each CMP's own one of the `functions`. Picks belong to `gathers[centre]`.
    """
    middle = gathers[centre]
    _check(trials, len(gathers) * middle.axis.count)
    own = [None] * len(gathers) if functions is None else functions
    units = [_unit_velocities(g, function) for g, function in zip(gathers, own, strict=True)]

    def make(trial: float) -> Strip:
        traces = []
        for gather, unit in zip(gathers, units, strict=True):
            if monitor is not None:
                monitor.check()
            if method == "mean":
                traces.append(corrected_mean(gather, trial * unit, stretch))
            else:
                traces.append(stack(correct(gather, trial * unit, stretch), method))
        section = Gather(
            traces, np.arange(len(traces)), middle.dt, middle.t_first, location=middle.location
        )
        return Strip(trial, section, trial * units[centre])

    return _strips(make, trials, monitor)


def _unit_velocities(gather: Gather, function: VelocityFunction | None) -> FloatArray:
    """The velocity (m/s) at each sample for a trial of 1: 1 m/s, or 1 % of `function`."""
    if function is None:
        return np.ones(gather.axis.count)
    if not function:
        raise SettingError(
            "There is no velocity function to take percentages of. Pick one first, or scan "
            "constant velocities."
        )
    return function(gather.times) / 100


def _check(trials: Sequence[float], samples: int) -> None:
    for trial in trials:
        positive(trial, "A strip's velocity or percentage")
    if len(trials) * samples > MAX_GATHER_SAMPLES:
        raise SettingError(
            f"{len(trials):,} strips of {samples:,} samples are too many to hold. Use fewer "
            "strips, or a smaller supergather."
        )


def _strips(
    make: Callable[[float], Strip], trials: Sequence[float], monitor: Monitor | None
) -> list[Strip]:
    made: dict[float, Strip] = {}
    run_chunks(lambda trial: made.update({trial: make(trial)}), list(trials), monitor=monitor)
    return [made[trial] for trial in trials]
