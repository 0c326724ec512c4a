"""Picking one gather, and saying why when that fails."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.autopick.confidence import explain_doubt
from velpick.compute.autopick.events import Events, find_events
from velpick.compute.autopick.fitting import STEPS_PER_PERIOD
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.seeds import MIN_FOLD, slowest_velocity
from velpick.compute.autopick.statics import without_statics
from velpick.compute.autopick.trend import choose
from velpick.compute.autopick.working_copy import balance
from velpick.compute.kernels.live_samples import check_gather
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.analysis import ScanOptions, check_stretch
from velpick.core.errors import warn
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor

_MIN_SAMPLES, _MIN_PERIODS = 16, 3
_TOO_SHORT = "The live record is too short to hold a reflection. Check the mutes and the delay."
# Beyond it a hyperbola runs along its asymptote, where any linear noise fits it.
_MAX_STRETCH = 2.5


@dataclass(frozen=True)
class Outcome:
    """A location's whole `function`: the kept picks and the new automatic ones.

    `reason` is a sentence or two on why no automatic pick is confident, and is None if one is.
    """

    function: VelocityFunction
    reason: str | None = None


def autopick(
    gather: Gather,
    vmin: float | None = None,
    vmax: float | None = None,
    guide: VelocityFunction | None = None,
) -> VelocityFunction:
    """A few picks on the gather's primary reflections, each with a confidence and a sigma.

    The gather needs no gain. Picks lie from `vmin` to `vmax` (m/s), by default at any velocity,
    and favour those within about 10 % of `guide`. If none is confident, a `VelpickWarning` says
    why, and the function may be empty.
    """
    picking = pick_gather(gather, Guidance(vmin, vmax, guide=guide))
    if picking.reason:
        warn(f"No confident picks. {picking.reason}")
    return picking.function


def pick_gather(
    gather: Gather,
    guidance: Guidance | None = None,
    stretch: float | None = ScanOptions.stretch,
    monitor: Monitor | None = None,
) -> Outcome:
    """The picks of a gather that is already conditioned and muted. It keeps to one thread."""
    guidance = guidance or Guidance()
    return pick_events(gather_events(gather, guidance, stretch, monitor), guidance)


def gather_events(
    gather: Gather,
    guidance: Guidance,
    stretch: float | None = ScanOptions.stretch,
    monitor: Monitor | None = None,
) -> Events | str:
    """The slow half of picking: the gather's events, or the reason why it can have none."""
    check_gather(gather)
    check_stretch(stretch)
    if obstacle := _obstacle(gather):
        return obstacle
    balanced = balance(gather, min(stretch or _MAX_STRETCH, _MAX_STRETCH))
    if balanced.live.max() - max(balanced.origin, 0) < _MIN_PERIODS * STEPS_PER_PERIOD:
        return _TOO_SHORT
    monitor = monitor or Monitor()
    # Slower events than are wanted still have to be found, to be taken out of the way.
    slowest = 0.8 * guidance.vmin if guidance.vmin else slowest_velocity(balanced, monitor)
    for function in (guidance.guide, guidance.kept):
        if function and not guidance.vmin:
            slowest = min(slowest, 0.7 * float(function.velocities.min()))
    events = find_events(balanced, slowest, monitor)
    aligned = without_statics(balanced, events)
    return events if aligned is None else find_events(aligned, slowest, monitor)


def pick_events(
    events: Events | str, guidance: Guidance, neighbours: Sequence[VelocityFunction] = ()
) -> Outcome:
    """The quick half of picking, which may be repeated once the `neighbours` are known."""
    if isinstance(events, str):
        return Outcome(guidance.kept, events)
    function = choose(events, guidance, neighbours)
    if (function.confidence >= LOW_CONFIDENCE).any():
        return Outcome(function)
    return Outcome(function, explain_doubt(events, guidance))


def _obstacle(gather: Gather) -> str | None:
    if not gather.fold:
        return "The gather is dead. Every trace is zero, killed or muted."
    if gather.fold < MIN_FOLD:
        return (
            f"The fold is {gather.fold}, and it takes {MIN_FOLD} traces to tell a reflection from "
            "noise. Use a supergather."
        )
    if len(np.unique(np.abs(gather.offsets[gather.alive]))) < 3:
        return "The traces lie at fewer than three offsets. Check where the offsets are read from."
    if gather.axis.count < _MIN_SAMPLES or gather.axis.t_last < _MIN_SAMPLES * gather.dt:
        return _TOO_SHORT
    return None
