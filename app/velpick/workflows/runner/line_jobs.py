"""NMO and the stack of any part of a survey, in chunks that arrive in order as they are ready."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from velpick.compute.conditioning.chain import single_cmp
from velpick.compute.nmo.flatness import flatness
from velpick.compute.nmo.nmo import correct, corrected_mean, shift
from velpick.compute.nmo.stack import find_stack_method, stack
from velpick.compute.velocity.field_edits import changed_locations
from velpick.core.analysis import ScanOptions, check_stretch
from velpick.core.arrays import Float32Array, FloatArray, IntArray
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.core.statics import Datum
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

# Enough input samples to dwarf the cost of handing a chunk over, and few enough to cancel soon.
_CHUNK_SAMPLES = 4_000_000
_FEWEST_CHUNKS = 16
# About how many times longer a gather takes with its multiples removed.
_DEMULTIPLE_COST = 100


@dataclass(frozen=True)
class StackRecipe:
    """How gathers are conditioned, corrected and stacked.

    `picks` are located as the survey is, and `parameters` are those of the method. With a
    `coherence` half window (samples), each trace holds the corrected gather's semblance instead.
    With `to_datum`, the corrected traces move from the floating datum to the flat one.
    """

    picks: VelocityField
    conditioning: Conditioning = field(default_factory=Conditioning)
    stretch: float | None = ScanOptions.stretch
    method: str = "mean"
    parameters: tuple[tuple[str, float], ...] = ()
    coherence: int | None = None
    to_datum: bool = False

    def __post_init__(self) -> None:
        if not self.picks:
            raise SettingError("There are no picks to correct the gathers with. Pick a location.")
        check_stretch(self.stretch)
        find_stack_method(self.method).resolve(self.parameters)
        self.conditioning.time_datum(self.to_datum)

    @property
    def datum(self) -> Datum | None:
        """The datum of the result; None without elevation statics."""
        return self.conditioning.time_datum(self.to_datum)


@dataclass(frozen=True, eq=False)
class StackChunk:
    """The stack at some locations: `samples[location, sample]`, and the live `fold` of each."""

    locations: Sequence[Location]
    samples: Float32Array
    fold: IntArray


@dataclass(frozen=True, eq=False)
class NmoChunk:
    """Corrected `samples[trace, sample]`, with each trace's place in the file and the geometry."""

    samples: Float32Array
    numbers: IntArray
    positions: IntArray
    offsets: FloatArray


def stack_chunks(
    survey: Survey,
    recipe: StackRecipe,
    locations: Sequence[Location] | None = None,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Generator[StackChunk, None, None]:
    """The stack at `locations` in their order, by default everywhere. See `run_job`."""
    locations = survey.locations if locations is None else locations
    size = _gathers_per_chunk(survey, recipe, len(locations))
    return run_job(survey, partial(_stack, recipe), locations, size, workers, monitor)


def nmo_chunks(
    survey: Survey,
    recipe: StackRecipe,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Generator[NmoChunk, None, None]:
    """Every gather corrected, in rising order of location. Traces that do not count are zero."""
    if recipe.conditioning != single_cmp(recipe.conditioning):
        raise SettingError(
            "Corrected gathers keep the input's own traces, so they cannot be joined or binned. "
            "Leave the supergather out.",
            "supergather",
        )
    locations = survey.locations
    size = _gathers_per_chunk(survey, recipe, len(locations))
    return run_job(survey, partial(_correct, recipe), locations, size, workers, monitor)


def stale_locations(
    old: StackRecipe, new: StackRecipe, locations: Sequence[Location]
) -> list[Location]:
    """Those of `locations` whose trace, stacked by `old`, must be stacked again for `new`."""
    before, after = (each.conditioning.fence or VelocityField() for each in (old, new))
    fenced = replace(old.conditioning, fence=new.conditioning.fence)
    if replace(old, picks=new.picks, conditioning=fenced) != new:
        return list(locations)
    stale = changed_locations(old.picks, new.picks, locations)
    if before == after:
        return stale
    # A supergather is cleaned by its neighbours' fences too.
    if new.conditioning != single_cmp(new.conditioning):
        return list(locations)
    either = {*stale, *changed_locations(before, after, locations)}
    return [location for location in locations if location in either]


def chunk_size(count: int, samples_each: float) -> int:
    """How many of `count` items, of so many samples each, make a chunk."""
    return max(1, min(int(_CHUNK_SAMPLES / samples_each), math.ceil(count / _FEWEST_CHUNKS)))


def _gathers_per_chunk(survey: Survey, recipe: StackRecipe, count: int) -> int:
    traces = max(float(survey.geometry.fold.mean()), 1) * math.prod(recipe.conditioning.supergather)
    cost = _DEMULTIPLE_COST if recipe.conditioning.removes_multiples else 1
    return chunk_size(count, cost * traces * survey.axis.count)


def _conditioned(
    recipe: StackRecipe, survey: Survey, locations: Sequence[Location]
) -> Iterator[tuple[Gather, FloatArray, FloatArray]]:
    """Each location's gather, and its velocity and eta at every sample."""
    times = survey.axis.times
    gathers = survey.each_conditioned(locations, recipe.conditioning)
    for location, gather in zip(locations, gathers, strict=True):
        function = recipe.picks.at(location)
        yield gather, function(times), function.eta_at(times)


def _stack(recipe: StackRecipe, survey: Survey, locations: Sequence[Location]) -> StackChunk:
    samples = np.empty((len(locations), survey.axis.count), np.float32)
    fold = np.empty(len(locations), np.int64)
    for row, (gather, velocities, eta) in enumerate(_conditioned(recipe, survey, locations)):
        fold[row] = gather.fold
        if recipe.coherence is not None:
            corrected = correct(gather, velocities, recipe.stretch, eta)
            samples[row] = flatness(corrected, recipe.coherence)
        elif recipe.method == "mean":
            samples[row] = corrected_mean(gather, velocities, recipe.stretch, eta)
        else:
            corrected = correct(gather, velocities, recipe.stretch, eta)
            samples[row] = stack(corrected, recipe.method, **dict(recipe.parameters))
    if recipe.to_datum:
        stacked = Gather(samples, np.zeros(len(samples)), survey.axis.dt, survey.axis.t_first)
        samples = shift(stacked, _to_datum(recipe, survey, locations)).data.astype(np.float32)
    return StackChunk(locations, samples, fold)


def _to_datum(recipe: StackRecipe, survey: Survey, locations: Sequence[Location]) -> FloatArray:
    """The time (s) from the floating datum to the flat one at each location."""
    assert recipe.datum is not None
    positions = [survey.geometry.position(location) for location in locations]
    return survey.shifts.to_flat_datum(recipe.datum)[positions]


def _correct(recipe: StackRecipe, survey: Survey, locations: Sequence[Location]) -> NmoChunk:
    gathers = [
        correct(gather, velocities, recipe.stretch, eta)
        for gather, velocities, eta in _conditioned(recipe, survey, locations)
    ]
    if recipe.to_datum:
        both = zip(gathers, _to_datum(recipe, survey, locations), strict=True)
        gathers = [shift(gather, np.full(len(gather.data), time)) for gather, time in both]
    positions = [survey.geometry.position(location) for location in locations]
    return NmoChunk(
        np.concatenate([gather.data for gather in gathers], dtype=np.float32),
        np.concatenate([gather.trace_numbers for gather in gathers]),
        np.repeat(positions, [len(gather.data) for gather in gathers]),
        np.concatenate([gather.offsets for gather in gathers]),
    )
