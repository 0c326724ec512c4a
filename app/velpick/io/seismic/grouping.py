"""Sorts traces into gathers."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.location import LARGEST_NUMBER, SMALLEST_COORDINATE, Geometry
from velpick.core.messages import Message
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.words import Column, FileKind

_LINES = (words.INLINE, words.CROSSLINE)
_NAMED = {"cdp": (words.CDP,), "shot": (words.SHOT,), "inline-crossline": _LINES}
# Neighbouring bins differ by less than this in their line numbers, and by more in coordinates.
_LARGEST_LINE_STEP = 5


@dataclass(frozen=True)
class Grouping:
    """Which traces form each gather, and the header words (`key`) that group them.

    Gather `i` is the traces `order[bounds[i]:bounds[i + 1]]`, in the order of the file.
    """

    key: tuple[int, ...]
    order: IntArray
    bounds: IntArray

    @property
    def location_name(self) -> str:
        """What the number of a gather counts."""
        return "shot" if self.key == (words.SHOT,) else "CDP"

    def traces(self, position: int) -> IntArray:
        """The trace numbers of the gather at this position."""
        return self.order[self.bounds[position] : self.bounds[position + 1]]

    def ranks(self, count: int) -> IntArray:
        """Each trace's index within its gather."""
        ranks = np.zeros(count, np.int64)
        firsts = np.repeat(self.bounds[:-1], np.diff(self.bounds))
        ranks[self.order] = np.arange(len(self.order)) - firsts
        return ranks

    def means(self, values: FloatArray, used: BoolArray) -> FloatArray:
        """Each gather's mean of the finite values of its `used` traces; NaN if it has none."""
        known = (used & np.isfinite(values))[self.order]
        counts = np.add.reduceat(known, self.bounds[:-1], dtype=np.float64)
        counts[counts == 0] = np.nan
        sums: FloatArray = np.add.reduceat(np.where(known, values[self.order], 0), self.bounds[:-1])
        return sums / counts

    def geometry(
        self, columns: Columns, used: BoolArray, midpoints: tuple[FloatArray, FloatArray] | None
    ) -> Geometry:
        """The location, fold and mean midpoint (m) of each gather."""
        starts = self.bounds[:-1]
        x = y = np.full(len(starts), np.nan)
        if midpoints is not None:
            x, y = (self.means(each, used) for each in midpoints)
        numbers = [columns[byte][self.order[starts]].astype(np.int64) for byte in self.key]
        if len(numbers) == 1:
            return Geometry(
                numbers[0], np.diff(self.bounds), x, y, location_name=self.location_name
            )
        cdp = np.maximum.reduceat(columns[words.CDP][self.order], starts).astype(np.int64)
        return Geometry(cdp, np.diff(self.bounds), x, y, numbers[0], numbers[1])


def group_traces(
    columns: Columns,
    used: BoolArray,
    excluded: BoolArray,
    kind: FileKind,
    settings: ImportSettings,
    findings: Findings,
) -> Grouping:
    """The gathers, grouped by the key of the settings or else by one found from the headers.

    The `excluded` traces belong to none.
    """
    if "key" in findings.questions:
        return grouped_by((words.SHOT,), columns, used, excluded)
    if settings.key is None:
        key, origin = _find_key(columns, used, kind, findings)
    else:
        key, origin = settings.key_bytes or _NAMED[settings.key], GIVEN
        if not any(columns[byte].any() for byte in key):
            findings.warn(
                f"The key {settings.key} is zero in every trace, so all traces form one gather. "
                + Message("If they are several, choose another {key}.", ImportSettings)
            )
    name = next((name for name, named in _NAMED.items() if named == key), settings.key)
    findings.record("key", str(name), origin)
    return grouped_by(key, columns, used, excluded)


def grouped_by(
    key: tuple[int, ...], columns: Columns, used: BoolArray, excluded: BoolArray
) -> Grouping:
    """The gathers of traces that agree in these header words."""
    codes = _codes(*(columns[byte] for byte in key))
    order = np.argsort(codes, kind="stable")
    if excluded.any():
        order = order[~excluded[order]]
    # Dead and auxiliary traces often have no location at all, and must not make one up.
    if not (used & (codes == 0)).any():
        order = order[codes[order] != 0]
    changes = np.flatnonzero(np.diff(codes[order])) + 1
    return Grouping(key, order, np.concatenate([[0], changes, [len(order)]]))


def gather_too_large(traces: int, limit: int, where: str) -> SeismicFileError:
    """The error to raise for a gather of more than `limit` traces."""
    return SeismicFileError(
        f"The gather at {where} has {traces:,} traces, beyond the limit of {limit:,}. "
        + Message(
            "Check which header word groups the traces, and name it with {key}.", ImportSettings
        ),
        "key",
    )


