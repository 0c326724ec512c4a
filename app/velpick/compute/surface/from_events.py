"""The surface through the events of many gathers, and each location's picks on it.

A first surface goes through the picks that each gather gave alone. Events near it then fill the
gaps between those picks, so that a faint one counts where its neighbours agree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.primary_scores import strengths
from velpick.compute.surface.column import LEAST_STRENGTH, Column
from velpick.compute.surface.continuity import continuity
from velpick.compute.surface.evidence import pool_evidence
from velpick.compute.surface.fit import Points, Surface, agreement, fit_surface
from velpick.compute.surface.from_picks import PICK_ERROR, FittedField, pick_points
from velpick.compute.surface.grid import Grid
from velpick.compute.surface.layout import positions
from velpick.compute.surface.refit import refit_field
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor

# As fractions of velocity: how far real events scatter about a smooth surface beyond their own
# errors, and how far from it, beyond those errors, one still has a say.
_EVENT_SCATTER, _GATE = 0.008, 0.05
# The second round gathers the events that the first has brought within reach.
_ROUNDS = 2
# A gather's own pick speaks for the times within so many periods of it.
_COVERED_PERIODS = 4.0
# An event that fills a gap but is slower than the surface may be a multiple, and counts this much.
_TRUST_IF_SLOWER = 0.3
# The grid starts at this share of the time of the first point with so much trust.
_HEADROOM, _TELLING_TRUST = 0.7, 0.1
# A trend needs confident picks on the surface at this share of the scans, and at two of them.
_LEAST_SHARE_WITH_TREND = 0.04


@dataclass(frozen=True, eq=False)
class Scan:
    """The events of the gather at a location, and the picks that it gave alone."""

    location: Location
    events: Events
    alone: VelocityFunction

    def measured(self) -> VelocityFunction:
        """The automatic picks, back at their events' velocities as far as those are sharp.

        The gather has smoothed them, partly towards its multiples. The surface does that better.
        """
        picks = []
        for pick in filter(lambda pick: pick.origin == "automatic", self.alone):
            own = self.events.velocity[np.abs(self.events.time - pick.time).argmin()]
            share = 1 / (1 + ((pick.sigma or 0) / pick.velocity / PICK_ERROR) ** 2)
            picks.append(replace(pick, velocity=float(share * own + (1 - share) * pick.velocity)))
        return VelocityFunction.from_picks(picks)


def pick_surface(
    scans: Sequence[Scan],
    asked: Mapping[Location, tuple[int | None, Guidance]],
    existing: VelocityField,
    geometry: Geometry,
    last_time: float,
    stiffness: float | None = None,
    monitor: Monitor | None = None,
) -> FittedField | None:
    """A function at every `asked` location, down to `last_time` (s); None if there is no trend.

    Each of them comes with the index of the scan whose events are its own, and with its guidance.
    The `existing` picks count too, but for automatic ones at asked locations, which are replaced.
    """
    known = {at: f for at, f in existing.items() if at not in asked} | {
        at: kept for at, (_, guidance) in asked.items() if (kept := guidance.kept)
    }
    if not scans and not known:
        return None
    sources = positions([*(scan.location for scan in scans), *known], geometry)
    places = positions(list(asked), geometry)
    given = pick_points([*(VelocityFunction() for _ in scans), *known.values()])
    alone = pick_points([scan.measured() for scan in scans])
    events = _event_points(scans, [asked[scan.location][1] for scan in scans])
    if scans:
        scanned, period = sources[: len(scans)], float(np.median([s.events.period for s in scans]))
        alone, events, is_level = _weighed_by_continuity(scanned, alone, events, period)
    points = Points.joined(alone, given)
    if not len(points):
        return None
    first_time = points.times[points.trust >= min(_TELLING_TRUST, points.trust.max())].min()
    grid = Grid.around(np.vstack([places, sources]), _HEADROOM * first_time, last_time)
    surface = fit_surface(grid, sources, points, stiffness, monitor=monitor)
    if not known and not _has_trend(surface, sources, alone, len(scans)):
        return None
    if scans:
        is_sound = ~_on_final_fall(surface, sources, alone)
        # Below the last primary, some gathers stray on to its multiples. If most do, it is real.
        if 2 * len(np.unique(alone.owners[~is_sound])) < len(scans):
            alone, is_level = alone.select(is_sound), is_level[is_sound]
            events = events.select(~_on_final_fall(surface, sources, events))
        for _ in range(_ROUNDS):
            fill_ins = _fill_ins(surface, sources, alone.select(is_level), events, period)
            points = Points.joined(alone, fill_ins, given)
            surface = fit_surface(grid, sources, points, stiffness, surface, monitor)
    surface = surface.floored(sources, points)
    evidence = pool_evidence(surface, places, points, sources)
    columns = map(
        Column, [grid] * len(places), surface.columns(places), evidence.support, evidence.errors
    )
    functions = {
        at: column.function(None if scan is None else scans[scan].events, guidance)
        for (at, (scan, guidance)), column in zip(asked.items(), columns, strict=True)
    }
    refitted = refit_field(existing.updated(functions), geometry, asked)
    field = VelocityField({at: refitted.field[at] for at in asked})
    return FittedField(field, surface.stiffness, refitted.notes)


def _weighed_by_continuity(
    places: FloatArray, alone: Points, events: Points, period: float
) -> tuple[Points, Points, BoolArray]:
    """The picks and events, trusted as far as neighbours share them, and which picks conform."""
    lasting, conforming = continuity(places, alone, events, period)
    # A confident pick has shown in its own gather that it is no noise.
    alone = replace(alone, trust=alone.trust * np.maximum(lasting, alone.trust**2) * conforming)
    is_level = conforming > 0.5
    lasting, conforming = continuity(places, events, events, period)
    return alone, replace(events, trust=events.trust * lasting * conforming), is_level


def _has_trend(surface: Surface, places: FloatArray, alone: Points, scans: int) -> bool:
    misfits = surface.misfits(places, alone)
    sure = (alone.trust >= LOW_CONFIDENCE) & (agreement(misfits, alone.errors) > 0.5)
    return len(np.unique(alone.owners[sure])) >= max(_LEAST_SHARE_WITH_TREND * scans, min(2, scans))


def _on_final_fall(surface: Surface, places: FloatArray, points: Points) -> BoolArray:
    """Which points lie below the surface's highest velocity, and are plainly slower than that."""
    columns = np.log(surface.columns(places))
    peaks = columns.argmax(axis=1)[points.owners]
    is_slow = np.log(points.velocities) + 2 * points.errors < columns[points.owners, peaks]
    return np.asarray(is_slow & (points.times > surface.grid.times[peaks]))


