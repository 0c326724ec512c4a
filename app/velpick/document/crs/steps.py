"""The steps of a CRS stack as a worker takes them, each from a frozen request."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.section import Section, clip_level, section
from velpick.core.arrays import Float32Array
from velpick.core.conditioning import Conditioning
from velpick.core.crs import CrsSearch, CrsSmoothing
from velpick.core.progress import Monitor
from velpick.workflows.crs.plan import CrsPlan, plan_crs
from velpick.workflows.crs.sections import CrsSections, Searched
from velpick.workflows.crs.stack import search_crs, searched_rows, smooth_crs, stack_crs
from velpick.workflows.survey import Survey

# Prestack samples that are searched in a few seconds, and so without being asked.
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
    """What an order comes to: its plan, and how many CMPs, traces and times it covers."""

    plan: CrsPlan
    cmps: int
    traces: int
    rows: int

    @property
    def small(self) -> bool:
        return self.traces * self.rows * (_OPTIMISING_COST if self.plan.optimise else 1) <= _SMALL


@dataclass(frozen=True, eq=False)
class SearchResult:
    """A finished search, with its two stacks ready to show at one level."""

    order: SearchRequest
    searched: Searched
    cmp_stack: Section
    stack: Section


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`stack` is there once the `sections` are stacked."""

    found: SearchResult
    sections: CrsSections
    stack: Section | None = None


def look_ahead(survey: Survey, order: SearchRequest, monitor: Monitor) -> SearchEstimate:
    plan = plan_crs(survey, order.search, order.conditioning, monitor, propose_v0=True)
    cmps = plan.cmps(order.cmps)
    traces = int(survey.geometry.fold[plan.positions[cmps]].sum())
    return SearchEstimate(plan, len(cmps), traces, len(searched_rows(plan, order.times, len(cmps))))


def search(survey: Survey, order: SearchRequest, monitor: Monitor) -> SearchResult:
    plan = look_ahead(survey, order, monitor).plan
    searched = search_crs(survey, plan, order.cmps, order.times, monitor=monitor)
    level = clip_level(searched.cmp_stack)
    stacks = (_shown(searched, each, level) for each in (searched.cmp_stack, searched.stack))
    return SearchResult(order, searched, *stacks)


def smooth(request: tuple[SearchResult, CrsSmoothing], monitor: Monitor) -> Smoothed:
    found, smoothing = request
    return Smoothed(found, smooth_crs(found.searched, smoothing, monitor=monitor))


def stack(survey: Survey, smoothed: Smoothed, monitor: Monitor) -> Smoothed:
    found, sections = smoothed.found, stack_crs(survey, smoothed.sections, monitor=monitor)
    shown = _shown(found.searched, sections.section("stack"), found.stack.level)
    return Smoothed(found, sections, shown)


def _shown(searched: Searched, traces: Float32Array, level: float) -> Section:
    return section(traces, searched.numbers.astype(np.float64), searched.axis, level)
