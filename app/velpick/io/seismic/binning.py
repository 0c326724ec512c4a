"""CMP bins from source and receiver coordinates, along a straight or gently crooked line."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.import_settings import ImportSettings
from velpick.core.location import LARGEST_NUMBER
from velpick.core.messages import Message, counted
from velpick.core.units import LENGTH, DisplayUnits
from velpick.io.seismic.coordinates import end_places
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.words import FileKind

# The line's bends are at least this share of the longest offset apart.
_KNOT_SHARE, _MOST_KNOTS = 0.25, 5000
# Midpoints lie on a line if nearly all are within these shares of the longest offset, and of its
# length, from it.
_NEARLY_ALL, _WIDEST_BY_OFFSET, _WIDEST_BY_LENGTH = 0.95, 0.2, 0.1
# Receivers are neighbours if their distance is within this share of the usual one.
_USUAL_GAP = 0.3
_PROJECTION_STEPS = 4


def midpoint_bins(
    columns: Columns,
    used: BoolArray,
    kind: FileKind,
    units: DisplayUnits,
    settings: ImportSettings,
    findings: Findings,
    is_joined: bool,
) -> IntArray | None:
    """Each trace's CMP number from 1, or 0 if it has no place; None if traces are not binned.

    They are binned if the settings ask for it, or if the files were joined and have no locations.
    """
    is_asked = settings.key == "midpoint" or (settings.bin_size is not None and not settings.key)
    located = (words.CDP, *((words.INLINE, words.CROSSLINE) if kind == "segy" else ()))
    is_needed = is_joined and not settings.key and not any(columns[b][used].any() for b in located)
    if settings.bin_size is not None and not is_asked:
        findings.warn(Message("{bin_size} has no effect without {key:midpoint}.", ImportSettings))
    if not (is_asked or is_needed):
        return None
    places = end_places(columns, used, kind, units.to_si(1.0, LENGTH))
    placed = used & np.isfinite(places).all(axis=(0, 2))
    found = _bin(places, placed, units, settings.bin_size)
    if isinstance(found, str):
        if is_asked:
            findings.ask("key", "the traces cannot be binned", found)
        return None
    numbers, size = found
    findings.record("key", "midpoint", GIVEN if is_asked else "there are no CDP numbers")
    origin = GIVEN if settings.bin_size else "half the receiver interval"
    findings.record("bin_size", units.format(size, LENGTH), origin)
    findings.settled["key"] = "midpoint"
    if not is_asked:
        findings.warn(
            "The traces have no CDP numbers, so their midpoints are put in bins of "
            f"{units.format(size, LENGTH)}. "
            + Message("Confirm that with {key:midpoint}, or give {bin_size}.", ImportSettings)
        )
    if lost := int(np.count_nonzero(used & ~placed)):
        findings.warn(f"Left out {counted(lost, 'trace')} with no coordinates to bin them by.")
    return numbers


def _bin(
    places: FloatArray, placed: BoolArray, units: DisplayUnits, size: float | None
) -> tuple[IntArray, float] | str:
    """The traces' bins and their size (m), or else the reason why there are none."""
    if not placed.any():
        return (
            "The headers hold no source and receiver coordinates (bytes 73-88), so there are no "
            "midpoints to bin. Write the geometry into the headers, or "
            + Message("give another {key}, such as {key:shot}.", ImportSettings)
        )
    midpoints = places.mean(axis=0)
    longest = float(np.hypot(*(places[1, placed] - places[0, placed]).T).max())
    line = _Line(midpoints[placed], _KNOT_SHARE * longest)
    along, across = line.project(np.nan_to_num(midpoints))
    width, length = np.quantile(across[placed], _NEARLY_ALL), np.ptp(along[placed])
    if width > min(_WIDEST_BY_OFFSET * longest, _WIDEST_BY_LENGTH * length) + 1e-6 * longest:
        return (
            f"The midpoints lie up to {units.format(width, LENGTH, '.0f')} from any smooth line, "
            "and only 2-D lines are binned. Open one line at a time, or bin the survey elsewhere "
            + Message("and give {key:inline-crossline}.", ImportSettings)
        )
    if size is None and (interval := _receiver_interval(places[:, placed], line)):
        size = units.rounded(interval / 2, LENGTH, 4)
    if size is None or length / size > LARGEST_NUMBER:
        cause = "The bins are too small" if size else "No shot has two receivers to size bins by"
        return cause + Message(". Give the distance between CMPs with {bin_size}.", ImportSettings)
    # Bins are centred on the midpoints, as far as those are regular.
    phase = np.angle(np.exp(2j * np.pi * along[placed] / size).sum()) / (2 * np.pi)
    steps = np.floor(along / size - phase + 0.5)
    numbers = steps - steps[placed].min() + 1
    # A dead trace keeps its place in a gather, but must not make one up.
    belongs = np.isfinite(midpoints).all(axis=1) & np.isin(numbers, numbers[placed])
    return np.where(belongs, numbers, 0).astype(np.int64), size


