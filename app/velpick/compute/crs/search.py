"""The attribute search and the stack, for any run of CMPs of a line.

Each CMP reads the neighbours that it needs, so its result does not depend on the run it is in.
Only the gathers within the aperture are held.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from velpick.compute.crs.attributes import Attributes, operator_times
from velpick.compute.crs.kernels import peak_positions
from velpick.compute.crs.optimisation import optimise_operators
from velpick.compute.crs.parameters import Parameters
from velpick.compute.crs.traces import Traces, pack, pack_gather, side_by_side, within_ellipse
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.gather import Gather


@dataclass(frozen=True, eq=False)
class Line:
    """CMPs at rising `distances` (m) along a line, and how to `read` the gather of each."""

    distances: FloatArray
    read: Callable[[int], Gather]
    parameters: Parameters

    def around(self, cmp: int, reach: float) -> tuple[range, FloatArray]:
        """The CMPs within `reach` of one, and their displacements from it."""
        here = self.distances[cmp]
        first = int(np.searchsorted(self.distances, here - reach, "left"))
        stop = int(np.searchsorted(self.distances, here + reach, "right"))
        return range(first, stop), self.distances[first:stop] - here

    def most_around(self, cmps: range, reach: float) -> int:
        return max(len(self.around(cmp, reach)[0]) for cmp in cmps)


class _ScannedCmp(NamedTuple):
    gather: Traces
    sloth: FloatArray
    stack: Traces
    amplitudes: Float32Array


def search_cmps(line: Line, cmps: range, rows: range) -> Float32Array:
    """Sections [CMP, time] of α, R_NIP, K_N, their stack and coherence, and the CMP stack."""
    parameters = line.parameters
    wider = _rows_in_reach(rows, parameters)
    inner = slice(rows.start - wider.start, rows.stop - wider.start)
    times = operator_times(parameters.axis, rows)
    sloths = parameters.trial_sloths()

    # Twice the aperture, because the order of use within it is not the order along the line.
    @lru_cache(2 * line.most_around(cmps, parameters.curvature_aperture))
    def scanned(cmp: int) -> _ScannedCmp:
        return _scan_velocities(pack_gather(line.read(cmp), parameters), wider, sloths)

    def stacks_around(cmp: int, reach: float) -> Traces:
        near, displacements = line.around(cmp, reach)
        return side_by_side([scanned(other).stack for other in near], displacements)

    sections = np.empty((6, len(cmps), len(rows)), np.float32)
    for place, cmp in enumerate(cmps):
        slope = _scan_slopes(stacks_around(cmp, parameters.dip_aperture), rows)
        bend = _scan_bends(stacks_around(cmp, parameters.curvature_aperture), rows, slope)
        operators = np.array([slope, bend, scanned(cmp).sloth[inner]])
        near, displacements = line.around(cmp, parameters.midpoint_aperture)
        traces = within_ellipse([scanned(other).gather for other in near], displacements)
        found = Attributes.from_operators(operators, times, parameters.v0)
        sections[:3, place] = found.alpha, found.rnip, found.kn
        sections[3:5, place] = _stack(traces, rows, operators)
        sections[5, place] = scanned(cmp).amplitudes[inner] * np.float64(parameters.amplitude)
    return sections


def stack_cmps(line: Line, cmps: range, rows: range, attributes: Attributes) -> Float32Array:
    """Sections of the stack and the coherence along `attributes`, which cover just `cmps`."""
    times = operator_times(line.parameters.axis, rows)
    sections = np.empty((2, len(cmps), len(rows)), np.float32)
    for place, traces in enumerate(_apertures(line, cmps)):
        operators = attributes[place].operators(times, line.parameters.v0)
        sections[:, place] = _stack(traces, rows, operators)
    return sections


def optimise_cmps(line: Line, cmps: range, rows: range, attributes: Attributes) -> Float32Array:
    """Sections of the α, R_NIP and K_N best near `attributes`, and their stack and coherence."""
    times, v0 = operator_times(line.parameters.axis, rows), line.parameters.v0
    sections = np.empty((5, len(cmps), len(rows)), np.float32)
    for place, traces in enumerate(_apertures(line, cmps)):
        operators = optimise_operators(traces, rows, attributes[place].operators(times, v0))
        found = Attributes.from_operators(operators, times, v0)
        sections[:3, place] = found.alpha, found.rnip, found.kn
        sections[3:, place] = _stack(traces, rows, operators)
    return sections


def _apertures(line: Line, cmps: range) -> Iterator[Traces]:
    reach = line.parameters.midpoint_aperture

    @lru_cache(line.most_around(cmps, reach) + 1)
    def packed(cmp: int) -> Traces:
        return pack_gather(line.read(cmp), line.parameters)

    for cmp in cmps:
        near, displacements = line.around(cmp, reach)
        yield within_ellipse([packed(other) for other in near], displacements)


def _stack(traces: Traces, rows: range, operators: FloatArray) -> FloatArray:
    followed = traces.follow(rows, *operators)
    stack = followed.stack[0] * np.float64(traces.parameters.amplitude)
    return np.array([stack, np.minimum(followed.semblance[0], 1)])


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


def _scan_velocities(gather: Traces, rows: range, sloths: FloatArray) -> _ScannedCmp:
    parameters, axis = gather.parameters, gather.parameters.axis
    semblance = gather.follow(rows, 0, 0, sloths[:, None]).semblance
    sloth = _best(sloths, semblance, parameters.v0**-2)
    stacked = gather.follow(rows, 0, 0, sloth)
    trace = np.zeros((1, axis.count), np.float32)
    trace[:, rows.start : rows.stop] = stacked.stack
    live = operator_times(axis, rows)[stacked.fold[0] > 0]
    # A CMP without live traces must not count in the fold of its neighbours' scans.
    stack = pack(trace[: len(live)], np.zeros(len(live[:1])), live[:1], live[-1:], parameters)
    return _ScannedCmp(gather, sloth, stack, stacked.stack[0])


def _scan_slopes(stacks: Traces, rows: range) -> FloatArray:
    slopes = stacks.parameters.trial_slopes()
    return _best(slopes, stacks.follow(rows, slopes[:, None], 0, 0).semblance, 0)


def _scan_bends(stacks: Traces, rows: range, slope: FloatArray) -> FloatArray:
    bends = stacks.parameters.trial_bends()
    # Trials are of K_N, whose effect on time falls with cos²α.
    obliquity = 1 - (slope * stacks.parameters.v0 / 2) ** 2
    semblance = stacks.follow(rows, slope, bends[:, None] * obliquity, 0).semblance
    return _best(bends, semblance, 0) * obliquity
