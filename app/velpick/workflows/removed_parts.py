"""What the dip filters and the fence remove from a gather, and warnings about the fence."""

from collections.abc import Mapping, Sequence

import numpy as np

from velpick.compute.conditioning.chain import condition_joined, skipped_steps, without
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.radon.removal import (
    CLOSE_TO_FENCE,
    FEWEST_OFFSETS,
    close_to_fence,
)
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location, describe_location
from velpick.core.messages import counted
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.workflows.survey import Survey

SEPARATING = ("dips", "demultiple")
"""The steps that part one kind of event from another, which Filter shows with and without."""

_TRIED_GATHERS = 3


def removed_by_filters(
    survey: Survey, location: Location, conditioning: Conditioning, monitor: Monitor | None = None
) -> Gather:
    """What the dip filters and the fence take out, gained as the gather is without them.

    The plain difference of the two conditioned gathers would mostly show their different AGC.
    """
    filtered = without(conditioning, "agc", "balance", "offset_bins")
    after = survey.conditioned(location, filtered, monitor)
    before = survey.conditioned(location, without(filtered, *SEPARATING), monitor)
    live = live_mask(before)
    removed = np.subtract(before.data, after.data, out=np.zeros_like(before.data), where=live)
    if conditioning.agc is not None or conditioning.balance:
        shown = without(conditioning, *SEPARATING, "offset_bins")
        gained = survey.conditioned(location, shown, monitor).data
        # The gain is unknown at a sample that is zero to rounding.
        known = live & (np.abs(before.data) > 1e-20 * np.abs(removed))
        removed = np.divide(removed, before.data, out=np.zeros_like(removed), where=known)
        np.multiply(removed, gained, out=removed, where=known)
    return condition_joined(before.replace(data=removed), conditioning, location)


def fence_warnings(
    survey: Survey, conditioning: Conditioning, locations: Sequence[Location]
) -> list[str]:
    """Warnings about those of the `locations` that keep their multiples.

    All are checked for their fold, and a few well-covered ones are cleaned on trial.
    """
    geometry = survey.geometry
    folds = geometry.fold[[geometry.position(location) for location in locations]]
    covered = np.flatnonzero(folds >= min(0.8 * np.quantile(folds, 0.9), folds.max()))
    tried = np.unique(covered[np.linspace(0, len(covered) - 1, _TRIED_GATHERS).round().astype(int)])
    places: dict[str, list[str]] = {}
    for location in (locations[index] for index in tried):
        raw = survey.source.gather(geometry.position(location))
        statics = survey.statics(raw.trace_numbers, conditioning)
        for problem in skipped_steps(raw, conditioning, location, statics):
            places.setdefault(problem, []).append(geometry.describe(location))
    texts = [f"At {', '.join(where)}: {problem}" for problem, where in places.items()]
    if 0 < (sparse := int((folds < FEWEST_OFFSETS).sum())) < len(locations):
        texts.append(
            f"The multiples stay in {sparse:,} of {len(locations):,} gathers, whose fold is below "
            f"{FEWEST_OFFSETS}."
        )
    return texts


def close_pick_warnings(
    conditioning: Conditioning, picks: Mapping[Location, VelocityFunction]
) -> list[str]:
    """A warning if any of these picks lie so close to the fence that they may be on its mark."""
    where = f"within {100 * CLOSE_TO_FENCE:g} % of the fence or behind it"
    advice = "A fence can paint its own trend there, so check them on the raw panel."
    return _pick_warnings(conditioning, picks, CLOSE_TO_FENCE, where, advice)


def removed_pick_warnings(
    conditioning: Conditioning, picks: Mapping[Location, VelocityFunction]
) -> list[str]:
    """A warning if the fence removes events that these picks are meant to stack."""
    advice = "Such events are removed as multiples. Make the fence slower, or correct the picks."
    return _pick_warnings(conditioning, picks, 0.0, "behind the fence", advice)


def _pick_warnings(
    conditioning: Conditioning,
    picks: Mapping[Location, VelocityFunction],
    margin: float,
    where: str,
    advice: str,
) -> list[str]:
    counts = {
        at: close_to_fence(conditioning.fence_at(at), own, margin).sum()
        for at, own in picks.items()
    }
    if not (total := int(sum(counts.values()))):
        return []
    worst = describe_location(max(counts, key=lambda at: counts[at]))
    verb = "is" if total == 1 else "are"
    return [f"There {verb} {counted(total, 'pick')} {where}, most at {worst}. {advice}"]