def _fill_ins(
    surface: Surface, places: FloatArray, alone: Points, events: Points, period: float
) -> Points:
    """The events near the surface, at times where their gather's own picks are missing or off it.

    Elsewhere the picks know better, since multiples often crowd just beside the primaries. So do
    they where an event is plainly slower than the pick above it, as multiples are.
    """
    picks, events = (
        each.select(np.abs(surface.misfits(places, each)) < _GATE + 2 * each.errors)
        for each in (alone, events)
    )
    # With each gather's times moved to a stretch of their own, one search serves all.
    stride = 2 * (surface.grid.times[-1] + _COVERED_PERIODS * period)
    taken = np.concatenate([[-np.inf], picks.times + stride * picks.owners, [np.inf]])
    wanted = events.times + stride * events.owners
    after = np.searchsorted(taken, wanted)
    gaps = np.minimum(taken[after] - wanted, wanted - taken[after - 1])
    is_below = np.append(-1, picks.owners)[after - 1] == events.owners
    above = np.append(0.0, picks.velocities)[after - 1] * is_below
    falls = events.velocities * (1 + 2 * events.errors) < above
    events = events.select((gaps > _COVERED_PERIODS * period) & ~falls)
    is_slower = surface.misfits(places, events) < -events.errors
    return replace(events, trust=events.trust * np.where(is_slower, _TRUST_IF_SLOWER, 1))


def _event_points(scans: Sequence[Scan], guidances: Sequence[Guidance]) -> Points:
    """The events of all scans that may be reflections, trusted as far as they are strong."""
    parts = [pick_points([])]
    for owner, (scan, guidance) in enumerate(zip(scans, guidances, strict=True)):
        events = scan.events
        errors, trust = np.hypot(events.velocity_error, _EVENT_SCATTER), strengths(events)
        points = Points(np.full(len(events), owner), events.time, events.velocity, errors, trust)
        parts.append(points.select((trust > LEAST_STRENGTH) & guidance.admits(events)))
    return Points.joined(*parts)
