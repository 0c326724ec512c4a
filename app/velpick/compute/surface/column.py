"""One location's column of a surface, turned into picks at its gather's events."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.autopick.confidence import pick_confidences
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.primary_scores import strengths
from velpick.compute.surface.grid import Grid
from velpick.compute.surface.sampling import supported_function
from velpick.core.arrays import FloatArray
from velpick.core.picks import SURFACE, Pick, VelocityFunction

LEAST_STRENGTH = 0.05
"""A weaker event neither shapes the surface nor gets a pick."""

# A function flattens an event anywhere on its peak, which is taken to be so many tolerances wide.
_PEAK_TOLERANCES, _LEAST_CLOSENESS = 2.0, 0.1
# A location's picks: at most so many, so many periods apart, and with at least this confidence.
_MOST_PICKS, _PICK_GAP, _LEAST_CONFIDENCE = 14, 3.0, 0.3
# The most confidence that a faint event gains from its neighbours, and that a supporting point has.
_CORROBORATED, _BORROWED = 0.8, 0.45


@dataclass(frozen=True, eq=False)
class Column:
    """The surface's velocities at one location, and their evidence, at the grid's times."""

    grid: Grid
    velocities: FloatArray
    support: FloatArray
    errors: FloatArray

    def function(self, events: Events | None, guidance: Guidance) -> VelocityFunction:
        """The kept picks, automatic ones at the times of events, and supporting points."""
        grid, bounded = self.grid, replace(self, velocities=self._within(guidance))
        picks = [*guidance.kept, *(bounded._event_picks(events, guidance) if events else ())]
        times = grid.times[grid.times >= (guidance.tmin or 0)]
        velocities = grid.down(bounded.velocities, times)
        return supported_function(picks, times, velocities, self._supporting_point)

    def _within(self, guidance: Guidance) -> FloatArray:
        velocities = self.velocities
        if guidance.corridor is not None:
            velocities = np.clip(velocities, *guidance.corridor.bounds(self.grid.times))
        return np.clip(velocities, guidance.vmin or 0, guidance.vmax or np.inf)

    def _event_picks(self, events: Events, guidance: Guidance) -> list[Pick]:
        velocities = self.grid.down(self.velocities, events.time)
        misfits = np.log(events.velocity / velocities)
        closeness = np.exp(-0.5 * (misfits / (_PEAK_TOLERANCES * events.tolerance)) ** 2)
        near = (closeness > _LEAST_CLOSENESS) & (strengths(events) > LEAST_STRENGTH)
        near &= guidance.admits(events)
        if not near.any():
            return []
        events, velocities, closeness = events.select(near), velocities[near], closeness[near]
        own = pick_confidences(replace(events, velocity=velocities), strengths(events))
        shared = _CORROBORATED * self.grid.down(self.support, events.time)
        # Neighbours vouch in full only for an event that is nearly sure by itself.
        shared *= np.minimum(own / _LEAST_CONFIDENCE, 1)
        confidences = closeness * (1 - (1 - own) * (1 - shared))
        errors = np.hypot(self.grid.down(self.errors, events.time), misfits[near] / 2)
        taken, picks = guidance.kept.times.tolist(), list[Pick]()
        for n in np.argsort(-confidences, kind="stable").tolist():
            time, velocity = float(events.time[n]), float(velocities[n])
            if confidences[n] < _LEAST_CONFIDENCE or len(picks) == _MOST_PICKS:
                break
            if all(abs(time - other) >= _PICK_GAP * events.period for other in taken):
                taken.append(time)
                confidence, sigma = float(confidences[n]), float(velocity * errors[n])
                picks.append(Pick(time, velocity, "automatic", None, confidence, sigma))
        return picks

    def _supporting_point(self, time: float, velocity: float) -> Pick:
        node = int(np.abs(self.grid.times - time).argmin())
        confidence, sigma = _BORROWED * self.support[node], velocity * self.errors[node]
        return Pick(time, velocity, "automatic", SURFACE, float(confidence), float(sigma))
