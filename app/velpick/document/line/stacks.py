"""The Line workspace's stacks, which fill in gradually and are redone only where picks change."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from threading import Lock

import numpy as np

from velpick.compute.display.section import Section, clip_level, section
from velpick.compute.kernels.pool import core_count
from velpick.core.arrays import BoolArray, Float32Array
from velpick.core.location import Location
from velpick.core.neighbours import nearest_first
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncStream
from velpick.document.base.jobs import Jobs
from velpick.document.line.slices import Cut
from velpick.workflows.runner.line_jobs import StackRecipe, stack_chunks, stale_locations
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_CACHED_BYTES_PER_STACK = 96 << 20
_SECONDS_PER_PICTURE = 0.25


@dataclass(frozen=True)
class StacksRequest:
    """The gathers to stack, and a recipe per stack, or None for one without picks.

    The gathers nearest to `first` are stacked first.
    """

    cut: Cut
    recipes: tuple[StackRecipe | None, ...]
    first: Location = field(compare=False)


@dataclass(frozen=True, eq=False)
class Stacked:
    """A stack in progress, with a trace for each of the cut's gathers.

    Traces that are not `ready` are zero, or from before an edit.

    The stacks of one request have the same level.
    """

    cut: Cut
    section: Section
    ready: BoolArray


class _Traces:
    """The traces of one stack that are computed so far, and which of them are stale."""

    def __init__(self) -> None:
        self.recipe: StackRecipe | None = None
        self.samples: dict[Location, Float32Array] = {}
        self.stale: set[Location] = set()

    def change(self, recipe: StackRecipe | None, cut: Cut) -> None:
        if sum(trace.nbytes for trace in self.samples.values()) > _CACHED_BYTES_PER_STACK:
            self.samples = {at: self.samples[at] for at in cut.locations if at in self.samples}
        old = self.recipe
        if recipe is None or old is None or not _same_but_for_fence(old, recipe):
            # Amplitudes of another gain could not stand beside the new ones, even dimmed.
            self.samples, self.stale = {}, set()
        elif recipe != old:
            self.stale.update(stale_locations(old, recipe, list(self.samples)))
        self.recipe = recipe

    def is_ready(self, location: Location) -> bool:
        return location in self.samples and location not in self.stale


def _same_but_for_fence(old: StackRecipe, new: StackRecipe) -> bool:
    """Whether the two condition the gathers alike, wherever the fence has not moved."""
    return replace(old.conditioning, fence=new.conditioning.fence) == new.conditioning


class StacksModel(AsyncStream[StacksRequest, tuple[Stacked, ...]]):
    """The one or two stacks on show, whose traces fill in as they are computed.

    Traces are kept from one request to the next, and through a request of None.
    """

    def __init__(self, survey: Survey, jobs: Jobs) -> None:
        super().__init__(jobs, "analysis", self._fill, (), label="Stacking")
        self._survey = survey
        self._traces, self._lock = (_Traces(), _Traces()), Lock()

    def _fill(self, request: StacksRequest, monitor: Monitor) -> Iterator[tuple[Stacked, ...]]:
        cut, sides = request.cut, self._traces[: len(request.recipes)]
        # A job that was dropped may still be storing its last chunk.
        with self._lock, ExitStack() as opened:
            monitor.check()
            ordered, work = nearest_first(cut.locations, request.first), []
            for side, recipe in zip(sides, request.recipes, strict=True):
                side.change(recipe, cut)
                if recipe and (missing := [at for at in ordered if not side.is_ready(at)]):
                    work.append((side, recipe, missing))
            yield self._pictures(cut, sides)
            if not work:
                return
            workers, shown = Workers(max(core_count() // len(work), 1)), time.monotonic()
            streams = [
                opened.enter_context(closing(stack_chunks(self._survey, *job, workers, monitor)))
                for job in ((recipe, missing) for _, recipe, missing in work)
            ]
            for chunks in zip_longest(*streams):
                for (side, _, _), chunk in zip(work, chunks, strict=True):
                    if chunk is not None:
                        side.samples.update(zip(chunk.locations, chunk.samples, strict=True))
                        side.stale.difference_update(chunk.locations)
                if time.monotonic() - shown > _SECONDS_PER_PICTURE:
                    yield self._pictures(cut, sides)
                    shown = time.monotonic()
            yield self._pictures(cut, sides)

    def _pictures(self, cut: Cut, sides: tuple[_Traces, ...]) -> tuple[Stacked, ...]:
        axis = self._survey.axis
        zeros, level, stacks = np.zeros(axis.count, np.float32), None, []
        # On a map the numbers across do not rise, and the traces must keep the cut's order.
        places = np.arange(len(cut.xs)) if cut.kind == "time" else cut.xs
        for side in sides:
            samples = np.array([side.samples.get(at, zeros) for at in cut.locations], np.float32)
            samples = samples.reshape(-1, axis.count)
            if side.recipe is not None and side.recipe.coherence is not None:
                level = 1.0
            elif level is None and side.samples:
                level = clip_level(samples)
            ready = np.array([side.is_ready(at) for at in cut.locations], np.bool_)
            shown = section(samples, places.astype(np.float64), axis, level)
            stacks.append(Stacked(cut, shown, ready))
        return tuple(stacks)
