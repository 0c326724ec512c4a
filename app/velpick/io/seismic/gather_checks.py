"""Warns of gathers that are no CMP gathers: shots, several lines in one, or repeated traces."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.import_settings import ImportSettings
from velpick.core.location import LARGEST_NUMBER
from velpick.core.messages import Message
from velpick.core.units import LENGTH, DisplayUnits
from velpick.io.seismic.coordinates import ENDS, Coordinates, local_metres
from velpick.io.seismic.grouping import Grouping
from velpick.io.seismic.index import Index
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.layout import evenly_spaced

_GATHERS_TESTED = 8
_FEWEST_TRACES = 4
# As fractions of the longest offset: the scatter of midpoints that even a crooked line stays
# within, and the gap that parts the midpoints of two lines.
_WIDEST_SCATTER, _NARROWEST_GAP = 0.3, 0.03
_LINE_WORDS = (words.INLINE, words.CROSSLINE)
_SPARE_WORDS = (233, 237)
_POSITIONS = (*ENDS, words.CDP_X, words.CDP_Y, words.OFFSET)


@dataclass(frozen=True)
class GatherChecks:
    """The tests of a file's gathers. Each returns a warning, or None."""

    index: Index
    columns: Columns
    coordinates: Coordinates

    def key_warning(self) -> str | None:
        """A warning if the key that was found does not give CMP gathers."""
        if self.index.grouping.key == (words.SHOT,):
            return None
        return (
            self._split_shots()
            or self._scattered_midpoints()
            or self._shared_numbers()
            or self._restarted_numbers()
        )

    def repeat_warning(self) -> str | None:
        """A warning if each recording is there several times, as unlabelled components are."""
        named = [self.columns[byte] for byte in (words.SHOT, *ENDS)]
        for numbers in self._fullest():
            table = np.array([each[numbers] for each in (*named, self._offsets)])
            counts = np.unique(table, axis=1, return_counts=True)[1]
            is_placed = table[:-1].any() and len(np.unique(table[-1])) >= _FEWEST_TRACES
            if is_placed and 1 < counts.min() == counts.max():
                return (
                    f"Each shot and receiver has {counts[0]} traces, which are analysed together. "
                    "If they are components, label them in bytes 29-30 or export only one. "
                    + Message("If they belong together, give {component:all}.", ImportSettings)
                )
        return None

    @property
    def _offsets(self) -> FloatArray:
        assert self.index.offsets is not None
        return self.index.offsets

    def _live(self, position: int) -> IntArray:
        numbers = self.index.grouping.traces(position)
        return numbers[self.index.usable[numbers] & np.isfinite(self._offsets[numbers])]

    def _fullest(self) -> list[IntArray]:
        """The live traces of the gathers of the highest fold."""
        positions = np.argsort(-self.index.geometry.fold, kind="stable")[:_GATHERS_TESTED]
        gathers = (self._live(position) for position in positions.tolist())
        return [numbers for numbers in gathers if len(numbers) >= _FEWEST_TRACES]

    def _split_shots(self) -> str | None:
        """Shot records whose traces each have a CDP to themselves."""
        fold, usable = self.index.geometry.fold, self.index.usable
        if fold.max() > 2 or len(fold) < _FEWEST_TRACES:
            return None
        shots = self.columns[words.SHOT][usable]
        first = shots == shots[0]
        offsets = self._offsets[usable][first]
        sources = [self.columns[byte][usable][first] for byte in ENDS[:2]]
        if len(np.unique(offsets)) < max(_FEWEST_TRACES, len(offsets) / 3) or (
            not shots.any() and any(np.ptp(each) for each in sources)
        ):
            return None
        return (
            f"The file holds {'one shot record' if first.all() else 'shot records'}, and no CDP "
            f"has more than {'one trace' if fold.max() == 1 else 'two traces'}. "
            + Message("Give {key:shot} to analyse each record as a gather.", ImportSettings)
        )

    def _scattered_midpoints(self) -> str | None:
        midpoints, distances = self.coordinates.midpoints, self.coordinates.offsets
        usable, grouping = self.index.usable, self.index.grouping
        if self.coordinates.degrees is not None:
            midpoints = local_metres(*self.coordinates.degrees, int(usable.argmax()))
        if midpoints is None:
            return None
        # Judged by the coordinates' own offsets, so that a wrong scalar changes nothing.
        lengths = self._offsets if distances is None else distances
        longest = np.fmax.reduce(np.abs(lengths[usable]), initial=0)
        extents = np.zeros(len(self.index.geometry))
        for axis in midpoints:
            values = np.where(usable, axis, np.nan)[grouping.order]
            high, low = (end.reduceat(values, grouping.bounds[:-1]) for end in (np.fmax, np.fmin))
            extents = np.fmax(extents, high - low)
        gap = max(_NARROWEST_GAP * longest, 2 * self.coordinates.resolution)
        wide = np.flatnonzero(extents > gap)
        wide = wide[np.argsort(-extents[wide])]
        for position in wide[evenly_spaced(len(wide), _GATHERS_TESTED)].tolist():
            numbers = self._live(position)
            numbers = numbers[np.isfinite(midpoints[0][numbers])]
            if len(numbers) < _FEWEST_TRACES:
                continue
            along = _along_main_axis(*(axis[numbers] for axis in midpoints))
            if self._is_shot(numbers) or _lie_apart(along, gap, _WIDEST_SCATTER * longest):
                extent = DisplayUnits(self.index.units).format(np.ptp(along), LENGTH, ".0f")
                where = self.index.geometry.describe(self.index.geometry.locations[position])
                return (
                    f"The midpoints at {where} lie up to {extent} apart, so it is no CMP gather. "
                    + self._remedy(numbers, along, gap)
                )
        return None

    def _is_shot(self, numbers: IntArray) -> bool:
        is_fixed = not any(np.ptp(self.columns[byte][numbers]) for byte in ENDS[:2])
        return is_fixed and self.coordinates.offsets is not None

    def _remedy(self, numbers: IntArray, along: FloatArray, gap: float) -> str:
        """The key that would part these traces, if a header word does."""
        if self._is_shot(numbers):
            return Message("It is a shot record: confirm that with {key:shot}.", ImportSettings)
        return self._parting_key(numbers, along, gap)

    def _parting_key(self, numbers: IntArray, along: FloatArray, gap: float) -> str:
        """The key by which these traces form groups whose places `along` lie within `gap`."""
        layout = self.index.layout
        headers = layout.headers(self.index.file, numbers)
        named = dict.fromkeys((*words.word_starts(layout.kind), *_SPARE_WORDS))
        starts = (byte for byte in named if byte not in _POSITIONS)
        for byte in (*_LINE_WORDS, *starts) if len(self.index.grouping.key) == 1 else ():
            values, groups = np.unique(layout.word(headers, byte), return_inverse=True)
            if 1 < len(values) <= len(numbers) / 2 and all(
                np.ptp(along[groups == group]) <= gap for group in range(len(values))
            ):
                return _line_key(byte)
        return Message(
            "If the file holds several lines, name the line's word and the CDP's with "
            "{key:BYTE,BYTE}, or open one line at a time.",
            ImportSettings,
        )

    def _shared_numbers(self) -> str | None:
        """Lines that no coordinates tell apart, but that repeat each other's offsets."""
        if self.index.layout.kind == "su" or self.index.grouping.key != (words.CDP,):
            return None
        for numbers in self._fullest()[:1]:
            offsets = len(np.unique(self._offsets[numbers]))
            for byte in _LINE_WORDS:
                lines = len(np.unique(self.columns[byte][numbers]))
                if lines > 1 and offsets > 1 and lines * offsets <= 1.25 * len(numbers):
                    cause = f"One CDP number serves {lines} lines, which are analysed together. "
                    return cause + _line_key(byte)
        return None

    def _restarted_numbers(self) -> str | None:
        """Lines that follow each other in the file, each with the same CDPs and offsets."""
        if self.coordinates.midpoints is not None or self.coordinates.degrees is not None:
            return None
        for position in np.argsort(-self.index.geometry.fold, kind="stable")[:1].tolist():
            numbers = self.index.grouping.traces(position)
            runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > _FEWEST_TRACES) + 1)
            spreads = [np.unique(self._offsets[run]) for run in runs[:2]]
            shared = len(np.intersect1d(spreads[0], spreads[1])) if len(spreads) == 2 else 0
            if shared >= max(_FEWEST_TRACES, 0.8 * min(map(len, spreads))):
                where = self.index.geometry.describe(self.index.geometry.locations[position])
                places = np.repeat(np.arange(float(len(runs))), list(map(len, runs)))
                return (
                    f"The file has {where} in {len(runs)} places, with the same offsets, and "
                    "they are analysed together. " + self._parting_key(numbers, places, 0)
                )
        return None


