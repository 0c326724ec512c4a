"""Runs each stage of the CRS search over a line's CMPs, in chunks, on threads or a cluster."""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from velpick.compute.crs.midpoints import within
from velpick.compute.crs.search import Line, ScannedCmp, scan_cmp
from velpick.compute.kernels.pool import core_count
from velpick.core.arrays import Float32Array
from velpick.core.gather import Gather
from velpick.core.progress import Monitor
from velpick.workflows.crs.plan import CrsPlan, single_cmp_gather
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")
_Step = Callable[[Line, range, range, _Input], Float32Array]

# A chunk reads the gathers within the aperture again, so it is not short beside that.
_CHUNK_IN_APERTURES = 2
_CMPS_PER_SCAN = 8


@dataclass
class Passes:
    """Runs passes over one line's CMPs, which count towards one `total` of progress."""

    survey: Survey
    plan: CrsPlan
    rows: range
    workers: Workers
    monitor: Monitor
    chunk_size: int | None
    total: int
    done: int = 0

    def scan(self, cmps: range, cost: int) -> list[ScannedCmp]:
        """The velocity scan of each of `cmps`, which counts for `cost` of the total."""
        scanned: list[ScannedCmp] = []
        size = self.chunk_size or _CMPS_PER_SCAN
        with closing(self._results(_scan_chunk, cmps, size)) as results:
            for result in results:
                scanned += result
                self._advance(cost * len(result))
        return scanned

    def run(
        self, step: _Step[_Input], cmps: range, inputs: Callable[[range], _Input], cost: int
    ) -> Float32Array:
        """The sections [kind, CMP, time] of `step`, run on chunks of `cmps` with their `inputs`."""
        size = self.chunk_size or self._even_chunk_size(cmps)
        chunks = [cmps[start : start + size] for start in range(0, len(cmps), size)]
        items = [(step, chunk, inputs(chunk)) for chunk in chunks]
        sections = np.empty(0, np.float32)
        with closing(self._results(_run_chunk, items, 1)) as results:
            for result, chunk in zip(results, chunks, strict=True):
                if not sections.size:
                    sections = np.empty((len(result), len(cmps), len(self.rows)), np.float32)
                sections[:, slice_within(chunk, cmps)] = result
                self._advance(cost * len(chunk))
        return sections

    def _even_chunk_size(self, cmps: range) -> int:
        """The CMPs per chunk that give equal chunks and keep every thread busy to the end."""
        middle = cmps[len(cmps) // 2 :][:1]
        reach = len(within(self.plan.distances, middle, self.plan.parameters.midpoint_aperture))
        threads = self.workers.jobs or core_count()
        rounds = math.ceil(len(cmps) / (threads * _CHUNK_IN_APERTURES * reach))
        return math.ceil(len(cmps) / (threads * rounds))

    def _results(
        self, work: Callable[..., _Result], items: Sequence[object], size: int
    ) -> Generator[_Result, None, None]:
        # A monitor cannot travel to a cluster, whose chunks are dropped instead of stopped.
        stop = self.monitor if self.workers.scheduler is None else None
        bound = partial(work, self.plan, self.rows, stop)
        silent = _CancelOnlyMonitor(self.monitor)
        return run_job(self.survey, bound, items, size, self.workers, silent)

    def _advance(self, work: int) -> None:
        self.done += work
        self.monitor.report(self.done, self.total)


class _CancelOnlyMonitor(Monitor):
    """A monitor that is cancelled when another is, and reports no progress."""

    def __init__(self, other: Monitor) -> None:
        super().__init__()
        self._other = other

    @property
    def cancelled(self) -> bool:
        return self._other.cancelled


def _scan_chunk(
    plan: CrsPlan, rows: range, monitor: Monitor | None, survey: Survey, cmps: Sequence[int]
) -> list[ScannedCmp]:
    scanned = []
    for cmp in cmps:
        supergather = None
        if plan.conditioning.supergather != (1, 1):
            location = survey.geometry.locations[plan.positions[cmp]]
            supergather = survey.conditioned(location, plan.conditioning, monitor)
        own = _read(plan, survey, monitor, cmp)
        scanned.append(scan_cmp(own, supergather, rows, plan.parameters))
    return scanned


def _run_chunk(
    plan: CrsPlan,
    rows: range,
    monitor: Monitor | None,
    survey: Survey,
    items: Sequence[tuple[_Step[_Input], range, _Input]],
) -> Float32Array:
    ((step, cmps, inputs),) = items
    read, check = partial(_read, plan, survey, monitor), (monitor or Monitor()).check
    return step(Line(plan.distances, read, plan.parameters, check), cmps, rows, inputs)


def _read(plan: CrsPlan, survey: Survey, monitor: Monitor | None, cmp: int) -> Gather:
    location = survey.geometry.locations[plan.positions[cmp]]
    return single_cmp_gather(survey, location, plan.conditioning, monitor)


def slice_within(part: range, whole: range) -> slice:
    """The slice that takes `part` from an array that covers `whole`."""
    return slice(part.start - whole.start, part.stop - whole.start)
