"""The velocity half of the loop: sparse picks, as one surface, under the statics so far."""

import math
from dataclasses import replace

import numpy as np

from velpick.core.arrays import BoolArray, IntArray
from velpick.core.field import VelocityField
from velpick.core.location import Geometry, Location
from velpick.core.picks import VelocityFunction
from velpick.workflows.picking.recipe import PickRecipe

START_STEP, ROUND_STEP, FINAL_STEP = 20, 14, 6
"""Every how many CMPs are picked: to begin with, between rounds of statics, and in the end."""

# A shorter line is picked as often as one of so many CMPs, and a map as one of so many each way.
_SHORTEST_LINE, _SMALLEST_MAP = 120, 36
# Statics average out over a supergather this wide, in a band (cycles per period) this low.
_WIDE_2D, _WIDE_3D, _LOW_BAND = (17, 1), (5, 3), (0.15, 0.5)
_OFFSET_BINS = 60
_FAIR_FOLD = 0.25
_WANTED_FOLD, _MOST_JOINED = 80, 5


def sparse_locations(geometry: Geometry, step: int) -> list[Location]:
    """About every `step`th of the gathers that have a fair fold, and never very few."""
    fair = geometry.fold >= _FAIR_FOLD * np.quantile(geometry.fold, 0.9)
    if geometry.inline is None or geometry.crossline is None:
        chosen = fair & _spaced(geometry.cdp, fair, step, _SHORTEST_LINE)
    else:
        axes = (geometry.inline, geometry.crossline)
        chosen = np.all(
            [fair, *(_spaced(each, fair, step, _SMALLEST_MAP) for each in axes)], axis=0
        )
    return [geometry.locations[at] for at in np.flatnonzero(chosen if chosen.any() else fair)]


def automatic_locations(picks: VelocityField) -> list[Location]:
    """The locations that have any automatic pick."""
    return [at for at, each in picks.items() if any(pick.origin == "automatic" for pick in each)]


def afresh(recipe: PickRecipe, geometry: Geometry) -> PickRecipe:
    """The recipe without the automatic picks so far, on supergathers of a useful fold."""
    kept = {
        at: VelocityFunction.from_picks(pick for pick in each if pick.origin != "automatic")
        for at, each in recipe.existing.items()
    }
    conditioning = recipe.conditioning
    if conditioning.supergather == (1, 1):
        count = math.ceil(_WANTED_FOLD / np.quantile(geometry.fold, 0.9))
        counts = min(count, _MOST_JOINED) | 1, 3 if geometry.is_3d and count > _MOST_JOINED else 1
        conditioning = replace(conditioning, supergather=counts)
    return replace(recipe, existing=recipe.existing.updated(kept), conditioning=conditioning)


def through_statics(
    recipe: PickRecipe, geometry: Geometry, period: float, longest_offset: float
) -> PickRecipe:
    """The recipe for gathers whose statics hide every reflection at the dominant `period` (s)."""
    low, high = (cycles / period for cycles in _LOW_BAND)
    conditioning = replace(
        recipe.conditioning,
        low_cut=low,
        high_cut=high,
        supergather=_WIDE_3D if geometry.is_3d else _WIDE_2D,
        offset_bin=longest_offset / _OFFSET_BINS,
    )
    return replace(recipe, conditioning=conditioning)


def _spaced(numbers: IntArray, fair: BoolArray, step: int, least: int) -> BoolArray:
    existing = np.unique(numbers[fair])
    count = min(round(max(len(existing), least) / step), len(existing))
    middles = (np.arange(count) + 0.5) / count * len(existing)
    return np.isin(numbers, existing[middles.astype(np.int64)])
