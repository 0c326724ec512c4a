"""The two passes over a survey: reading the times to fit, and measuring the coherence."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.compute.conditioning.supergather import Neighbourhoods
from velpick.compute.nmo.nmo import nmo
from velpick.compute.statics.coherence import Coherence, coherence_sums
from velpick.compute.statics.search import Corrected
from velpick.core.arrays import BoolArray, Float32Array, FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.location import Geometry
from velpick.core.progress import Monitor
from velpick.workflows.runner.line_jobs import StackRecipe, chunk_size
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.statics.plan import StaticsPlan
from velpick.workflows.survey import Survey

# A pilot mixes the stacks of so many CMPs, along the line and across it.
_PILOT_2D, _PILOT_3D = (5, 1), (3, 3)
_PARTS = 16
_MOST_SHOWN = 1500


@dataclass(frozen=True, eq=False)
class Measured:
    """The coherence of a survey, and its `stack[location, sample]` at the `shown_positions`."""

    coherence: Coherence
    stack: Float32Array


def shown_positions(geometry: Geometry) -> IntArray:
    """The gathers whose stack is evidence: the line or its middle inline, thinned if long."""
    positions = np.arange(len(geometry))
    if geometry.inline is not None:
        middle = np.quantile(geometry.inline, 0.5, weights=geometry.fold, method="inverted_cdf")
        positions = positions[geometry.inline == middle]
    return positions[:: 1 + (len(positions) - 1) // _MOST_SHOWN]


def pilot_gathers(geometry: Geometry) -> IntArray:
    """For each gather, the positions of those whose stacks make its pilot, followed by -1."""
    counts, neighbourhoods = _PILOT_3D if geometry.is_3d else _PILOT_2D, Neighbourhoods(geometry)
    nearby = np.full((len(geometry), counts[0] * counts[1]), -1)
    for position, row in enumerate(nearby):
        members = neighbourhoods.around(position, counts)
        row[: len(members)] = members
    return nearby


def read_corrected(
    survey: Survey,
    recipe: StackRecipe,
    plan: StaticsPlan,
    fitted: BoolArray,
    nearby: IntArray,
    workers: Workers | None,
    monitor: Monitor,
) -> Corrected:
    """The live traces after NMO, from the first to the last `fitted` sample, and zero elsewhere."""
    rows = np.flatnonzero(fitted)
    kept = slice(int(rows[0]), int(rows[-1]) + 1, plan.step)
    traces = np.empty((plan.traces, len(fitted[kept])), np.float32)
    places, count = np.empty((3, plan.traces), np.int64), 0
    positions = range(len(survey.geometry))
    work = partial(_window, recipe, kept)
    with closing(run_job(survey, work, positions, _chunk(survey), workers, monitor)) as job:
        for samples, numbers, gathers in job:
            own = np.array([gathers, *(each.of_trace[numbers] for each in plan.stations)])
            known = (own >= 0).all(axis=0)
            block = slice(count, count + int(known.sum()))
            traces[block], places[:, block] = samples[known] * fitted[kept], own[:, known]
            count = block.stop
    if not count:
        raise SettingError(
            "No trace is live at the times to fit. Check the mutes and the velocities, or fit "
            "later times."
        )
    dt = plan.step * survey.axis.dt
    return Corrected(traces[:count], dt, places[0, :count], places[1:, :count], nearby)


def measure(
    survey: Survey, recipe: StackRecipe, workers: Workers | None, monitor: Monitor
) -> Measured:
    """The coherence of the corrected gathers at every time. No gather is held for long."""
    count, shown = len(survey.geometry), shown_positions(survey.geometry)
    sums = np.zeros((3, min(_PARTS, count), survey.axis.count))
    stack = np.zeros((len(shown), survey.axis.count), np.float32)
    rows = {position: row for row, position in enumerate(shown.tolist())}
    work = partial(_sums, recipe)
    with closing(run_job(survey, work, range(count), _chunk(survey), workers, monitor)) as job:
        for position, own in enumerate(each for chunk in job for each in chunk):
            sums[:, position * sums.shape[1] // count] += own[:3]
            if position in rows:
                stack[rows[position]] = own[3]
    return Measured(Coherence(*sums), stack)


def _chunk(survey: Survey) -> int:
    geometry = survey.geometry
    return chunk_size(len(geometry), max(float(geometry.fold.mean()), 8) * survey.axis.count)


def _corrected(recipe: StackRecipe, survey: Survey, positions: Sequence[int]) -> Iterator[Gather]:
    for position in positions:
        location = survey.geometry.locations[position]
        gather = survey.conditioned(location, recipe.conditioning)
        yield nmo(gather, recipe.picks.at(location), recipe.stretch)


def _window(
    recipe: StackRecipe, kept: slice, survey: Survey, positions: Sequence[int]
) -> tuple[Float32Array, IntArray, IntArray]:
    """The `kept` samples of the traces that have any, with their numbers and their gathers."""
    samples, numbers = [], []
    for gather in _corrected(recipe, survey, positions):
        live = gather.data[:, kept].any(axis=1)
        samples.append(gather.data[live, kept])
        numbers.append(gather.trace_numbers[live])
    gathers = np.repeat(positions, [len(each) for each in numbers])
    return np.concatenate(samples, dtype=np.float32), np.concatenate(numbers), gathers


def _sums(recipe: StackRecipe, survey: Survey, positions: Sequence[int]) -> list[FloatArray]:
    return [coherence_sums(gather.data) for gather in _corrected(recipe, survey, positions)]
