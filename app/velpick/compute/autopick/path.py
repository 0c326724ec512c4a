"""The best path through weighted events, by dynamic programming (Bellman, 1957).

A path is straight between a few events, its turns. Each layer between two turns must have a
plausible interval velocity (Dix, 1955).
"""

import math
from dataclasses import dataclass

import numpy as np

from velpick.compute.autopick.tuning import TUNING
from velpick.compute.kernels.jit import kernel
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.dix import interval_velocities

_TUNING = TUNING.path
# Kernels can read plain numbers only.
USUAL_RISE, _RISE_KNEE = _TUNING.usual_rise, _TUNING.rise_knee
_TOO_FLAT_COST, _TOO_STEEP_COST = _TUNING.too_flat_cost, _TUNING.too_steep_cost
_SLOWEST_LAYER, _FASTEST_LAYER = _TUNING.slowest_layer, _TUNING.fastest_layer
_MAX_LOG_THICKNESS, _USUAL_CONTRAST = _TUNING.max_log_thickness, _TUNING.usual_contrast
_CONTRAST_COST, _CONTRAST_KNEE = _TUNING.contrast_cost, _TUNING.contrast_knee
_NEVER = -1e30
# The ln of a weight too small to matter.
_NEGLIGIBLE = -16.0


@dataclass(frozen=True)
class Nodes:
    """The points at which a path may turn, in order of `times` (s), at `velocities` (m/s).

    A path earns the `rewards` of those that it passes within their `tolerances` (fractions of
    velocity), and pays the `costs` of those where it turns. It turns at every `fixed` one.
    """

    times: FloatArray
    velocities: FloatArray
    rewards: FloatArray
    tolerances: FloatArray
    costs: FloatArray
    fixed: BoolArray


def possible_layers(times: FloatArray, velocities: FloatArray) -> BoolArray:
    """Whether a path may go from each point to the next."""
    ratios = interval_velocities(times, velocities)[1:] / velocities[:-1]
    return (ratios >= _SLOWEST_LAYER) & (ratios <= _FASTEST_LAYER)


def best_path(nodes: Nodes, gap: float) -> tuple[IntArray, float]:
    """The turns of the path of highest score, and that score. It may be empty.

    Turns are at least `gap` seconds apart. A path also pays for unusual gradients and for changes
    of interval velocity. Two fixed nodes are joined whatever Dix says of them.
    """
    count, held = len(nodes.times), np.flatnonzero(nodes.fixed)
    if not count:
        return held, 0.0
    first, last = (held[0], held[-1]) if len(held) else (count, 0)
    worth = nodes.rewards - nodes.costs
    gains, layers = np.full((count, count), _NEVER), np.diag(np.log(nodes.velocities))
    _link(
        nodes.times, nodes.velocities, nodes.rewards, nodes.tolerances, nodes.fixed, gap,
        gains, layers,
    )  # fmt: skip
    scores, before = np.full((count, count), _NEVER), np.zeros((count, count), np.int64)
    np.fill_diagonal(scores, np.where(np.arange(count) <= first, worth, _NEVER))
    _extend(gains + worth, layers, scores, before)

    scores[:, :last] = _NEVER
    above, below = divmod(int(scores.argmax()), count)
    score = float(scores[above, below])
    if score <= 0 and not len(held):
        return held, 0.0
    turns = [below]
    while above != below:
        turns.append(above)
        above, below = int(before[above, below]), above
    return np.array(turns[::-1]), score


def path_consensus(nodes: Nodes, gap: float, widths: FloatArray) -> FloatArray:
    """How all possible paths pass each node, in three rows.

    They are the share that passes within `widths` of it, and the mean and the standard deviation
    of their misses, as fractions of velocity. Each path counts by the exponential of its score, as
    in the forward-backward algorithm (Rabiner, 1989), but only at the times that it spans.
    """
    count = len(nodes.times)
    gains, layers = np.full((count, count), _NEVER), np.zeros((count, count))
    _link(
        nodes.times, nodes.velocities, nodes.rewards, nodes.tolerances, nodes.fixed, gap,
        gains, layers,
    )  # fmt: skip
    held = np.flatnonzero(nodes.fixed)
    first, last = (held[0], held[-1]) if len(held) else (count, 0)
    worth = (nodes.rewards - nodes.costs) / _TUNING.score_error
    links = gains / _TUNING.score_error + worth
    above = np.where(np.arange(count) <= first, worth, _NEVER)
    below = np.where(np.arange(count) >= last, 0.0, _NEVER)
    near, mean, square = _passes(nodes.times, nodes.velocities, widths, links, above, below)
    return np.array([near, mean, np.sqrt(np.maximum(square - mean**2, 0))])


