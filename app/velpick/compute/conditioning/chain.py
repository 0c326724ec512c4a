"""The conditioning chain for one CMP. The survey joins its results into supergathers."""

import numpy as np

from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.dip_filter import aliasing_warning, check_dips, filter_dips
from velpick.compute.conditioning.gain import agc, balance, silent_zones, time_gain
from velpick.compute.kernels.live_samples import live_rows
from velpick.compute.nmo.nmo import remove_nmo, shift
from velpick.core.arrays import BoolArray, FloatArray, read_only
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.location import Location, describe_location
from velpick.core.progress import Monitor

# A mute drawn along the edge of a view leaves a pixel's worth of samples, which is as good as none.
_SLIVER = 0.005


def condition(
    gather: Gather,
    conditioning: Conditioning,
    location: Location,
    statics: FloatArray | None = None,
    monitor: Monitor | None = None,
) -> Gather:
    """A copy of the gather after every step but the supergather. `statics` are shifts (s) to add.

    Every trace stays, in its place. Mutes narrow the live ranges and leave the samples. Killed
    traces and those outside the offset range get an empty live range and affect no other, but
    are filtered and gained like the rest, so that they can be shown beside them. A gather with
    nothing left is no error here: see `check_conditioning`.
    """
    conditioning.check(gather.axis)
    excluded = _killed(gather, conditioning) | _out_of_range(gather, conditioning)
    if statics is not None:
        gather = shift(gather, statics)
    if conditioning.nmo_removal:
        gather = remove_nmo(gather, conditioning.nmo_removal.at(location))
    if conditioning.time_range:
        gather = _narrowed(gather, *conditioning.time_range)
    if conditioning.time_gain:
        gather = time_gain(gather, conditioning.time_gain)
    unfiltered = gather
    gather = _filtered(gather, conditioning, excluded, monitor)
    if conditioning.agc is not None:
        if gather is not unfiltered:
            gather = _silenced(gather, silent_zones(unfiltered, conditioning.agc))
        gather = agc(gather, conditioning.agc)
    if conditioning.balance:
        gather = balance(gather)
    return _without(_muted(gather, conditioning, location), excluded)


def check_conditioning(gather: Gather, conditioning: Conditioning, location: Location) -> list[str]:
    """Raise a SettingError if the settings make no sense for this raw gather, or return warnings.

    This is stricter than `condition`: ranges and mutes must leave some of this very gather.
    """
    conditioning.check(gather.axis)
    if conditioning.nmo_removal:
        conditioning.nmo_removal.at(location)
    gather = _without(gather, _killed(gather, conditioning))
    if not _longest(gather):
        return []
    place = describe_location(location)
    gather = _without(gather, _out_of_range(gather, conditioning))
    if not _longest(gather):
        raise SettingError(
            f"The offset range leaves no trace of {place}. Widen it; offsets count without "
            "their sign.",
            "offset_range",
        )
    dip_filters = conditioning.active_dips
    for dips in dip_filters:
        check_dips(gather, dips)
    if conditioning.time_range:
        gather = _narrowed(gather, *conditioning.time_range)
        if not _longest(gather):
            raise SettingError(
                f"The time range leaves no sample of {place}. Widen it.", "time_range"
            )
    if _longest(_muted(gather, conditioning, location)) <= _SLIVER * _longest(gather):
        raise SettingError(
            f"The mute would remove all of {place}. A top mute removes what is above its line and "
            "an inner mute what is below, so leave some of the record between them."
        )
    if dip_filters:
        gather = bandpass(gather, conditioning.low_cut, conditioning.high_cut)
    return [text for dips in dip_filters if (text := aliasing_warning(gather, dips))]


def _filtered(
    gather: Gather, conditioning: Conditioning, excluded: BoolArray, monitor: Monitor | None
) -> Gather:
    gather = bandpass(gather, conditioning.low_cut, conditioning.high_cut)
    for dips in conditioning.active_dips:
        filtered = filter_dips(_without(gather, excluded), dips, monitor)
        gather = gather.replace(data=filtered.data)
    return gather


def _killed(gather: Gather, conditioning: Conditioning) -> BoolArray:
    numbers = gather.trace_numbers.tolist()
    return np.array([number in conditioning.kills for number in numbers], dtype=np.bool_)


def _out_of_range(gather: Gather, conditioning: Conditioning) -> BoolArray:
    near, far = conditioning.offset_range or (0.0, np.inf)
    # A limit typed in feet must keep the trace that lies on it.
    distances = np.abs(gather.offsets)
    outside: BoolArray = (distances < near - 1e-6) | (distances > far + 1e-6)
    return outside


def _muted(gather: Gather, conditioning: Conditioning, location: Location) -> Gather:
    if top := conditioning.top_mutes.at(location):
        gather = _narrowed(gather, top(gather.offsets), np.inf)
    if inner := conditioning.inner_mutes.at(location):
        gather = _narrowed(gather, -np.inf, inner(gather.offsets))
    return gather


def _narrowed(gather: Gather, start: FloatArray | float, end: FloatArray | float) -> Gather:
    return gather.replace(
        live_start=np.fmax(gather.live_start, start), live_end=np.fmin(gather.live_end, end)
    )


def _without(gather: Gather, traces: BoolArray) -> Gather:
    if not traces.any():
        return gather
    return _narrowed(gather, np.where(traces, gather.axis.t_last + gather.dt, -np.inf), np.inf)


def _silenced(gather: Gather, zones: BoolArray) -> Gather:
    if not zones.any():
        return gather
    return gather.replace(data=read_only(np.where(zones, 0, gather.data)))


def _longest(gather: Gather) -> int:
    """The most live samples on any one trace."""
    first, stop = live_rows(gather)
    return int((stop - first).max(initial=0))
