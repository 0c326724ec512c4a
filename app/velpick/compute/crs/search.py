"""The CRS attribute search, its local optimisation and the stack, for any run of CMPs.

First each CMP is scanned for its velocities and stacked. Dips and curvatures are then sought on
that stack. Each CMP takes the neighbours that it needs, so its result does not depend on the run
that it is in, and only the gathers within the aperture are held.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velpick.compute.crs.attributes import Attributes, operator_times
from velpick.compute.crs.kernels import peak_positions
from velpick.compute.crs.midpoints import within
from velpick.compute.crs.parameters import Parameters
from velpick.compute.crs.traces import Traces, pack, pack_gather, side_by_side, within_ellipse
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.gather import Gather

# How far each round moves the operator at the edge of the aperture, in periods.
_OPTIMISATION_STEPS = (1 / 8, 1 / 16, 1 / 32, 1 / 64)


@dataclass(frozen=True, eq=False)
class Line:
    """CMPs at rising `distances` (m) along a line, and how to `read` the gather of each.

    `check` is called before the work on each CMP, and may raise to stop it.
    """

    distances: FloatArray
    read: Callable[[int], Gather]
    parameters: Parameters
    check: Callable[[], None]


class ScannedCmp(NamedTuple):
    """One CMP's velocity scan: the best 1/v² and its scaled stack on `rows`, and its live times.

    `live` holds the first and the last of those (s), or nothing.
    """

    rows: range
    sloth: Float32Array
    stack: Float32Array
    live: FloatArray

    def cut(self, values: Float32Array, rows: range) -> Float32Array:
        """The part of `values`, which cover this scan's rows, that lies on `rows`."""
        return values[rows.start - self.rows.start : rows.stop - self.rows.start]


def scan_cmp(
    gather: Gather, supergather: Gather | None, rows: range, parameters: Parameters
) -> ScannedCmp:
    """A gather's best velocity at each time, found on its supergather if given, and its stack."""
    rows, sloths = _rows_in_reach(rows, parameters), parameters.trial_sloths()
    own = pack_gather(gather, parameters)
    scanned = own if supergather is None else pack_gather(supergather, parameters)
    sloth = _best(sloths, scanned.follow(rows, 0, 0, sloths[:, None]).semblance, parameters.v0**-2)
    stacked = own.follow(rows, 0, 0, sloth)
    live = operator_times(parameters.axis, rows)[stacked.fold[0] > 0]
    ends = live[[0, -1]] if len(live) else live
    return ScannedCmp(rows, sloth.astype(np.float32), stacked.stack[0].copy(), ends)


def search_cmps(
    line: Line, cmps: range, rows: range, scanned: Sequence[ScannedCmp]
) -> Float32Array:
    """Sections [CMP, time] of α, R_NIP, K_N, their stack and coherence, and the CMP stack.

    `scanned` are the CMPs within the curvature aperture of `cmps`.
    """
    parameters = line.parameters
    times = operator_times(parameters.axis, rows)
    reached = within(line.distances, cmps, parameters.curvature_aperture)
    stacks = {cmp: _stack_trace(one, parameters) for cmp, one in zip(reached, scanned, strict=True)}

    def stacks_around(cmp: int, reach: float) -> Traces:
        near, displacements = _around(line, cmp, reach)
        return side_by_side([stacks[other] for other in near], displacements)

    sections = np.empty((6, len(cmps), len(rows)), np.float32)
    for place, (cmp, traces) in enumerate(zip(cmps, _apertures(line, cmps), strict=True)):
        own = scanned[cmp - reached.start]
        slope = _scan_slopes(stacks_around(cmp, parameters.dip_aperture), rows)
        bend = _scan_bends(stacks_around(cmp, parameters.curvature_aperture), rows, slope)
        slope = _refine_slopes(stacks_around(cmp, parameters.midpoint_aperture), rows, slope, bend)
        operators = np.array([slope, bend, own.cut(own.sloth, rows)])
        found = Attributes.from_operators(operators, times, parameters.v0)
        sections[:3, place] = found.alpha, found.rnip, found.kn
        sections[3:5, place] = _stack(traces, rows, operators)[:2]
        sections[5, place] = own.cut(own.stack, rows) * np.float64(parameters.amplitude)
    return sections


def stack_cmps(line: Line, cmps: range, rows: range, attributes: Attributes) -> Float32Array:
    """Sections of stack, coherence and fold along `attributes`, which cover just `cmps`."""
    times = operator_times(line.parameters.axis, rows)
    sections = np.empty((3, len(cmps), len(rows)), np.float32)
    for place, traces in enumerate(_apertures(line, cmps)):
        operators = attributes[place].operators(times, line.parameters.v0)
        sections[:, place] = _stack(traces, rows, operators)
    return sections


