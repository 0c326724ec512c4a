"""Whether conditioning settings make sense for one particular gather."""

from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.dip_filter import aliasing_warning, check_dips
from velpick.compute.conditioning.muting import (
    killed,
    muted,
    out_of_range,
    windowed,
    without_traces,
)
from velpick.compute.kernels.live_samples import live_rows
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.location import Location, describe_location

# A mute drawn along the edge of a view leaves a pixel's worth of samples, which is as good as none.
_LEAST_UNMUTED_SHARE = 0.005


def validate_conditioning(
    gather: Gather, conditioning: Conditioning, location: Location, location_name: str = "CDP"
) -> None:
    """Raise a SettingError unless the ranges and mutes leave some of this raw gather.

    It filters nothing, so the window's thread can call it on every edit.
    """
    conditioning.check(gather.axis)
    if conditioning.nmo_removal:
        conditioning.nmo_removal.at(location)
    gather = without_traces(gather, killed(gather, conditioning))
    if not _longest(gather):
        return
    place = describe_location(location, location_name)
    gather = without_traces(gather, out_of_range(gather, conditioning))
    if not _longest(gather):
        raise SettingError(
            f"The offset range leaves no trace of {place}. Widen it; offsets count without "
            "their sign.",
            "offset_range",
        )
    for dips in conditioning.active_dips:
        check_dips(gather, dips)
    gather = windowed(gather, conditioning)
    if not _longest(gather):
        raise SettingError(f"The time range leaves no sample of {place}. Widen it.", "time_range")
    if _longest(muted(gather, conditioning, location)) <= _LEAST_UNMUTED_SHARE * _longest(gather):
        raise SettingError(
            f"The mute would remove all of {place}. A top mute removes what is above its line and "
            "an inner mute what is below, so leave some of the record between them."
        )


def conditioning_warnings(gather: Gather, conditioning: Conditioning) -> list[str]:
    """A warning for each dip filter that is aliased on this raw gather. This runs the band-pass."""
    if not conditioning.active_dips:
        return []
    excluded = killed(gather, conditioning) | out_of_range(gather, conditioning)
    gather = windowed(without_traces(gather, excluded), conditioning)
    if not _longest(gather):
        return []
    gather = bandpass(gather, conditioning.low_cut, conditioning.high_cut)
    return [text for dips in conditioning.active_dips if (text := aliasing_warning(gather, dips))]


def _longest(gather: Gather) -> int:
    """The most live samples on any one trace."""
    first, stop = live_rows(gather)
    return int((stop - first).max(initial=0))