def _find_key(
    columns: Columns, used: BoolArray, kind: FileKind, findings: Findings
) -> tuple[tuple[int, ...], str]:
    """The header words that group the traces, and the reason for choosing them."""
    cdp, inline, crossline = (columns[byte][used] for byte in (words.CDP, *_LINES))
    lines = kind == "segy" and all(
        each.min() > -LARGEST_NUMBER and each.max() < LARGEST_NUMBER for each in (inline, crossline)
    )
    varies = [bool(each.min() < each.max()) for each in (inline, crossline)]
    if cdp.any():
        # Some 2-D lines repeat the CDP number as their inline.
        if lines and all(varies) and (inline != cdp).any():
            return _line_or_volume(cdp, inline, crossline, findings)
        return (words.CDP,), "bytes 21-24"
    if lines and (any(varies) or (inline.any() and crossline.any())):
        return _LINES, "bytes 189-196; there are no CDP numbers"
    shots, offsets = columns[words.SHOT][used], columns[words.OFFSET][used]
    # Each trace of a single CMP comes from another shot, and at another offset.
    is_cmp = len(np.unique(shots)) == len(shots) and len(np.unique(offsets)) > len(shots) / 2 > 1
    is_line = any(np.ptp(columns[byte][used]) for byte in (words.SOURCE_X, words.SOURCE_Y))
    binning = " To bin them by their coordinates, give {key:midpoint}." * (is_line and not is_cmp)
    if shots.any() and not is_cmp:
        findings.warn(
            "The traces have no CDP numbers, so they are grouped by shot (bytes 9-12). "
            + Message(
                "If another header word holds the CDP, name it with {key:BYTE}." + binning,
                ImportSettings,
            )
        )
        return (words.SHOT,), "bytes 9-12; there are no CDP numbers"
    findings.warn(
        "The traces have no CDP or shot numbers that group them, so they are taken as one gather. "
        + Message("If another header word does, name it with {key:BYTE}." + binning, ImportSettings)
    )
    return (words.CDP,), "zero throughout, so there is one gather"


def _line_or_volume(
    cdp: Column, inline: Column, crossline: Column, findings: Findings
) -> tuple[tuple[int, ...], str]:
    """The key and its reason, for traces with both CDP numbers and inlines and crosslines."""
    bins, members = np.unique(_codes(inline, crossline), return_inverse=True)
    cdp_of_bin = np.zeros(len(bins), cdp.dtype)
    cdp_of_bin[members] = cdp
    if (cdp_of_bin[members] == cdp).all():
        if len(np.unique(cdp_of_bin)) == len(bins):
            pairs = np.zeros((2, len(bins)), np.int64)
            pairs[:, members] = inline, crossline
            if _are_coordinates(pairs[:, cdp_of_bin.argsort()], cdp_of_bin, findings):
                # Release 0.1 would open a project without the key as 3-D.
                findings.settled["key"] = "cdp"
                return (words.CDP,), "bytes 21-24; bytes 189-196 seem to hold coordinates"
            return _LINES, "bytes 189-196, which vary and are constant within each CDP"
        if len(cdp) >= 2 * len(bins):
            if (cdp == crossline).all():
                return _LINES, "bytes 189-196; the CDP number only repeats the crossline"
            findings.warn(
                "The traces are grouped by CDP, but each CDP spans several inlines or crosslines. "
                + Message("If the data is 3-D, give {key:inline-crossline}.", ImportSettings)
            )
    return (words.CDP,), "bytes 21-24"


def _are_coordinates(pairs: IntArray, cdp: Column, findings: Findings) -> bool:
    """Whether `pairs[inline or crossline, bin]`, in the order of CDP, are really positions."""
    is_grid = len(np.unique(pairs[0])) * len(np.unique(pairs[1])) < 2 * len(cdp)
    smallest = np.abs(pairs).max(axis=0).min()
    is_large = smallest >= 10 * SMALLEST_COORDINATE
    if is_large and not is_grid:
        return True
    steps = np.abs(np.diff(pairs)).max(axis=0)
    # Bins that were chosen sparsely for analysis are far apart in their CDP numbers too.
    if np.median(steps / np.diff(np.sort(cdp).astype(np.int64))) < _LARGEST_LINE_STEP:
        return False
    if is_large or (smallest >= SMALLEST_COORDINATE and not is_grid):
        return True
    if not is_grid:
        findings.warn(
            "Bytes 189-196 are taken as inlines and crosslines, but they form no grid. "
            + Message("If they hold coordinates, give {key:cdp}.", ImportSettings)
        )
    return False


def _codes(first: Column, second: Column | None = None) -> IntArray:
    """One number for each location, which sorts as the locations do."""
    codes = first.astype(np.int64)
    if second is None:
        return codes
    # The most negative pair would wrap round.
    return (np.maximum(codes, 1 - 2**31) << 32) + second
