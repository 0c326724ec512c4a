"""Dip-filter settings from a line drawn on a gather. A point is (signed offset, m; time, s)."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from velpick.compute.conditioning.dip_filter import check_dips
from velpick.compute.signal.offsets import live_offsets
from velpick.compute.signal.spectra import dominant_period
from velpick.core.conditioning import DipFilter
from velpick.core.errors import SettingError
from velpick.core.gather import Gather

Point: TypeAlias = tuple[float, float]

# A new filter reaches this fraction of its slope to either side, as a drawn line is inexact.
_HALF_WIDTH_FRACTION = 0.4


def drawn_dip(gather: Gather, start: Point, end: Point) -> DipFilter:
    """The filter that rejects the slopes around that of a line, drawn in either direction.

    The range is never narrower than the spread can resolve: one period over its length.
    """
    positions = live_offsets(gather)
    if len(positions) < 3:
        raise SettingError(
            "A dip filter needs live traces at three or more different offsets. Go to another "
            "location, or check the offsets in the import settings.",
            "dip_filters",
        )
    slope = _slope(start, end, float(np.median(np.diff(positions))) / 2)
    reach = max(
        _HALF_WIDTH_FRACTION * abs(slope), dominant_period(gather) / float(np.ptp(positions))
    )
    dips = DipFilter(slope - reach, slope + reach)
    check_dips(gather, dips)
    return dips


def dragged_dip(gather: Gather, dips: DipFilter, apex: Point, point: Point) -> DipFilter:
    """The filter with the nearer edge of its fan, which opens from `apex`, moved to `point`."""
    moved = with_edge(dips, _slope(apex, point, 0.0))
    check_dips(gather, moved)
    return moved


def with_edge(dips: DipFilter, slope: float) -> DipFilter:
    """The filter with the nearer edge of its range moved to `slope` (s/m)."""
    return replace(dips, p_low=slope) if slope < dips.centre else replace(dips, p_high=slope)


def _slope(start: Point, end: Point, least_run: float) -> float:
    run = end[0] - start[0]
    if abs(run) <= least_run:
        raise SettingError(
            "This line is vertical: it crosses no traces, so it has no dip. Draw it along the "
            "noise, from one offset to another.",
            "dip_filters",
        )
    return (end[1] - start[1]) / run
