"""The conditioning chain: its steps in the order in which they run, and parts of it."""

from collections.abc import Iterable
from dataclasses import replace

from velpick.compute.conditioning import builtin_steps as do
from velpick.compute.conditioning.demultiple import apply_demultiple, describe_demultiple
from velpick.compute.conditioning.muting import without_traces
from velpick.compute.conditioning.step import DEFAULTS, Context, Step, no_traces
from velpick.core.arrays import FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.core.units import DisplayUnits

_STATICS = (
    "header_statics",
    "shift_byte",
    "datum",
    "replacement_velocity",
    "statics",
    "use_statics",
)

STEPS = (
    Step("kills", ("kills",), do.apply_kills, do.describe_kills),
    Step("offset_range", ("offset_range",), do.apply_offset_range),
    Step("statics", _STATICS, do.apply_statics, do.describe_statics),
    Step("nmo_removal", ("nmo_removal",), do.apply_nmo_removal, do.describe_nmo_removal),
    Step("time_range", ("time_range",), do.apply_time_range),
    Step("time_gain", ("time_gain",), do.apply_time_gain, do.describe_time_gain),
    Step(
        "bandpass", ("low_cut", "high_cut"), do.apply_bandpass, do.describe_bandpass, filters=True
    ),
    Step("dips", ("dip_filters", "use_dips"), do.apply_dips, do.describe_dips, filters=True),
    Step(
        "demultiple", ("fence", "demultiple"), apply_demultiple, describe_demultiple, filters=True
    ),
    Step("agc", ("agc",), do.apply_agc, picking_only=True),
    Step("balance", ("balance",), do.apply_balance, do.describe_balance),
    Step("mutes", ("top_mutes", "inner_mutes"), do.apply_mutes, do.describe_mutes),
    Step("supergather", ("supergather",), None, do.describe_supergather, picking_only=True),
    Step("offset_bins", ("offset_bin",), do.apply_offset_bins, picking_only=True),
)
_PLACES = {step.name: place for place, step in enumerate(STEPS)}


def condition(
    gather: Gather,
    conditioning: Conditioning,
    location: Location,
    statics: FloatArray | None = None,
    monitor: Monitor | None = None,
) -> Gather:
    """One CMP after the steps that precede the supergather. `statics` are its traces' shifts (s).

    Every trace stays, in its place. Killed traces and those outside the offset range get an empty
    live range, but are filtered and gained like the rest, so that they can be shown beside them.
    A gather with nothing left is no error here: see `validation.py`.
    """
    conditioning.check(gather.axis)
    context = Context(conditioning, location, no_traces(gather), statics, monitor)
    return _run(STEPS[: _PLACES["supergather"]], gather, context)


def skipped_steps(
    gather: Gather, conditioning: Conditioning, location: Location, statics: FloatArray | None
) -> list[str]:
    """A warning for each step that `condition` leaves out at this CMP, or that may harm it."""
    context = Context(conditioning, location, no_traces(gather), statics)
    _run(STEPS[: _PLACES["demultiple"] + 1], gather, context)
    return context.problems


def condition_joined(gather: Gather, conditioning: Conditioning, location: Location) -> Gather:
    """A supergather after the steps that follow its joining."""
    context = Context(conditioning, location, no_traces(gather))
    return _run(STEPS[_PLACES["supergather"] :], gather, context)


def before(conditioning: Conditioning, name: str) -> Conditioning:
    """The settings that give the gather as it reaches the step of this name."""
    return _switched_off(conditioning, STEPS[_PLACES[name] :])


def without(conditioning: Conditioning, *names: str) -> Conditioning:
    """The settings with the steps of these names switched off."""
    return _switched_off(conditioning, (STEPS[_PLACES[name]] for name in names))


def single_cmp(conditioning: Conditioning) -> Conditioning:
    """The settings that give one CMP's own traces, neither joined nor binned."""
    return before(conditioning, "supergather")


def for_output(conditioning: Conditioning) -> Conditioning:
    """The settings without the steps that only help picking, such as AGC and supergathers."""
    return _switched_off(conditioning, (step for step in STEPS if step.picking_only))


def describe_steps(conditioning: Conditioning, units: DisplayUnits) -> list[str]:
    """A line of ASCII for each thing that is done, in order."""
    return [line for step in STEPS for line in step.lines(conditioning, units)]


def _run(steps: Iterable[Step], gather: Gather, context: Context) -> Gather:
    for step in steps:
        if step.apply is not None and step.changed(context.settings):
            given, gather = gather, step.apply(gather, context)
            if step.filters and gather is not given and context.unfiltered is None:
                context.unfiltered = given
    return without_traces(gather, context.excluded)


def _switched_off(conditioning: Conditioning, steps: Iterable[Step]) -> Conditioning:
    defaults = {name: getattr(DEFAULTS, name) for step in steps for name in step.fields}
    is_off = all(getattr(conditioning, name) == value for name, value in defaults.items())
    return conditioning if is_off else replace(conditioning, **defaults)
