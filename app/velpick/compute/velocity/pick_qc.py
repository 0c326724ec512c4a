"""Quality control of picks: finds bad intervals, outliers and picks of low confidence."""

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.dix import interval_velocities
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import FRACTION, METRIC, TIME, VELOCITY, DisplayUnits

# A pick is an outlier when it is this far from its neighbours' median, as a fraction of velocity,
DEPARTURE = 0.08
# and this many times further than they typically are, which spares trends and faults.
# A steady trend alone gives 2.3 at the end of a line, where all neighbours lie on one side.
_MIN_SPREADS = 4.0
LOW_CONFIDENCE = 0.5
_NEIGHBOURS_2D = 6
_NEIGHBOURS_3D = 8
# A function is still compared at times this fraction beyond its first and last picks.
_TIME_MARGIN = 0.1


def suspects(
    field: VelocityField, interval_limits: tuple[float, float] | None = None
) -> dict[Location, str]:
    """The locations whose picks look wrong, in rising order, each with its most serious reason.

    The reasons are a Dix interval that is impossible or outside `interval_limits` (m/s), a pick
    far from the neighbouring functions, and half or more of the picks being automatic ones of
    low confidence.
    """
    if not field:
        return {}
    picks = _AllPicks(field)
    reasons = _low_confidence(picks) | _outliers(picks) | _bad_intervals(picks, interval_limits)
    return {picks.locations[owner]: reasons[owner] for owner in sorted(reasons)}


class _AllPicks:
    """All of a field's picks in flat arrays; `owners` holds the index of each one's location."""

    def __init__(self, field: VelocityField) -> None:
        self.locations, self.is_3d = field.locations, field.is_3d
        self.units = DisplayUnits(field.units)
        self.functions: list[VelocityFunction] = list(field.values())
        counts = np.array([len(function) for function in self.functions])
        self.owners = np.repeat(np.arange(len(counts)), counts)
        self.last = np.cumsum(counts) - 1
        self.first = self.last - counts + 1
        self.times = np.concatenate([function.times for function in self.functions])
        self.velocities = np.concatenate([function.velocities for function in self.functions])

    def within(self, owners: IntArray, times: FloatArray) -> FloatArray:
        """The nearest times that lie between the owners' first and last picks."""
        top, bottom = self.times[self.first], self.times[self.last]
        return np.asarray(np.clip(times, top[owners], bottom[owners]))

    def at(self, owners: IntArray, times: FloatArray) -> FloatArray:
        """The owners' velocities at those times."""
        # With each function moved to a stretch of time of its own, one interpolation serves all.
        stride = self.times.max() + 1
        asked = self.within(owners, times) + stride * owners
        return np.asarray(np.interp(asked.T, self.times + stride * self.owners, self.velocities)).T

    def worst(self, badness: FloatArray) -> dict[int, int]:
        """For each owner of a pick with positive badness, the index of its worst."""
        bad = np.flatnonzero(badness > 0)
        bad = bad[np.argsort(badness[bad])]
        return dict(zip(self.owners[bad].tolist(), bad.tolist(), strict=True))

    def time_text(self, pick: int) -> str:
        """A pick's time for a message, such as "250 ms"."""
        return METRIC.format(self.times[pick], TIME, ".0f")


def _bad_intervals(picks: _AllPicks, limits: tuple[float, float] | None) -> dict[int, str]:
    # The layers that join one function to the next mean nothing, and are replaced.
    with np.errstate(divide="ignore", invalid="ignore"):
        layers = interval_velocities(picks.times, picks.velocities)
    layers[picks.first] = picks.velocities[picks.first]
    low, high = limits or (0.0, np.inf)
    excess = np.where(np.isnan(layers), np.inf, np.maximum(low - layers, layers - high))
    return {
        owner: f"No interval velocity is possible above the pick at {picks.time_text(pick)}."
        if np.isnan(layers[pick])
        else f"The interval velocity above the pick at {picks.time_text(pick)}, "
        f"{picks.units.format(layers[pick], VELOCITY, '.0f')}, is outside the limits."
        for owner, pick in picks.worst(excess).items()
    }


def _outliers(picks: _AllPicks) -> dict[int, str]:
    if len(picks.locations) < 3:
        return {}
    near = _nearest(picks)[picks.owners]
    own, times = picks.owners[:, None], picks.times[:, None]
    # Two functions are compared where both were picked, as close to the pick as that allows.
    compared = picks.within(near, times)
    shared = np.isclose(picks.within(own, compared), compared, rtol=_TIME_MARGIN)
    ratios = np.where(shared, picks.at(own, compared) / picks.at(near, compared), np.nan)
    counts = shared.sum(axis=1)
    usual = _medians(ratios, counts)
    spread = _medians(np.abs(ratios - usual[:, None]), counts)
    departure = usual - 1
    reached = np.isclose(compared, times, rtol=_TIME_MARGIN).sum(axis=1)
    judged = (counts >= 2) & (reached >= near.shape[1] / 2)
    excess = np.abs(departure) - np.maximum(DEPARTURE, _MIN_SPREADS * spread)
    return {
        owner: f"The pick at {picks.time_text(pick)} is "
        f"{METRIC.format(abs(departure[pick]), FRACTION, '.0f')} "
        f"{'faster' if departure[pick] > 0 else 'slower'} than the neighbouring functions."
        for owner, pick in picks.worst(np.where(judged, excess, 0)).items()
    }


def _nearest(picks: _AllPicks) -> IntArray:
    """`indices[location, k]` of its neighbours: on a line, as many on each side as can be."""
    total = len(picks.locations)
    if picks.is_3d:
        # Imported here because it takes a noticeable part of the launch time.
        from scipy.spatial import KDTree

        points = np.array(picks.locations, dtype=np.float64)
        _, indices = KDTree(points).query(points, min(_NEIGHBOURS_3D + 1, total))
        return np.asarray(indices, dtype=np.int64)[:, 1:]
    count = min(_NEIGHBOURS_2D, total - 1)
    own = np.arange(total)[:, None]
    others = np.clip(own - count // 2, 0, total - 1 - count) + np.arange(count)
    return np.asarray(others + (others >= own), dtype=np.int64)


def _medians(values: FloatArray, counts: IntArray) -> FloatArray:
    """Of the `counts` numbers in each row that are not NaN; `np.nanmedian` is far slower."""
    ordered, rows = np.sort(values, axis=1), np.arange(len(values))
    return np.asarray(ordered[rows, (counts - 1) // 2] + ordered[rows, counts // 2]) / 2


def _is_doubtful(pick: Pick) -> bool:
    is_rated = pick.origin == "automatic" and pick.confidence is not None
    return is_rated and (pick.confidence or 0) < LOW_CONFIDENCE


def _low_confidence(picks: _AllPicks) -> dict[int, str]:
    # Nearly every automatic function has a weak pick or two, so those alone would mark them all.
    reasons = {}
    for owner, function in enumerate(picks.functions):
        sure = [not _is_doubtful(pick) for pick in function]
        if any(pick.is_support for pick in function):
            # On a surface the weak picks have their velocities from the sure ones around them.
            if not any(sure):
                reasons[owner] = "No reflection here is clear, so the function is its neighbours'."
        elif 2 * sum(sure) <= len(sure):
            reasons[owner] = (
                f"Automatic picks of low confidence: {sure.count(False)} of {len(sure)}."
            )
    return reasons
