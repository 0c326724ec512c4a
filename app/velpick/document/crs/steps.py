"""The background steps of a CRS stack, and their results: estimate, search, smooth and stack."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.section import Section, clip_level, section
from velpick.core.arrays import Float32Array
from velpick.core.conditioning import Conditioning
from velpick.core.progress import Monitor
from velpick.core.project.crs import CrsSearch, CrsSmoothing
from velpick.workflows.crs.plan import CrsPlan, plan_crs
from velpick.workflows.crs.sections import CrsSections, Searched
from velpick.workflows.crs.stack import search_crs, searched_rows, smooth_crs, stack_crs
from velpick.workflows.survey import Survey

# Prestack samples that are searched in a few seconds.
_SMALL = 12_000_000
_OPTIMISING_COST = 2


@dataclass(frozen=True)
class SearchRequest:
    """Everything that the result of a search depends on."""

    search: CrsSearch
    conditioning: Conditioning
    cmps: tuple[int, int] | None
    times: tuple[float | None, float | None]


@dataclass(frozen=True, eq=False)
class SearchEstimate:
    """The size of a search: its plan, and how many CMPs, traces and times it covers."""

    plan: CrsPlan
    cmps: int
    traces: int
    rows: int

    @property
    def small(self) -> bool:
        """Whether the search takes only seconds, and so may start by itself."""
        return self.traces * self.rows * (_OPTIMISING_COST if self.plan.optimise else 1) <= _SMALL


@dataclass(frozen=True, eq=False)
class SearchResult:
    """A finished search, with its CMP and CRS stacks at one clip level."""

    order: SearchRequest
    searched: Searched
    cmp_stack: Section
    stack: Section


@dataclass(frozen=True, eq=False)
class Smoothed:
    """A search with its attributes smoothed. `stack` is None until they are stacked."""

    found: SearchResult
    sections: CrsSections
    stack: Section | None = None


def estimate(survey: Survey, request: SearchRequest, monitor: Monitor) -> SearchEstimate:
    """The plan and size of a search, without running it."""
    plan = plan_crs(survey, request.search, request.conditioning, monitor, propose_v0=True)
    cmps = plan.cmps(request.cmps)
    traces = int(survey.geometry.fold[plan.positions[cmps]].sum())
    return SearchEstimate(
        plan, len(cmps), traces, len(searched_rows(plan, request.times, len(cmps)))
    )


def search(survey: Survey, request: SearchRequest, monitor: Monitor) -> SearchResult:
    """The raw attributes and the two stacks of a search."""
    plan = estimate(survey, request, monitor).plan
    searched = search_crs(survey, plan, request.cmps, request.times, monitor=monitor)
    level = clip_level(searched.cmp_stack)
    stacks = (_as_section(searched, each, level) for each in (searched.cmp_stack, searched.stack))
    return SearchResult(request, searched, *stacks)


def smooth(request: tuple[SearchResult, CrsSmoothing], monitor: Monitor) -> Smoothed:
    """The search's attributes after smoothing."""
    found, smoothing = request
    return Smoothed(found, smooth_crs(found.searched, smoothing, monitor=monitor))


def stack(survey: Survey, smoothed: Smoothed, monitor: Monitor) -> Smoothed:
    """`smoothed`, with the CRS stack along its attributes."""
    found, sections = smoothed.found, stack_crs(survey, smoothed.sections, monitor=monitor)
    shown = _as_section(found.searched, sections.section("stack"), found.stack.level)
    return Smoothed(found, sections, shown)


def _as_section(searched: Searched, traces: Float32Array, level: float) -> Section:
    return section(traces, searched.numbers.astype(np.float64), searched.axis, level)
