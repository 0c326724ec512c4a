"""Constant-velocity and percentage scans: the same data, NMO-corrected with each trial in turn.

After Montalbetti, *Computer determination of seismic velocities: a review*.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.compute.kernels.pool import core_count, run_chunks
from velpick.compute.nmo.nmo import correct, corrected_mean
from velpick.compute.nmo.stack import stack
from velpick.core.arrays import FloatArray, SampleArray
from velpick.core.checks import MAX_GATHER_SAMPLES, positive
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor

# Each thread holds a corrected gather, so together they may hold only this many samples.
_PARALLEL_SAMPLES = 2_000_000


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
    """The gather corrected with each constant velocity (m/s), or each percentage of `function`.

    Percentages keep the function's eta.
    """
    _check(trials, gather.data.size)
    unit = _unit_velocities(gather, function)
    eta = function.eta_at(gather.times) if function else None

    made: dict[float, Gather] = {}
    run_chunks(
        lambda trial: made.update({trial: correct(gather, trial * unit, stretch, eta)}),
        list(trials),
        monitor=monitor,
    )
    return [Strip(trial, made[trial], trial * unit) for trial in trials]


def stack_strips(
    gathers: Iterable[Gather],
    centre: int,
    trials: Sequence[float],
    functions: Sequence[VelocityFunction] | None = None,
    *,
    method: str = "mean",
    stretch: float | None = 1.5,
    monitor: Monitor | None = None,
) -> list[Strip]:
    """Neighbouring CMPs stacked with each constant velocity (m/s), or each percentage.

    Percentages are of each CMP's own one of the `functions`. Picks belong to the CMP at `centre`.
    The gathers are taken one at a time, and not kept.
    """
    stacks: list[dict[float, SampleArray]] = []

    def add(gather: Gather, unit: FloatArray, eta: FloatArray | None, trial: float) -> None:
        if method == "mean":
            stacks[-1][trial] = corrected_mean(gather, trial * unit, stretch, eta)
        else:
            stacks[-1][trial] = stack(correct(gather, trial * unit, stretch, eta), method)

    for place, gather in enumerate(gathers):
        _check(trials, (place + 1) * gather.axis.count)
        function = None if functions is None else functions[place]
        unit = _unit_velocities(gather, function)
        eta = function.eta_at(gather.times) if function else None
        if place == centre:
            axis, location, central = gather.axis, gather.location, unit
        stacks.append({})
        fitting = max(1, _PARALLEL_SAMPLES // max(gather.data.size, 1))
        threads = None if method == "mean" else min(fitting, core_count())
        run_chunks(partial(add, gather, unit, eta), list(trials), threads, monitor)

    def strip(trial: float) -> Strip:
        traces = [each[trial] for each in stacks]
        section = Gather(traces, np.arange(len(traces)), axis.dt, axis.t_first, location=location)
        return Strip(trial, section, trial * central)

    return list(map(strip, trials))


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
