"""What the window shows beside a conditioned gather."""

from dataclasses import replace

import numpy as np

from velpick.compute.conditioning.supergather import sum_offset_bins
from velpick.compute.kernels.live_samples import live_mask
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.workflows.survey import Survey


def removed_by_dips(
    survey: Survey, location: Location, conditioning: Conditioning, monitor: Monitor | None = None
) -> Gather:
    """What the dip filters take out, gained as the gather is without them.

    The plain difference of the two conditioned gathers would mostly show their different AGC.
    """
    filtered = replace(conditioning, agc=None, balance=False, offset_bin=None)
    after = survey.conditioned(location, filtered, monitor)
    before = survey.conditioned(location, replace(filtered, dip_filters=()), monitor)
    live = live_mask(before)
    removed = np.subtract(before.data, after.data, out=np.zeros_like(before.data), where=live)
    if conditioning.agc is not None or conditioning.balance:
        shown = replace(conditioning, dip_filters=(), offset_bin=None)
        gained = survey.conditioned(location, shown, monitor).data
        # The gain is unknown at a sample that is zero to rounding.
        known = live & (np.abs(before.data) > 1e-20 * np.abs(removed))
        removed = np.divide(removed, before.data, out=np.zeros_like(removed), where=known)
        np.multiply(removed, gained, out=removed, where=known)
    gather = before.replace(data=removed)
    if conditioning.offset_bin is None:
        return gather
    return sum_offset_bins(gather, conditioning.offset_bin)