def without_junk_centres(
    coordinates: Coordinates, grouping: Grouping, used: BoolArray
) -> Coordinates:
    """The coordinates without midpoints from revision 0's free bytes, unless those can be CDPs'."""
    if coordinates.midpoints is None or coordinates.offsets is not None:
        return coordinates
    x, y = (each[grouping.order[used[grouping.order]]] for each in coordinates.midpoints)
    moves = np.count_nonzero((np.diff(x) != 0) | (np.diff(y) != 0))
    gathers = len(grouping.bounds) - 1
    is_junk = max(np.abs(x).max(), np.abs(y).max()) > LARGEST_NUMBER
    if moves > max(gathers, len(x) / 2) and gathers > 1:
        # Each trace's own midpoint varies less within a gather than the line is long.
        means = [grouping.means(each, used) for each in coordinates.midpoints]
        is_junk |= sum(map(np.nanvar, means)) < 0.1 * (x.var() + y.var())
    return Coordinates() if is_junk else coordinates


def _line_key(byte: int) -> str:
    return Message(
        f"The word at byte {byte} tells the lines apart: give {{key:{byte},{words.CDP}}}.",
        ImportSettings,
    )


def _along_main_axis(x: FloatArray, y: FloatArray) -> FloatArray:
    """Positions (m) along the direction in which these points spread the most."""
    points = np.array([x - x.mean(), y - y.mean()])
    along: FloatArray = np.linalg.eigh(points @ points.T)[1][:, -1] @ points
    return along


def _lie_apart(along: FloatArray, gap: float, scatter: float) -> bool:
    """Whether positions form tight groups a `gap` apart, or most spread wider than `scatter`."""
    steps = np.diff(np.sort(along))
    breaks = np.flatnonzero(steps > gap)
    sizes = np.diff([-1, *breaks, len(steps)])
    is_grouped = (sizes >= 3).sum() > 1 and steps[breaks].sum() > 0.9 * steps.sum()
    is_grouped &= np.median(sizes) >= 3
    return bool(is_grouped or np.ptp(np.quantile(along, [0.1, 0.9], method="nearest")) > scatter)
