"""Picking one gather, and saying why when that fails."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.autopick.confidence import explain_doubt
from velpick.compute.autopick.eta import UNRESOLVED, fit_eta, with_eta
from velpick.compute.autopick.events import Events, find_events
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.second_opinions import is_vague, reconciled
from velpick.compute.autopick.seeds import MIN_FOLD, slowest_velocity
from velpick.compute.autopick.statics import without_statics
from velpick.compute.autopick.trend import choose_picks
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.autopick.working_copy import make_working_copy
from velpick.compute.kernels.live_samples import check_gather
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.analysis import ScanOptions, check_stretch
from velpick.core.errors import warn
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor

_TUNING = TUNING.working_copy
_UNSTEADY = (
    "The low and the high frequencies show different trends. A guide or a manual pick may help."
)
_TOO_SHORT = "The live record is too short to hold a reflection. Check the mutes and the delay."


@dataclass(frozen=True)
class Outcome:
    """The result of picking one location.

    `function` holds the kept picks and the new automatic ones. `reason` is a sentence or two on
    why no automatic pick is confident, and is None if one is.
    """

    function: VelocityFunction
    reason: str | None = None


def autopick(
    gather: Gather,
    vmin: float | None = None,
    vmax: float | None = None,
    guide: VelocityFunction | None = None,
    *,
    eta: bool = False,
) -> VelocityFunction:
    """A few picks on the gather's primary reflections, each with a confidence and a sigma.

    The gather needs no gain. Picks lie from `vmin` to `vmax` (m/s), by default at any velocity,
    and favour those within about 10 % of `guide`. If none is confident, a `VelpickWarning` says
    why, and the function may be empty. With `eta`, the picks get an eta and an `eta_sigma` too, or
    a warning says that the offsets cannot resolve it.
    """
    guidance = Guidance(vmin, vmax, guide=guide)
    outcome = pick_gather(gather, guidance)
    if outcome.reason:
        warn(f"No confident picks. {outcome.reason}")
    function = outcome.function
    if not (eta and function):
        return function
    bent = with_eta(function, fit_eta(gather, function, ScanOptions.stretch), guidance)
    if bent is None:
        warn(UNRESOLVED)
    return bent or function


def pick_gather(
    gather: Gather,
    guidance: Guidance | None = None,
    stretch: float | None = ScanOptions.stretch,
    monitor: Monitor | None = None,
    neighbours: Sequence[VelocityFunction] = (),
) -> Outcome:
    """The picks of a gather that is already conditioned and muted. It keeps to one thread."""
    guidance = guidance or Guidance()
    events = gather_events(gather, guidance, stretch, monitor)
    outcome = pick_events(events, guidance, neighbours)
    if isinstance(events, str) or outcome.reason or not is_vague(outcome.function):
        return outcome
    tilts = (-TUNING.second_opinions.tilt, TUNING.second_opinions.tilt)
    tilted = (gather_events(gather, guidance, stretch, monitor, tilt) for tilt in tilts)
    others = [pick_events(each, guidance, neighbours).function for each in tilted]
    function = reconciled(outcome.function, others, events.period)
    return Outcome(function, None if (function.confidence >= LOW_CONFIDENCE).any() else _UNSTEADY)


def gather_events(
    gather: Gather,
    guidance: Guidance,
    stretch: float | None = ScanOptions.stretch,
    monitor: Monitor | None = None,
    tilt: float = 0.0,
) -> Events | str:
    """The gather's events, or the reason why it can have none. This is the slow half of picking."""
    check_gather(gather)
    check_stretch(stretch)
    if obstacle := _obstacle(gather):
        return obstacle
    stretch = min(stretch or _TUNING.max_stretch, _TUNING.max_stretch)
    data = make_working_copy(gather, stretch, tilt)
    if data.live.max() - max(data.origin, 0) < _TUNING.min_periods * STEPS_PER_PERIOD:
        return _TOO_SHORT
    monitor = monitor or Monitor()
    # Slower events than are wanted still have to be found, to be taken out of the way.
    slowest = (
        TUNING.seeds.below_vmin * guidance.vmin
        if guidance.vmin
        else slowest_velocity(data, monitor)
    )
    for function in (guidance.guide, guidance.kept):
        if function and not guidance.vmin:
            slowest = min(slowest, TUNING.seeds.below_guide * float(function.velocities.min()))
    events = find_events(data, slowest, monitor)
    aligned = without_statics(data, events)
    return events if aligned is None else find_events(aligned, slowest, monitor)


def pick_events(
    events: Events | str, guidance: Guidance, neighbours: Sequence[VelocityFunction] = ()
) -> Outcome:
    """The picks among the events. This is the quick half of picking."""
    if isinstance(events, str):
        return Outcome(guidance.kept, events)
    function = choose_picks(events, guidance, neighbours)
    if (function.confidence >= LOW_CONFIDENCE).any():
        return Outcome(function)
    return Outcome(function, explain_doubt(events, guidance))


def _obstacle(gather: Gather) -> str | None:
    """Why the gather cannot be picked at all; None if it can."""
    if not gather.fold:
        return "The gather is dead. Every trace is zero, killed or muted."
    if gather.fold < MIN_FOLD:
        return (
            f"The fold is {gather.fold}, and it takes {MIN_FOLD} traces to tell a reflection from "
            "noise. Use a larger supergather."
        )
    if len(np.unique(np.abs(gather.offsets[gather.alive]))) < _TUNING.min_offsets:
        return "The traces lie at fewer than three offsets. Check where the offsets are read from."
    if (
        gather.axis.count < _TUNING.min_samples
        or gather.axis.t_last < _TUNING.min_samples * gather.dt
    ):
        return _TOO_SHORT
    return None
