"""The three stages of the CRS stack: search, smooth and stack. The last two may be repeated."""

from dataclasses import replace
from functools import partial

from velpick.compute.crs.attributes import Attributes
from velpick.compute.crs.midpoints import within
from velpick.compute.crs.search import (
    ScannedCmp,
    optimise_cmps,
    search_cmps,
    stack_cmps,
)
from velpick.compute.crs.smoothing import choose_smoother, smooth_attributes
from velpick.core.checks import MAX_PANEL_CELLS, finite
from velpick.core.errors import SettingError
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.project.crs import CrsSettings, CrsSmoothing
from velpick.workflows.crs.passes import Passes, slice_within
from velpick.workflows.crs.plan import CrsPlan
from velpick.workflows.crs.sections import CrsSections, Searched, Stacked
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

# What each pass costs per CMP, roughly, so that progress is even.
_SCAN, _SEARCH, _OPTIMISE, _STACK = 3, 6, 15, 1


def search_crs(
    survey: Survey,
    plan: CrsPlan,
    cmps: tuple[int, int] | None = None,
    times: tuple[float | None, float | None] = (None, None),
    workers: Workers | None = None,
    monitor: Monitor | None = None,
    chunk_size: int | None = None,
) -> Searched:
    """Search the CMPs numbered from and to `cmps` (crosslines in 3-D), between `times` (s).

    Data beyond those ranges is used wherever the apertures reach it. A supergather serves only
    the velocity scan. The result does not depend on `workers` or `chunk_size`.
    """
    monitor = monitor or Monitor()
    places = plan.cmps(cmps)
    rows = searched_rows(plan, times, len(places))
    reach = plan.parameters.curvature_aperture
    reached = within(plan.distances, places, reach)
    total = _SCAN * len(reached) + (_SEARCH + _OPTIMISE * plan.optimise) * len(places)
    job = Passes(survey, plan, rows, workers or Workers(), monitor, chunk_size, total)
    scanned = job.scan(reached, _SCAN)

    def overlapping(chunk: range) -> list[ScannedCmp]:
        return scanned[slice_within(within(plan.distances, chunk, reach), reached)]

    sections = job.run(search_cmps, places, overlapping, _SEARCH)
    scanned.clear()
    locations = tuple(survey.geometry.locations[p] for p in plan.positions[places])
    stack, coherence, cmp_stack = sections[3:]
    raw = Attributes(*sections[:3])
    found = Searched(plan, places, rows, locations, raw, stack, coherence, cmp_stack)
    if plan.optimise:
        # From the raw attributes it would only climb the nearest peak of the noise.
        start = smooth_crs(found, CrsSmoothing(), job.workers.jobs, monitor).smoothed
        sections[:5] = job.run(optimise_cmps, places, partial(_part, start, places), _OPTIMISE)
    return found


def smooth_crs(
    searched: Searched,
    smoothing: CrsSmoothing,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> CrsSections:
    """The sections with event-consistent smoothing of the attributes. Mann and Duveneck.

    This reads no traces, and leaves the stack to `stack_crs`.
    """
    parameters = searched.plan.parameters
    smoother = choose_smoother(smoothing, parameters, searched.coherence)
    smoothed = smooth_attributes(
        searched.raw,
        searched.coherence,
        searched.distances,
        parameters.axis.dt,
        parameters.v0,
        smoother,
        threads,
        monitor,
    )
    return CrsSections(searched, smoother, smoothed)


def stack_crs(
    survey: Survey,
    sections: CrsSections,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
    chunk_size: int | None = None,
) -> CrsSections:
    """The sections with the stack and the coherence along their smoothed attributes."""
    plan, places, rows = sections.searched.plan, sections.searched.cmps, sections.searched.rows
    total = _STACK * len(places)
    job = Passes(survey, plan, rows, workers or Workers(), monitor or Monitor(), chunk_size, total)
    stacked = job.run(stack_cmps, places, partial(_part, sections.smoothed, places), _STACK)
    return replace(sections, stacked=Stacked(*stacked))


def _part(attributes: Attributes, cmps: range, chunk: range) -> Attributes:
    return attributes[slice_within(chunk, cmps)]


def searched_rows(plan: CrsPlan, times: tuple[float | None, float | None], cmps: int) -> range:
    """The samples between `times` (s), if sections of so many `cmps` can hold them."""
    axis = plan.parameters.axis
    rows = axis.rows(*(None if time is None else finite(time, "A time") for time in times))
    if not rows:
        raise SettingError(
            "The time range holds no sample. Make it rise, and overlap the record, "
            f"{axis.describe()}.",
            "times",
        )
    if cmps * len(rows) > MAX_PANEL_CELLS:
        raise SettingError(
            f"Sections of {cmps:,} CMPs by {len(rows):,} samples are beyond the limit of "
            f"{MAX_PANEL_CELLS:,} samples each. "
            + Message("Process the line in parts, with {cmps}.", CrsSettings),
            "cmps",
        )
    return rows
