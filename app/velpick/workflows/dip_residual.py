"""What the dip filters remove from a gather, for the Filter workspace."""

import numpy as np

from velpick.compute.conditioning.chain import condition_joined, without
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
    filtered = without(conditioning, "agc", "balance", "offset_bins")
    after = survey.conditioned(location, filtered, monitor)
    before = survey.conditioned(location, without(filtered, "dips"), monitor)
    live = live_mask(before)
    removed = np.subtract(before.data, after.data, out=np.zeros_like(before.data), where=live)
    if conditioning.agc is not None or conditioning.balance:
        shown = without(conditioning, "dips", "offset_bins")
        gained = survey.conditioned(location, shown, monitor).data
        # The gain is unknown at a sample that is zero to rounding.
        known = live & (np.abs(before.data) > 1e-20 * np.abs(removed))
        removed = np.divide(removed, before.data, out=np.zeros_like(removed), where=known)
        np.multiply(removed, gained, out=removed, where=known)
    return condition_joined(before.replace(data=removed), conditioning, location)