@kernel
def _passes(
    times: FloatArray,
    velocities: FloatArray,
    widths: FloatArray,
    links: FloatArray,
    above: FloatArray,
    below: FloatArray,
) -> FloatArray:
    """The share of paths near each node, and the mean and the mean square of their misses.

    `links` are the ln weights of going from node to node. `above` and `below` are those of starting
    and of ending at each, and become those of all the ways to it and on from it.
    """
    count = len(times)
    for j in range(count):
        for i in range(j):
            above[j] = _log_sum(above[j], above[i] + links[i, j])
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            below[i] = _log_sum(below[i], links[i, j] + below[j])
    top = (above + below).max()
    sums = np.zeros((4, count))
    # Assigning whole rows would take three seconds longer to compile.
    for i in range(count):
        sums[0, i] = sums[1, i] = math.exp(above[i] + below[i] - top) + 1e-300
    for i in range(count):
        for j in range(i + 2, count):
            level = above[i] + links[i, j] + below[j] - top
            if level > _NEGLIGIBLE:
                weight = math.exp(level)
                slope = (velocities[j] - velocities[i]) / max(times[j] - times[i], 1e-12)
                for k in range(i + 1, j):
                    line = velocities[i] + slope * (times[k] - times[i])
                    miss = line / velocities[k] - 1
                    sums[0, k] += weight
                    sums[1, k] += weight * (abs(miss) < widths[k])
                    sums[2, k] += weight * miss
                    sums[3, k] += weight * miss * miss
    means: FloatArray = sums[1:] / sums[0]
    return means


@kernel
def _log_sum(a: float, b: float) -> float:
    """ln(exp(a) + exp(b))."""
    lower = -abs(a - b)
    return max(a, b) + (math.log1p(math.exp(lower)) if lower > _NEGLIGIBLE else 0.0)


@kernel
def _link(
    times: FloatArray,
    velocities: FloatArray,
    rewards: FloatArray,
    tolerances: FloatArray,
    fixed: BoolArray,
    gap: float,
    gains: FloatArray,
    layers: FloatArray,
) -> None:
    """For each possible `[above, below]`: what its line earns, and its ln interval velocity."""
    for i in range(len(times)):
        for j in range(i + 1, len(times)):
            span = max(times[j] - times[i], 1e-12)
            growth = times[j] * (velocities[j] / velocities[i]) ** 2 - times[i]
            ratio = math.sqrt(max(growth / span, _SLOWEST_LAYER**2))
            possible = span >= gap and _SLOWEST_LAYER * 1.001 < ratio < _FASTEST_LAYER * 0.999
            if possible or (fixed[i] and fixed[j]):
                layers[i, j] = math.log(ratio * velocities[i])
                thickness = math.log((times[i] + span + gap) / (times[i] + gap)) + 1e-12
                rise = math.log(velocities[j] / velocities[i]) / thickness - USUAL_RISE
                departure = 2 * _RISE_KNEE * (math.sqrt(_RISE_KNEE**2 + rise**2) - _RISE_KNEE)
                weight = _TOO_FLAT_COST if rise < 0 else _TOO_STEEP_COST
                gain = -weight * min(thickness, _MAX_LOG_THICKNESS) * departure
                slope = (velocities[j] - velocities[i]) / span
                for k in range(i + 1, j):
                    line = velocities[i] + slope * (times[k] - times[i])
                    miss = (velocities[k] / line - 1) / tolerances[k]
                    if abs(miss) < 4:
                        gain += rewards[k] * math.exp(-0.5 * miss * miss)
                gains[i, j] = gain
            if fixed[j]:
                break


@kernel
def _extend(gains: FloatArray, layers: FloatArray, scores: FloatArray, before: IntArray) -> None:
    """Find the best score of a path that ends with `[above, below]`, and its turn before those.

    `[i, i]` stands for the path of that node alone, whose score and layer are given.
    """
    for i in range(len(scores)):
        for j in range(i + 1, len(scores)):
            if gains[i, j] > _NEVER / 2:
                for h in range(i + 1):
                    contrast = abs(layers[i, j] - layers[h, i] - _USUAL_CONTRAST * (h < i))
                    knee = min(contrast, _CONTRAST_KNEE)
                    score = scores[h, i] - _CONTRAST_COST * knee * (2 * contrast - knee)
                    if score > scores[i, j]:
                        scores[i, j], before[i, j] = score, h
                scores[i, j] += gains[i, j]