def _receiver_interval(places: FloatArray, line: "_Line") -> float:
    """The usual distance (m) between the neighbouring receivers of a shot; zero if none has two."""
    sources, receivers = places
    order = np.lexsort((line.turned(receivers)[0], *sources.T))
    gaps = np.hypot(*np.diff(receivers[order], axis=0).T)
    gaps = gaps[~np.diff(sources[order], axis=0).any(axis=1) & (gaps > 0)]
    if not gaps.size:
        return 0.0
    # The mean, since coordinates in whole metres turn 12.5 into 12 and 13.
    usual = np.quantile(gaps, 0.5, method="lower")
    return float(gaps[np.abs(gaps - usual) <= _USUAL_GAP * usual].mean())


class _Line:
    """A smooth line through points: their mean distance across their main axis, at each knot.

    It runs towards rising x, or rising y if that changes more.
    """

    def __init__(self, points: FloatArray, knot_spacing: float) -> None:
        self._centre = points.mean(axis=0)
        axis = np.linalg.eigh((points - self._centre).T @ (points - self._centre))[1][:, -1]
        axis *= np.sign(axis[np.abs(axis).round(6).argmax()])
        self._axes = np.array([axis, [-axis[1], axis[0]]])
        u, v = self.turned(points)
        spacing = max(knot_spacing, np.ptp(u) / _MOST_KNOTS)
        knots = np.unique(np.rint(u / spacing), return_inverse=True)[1]
        u, v = (np.bincount(knots, each) / np.bincount(knots) for each in (u, v))
        if len(u) < 2:
            u, v = np.array([-spacing, spacing]), np.zeros(2)
        # The outer knots are the means of what lies beyond them too, so the line goes on straight.
        outer = [
            each[[0, -1]]
            + (each[[0, -1]] - each[[1, -2]]) * 2 * spacing / np.abs(u[[0, -1]] - u[[1, -2]])
            for each in (u, v)
        ]
        self._u, self._v = (
            np.r_[ends[0], each, ends[1]] for ends, each in zip(outer, (u, v), strict=True)
        )
        self._slopes = np.gradient(self._v, self._u)
        self._lengths = np.append(0, np.hypot(np.diff(self._u), np.diff(self._v)).cumsum())

    def turned(self, points: FloatArray) -> FloatArray:
        """`[along or across, point]`: coordinates on the main axis."""
        return np.asarray(self._axes @ (points - self._centre).T)

    def project(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The distance (m) along the line to its place nearest each point, and that from it."""
        u, v = self.turned(points)
        foot = u
        for _ in range(_PROJECTION_STEPS):
            slope, height = (np.interp(foot, self._u, each) for each in (self._slopes, self._v))
            foot = foot + (u - foot + (v - height) * slope) / (1 + slope**2)
        across = np.hypot(u - foot, v - np.interp(foot, self._u, self._v))
        return np.interp(foot, self._u, self._lengths), across