def optimise_cmps(line: Line, cmps: range, rows: range, attributes: Attributes) -> Float32Array:
    """Sections of α, R_NIP and K_N optimised from `attributes`, and their stack and coherence."""
    times, v0 = operator_times(line.parameters.axis, rows), line.parameters.v0
    sections = np.empty((5, len(cmps), len(rows)), np.float32)
    for place, traces in enumerate(_apertures(line, cmps)):
        operators = _optimise_operators(traces, rows, attributes[place].operators(times, v0))
        found = Attributes.from_operators(operators, times, v0)
        sections[:3, place] = found.alpha, found.rnip, found.kn
        sections[3:, place] = _stack(traces, rows, operators)[:2]
    return sections


def _optimise_operators(traces: Traces, rows: range, start: FloatArray) -> FloatArray:
    """The operators `[term, time]` after a compass search from `start` on the prestack data.

    A step is taken only if semblance rises.
    """
    parameters = traces.parameters
    times = operator_times(parameters.axis, rows)
    width, offset = parameters.midpoint_aperture, parameters.offset_limit(times)
    far_time = np.sqrt(times**2 + start[2] * offset**2)
    per_second = (1 / width, 2 * times / width**2, 2 * far_time / offset**2)
    bounds = (
        (-parameters.max_slope, parameters.max_slope),
        (-parameters.max_bend, parameters.max_bend),
        (parameters.vmax**-2, parameters.vmin**-2),
    )
    operators = start.copy()
    best = traces.follow(rows, *operators).semblance[0]
    for step in _OPTIMISATION_STEPS:
        for term in range(3):
            change = np.array([[-1], [1]]) * step * parameters.period * per_second[term]
            trials = list(operators)
            trials[term] = np.clip(operators[term] + change, *bounds[term])
            found = traces.follow(rows, *trials).semblance
            for values, semblance in zip(trials[term], found, strict=True):
                operators[term] = np.where(semblance > best, values, operators[term])
                best = np.maximum(best, semblance)
    return operators


def _around(line: Line, cmp: int, reach: float) -> tuple[range, FloatArray]:
    """The CMPs within `reach` of one, and their displacements from it."""
    near = within(line.distances, range(cmp, cmp + 1), reach)
    return near, line.distances[near.start : near.stop] - line.distances[cmp]


def _apertures(line: Line, cmps: range) -> Iterator[Traces]:
    held: dict[int, Traces] = {}
    for cmp in cmps:
        line.check()
        near, displacements = _around(line, cmp, line.parameters.midpoint_aperture)
        held = {
            other: held.get(other) or pack_gather(line.read(other), line.parameters)
            for other in near
        }
        yield within_ellipse(list(held.values()), displacements)


def _stack(traces: Traces, rows: range, operators: FloatArray) -> FloatArray:
    followed = traces.follow(rows, *operators)
    stack = followed.stack[0] * np.float64(traces.parameters.amplitude)
    return np.array([stack, np.minimum(followed.semblance[0], 1), followed.fold[0]])


def _rows_in_reach(rows: range, parameters: Parameters) -> range:
    """The rows of the CMP stack that the dip and curvature scans of `rows` can touch."""
    steepest = parameters.max_slope + math.sqrt(parameters.max_bend)
    axis = parameters.axis
    margin = math.ceil(steepest * parameters.curvature_aperture / axis.dt)
    margin += parameters.half_window + 1
    return range(max(rows.start - margin, 0), min(rows.stop + margin, axis.count))


def _best(trials: FloatArray, semblance: Float32Array, default: float) -> FloatArray:
    """Per time, the value among equally spaced `trials` at which the semblance peaks."""
    step = trials[1] - trials[0]
    fallback = float(np.clip((default - trials[0]) / step, 0, len(trials) - 1))
    best: FloatArray = trials[0] + step * peak_positions(semblance, fallback)
    return best


def _stack_trace(scanned: ScannedCmp, parameters: Parameters) -> Traces:
    # A CMP without live traces must not count in the fold of its neighbours' scans.
    count = len(scanned.live) // 2
    trace = np.zeros((count, parameters.axis.count), np.float32)
    trace[:, scanned.rows.start : scanned.rows.stop] = scanned.stack
    return pack(trace, np.zeros(count), scanned.live[:1], scanned.live[1:], parameters)


def _scan_slopes(stacks: Traces, rows: range) -> FloatArray:
    slopes = stacks.parameters.trial_slopes()
    return _best(slopes, stacks.follow(rows, slopes[:, None], 0, 0).semblance, 0)


def _refine_slopes(stacks: Traces, rows: range, slope: FloatArray, bend: FloatArray) -> FloatArray:
    """With the curvature known, the dip can be measured over the stack's whole aperture."""
    changes, limit = stacks.parameters.trial_slope_changes(), stacks.parameters.max_slope
    semblance = stacks.follow(rows, slope + changes[:, None], bend, 0).semblance
    refined: FloatArray = np.clip(slope + _best(changes, semblance, 0), -limit, limit)
    return refined


def _scan_bends(stacks: Traces, rows: range, slope: FloatArray) -> FloatArray:
    bends = stacks.parameters.trial_bends()
    # Trials are of K_N, whose effect on time falls with cos²α.
    obliquity = 1 - (slope * stacks.parameters.v0 / 2) ** 2
    semblance = stacks.follow(rows, slope, bends[:, None] * obliquity, 0).semblance
    return _best(bends, semblance, 0) * obliquity
