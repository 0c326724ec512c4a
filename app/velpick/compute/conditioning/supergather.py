"""Supergathers: neighbouring CMPs joined, and summed in offset bins."""

from collections.abc import Sequence

import numpy as np

from velpick.compute.kernels.live_samples import live_mask
from velpick.core.arrays import IntArray, read_only
from velpick.core.gather import Gather
from velpick.core.location import Geometry, Location


class Neighbourhoods:
    """Finds the CMPs around a location by their numbers, so that a gap is never bridged.

    Numbers may advance by any regular step. An even count takes its odd one from the higher side.
    """

    def __init__(self, geometry: Geometry) -> None:
        self._along = geometry.cdp if geometry.crossline is None else geometry.crossline
        self._across = np.zeros_like(self._along) if geometry.inline is None else geometry.inline
        self._along_step, self._across_step = _step(self._along), _step(self._across)

    def around(self, position: int, counts: tuple[int, int]) -> list[int]:
        """Rising positions of the CMPs within `counts`: along the line, then across it."""
        low, high = _span(int(self._across[position]), counts[1], self._across_step)
        start = int(np.searchsorted(self._across, low, "left"))
        along = self._along[start : np.searchsorted(self._across, high, "right")]
        low, high = _span(int(self._along[position]), counts[0], self._along_step)
        return [start + int(place) for place in np.flatnonzero((along >= low) & (along <= high))]


def _step(numbers: IntArray) -> int:
    return int(np.gcd.reduce(np.abs(np.diff(numbers)))) or 1


def _span(centre: int, count: int, step: int) -> tuple[int, int]:
    return centre - (count - 1) // 2 * step, centre + count // 2 * step


def join(gathers: Sequence[Gather], location: Location | None) -> Gather:
    """One gather at `location`, of all the traces of `gathers`, which share a time axis."""
    names = ("data", "offsets", "live_start", "live_end", "trace_numbers")
    joined = {
        name: read_only(np.concatenate([getattr(gather, name) for gather in gathers]))
        for name in names
    }
    return gathers[0].replace(location=location, **joined)


def sum_offset_bins(gather: Gather, width: float) -> Gather:
    """The mean of the live samples in each bin of signed offset, at its traces' mean offset.

    Bins are `width` metres wide and centred on its multiples. Dead traces follow the sums,
    as they were, so that a killed one can still be found and brought back.
    """
    if not gather.fold:
        return gather
    traces = np.flatnonzero(gather.alive)
    live = gather.select(traces[np.argsort(gather.offsets[traces], kind="stable")])
    bins = np.floor(live.offsets / width + 0.5)
    _, starts, sizes = np.unique(bins, return_index=True, return_counts=True)
    mask = live_mask(live)
    data = np.empty((len(starts), live.axis.count), live.data.dtype)
    for row, start, size in zip(data, starts, sizes, strict=True):
        members = slice(start, start + size)
        total = live.data[members].sum(axis=0, dtype=np.float64, where=mask[members])
        row[:] = total / np.maximum(mask[members].sum(axis=0), 1)
    sums = live.replace(
        data=read_only(data),
        offsets=np.add.reduceat(live.offsets, starts) / sizes,
        live_start=np.minimum.reduceat(live.live_start, starts),
        live_end=np.maximum.reduceat(live.live_end, starts),
        trace_numbers=np.where(sizes == 1, live.trace_numbers[starts], -1),
    )
    return join([sums, gather.select(~gather.alive)], gather.location)
