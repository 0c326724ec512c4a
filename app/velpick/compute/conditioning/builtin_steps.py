"""How each step of the chain calls its method, and how a SEG-Y text header describes it."""

from collections.abc import Iterator

import numpy as np

from velpick.compute.conditioning import muting
from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.dip_filter import filter_dips
from velpick.compute.conditioning.step import Context
from velpick.compute.conditioning.supergather import sum_offset_bins
from velpick.compute.nmo.nmo import remove_nmo, shift
from velpick.compute.signal import gain
from velpick.core.arrays import read_only
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.units import FREQUENCY, SLOPE, TIME, VELOCITY, DisplayUnits


def apply_kills(gather: Gather, context: Context) -> Gather:
    context.excluded |= muting.killed(gather, context.settings)
    return gather


def describe_kills(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    yield f"Traces killed: {len(settings.kills)}"


def apply_offset_range(gather: Gather, context: Context) -> Gather:
    context.excluded |= muting.out_of_range(gather, context.settings)
    return gather


def apply_statics(gather: Gather, context: Context) -> Gather:
    return gather if context.statics is None else shift(gather, context.statics)


def describe_statics(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    if settings.header_statics:
        yield "Source and receiver statics from the headers"
    if settings.shift_byte is not None:
        yield f"Time shifts from header byte {settings.shift_byte}"
    if settings.replacement_velocity is not None:
        velocity = units.format(settings.replacement_velocity, VELOCITY)
        yield f"Elevation statics to the floating datum, at {velocity}"
    if statics := settings.active_statics:
        yield (
            f"Residual statics of {len(statics.sources)} sources and {len(statics.receivers)} "
            f"receivers, {units.format(statics.rms, TIME, '.3g')} rms"
        )


def apply_nmo_removal(gather: Gather, context: Context) -> Gather:
    field = context.settings.nmo_removal
    return remove_nmo(gather, field.at(context.location)) if field else gather


def describe_nmo_removal(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    if settings.nmo_removal:
        yield "Earlier NMO removed"


def apply_time_range(gather: Gather, context: Context) -> Gather:
    return muting.windowed(gather, context.settings)


def apply_time_gain(gather: Gather, context: Context) -> Gather:
    return gain.time_gain(gather, context.settings.time_gain)


def describe_time_gain(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    yield f"Gain t**{settings.time_gain:g}"


def apply_bandpass(gather: Gather, context: Context) -> Gather:
    return bandpass(gather, context.settings.low_cut, context.settings.high_cut)


def describe_bandpass(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    low, high = settings.low_cut, settings.high_cut
    if low and high:
        yield f"Band-pass {units.format_range(low, high, FREQUENCY)}"
    elif corner := low or high:
        yield f"{'Low' if low else 'High'} cut {units.format(corner, FREQUENCY)}"


def apply_dips(gather: Gather, context: Context) -> Gather:
    for dips in context.settings.active_dips:
        counted = muting.without_traces(gather, context.excluded)
        gather = gather.replace(data=filter_dips(counted, dips, context.monitor).data)
    return gather


def describe_dips(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    for dips in settings.active_dips:
        slopes = units.format_range(dips.p_low, dips.p_high, SLOPE, ".4g")
        yield f"Dip filter, {dips.mode} {slopes}, order {dips.order}"


def apply_agc(gather: Gather, context: Context) -> Gather:
    window, unfiltered = context.settings.agc, context.unfiltered
    assert window is not None
    if unfiltered is not None and (silent := gain.silent_zones(unfiltered, window)).any():
        gather = gather.replace(data=read_only(np.where(silent, 0, gather.data)))
    return gain.agc(gather, window)


def apply_balance(gather: Gather, context: Context) -> Gather:
    return gain.balance(gather)


def describe_balance(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    yield "Traces balanced"


def apply_mutes(gather: Gather, context: Context) -> Gather:
    return muting.muted(gather, context.settings, context.location)


def describe_mutes(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    for name, mutes in (("Top", settings.top_mutes), ("Inner", settings.inner_mutes)):
        if mutes:
            yield f"{name} mutes drawn: {len(mutes.mutes)}"


def describe_supergather(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    along, across = settings.supergather
    yield f"Supergathers of {along}{f' by {across}' * (across > 1)} CMPs"


def apply_offset_bins(gather: Gather, context: Context) -> Gather:
    assert context.settings.offset_bin is not None
    return sum_offset_bins(gather, context.settings.offset_bin)
