"""The removal of multiples as a step of the conditioning chain."""

from collections.abc import Iterator

import numpy as np

from velpick.compute.conditioning import muting
from velpick.compute.conditioning.step import Context
from velpick.compute.radon.removal import remove_multiples
from velpick.compute.radon.solver import signal_span
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.messages import counted
from velpick.core.units import DisplayUnits


def apply_demultiple(gather: Gather, context: Context) -> Gather:
    if not (fence := context.settings.fence_at(context.location)):
        return gather
    # The mutes come later in the chain, but what they hide must not be fitted.
    fitted = muting.muted(gather, context.settings, context.location)
    fitted = muting.without_traces(fitted, context.excluded)
    if context.unfiltered is not None:
        # Nor must the ringing with which a filter has filled the file's own mute.
        start, end = signal_span(context.unfiltered.data, gather.times)
        fitted = fitted.replace(
            live_start=np.fmax(fitted.live_start, start), live_end=np.fmin(fitted.live_end, end)
        )
    removal = remove_multiples(fitted, fence, context.monitor)
    context.problems += removal.warnings
    if removal.problem is not None:
        return gather
    return gather.replace(data=removal.gather.data)


def describe_demultiple(settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
    if settings.fence and settings.demultiple is not None:
        places = counted(len(settings.fence), "location")
        yield f"Radon demultiple below {settings.demultiple:g} % of a fence at {places}"
