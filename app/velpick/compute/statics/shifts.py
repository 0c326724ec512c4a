"""Each trace's elevation and residual statics, from what is read once of a whole survey."""

import threading
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.statics.datum import floating_datum
from velpick.compute.statics.stations import Stations, find_stations, rows_at
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.cached import cached_property
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.messages import Message, counted
from velpick.core.source import TraceEnds, TraceSource
from velpick.core.statics import ENDS, LARGEST_STATIC, Datum, Statics, StationBytes
from velpick.core.units import LENGTH, METRIC, TIME, DisplayUnits

# A table is of another survey if less than this share of either's stations is in the other.
_LEAST_SHARED = 0.5
# The window shows a project's statics beside those on trial.
_TABLES_KEPT = 4


@dataclass(frozen=True, eq=False)
class _Matched:
    """A table's shifts (s) at the survey's sources and receivers, each with a last one of zero."""

    statics: Statics
    shifts: tuple[FloatArray, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Relief:
    """The floating datum (m) at each gather, and `heights[end, trace]` above it.

    `highest` is the largest of those, up or down. `blank` numbers the traces without an elevation.
    """

    datum: FloatArray
    heights: FloatArray
    highest: float
    blank: frozenset[int]


class TraceShifts:
    """The statics of a survey's traces. The headers are read at first need, by any thread."""

    def __init__(self, source: TraceSource) -> None:
        self._source = source
        self._lock = threading.RLock()
        self._stations: dict[StationBytes | None, tuple[Stations, Stations]] = {}
        self._matches: list[_Matched] = []

    def at_ends(self, numbers: IntArray, conditioning: Conditioning) -> FloatArray:
        """`[end, trace]`: the elevation and residual statics (s) of these traces."""
        shifts = np.zeros((len(ENDS), len(numbers)))
        if datum := conditioning.time_datum():
            shifts -= self._checked_relief(datum).heights[:, numbers] / datum.velocity
        if statics := conditioning.active_statics:
            stations = self.stations(statics.station_bytes)
            for end, own in enumerate(self._matched(statics).shifts):
                shifts[end] += own[stations[end].of_trace[numbers]]
        return shifts

    def floating_datum(self, datum: Datum) -> FloatArray:
        """The elevation (m) of the floating datum at each gather."""
        return self._checked_relief(datum).datum

    def to_flat_datum(self, datum: Datum) -> FloatArray:
        """The two-way time (s) to add at each gather, from the floating datum to the flat one."""
        times = 2 * (datum.elevation - self.floating_datum(datum)) / datum.velocity
        axis, units = self._source.axis, DisplayUnits(self._source.units)
        if np.abs(times).min() >= axis.count * axis.dt:
            usual = units.format(float(np.median(self.floating_datum(datum))), LENGTH, ".0f")
            raise SettingError(
                f"The flat datum lies so far from the ground, at about {usual}, that nothing "
                + Message("would be left in the record. Give a {datum} near that.", Conditioning)
            )
        return times

    def stations(self, station_bytes: StationBytes | None = None) -> tuple[Stations, Stations]:
        """The sources and the receivers, by these header words or else by their coordinates.

        There are none where the headers do not tell them apart.
        """
        with self._lock:
            if station_bytes not in self._stations:
                sources, receivers = map(find_stations, self._source.ends(station_bytes).places)
                self._stations[station_bytes] = sources, receivers
            return self._stations[station_bytes]

    def station_shifts(self, statics: Statics) -> list[FloatArray]:
        """The shifts (s) that a table gives to the survey's sources, and to its receivers."""
        return [shifts[:-1] for shifts in self._matched(statics).shifts]

    def warnings(self, conditioning: Conditioning) -> list[str]:
        """What is doubtful about these statics. Those that cannot be applied raise instead."""
        texts: list[str] = []
        if datum := conditioning.time_datum():
            if blank := self._checked_relief(datum).blank - conditioning.kills:
                texts.append(
                    f"The elevation is zero in {counted(len(blank), 'trace')}, far from all "
                    "others, so their statics are probably wrong. Kill them, or mend their headers."
                )
            if conditioning.header_statics:
                texts.append(
                    "The header statics and the elevation statics are both applied. If those in "
                    "the headers allow for elevation already, switch one of the two off."
                )
        if statics := conditioning.active_statics:
            texts += self._matched(statics).warnings
        return texts

    def _matched(self, statics: Statics) -> _Matched:
        with self._lock:
            for known in self._matches:
                if known.statics is statics or known.statics == statics:
                    return known
            self._matches = [self._match(statics), *self._matches][:_TABLES_KEPT]
            return self._matches[0]

    def _match(self, statics: Statics) -> _Matched:
        shifts, missing = [], []
        both = zip(ENDS, self.stations(statics.station_bytes), statics.tables, strict=True)
        for end, stations, table in both:
            rows = rows_at(stations.places, table)
            found = int(np.count_nonzero(rows >= 0))
            if len(table) and not len(stations):
                raise SettingError(_unplaced(statics), "statics")
            if found < _LEAST_SHARED * min(len(table), len(stations)):
                raise SettingError(
                    f"These statics are of another survey: only {found:,} of their "
                    f"{counted(len(table), end)} lie at one of this data's {len(stations):,}. "
                    "Find statics on this data, or check the length unit of both.",
                    "statics",
                )
            # Row -1, and station -1, take the zero at the end.
            shifts.append(np.append(np.append(table[:, 2], 0.0)[rows], 0.0))
            if len(table) and found < len(stations):
                missing.append(f"{len(stations) - found:,} of the {counted(len(stations), end)}")
        note = f"The statics have no value for {' and '.join(missing)}, which are not shifted."
        return _Matched(statics, tuple(shifts), (note,) if missing else ())

    def _checked_relief(self, datum: Datum) -> _Relief:
        with self._lock:
            relief = self._relief
        if (largest := relief.highest / datum.velocity) > LARGEST_STATIC:
            height = DisplayUnits(self._source.units).format(relief.highest, LENGTH, ".0f")
            raise SettingError(
                f"Stations lie up to {height} from the floating datum, which would shift them by "
                f"{METRIC.format(largest, TIME, '.0f')}. Check the elevations' scalar (bytes "
                + Message("69-70) and {replacement_velocity}.", Conditioning),
                "datum",
            )
        return relief

    @cached_property
    def _relief(self) -> _Relief:
        ends = self._source.ends()
        used = ends.gathers >= 0
        if lacking := [
            end for end, own in zip(ENDS, ends.elevations, strict=True) if not own[used].any()
        ]:
            raise SettingError(
                f"The headers hold no {' or '.join(lacking)} elevations (bytes 45-48 and 41-44), "
                + Message("so there are no elevation statics. Leave {datum} out, ", Conditioning)
                + "or write the elevations into the headers first.",
                "datum",
            )
        blank = _without_elevation(ends)
        surveyed = (
            ends if blank[used].all() else replace(ends, gathers=np.where(blank, -1, ends.gathers))
        )
        datum = floating_datum(surveyed, self._source.geometry)
        heights = ends.elevations - datum[ends.gathers]
        heights[0] -= ends.source_depths
        heights[:, ~used] = 0
        numbers = frozenset(np.flatnonzero(blank).tolist())
        return _Relief(datum, heights, float(np.abs(heights).max()), numbers)


def _without_elevation(ends: TraceEnds) -> BoolArray:
    """Which traces have an elevation of zero where the land lies far from sea level."""
    used = ends.gathers >= 0
    stated = ends.elevations[:, used]
    others = np.abs(stated[stated != 0])
    return np.asarray(used & (ends.elevations == 0).any(axis=0) & (others.min() > np.ptp(others)))


def _unplaced(statics: Statics) -> str:
    if statics.station_bytes is None:
        return (
            "These statics are keyed by coordinates, and the headers hold none for sources and "
            "receivers (bytes 73-88). Use a table keyed by station numbers."
        )
    return (
        "These statics are keyed by the station numbers at bytes {} and {}, where this data has "
        "none. Find statics on this data.".format(*statics.station_bytes)
    )
